//! How a layer blends, and how its tree is built.

use std::str::FromStr;

use super::{Blend, Features, NodeSize};
use crate::base::mistake::{Mistake, require};
use crate::surface::Parts;
use crate::{Error, Result};

/// The default for the device memory that the MIP levels of all of a store's layers of sprites may take together.
pub const DEFAULT_FILTER_BUDGET: u64 = 512 << 20;

impl Blend {
    /// Every built-in blend.
    pub const ALL: &[Self] = &[Self::Over, Self::Add, Self::Multiply, Self::Blobby, Self::Voronoi];

    /// Its name in scene files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Over => "over",
            Self::Add => "add",
            Self::Multiply => "multiply",
            Self::Blobby => "blobby",
            Self::Voronoi => "voronoi",
            Self::Custom => "custom",
        }
    }
}

impl FromStr for Blend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("blend", Self::ALL, Self::name, name)
    }
}

/// What happens when more than `max_overlap` sprites cannot be separated by splitting a leaf.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// The leaf grows. Nothing is refused or dropped.
    #[default]
    Grow,
    /// The edit fails with [`Error::Crowded`].
    Refuse,
    /// Whole sprites are removed from the layer until the rest fit, and the caller is told which.
    /// The weakest goes first: the one with the least mean alpha, and among equals the lowest.
    DiscardWeakest,
}

impl Overflow {
    /// Its name in scene files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Grow => "grow",
            Self::Refuse => "refuse",
            Self::DiscardWeakest => "discard_weakest",
        }
    }
}

impl FromStr for Overflow {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("overflow policy", &[Self::Grow, Self::Refuse, Self::DiscardWeakest], Self::name, name)
    }
}

fn by_name<T: Copy>(what: &str, all: &[T], name_of: fn(T) -> &'static str, name: &str) -> Result<T> {
    all.iter().copied().find(|&item| name_of(item).eq_ignore_ascii_case(name)).ok_or_else(|| {
        let known: Vec<&str> = all.iter().copied().map(name_of).collect();
        Error::Invalid(format!("there is no {what} {name:?}: there are {}", known.join(", ")))
    })
}

/// How a layer blends, and how its tree is built. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerOptions {
    /// Default: over.
    pub blend: Blend,
    /// Default: 4.
    pub node_size: NodeSize,
    /// The report's O_max: a leaf with more sprites is split. At least 1. Default: 8.
    pub max_overlap: u32,
    /// Default: the leaf grows.
    pub overflow: Overflow,
    /// How far a sprite's filtered outline may spread past its box, as a fraction of the half
    /// extents, from 0 to 1. Without MIP levels, outlines are filtered in full only on sprites at least
    /// `1 / outline_margin` pixels wide. The tree counts the margin as part of the sprite. Default: 0.25.
    pub outline_margin: f32,
    /// How far from the given surface a lookup may be, in the mesh's units. Raise it when the
    /// drawn mesh is a finer or coarser version of that surface. Default: 0, which still allows
    /// for rounding.
    pub surface_tolerance: f32,
    /// Whether the tree gets MIP levels, which filter sprites that are under four pixels
    /// wide. Default: true.
    pub filter: bool,
    /// Whether sprites keep their size and shape as [`super::SpriteLayer::set_pose`] stretches the
    /// surface, up to 1.6 times either way. It needs a layer on a surface. Default: false.
    pub rigid: bool,
    /// Whether the back of a triangle shows what its front has, as cloth does. The far side of a wall
    /// is other triangles, and stays clean either way. Default: false.
    pub two_sided: bool,
    /// What its sprites may use. An edit that needs another feature fails, and names it. So a pipeline that is specialized
    /// by [`crate::gpu::Specialization::only_layers`] stays right, and has no code for the rest. Default: all.
    pub features: Features,
    /// It shows only on these parts of the mesh. This costs less than giving them to each sprite, and is allowed whatever
    /// `features` says. Default: all.
    pub parts: Parts,
}

impl Default for LayerOptions {
    fn default() -> Self {
        Self {
            blend: Blend::default(),
            node_size: NodeSize::default(),
            max_overlap: 8,
            overflow: Overflow::default(),
            outline_margin: 0.25,
            surface_tolerance: 0.0,
            filter: true,
            rigid: false,
            two_sided: false,
            features: Features::ALL,
            parts: Parts::ALL,
        }
    }
}

impl From<Blend> for LayerOptions {
    fn from(blend: Blend) -> Self {
        Self { blend, ..Self::default() }
    }
}

impl LayerOptions {
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        let Self { max_overlap, outline_margin, surface_tolerance, .. } = *self;
        require!(max_overlap >= 1, "max_overlap", "is 0: it must be at least 1");
        require!(
            (0.0..=1.0).contains(&outline_margin),
            "outline_margin",
            "is {outline_margin}: it must be from 0 to 1"
        );
        require!(
            (0.0..=crate::surface::MAX_COORDINATE).contains(&surface_tolerance),
            "surface_tolerance",
            "is {surface_tolerance}: it must be a length, 0 or more"
        );
        Ok(())
    }
}
