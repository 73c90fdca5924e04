//! The surface cache without Vulkan: which tiles the views need, which triangle lies at each of their texels, and where in
//! the atlas they go. src/abi/cache.rs describes the grid.
//!
//! Tiles that face along an axis are those of Lefebvre and Dachsbacher, TileTrees, 2007. Keeping only what is seen, with a
//! coarser tile in place of a missing one, is virtual texturing.
#![forbid(unsafe_code)]

mod cell;
mod demand;
mod geometry;
mod grid;
mod lens;
mod occlusion;
mod planner;
mod residency;
mod samples;
mod selection;
mod sheets;
mod table;
mod texel_set;

pub(crate) use demand::View;
pub(crate) use geometry::Geometry;
pub(crate) use grid::{Key, hash};
pub(crate) use planner::{Fill, Plan, Planner, Request, Settings};
pub(crate) use residency::Pages;
pub(crate) use sheets::GUIDE_SIDE;
