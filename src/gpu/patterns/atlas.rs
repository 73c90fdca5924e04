//! The images that hold the patterns, and the copies that fill them.

use ash::vk::{self, ImageLayout};
use glam::UVec2;

use super::formats::{PerFormat, USAGE};
use super::free_space::Place;
use super::mirror::{AtlasChange, Move, PatternPlan};
use super::packing::Pages;
use super::writes::Write;
use crate::Result;
use crate::abi::patterns::AtlasFormat;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::{Factory, all_subresources, color_level, image_2d, sharing};
use crate::gpu::objects::{Objects, Owned};
use crate::gpu::staging::Upload;

/// It is null while no pattern has its format.
#[derive(Clone, Copy, Default)]
pub(in crate::gpu) struct Atlas {
    image: vk::Image,
    view: vk::ImageView,
}

impl Atlas {
    /// # Safety
    /// The pages are within the device's limits, and the queue families are its own, and all different.
    unsafe fn new(factory: &mut Factory<'_>, format: AtlasFormat, pages: Pages, families: &[u32]) -> Result<Self> {
        if pages.count == 0 {
            return Ok(Self::default());
        }
        let info = image_2d(format.vulkan(), pages.size, pages.last_level + 1, USAGE)
            .array_layers(pages.count)
            .sharing_mode(sharing(families))
            .queue_family_indices(families);
        let (kind, aspect) = (vk::ImageViewType::TYPE_2D_ARRAY, vk::ImageAspectFlags::COLOR);
        // SAFETY: as the caller promises.
        let (image, view) = unsafe { factory.image("texsprite's pattern atlas", &info, kind, aspect)? };
        Ok(Self { image, view })
    }
}

/// What one update does to the atlases.
#[derive(Default)]
pub(in crate::gpu) struct AtlasUpdate {
    replacements: PerFormat<Option<Owned<Atlas>>>,
    moves: PerFormat<Vec<vk::ImageCopy>>,
    writes: PerFormat<Vec<vk::BufferImageCopy>>,
}

impl AtlasUpdate {
    /// Makes the new atlases of a plan, each by a call of `create`. If it fails, [`Self::take_objects`] has those so far.
    ///
    /// # Safety
    /// The plan is for the device of the factories, and the queue families are its own, and all different.
    pub(in crate::gpu) unsafe fn create_atlases(
        &mut self,
        plan: &PatternPlan<'_>,
        families: &[u32],
        mut create: impl FnMut(&dyn Fn(&mut Factory<'_>) -> Result<Atlas>) -> Result<Owned<Atlas>>,
    ) -> Result<()> {
        for (format, change) in AtlasFormat::ALL.into_iter().zip(&plan.atlases) {
            if let Some(pages) = change.new_pages {
                // SAFETY: as the caller promises, and a plan keeps within the device's limits.
                let atlas = create(&|factory| unsafe { Atlas::new(factory, format, pages, families) })?;
                self.replacements[format as usize] = Some(atlas);
            }
        }
        Ok(())
    }

    /// Takes a plan's copies, and adds their texels to an upload.
    pub(in crate::gpu) fn stage<'a>(&mut self, changes: PerFormat<AtlasChange<'a>>, upload: &mut Upload<'a>) {
        for (format, AtlasChange { moves, writes, .. }) in AtlasFormat::ALL.into_iter().zip(changes) {
            self.moves[format as usize] = moves.iter().flat_map(image_copies).collect();
            let copy = |Write { level, place, size, bytes }: Write<'a>| {
                upload.align(format.bytes(UVec2::ONE));
                vk::BufferImageCopy::default()
                    .buffer_offset(upload.push(bytes))
                    .image_subresource(subresource(place, level))
                    .image_offset(offset(place.corner))
                    .image_extent(extent(size))
            };
            self.writes[format as usize] = writes.into_iter().map(copy).collect();
        }
    }

    pub(in crate::gpu) fn replaces_any(&self) -> bool {
        self.replacements.iter().any(Option::is_some)
    }

    pub(in crate::gpu) fn is_empty(&self) -> bool {
        !self.replaces_any() && self.writes.iter().all(Vec::is_empty)
    }

    /// Takes out the objects of its new atlases.
    pub(in crate::gpu) fn take_objects(&mut self) -> impl Iterator<Item = Objects> {
        self.replacements.iter_mut().filter_map(|atlas| Some(atlas.take()?.objects))
    }
}

