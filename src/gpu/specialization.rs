//! Where drivers differ: which variant of the lookup a device gets, and the specialization constants that choose it.
#![forbid(unsafe_code)]

use ash::vk;

use super::MemoryLimits;
use crate::abi::store::{
    BLENDS, DENSE, FEATURES, FILTERED, FIRST_KIND_BIT, LAVAPIPE, QUAD_BYTES, QUAD_TEXEL_READS, SAMPLER_ANISOTROPY,
    TEXEL_READS, WORD_BYTES,
};
use crate::patches::PatchLayer;
use crate::sprites::{Blend, Features};
use crate::{Layer, LayerKind};

/// How patterns are filtered anisotropically.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Anisotropy {
    /// By the sampler wherever the footprint lies well inside the pattern, and by taps near its edge.
    /// It needs the device feature `samplerAnisotropy`.
    Sampler,
    /// By up to 16 trilinear taps in the shader.
    Taps,
}

/// How shaders read the tree and the sprites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reads {
    /// From a storage buffer: the choice for GPUs. Not for lavapipe, which loses what a pixel read
    /// in a loop that its neighbours leave later.
    Storage,
    /// From texel buffers, which lavapipe reads faster, and which it allows to be larger.
    Texels,
    /// From a texel buffer of four words to a texel, and no other. That is slower, but it reaches four times as far: on
    /// lavapipe, 2 GiB in place of 512 MiB.
    QuadTexels,
}

impl Reads {
    /// The most bytes of one buffer that a shader can read this way.
    pub(super) fn capacity(self, limits: &vk::PhysicalDeviceLimits, memory: MemoryLimits) -> usize {
        let texels = |bytes: usize| u64::from(limits.max_texel_buffer_elements) * bytes as u64;
        let bytes = match self {
            Self::Storage => limits.max_storage_buffer_range.into(),
            Self::Texels => texels(WORD_BYTES),
            Self::QuadTexels => texels(QUAD_BYTES).min(memory.largest_allocation),
        };
        // Offsets in bytes must fit 32 bits.
        bytes.min(1 << 32) as usize
    }
}

/// Mesa's software driver. Its anisotropic sampler picks wrong levels in a divergent loop.
pub(crate) fn is_lavapipe(properties: &vk::PhysicalDeviceProperties) -> bool {
    properties.vendor_id == vk::VendorId::MESA.as_raw() as u32 && properties.device_type == vk::PhysicalDeviceType::CPU
}

/// The bits of the constant `FEATURES` that stand for kinds of layer.
pub(super) const KIND_BITS: u32 = u32::MAX << FIRST_KIND_BIT;

/// The specialization constants for a shader that calls the lookup. texsprite's own have the ids
/// from 200 to 299. Get it from [`super::Store::specialization`].
#[derive(Clone, Debug, Default)]
pub struct Specialization {
    entries: Vec<vk::SpecializationMapEntry>,
    values: Vec<u32>,
}

impl Specialization {
    pub(super) fn new(reads: Reads, anisotropy: Anisotropy, lavapipe: bool) -> Self {
        Self::default()
            .with(TEXEL_READS, (reads != Reads::Storage).into())
            .with(QUAD_TEXEL_READS, (reads == Reads::QuadTexels).into())
            .with(SAMPLER_ANISOTROPY, (anisotropy == Anisotropy::Sampler).into())
            .with(LAVAPIPE, lavapipe.into())
    }

    /// Leaves out the code of every other blend. A layer that has another is then drawn wrongly.
    #[must_use]
    pub fn only_blends(self, blends: impl IntoIterator<Item = Blend>) -> Self {
        self.with(BLENDS, blend_bits(blends))
    }

    /// Says that most sprites will be under ten pixels wide, so that neighbouring pixels see
    /// different ones. The image is the same either way. Default: false.
    #[must_use]
    pub fn dense(self, dense: bool) -> Self {
        self.with(DENSE, dense.into())
    }

    /// Whether the tree's MIP levels are read. Default: true.
    #[must_use]
    pub fn filtered(self, filtered: bool) -> Self {
        self.with(FILTERED, filtered.into())
    }

