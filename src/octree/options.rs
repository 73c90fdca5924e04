//! What an octree is built with, and what it then holds.

use std::str::FromStr;

use crate::abi::octree::OctreeFilter;
use crate::base::mistake::{Mistake, within};
use crate::surface::Parts;
use crate::{Error, Result};

/// At this level a float still places a point within a 64th of a cell.
pub(super) const MAX_LEVEL: u32 = 18;
/// The jump table needs this many.
const MIN_BASE_LEVEL: u32 = 4;

impl OctreeFilter {
    pub(crate) const ALL: [Self; 3] = [Self::Nearest, Self::Trilinear, Self::Mipmap];

    /// As a scene file writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nearest => "nearest",
            Self::Trilinear => "trilinear",
            Self::Mipmap => "mipmap",
        }
    }
}

impl FromStr for OctreeFilter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|filter| filter.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::Invalid(format!("filter is {name:?}: it must be nearest, trilinear or mipmap")))
    }
}

/// How an octree is built. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OctreeOptions {
    /// Cells along the longest side of the mesh's bounds, from 2 to 65,536.
    pub resolution: u32,
    /// Default: MIP-mapped.
    pub filter: OctreeFilter,
    /// Whether the back of each triangle has colours of its own, which takes nearly twice the memory.
    /// The two faces of a thin wall have their own either way. Default: false.
    pub separate_backs: bool,
    /// The most bytes that the layer may take on the device, up to 4·10⁹. It takes about twice that
    /// in the host's memory. See [`crate::gpu::StoreDesc::capacity`]. Default: 512·10⁶.
    pub memory_limit: u64,
    /// It lies only on these parts of the mesh. Default: all.
    pub parts: Parts,
    /// Whether each part has a tree of its own, so that parts which touch share no colour at any distance. Strokes that
    /// keep to parts need this, and the host's shader must then give each point its part. Default: none, which is true
    /// for a mesh that got its parts from [`crate::surface::Mesh::with_parts`].
    pub separate_parts: Option<bool>,
}

impl OctreeOptions {
    /// The defaults at a resolution.
    pub fn new(resolution: u32) -> Self {
        Self {
            resolution,
            filter: OctreeFilter::default(),
            separate_backs: false,
            memory_limit: 512_000_000,
            parts: Parts::ALL,
            separate_parts: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        within("resolution", self.resolution, 2..=65536)?;
        // A leaf's payload counts words in 30 bits.
        within("memory_limit", self.memory_limit, 1..=4_000_000_000)
    }

    pub(super) fn base_level(&self) -> u32 {
        self.resolution.next_power_of_two().ilog2().max(MIN_BASE_LEVEL)
    }
}

/// The size of an octree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OctreeStats {
    /// Of the finest samples: 9 at a resolution of 512.
    pub depth: u32,
    /// Nodes that have children.
    pub nodes: usize,
    /// At all levels, with both sides counted where there are two.
    pub samples: usize,
    /// The cells that a liquid's automaton runs on.
    pub liquid_cells: usize,
    /// What all of it takes on the device, with its MIP levels.
    pub structure_bytes: usize,
}
