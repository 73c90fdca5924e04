//! The formats of the atlases, and what a device allows of each.

use ash::vk;
use glam::UVec2;

use crate::Result;
use crate::abi::patterns::AtlasFormat;
use crate::gpu::Checked;
use crate::sprites::{BLOCK_SIDE, BlockFormat};

pub(super) const USAGE: vk::ImageUsageFlags = vk::ImageUsageFlags::from_raw(
    vk::ImageUsageFlags::SAMPLED.as_raw()
        | vk::ImageUsageFlags::TRANSFER_SRC.as_raw()
        | vk::ImageUsageFlags::TRANSFER_DST.as_raw(),
);

/// One item for each format, by its number.
pub(super) type PerFormat<T> = [T; AtlasFormat::ALL.len()];

impl AtlasFormat {
    pub(crate) const ALL: [Self; 9] = [
        Self::Rgba,
        Self::Bc1,
        Self::Bc1Srgb,
        Self::Bc3,
        Self::Bc3Srgb,
        Self::Bc4,
        Self::Bc5,
        Self::Bc7,
        Self::Bc7Srgb,
    ];

    pub(super) fn vulkan(self) -> vk::Format {
        match self {
            Self::Rgba => vk::Format::R8G8B8A8_SRGB,
            Self::Bc1 => vk::Format::BC1_RGBA_UNORM_BLOCK,
            Self::Bc1Srgb => vk::Format::BC1_RGBA_SRGB_BLOCK,
            Self::Bc3 => vk::Format::BC3_UNORM_BLOCK,
            Self::Bc3Srgb => vk::Format::BC3_SRGB_BLOCK,
            Self::Bc4 => vk::Format::BC4_UNORM_BLOCK,
            Self::Bc5 => vk::Format::BC5_UNORM_BLOCK,
            Self::Bc7 => vk::Format::BC7_UNORM_BLOCK,
            Self::Bc7Srgb => vk::Format::BC7_SRGB_BLOCK,
        }
    }

    /// The side of the smallest square that can be copied.
    pub(super) fn block_side(self) -> u32 {
        if self == Self::Rgba { 1 } else { BLOCK_SIDE }
    }

    /// The bytes of an image of this size.
    pub(super) fn bytes(self, size: UVec2) -> usize {
        match self {
            Self::Rgba => size_of::<[u8; 4]>() * size.x as usize * size.y as usize,
            Self::Bc1 | Self::Bc1Srgb | Self::Bc4 => BlockFormat::Bc1.level_bytes(size),
            Self::Bc3 | Self::Bc3Srgb | Self::Bc5 | Self::Bc7 | Self::Bc7Srgb => BlockFormat::Bc7.level_bytes(size),
        }
    }
}

/// What the device allows an atlas.
#[derive(Clone, Copy, Debug)]
pub(super) struct AtlasLimits {
    pub(super) format: AtlasFormat,
    pub(super) side: u32,
    pub(super) pages: u32,
    pub(super) bytes: u64,
}

/// Which atlases a store can have.
#[derive(Clone, Debug)]
pub(in crate::gpu) struct Support {
    /// None for a format that patterns are decoded from.
    pub(super) limits: PerFormat<Option<AtlasLimits>>,
    /// Whether an atlas may have more than one MIP level.
    pub(super) mip_chains: bool,
}

impl Support {
    /// Vulkan allows any format that a device reports, even without the feature `textureCompressionBC`.
    ///
    /// # Safety
    /// The device belongs to the instance.
    pub(in crate::gpu) unsafe fn of(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        largest_allocation: u64,
        mip_chains: bool,
    ) -> Result<Self> {
        let (kind, tiling, flags) = (vk::ImageType::TYPE_2D, vk::ImageTiling::OPTIMAL, vk::ImageCreateFlags::empty());
        // SAFETY: as the caller promises.
        let query = |format: AtlasFormat| unsafe {
            let features =
                instance.get_physical_device_format_properties(device, format.vulkan()).optimal_tiling_features;
            if !features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR) {
                return Err(vk::Result::ERROR_FORMAT_NOT_SUPPORTED);
            }
            let found = instance.get_physical_device_image_format_properties(
                device,
                format.vulkan(),
                kind,
                tiling,
                USAGE,
                flags,
            )?;
            // An image's record has 16 bits for each coordinate, and for its page.
            Ok(AtlasLimits {
                format,
                side: found.max_extent.width.min(found.max_extent.height).min(u16::MAX.into()),
                pages: found.max_array_layers.min(u16::MAX.into()),
                bytes: found.max_resource_size.min(largest_allocation),
            })
        };
        let limits = AtlasFormat::ALL.map(query);
        limits[AtlasFormat::Rgba as usize].or_cannot("sample sRGB images")?;
        Ok(Self { limits: limits.map(Result::ok), mip_chains })
    }

    /// Makes the store decode every compressed picture.
    pub(in crate::gpu) fn leave_out_compressed(&mut self) {
        self.limits[AtlasFormat::Rgba as usize + 1..].fill(None);
    }
}
