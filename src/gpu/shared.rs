//! The structs that glsl/include/texsprite/store.glsl declares too.
#![forbid(unsafe_code)]

use bytemuck::{Pod, Zeroable};

use crate::sprites::SpriteLayer;

/// The unit in which the store's buffer is handed out: one root, header or sprite record.
pub(super) const BLOCK: usize = 64;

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
    pub(crate) sprite_count: u32,
    pub(crate) unused: [u32; 7],
}

impl Header {
    /// The header of a layer whose pools start at these blocks.
    pub(super) fn new(layer: &SpriteLayer, [nodes, vectors, records]: [usize; 3]) -> Self {
        let (domain, options) = (layer.domain(), layer.options());
        let words = |block: usize| (block * BLOCK / size_of::<u32>()) as u32;
        // Rounded down, so that the shader stays within the margin that the tree allowed for.
        let margin = (options.outline_margin * f32::from(u16::MAX)) as u32;
        Self {
            origin: domain.origin.to_array(),
            scale: domain.scale,
            nodes: words(nodes),
            vectors: words(vectors),
            records: records as u32,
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
    pub(crate) last_level: u32,
}
