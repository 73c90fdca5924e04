//! Whether a layer needs its MIP levels, and bringing them up to date.

use super::SpriteLayer;
use crate::abi::pyramid::AVERAGE_MAP_FEATURES;
use crate::abi::store::Feature;
use crate::base::serial;
use crate::sprites::pyramid::{Allowance, Pyramid, PyramidShape, min_pixel};
use crate::sprites::{Blend, DEFAULT_FILTER_BUDGET};

impl SpriteLayer {
    /// Whether the MIP levels matter where a pixel's shorter side is up to `pixel` long in the rest pose: whether a sprite
    /// may be under four pixels wide, or too narrow for a smaller [`crate::sprites::LayerOptions::outline_margin`]. While they
    /// do not for any layer, a frame may leave them out.
    pub fn needs_filter(&self, pixel: f32) -> bool {
        self.may_filter() && self.table.len() > 0 && pixel > min_pixel(self.options(), self.narrowest.apparent_width)
    }

    /// Lays out the MIP levels now, within [`DEFAULT_FILTER_BUDGET`], so that [`Self::stats`] has their size. Otherwise the
    /// next frame that needs them does.
    pub fn prepare_filter(&mut self) {
        self.prepare_filter_within(DEFAULT_FILTER_BUDGET);
    }

    /// The same within another number of bytes.
    pub fn prepare_filter_within(&mut self, bytes: u64) {
        self.prepare_pyramid(bytes.try_into().unwrap_or(usize::MAX));
    }

    /// The host's blend need not be linear, so nothing can be averaged under it.
    fn may_filter(&self) -> bool {
        self.options().filter && self.options().blend != Blend::Custom
    }

    /// The length of pixel up to which a lookup need not read the MIP levels.
    pub(crate) fn min_filtered_pixel(&self) -> f32 {
        min_pixel(self.options(), self.narrowest.width)
    }

    /// What the passes that compute the averages must allow for.
    pub(crate) fn averaged_features(&self) -> Feature {
        (self.features().0 - Feature::LAYER_OPACITY) | self.kept_average_maps
    }

    /// Whether the averages of its MIP levels hold more than colour.
    pub(crate) fn has_average_maps(&self) -> bool {
        self.averaged_features().bits() & AVERAGE_MAP_FEATURES != 0
    }

    /// Brings the cells of the MIP levels up to date, if the layer can have them. They take at most about `bytes`.
    pub(crate) fn prepare_pyramid(&mut self, bytes: usize) {
        let features = if self.pyramid.is_some() { self.averaged_features() } else { self.features().0 };
        self.kept_average_maps = features & Feature::from_bits_truncate(AVERAGE_MAP_FEATURES);
        let allowance = Allowance { bytes, has_maps: self.has_average_maps() };
        if !self.may_filter() {
            self.drop_pyramid();
        } else if let Some(pyramid) = &mut self.pyramid {
            self.had_edited_tiles |= pyramid.has_pending_edits();
            pyramid.update(&self.index.rule, &self.table, allowance);
        } else if self.table.len() > 0 {
            self.pyramid = Some(Pyramid::new(&self.index.rule, self.parts.clone(), &self.table, allowance));
        }
    }

    /// Lists every tile of the MIP levels to be computed.
    pub(crate) fn touch_all_tiles(&mut self) {
        self.pyramid.iter_mut().for_each(Pyramid::touch_all);
    }

    /// Frees the MIP levels, until a frame asks for them again.
    pub(crate) fn drop_pyramid(&mut self) {
        // A clone of this layer may still have them, so the two must no longer have the same version.
        if self.pyramid.take().is_some() {
            self.version = serial();
        }
    }

    pub(crate) fn pyramid_shape(&self) -> Option<PyramidShape> {
        self.pyramid.as_ref().map(Pyramid::shape)
    }
}
