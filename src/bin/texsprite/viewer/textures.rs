//! Whole copies of the panels' textures.
//!
//! Their renderer updates a part of an image from the undefined layout, in which a GPU may lose the rest.
//! So it is always sent all of one.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::ImageDelta;
use egui::{ColorImage, ImageData, TextureId};

#[derive(Default)]
pub struct Textures {
    images: HashMap<TextureId, Arc<ColorImage>>,
    /// Those that were shown for the last time in the latest frame.
    ending: Vec<TextureId>,
}

impl Textures {
    /// Applies a texture's changes, and returns one that stands for them all.
    pub fn apply(&mut self, id: TextureId, deltas: impl IntoIterator<Item = ImageDelta>) -> Option<ImageDelta> {
        let mut last = None;
        for ImageDelta { image: ImageData::Color(part), options, pos } in deltas {
            if let Some(([left, top], whole)) = pos.zip(self.images.get_mut(&id)) {
                let (width, whole) = (whole.width(), Arc::make_mut(whole));
                for (row, pixels) in (top..).zip(part.pixels.chunks(part.width().max(1))) {
                    whole.pixels[row * width + left..][..pixels.len()].copy_from_slice(pixels);
                }
            } else {
                self.images.insert(id, part);
            }
            last = Some(options);
        }
        Some(ImageDelta::full(self.images.get(&id)?.clone(), last?))
    }

    /// Notes the textures that end with this frame, and returns those that ended with the last.
    pub fn expire(&mut self, ending: impl IntoIterator<Item = TextureId>) -> Vec<TextureId> {
        self.images.retain(|id, _| !self.ending.contains(id));
        std::mem::replace(&mut self.ending, ending.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use egui::Color32;

    use super::*;

    #[test]
    fn a_part_comes_back_within_the_whole() {
        let (mut textures, id, options) = (Textures::default(), TextureId::Managed(0), Default::default());
        textures.apply(id, [ImageDelta::full(ColorImage::filled([3, 2], Color32::RED), options)]);
        let part = ImageDelta::partial([1, 1], ColorImage::filled([2, 1], Color32::BLUE), options);
        let ImageDelta { image: ImageData::Color(whole), pos, .. } = textures.apply(id, [part]).unwrap();
        assert_eq!(
            (pos, &whole.pixels[..4], &whole.pixels[4..]),
            (None, &[Color32::RED; 4][..], &[Color32::BLUE; 2][..])
        );
    }
}
