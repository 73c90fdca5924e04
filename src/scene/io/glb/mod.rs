//! Writing GLBs: the user's own model with some new textures, or a mesh with one baked material.

mod channels;
mod convert;
mod document;
mod geometry;
mod instances;
mod material;
mod model;
mod nodes;
mod primitive;
mod prune;
mod single;
mod vertices;

pub(super) use material::{Repaint, Textures};
pub(super) use model::Model;
pub(super) use primitive::{FileFace, FilePrimitive};
