//! The structs that glsl/include/texsprite/store.glsl, bricks.glsl and exchange.glsl declare too.
#![forbid(unsafe_code)]

use bytemuck::{Pod, Zeroable};

use super::arena::Region;
use super::atlas_layout::Place;
use crate::LayerKind;
use crate::base::color::premultiply;
use crate::octree::{LiquidLayer, OctreeLayer, OctreeOptions, Shell};
use crate::patches::{Mapping, PatchLayer};
use crate::sprites::{Image, PARTS, Part, SpriteLayer};

/// The unit in which the store's buffer is handed out: one root, header or sprite record.
pub(super) const BLOCK: usize = 64;

/// Where each of a layer's pools lies.
#[derive(Clone, Debug, Default)]
pub(super) struct Places(pub(super) [Region; PARTS]);

impl Places {
    /// A pool's start, in units of 16 bytes.
    pub(super) fn quad(&self, part: impl Into<usize>) -> u32 {
        (self.0[part.into()].blocks.start * BLOCK / 16) as u32
    }

    pub(super) fn word(&self, part: impl Into<usize>) -> u32 {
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
    pub(crate) detail_starts: u32,
    pub(crate) details: u32,
    pub(crate) more_values: u32,
}

impl Header {
    /// The header of a layer, which leads to its MIP levels only if they are `filtered`.
    pub(super) fn new(layer: &SpriteLayer, places: &Places, filtered: bool) -> Self {
        let (domain, options, features) = (layer.domain(), layer.options(), layer.features());
        let shape = layer.pyramid_shape().filter(|_| filtered).unwrap_or_default();
        // Rounded down, so that the shader stays within the margin that the tree allowed for.
        let margin = (options.outline_margin * f32::from(u16::MAX)) as u32;
        Self {
            origin: domain.origin.to_array(),
            scale: domain.scale,
            nodes: places.word(Part::Nodes),
            vectors: places.word(Part::Vectors),
            records: places.quad(Part::Records) / 4,
            pyramid: [
                places.quad(Part::Buckets),
                places.quad(Part::Values),
                shape.bucket_mask,
                shape.finest_level | features.bits() << 16,
            ],
            options: options.node_size.bits()
                | u32::from(options.two_sided) << 7
                | (options.blend as u32) << 8
                | margin << 16,
            sprite_count: layer.stats().sprites as u32,
            detail_starts: places.word(Part::DetailStarts),
            details: places.quad(Part::Details),
            more_values: if features.widens_averages() { places.quad(Part::MoreValues) } else { 0 },
        }
    }
}

/// An octree's pools, in the order of `Shell::pools` and then `LiquidLayer::pools`.
#[derive(Clone, Copy)]
pub(super) enum OctreePart {
    Nodes,
    NodeBricks,
    Bricks,
    Jumps,
    List,
    Cells,
    Pours,
    EvenStates,
    OddStates,
}

impl OctreePart {
    /// The densities after so many steps.
    pub(super) fn states(steps: u32) -> Self {
        if steps.is_multiple_of(2) { Self::EvenStates } else { Self::OddStates }
    }
}

impl From<OctreePart> for usize {
    fn from(part: OctreePart) -> Self {
        part as Self
    }
}

/// `TexspriteOctreeHeader`, which takes a [`Header`]'s place.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct OctreeHeader {
    pub(crate) origin: [f32; 3],
    pub(crate) zero: u32,
    pub(crate) nodes: u32,
    pub(crate) node_bricks: u32,
    pub(crate) bricks: u32,
    pub(crate) options: u32,
    pub(crate) scale: f32,
    pub(crate) jumps: u32,
    pub(crate) second_zero: u32,
    pub(crate) levels: u32,
    pub(crate) third_zero: u32,
    pub(crate) states: u32,
    pub(crate) color: [u16; 4],
}

