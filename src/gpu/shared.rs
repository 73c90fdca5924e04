//! The structs that glsl/include/texsprite/store.glsl declares too.
#![forbid(unsafe_code)]

use bytemuck::{Pod, Zeroable};

use super::arena::Region;
use crate::sprites::{PARTS, Part, SpriteLayer};

/// The unit in which the store's buffer is handed out: one root, header or sprite record.
pub(super) const BLOCK: usize = 64;

/// Where each of a layer's pools lies.
#[derive(Clone, Debug, Default)]
pub(super) struct Places(pub(super) [Region; PARTS]);

impl Places {
    /// A pool's start, in units of 16 bytes.
    pub(super) fn quad(&self, part: Part) -> u32 {
        (self.0[part as usize].blocks.start * BLOCK / 16) as u32
    }

    pub(super) fn word(&self, part: Part) -> u32 {
        4 * self.quad(part)
    }
}

/// `TexspriteRoot`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct Root {
    pub(crate) texel: [f32; 2],
    pub(crate) patterns: u32,
    pub(crate) unused: [u32; 13],
}

/// `TexspriteHeader`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct Header {
    pub(crate) origin: [f32; 3],
    pub(crate) scale: f32,
    pub(crate) nodes: u32,
    pub(crate) vectors: u32,
    pub(crate) records: u32,
    pub(crate) options: u32,
    pub(crate) pyramid: [u32; 4],
    pub(crate) sprite_count: u32,
    pub(crate) unused: [u32; 3],
}

impl Header {
    /// The header of a layer, which leads to its MIP levels only if they are `filtered`.
    pub(super) fn new(layer: &SpriteLayer, places: &Places, filtered: bool) -> Self {
        let (domain, options) = (layer.domain(), layer.options());
        let shape = layer.pyramid_shape().filter(|_| filtered).unwrap_or_default();
        // Rounded down, so that the shader stays within the margin that the tree allowed for.
        let margin = (options.outline_margin * f32::from(u16::MAX)) as u32;
        Self {
            origin: domain.origin.to_array(),
            scale: domain.scale,
            nodes: places.word(Part::Nodes),
            vectors: places.word(Part::Vectors),
            records: places.quad(Part::Records) / 4,
            pyramid: [places.quad(Part::Buckets), places.quad(Part::Values), shape.bucket_mask, shape.finest_level],
            options: options.node_size.bits() | (options.blend as u32) << 8 | margin << 16,
            sprite_count: layer.stats().sprites as u32,
            unused: [0; _],
        }
    }
}

/// `TexspritePattern`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct PatternRecord {
    pub(crate) corner: [u16; 2],
    pub(crate) size: [u16; 2],
    pub(crate) page: u32,
    /// The last MIP level, and the steepest slope of the pattern's bumps as a half float.
    pub(crate) levels: [u16; 2],
}