    /// Leaves out the code of every other feature. A sprite that has another is then drawn wrongly, so prefer
    /// [`Self::only_layers`].
    #[must_use]
    pub fn only_features(self, features: Features) -> Self {
        let kinds = self.bits(FEATURES) & KIND_BITS;
        self.with(FEATURES, kinds | features.0.bits())
    }

    /// Leaves out the code of every other kind of layer. Such a layer then shows nothing.
    #[must_use]
    pub fn only_kinds(self, kinds: impl IntoIterator<Item = LayerKind>) -> Self {
        let features = self.bits(FEATURES) & !KIND_BITS;
        let looked_up_as = |kind: LayerKind| if kind == LayerKind::GpuSprites { LayerKind::Sprites } else { kind };
        let kinds = kinds.into_iter().flat_map(|kind| [kind, looked_up_as(kind)]);
        self.with(FEATURES, kinds.fold(features, |bits, kind| bits | 1 << (FIRST_KIND_BIT + kind as u32)))
    }

    /// Leaves out all that these layers can never need: other kinds, other blends, and the features that no layer of
    /// sprites allows itself in [`crate::sprites::LayerOptions::features`]. It stays right whatever is added to them.
    #[must_use]
    pub fn only_layers<'a>(self, layers: impl IntoIterator<Item = &'a Layer>) -> Self {
        let layers: Vec<&Layer> = layers.into_iter().collect();
        let possible = |layer: &&Layer| match layer.pattern_user() {
            Some(sprites) => sprites.options().features | sprites.own_features(),
            None if layer.as_patches().is_ok_and(PatchLayer::may_keep_to_parts) => {
                layer.features() | Features::LAYER_PARTS | Features::LAYER_OPACITY
            }
            None => layer.features() | Features::LAYER_OPACITY,
        };
        let sprites = layers.iter().filter_map(|layer| layer.pattern_user());
        self.only_kinds(layers.iter().map(|layer| layer.kind()))
            .only_blends(sprites.map(|layer| layer.options().blend))
            .only_features(layers.iter().map(possible).collect())
    }

    /// Leaves out every other feature, and those that it has left out already.
    #[cfg(feature = "capi")]
    pub(crate) fn within_features(self, features: Features) -> Self {
        let kept = self.bits(FEATURES) & (KIND_BITS | features.0.bits());
        self.with(FEATURES, kept)
    }

    /// Whether it has code for a kind of layer.
    pub(super) fn has_kind(&self, kind: LayerKind) -> bool {
        self.bits(FEATURES) >> (FIRST_KIND_BIT + kind as u32) & 1 != 0
    }

    /// Sets a 32-bit constant of the host's own.
    #[must_use]
    pub fn with(mut self, constant_id: u32, value: u32) -> Self {
        match self.entries.iter().position(|entry| entry.constant_id == constant_id) {
            Some(index) => self.values[index] = value,
            None => {
                let offset = size_of_val(self.values.as_slice()) as u32;
                self.entries.push(vk::SpecializationMapEntry { constant_id, offset, size: size_of::<u32>() });
                self.values.push(value);
            }
        }
        self
    }

    pub(super) fn get(&self, constant_id: u32) -> Option<u32> {
        self.entries.iter().position(|entry| entry.constant_id == constant_id).map(|index| self.values[index])
    }

    /// A constant that is a set of bits. One that was not given has them all.
    pub(super) fn bits(&self, constant_id: u32) -> u32 {
        self.get(constant_id).unwrap_or(u32::MAX)
    }

    /// The constants, for `VkPipelineShaderStageCreateInfo`.
    pub fn info(&self) -> vk::SpecializationInfo<'_> {
        vk::SpecializationInfo::default().map_entries(&self.entries).data(bytemuck::cast_slice(&self.values))
    }
}

/// Some blends, as the constant `BLENDS` has them.
pub(super) fn blend_bits(blends: impl IntoIterator<Item = Blend>) -> u32 {
    blends.into_iter().fold(0, |bits, blend| bits | 1 << blend as u32)
}