impl OctreeHeader {
    fn new(kind: LayerKind, shell: &Shell, options: &OctreeOptions, places: &Places) -> Self {
        Self {
            origin: shell.domain.origin.into(),
            nodes: places.word(OctreePart::Nodes),
            node_bricks: places.word(OctreePart::NodeBricks),
            bricks: places.word(OctreePart::Bricks),
            options: options.filter as u32 | (kind as u32) << 4 | u32::from(options.separate_backs) << 7,
            scale: shell.domain.scale,
            jumps: places.word(OctreePart::Jumps),
            levels: shell.base | shell.finest() << 8 | shell.jump_level() << 16,
            ..Self::default()
        }
    }

    pub(super) fn colors(layer: &OctreeLayer, places: &Places) -> Header {
        bytemuck::cast(Self::new(LayerKind::Octree, &layer.shell, layer.options(), places))
    }

    pub(super) fn liquid(layer: &LiquidLayer, places: &Places) -> Header {
        let (tree, liquid) = (Self::new(LayerKind::Liquid, &layer.shell, layer.options(), places), layer.liquid());
        bytemuck::cast(Self {
            options: tree.options | ((liquid.roughness * f32::from(u16::MAX)) as u32) << 16,
            states: if layer.step() == 0 { 0 } else { places.quad(OctreePart::states(layer.step())) },
            color: premultiply(liquid.color).to_array().map(|part| half::f16::from_f32(part).to_bits()),
            ..tree
        })
    }
}

/// `TexspritePatchHeader`, which takes a [`Header`]'s place.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct PatchHeader {
    pub(crate) origin: [f32; 3],
    pub(crate) zero: u32,
    pub(crate) tables: u32,
    pub(crate) colors: u32,
    pub(crate) offsets: u32,
    pub(crate) options: u32,
    pub(crate) repeat: [f32; 2],
    pub(crate) second_zero: u32,
    pub(crate) scale: f32,
    pub(crate) third_zero: u32,
    pub(crate) seed: u32,
    pub(crate) maps: u32,
    pub(crate) size: u32,
}

impl PatchHeader {
    pub(super) fn of(layer: &PatchLayer, places: &Places) -> Header {
        let (options, set, bounds, [normals, roughness]) = (layer.options(), layer.set(), layer.bounds, layer.maps());
        let flags =
            [(layer.mapping() == Mapping::Triplanar, 7), (set.patches() > 32, 13), (normals, 14), (roughness, 15)];
        let numbers = options.filter as u32
            | (LayerKind::Patches as u32) << 4
            | options.taps << 8
            | (set.contents() as u32) << 16;
        // A shader that has code for maps reads them in any case.
        let [tables, colors, maps] = [0, 1, 1 + usize::from(normals || roughness)].map(|pool| places.word(pool));
        bytemuck::cast(Self {
            origin: bounds.min.with_y(bounds.max.y).into(),
            tables,
            colors,
            offsets: layer.atlas.offsets,
            options: flags
                .into_iter()
                .fold(numbers | layer.atlas.last << 24, |bits, (flag, bit)| bits | u32::from(flag) << bit),
            repeat: options.repeat.into(),
            scale: (bounds.max - bounds.min).max_element().max(1e-30).recip(),
            seed: options.seed.wrapping_mul(0x0100_0193),
            maps,
            size: set.size().x | set.size().y << 16,
            ..Self::default()
        })
    }
}

/// `TexspritePattern`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct PatternRecord {
    pub(crate) corner: [u16; 2],
    pub(crate) size: [u16; 2],
    /// The page, and the strength as a half float.
    pub(crate) page: [u16; 2],
    /// The last MIP level with the flags above it, and the number of slices.
    pub(crate) levels: [u16; 2],
}

impl PatternRecord {
    pub(super) fn new(image: &Image, place: Place) -> Self {
        Self {
            corner: place.corner.as_u16vec2().into(),
            size: image.slice.as_u16vec2().into(),
            page: [place.page as u16, half::f16::from_f32(image.strength).to_bits()],
            levels: [u16::from_le_bytes([image.last_level, image.flags]), image.depth],
        }
    }
}