/// One for each level of the chain.
fn image_copies(&Move { slot, from, to }: &Move) -> impl Iterator<Item = vk::ImageCopy> + use<> {
    (0..=slot.last_chained).map(move |level| vk::ImageCopy {
        src_subresource: subresource(from, level),
        src_offset: offset(from.corner >> level),
        dst_subresource: subresource(to, level),
        dst_offset: offset(to.corner >> level),
        extent: extent(slot.size >> level),
    })
}

fn subresource(place: Place, level: u32) -> vk::ImageSubresourceLayers {
    color_level(level).base_array_layer(place.page)
}

fn offset(corner: UVec2) -> vk::Offset3D {
    vk::Offset3D { x: corner.x as i32, y: corner.y as i32, z: 0 }
}

fn extent(size: UVec2) -> vk::Extent3D {
    vk::Extent3D { width: size.x, height: size.y, depth: 1 }
}

/// A store's atlases.
#[derive(Default)]
pub(in crate::gpu) struct Atlases(PerFormat<Owned<Atlas>>);

impl Atlases {
    /// The view to bind for each format once an update is done. A format that has no atlas gets the RGBA one's.
    pub(in crate::gpu) fn views(&self, update: &AtlasUpdate) -> PerFormat<vk::ImageView> {
        let view = |index: usize| update.replacements[index].as_ref().unwrap_or(&self.0[index]).value.view;
        let rgba = view(AtlasFormat::Rgba as usize);
        std::array::from_fn(|index| if view(index) == vk::ImageView::null() { rgba } else { view(index) })
    }

    pub(in crate::gpu) fn bytes(&self) -> u64 {
        self.0.iter().map(|atlas| atlas.objects.bytes()).sum()
    }

    /// Takes all the objects out.
    pub(in crate::gpu) fn drain(&mut self) -> impl Iterator<Item = Objects> {
        self.0.iter_mut().map(|atlas| std::mem::take(atlas).objects)
    }

    /// Records an update's copies, and leaves every atlas ready for lookups. `retire` gets those that were replaced.
    ///
    /// # Safety
    /// The commands are recording, and the update was staged in `staging`.
    pub(in crate::gpu) unsafe fn record(
        &mut self,
        commands: Commands<'_>,
        staging: vk::Buffer,
        update: AtlasUpdate,
        mut retire: impl FnMut(Objects),
    ) {
        let (Commands { device, buffer, .. }, AtlasUpdate { replacements, moves, writes }) = (commands, update);
        let (source, target) = (ImageLayout::TRANSFER_SRC_OPTIMAL, ImageLayout::TRANSFER_DST_OPTIMAL);
        let sampled = Access::LOOKUP.in_layout(ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        for (format, replacement) in AtlasFormat::ALL.into_iter().zip(replacements) {
            let (atlas, moves, writes) =
                (&mut self.0[format as usize], &moves[format as usize], &writes[format as usize]);
            let old = replacement.map(|new| std::mem::replace(atlas, new));
            let (image, old_image) = (atlas.value.image, old.as_ref().map(|old| old.value.image));
            old.into_iter().for_each(|old| retire(old.objects));
            if image == vk::Image::null() || old_image.is_none() && writes.is_empty() {
                continue;
            }
            let before = if old_image.is_some() { Access::LOOKUP.in_layout(ImageLayout::UNDEFINED) } else { sampled };
            // SAFETY: as the caller promises. An atlas is in the layout that this function left it in, unless it is new.
            unsafe {
                commands.transition(image, before, Access::TRANSFER.in_layout(target));
                // A compressed image cannot be cleared. Any bits are a valid block, and none between the pieces is shown.
                if old_image.is_some() && format == AtlasFormat::Rgba {
                    let (clear, all) = (vk::ClearColorValue::default(), all_subresources(vk::ImageAspectFlags::COLOR));
                    device.cmd_clear_color_image(buffer, image, target, &clear, &[all]);
                    commands.barrier(Access::TRANSFER, Access::TRANSFER);
                }
                if let Some(old_image) = old_image.filter(|_| !moves.is_empty()) {
                    commands.transition(old_image, sampled, Access::TRANSFER.in_layout(source));
                    device.cmd_copy_image(buffer, old_image, source, image, target, moves);
                    // The descriptors of this frame's earlier updates still point to it.
                    commands.transition(old_image, Access::TRANSFER.in_layout(source), sampled);
                    commands.barrier(Access::TRANSFER, Access::TRANSFER);
                }
                if !writes.is_empty() {
                    device.cmd_copy_buffer_to_image(buffer, staging, image, target, writes);
                }
                commands.transition(image, Access::TRANSFER.in_layout(target), sampled);
            }
        }
    }
}
