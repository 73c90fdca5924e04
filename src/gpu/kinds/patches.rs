//! A patch texture on the device. It needs no compute pass.

use super::Kind;
use crate::LayerKind;
use crate::abi::patches::{PatchHeader, PatchLayerOptions};
use crate::abi::store::{Feature, HeaderPrefix, Pair};
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::mirror::{Computed, Regions};
use crate::patches::{Mapping, PatchLayer, PatchPool};
use crate::sprites::Features;
use crate::surface::Parts;

/// The shader adds the seed to a tile's x, so consecutive seeds are spread apart by the 32-bit FNV prime. Stored scenes
/// depend on it.
const SEED_MULTIPLIER: u32 = 0x0100_0193;

/// A few columns of texels, in two levels.
const LOOKUP_WORK: u64 = 4;

impl Kind for PatchLayer {
    fn version(&self) -> u64 {
        self.version
    }

    fn features(&self) -> Feature {
        let [normals, roughness] = self.maps();
        let mut features = Features::of_settings(&self.settings).0;
        features.set(Feature::NORMALS, normals);
        features.set(Feature::ORM, roughness);
        features.set(Feature::PARTS, self.options().parts != Parts::ALL);
        features
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn fill_needs(&self) -> Result<FillNeeds, &'static str> {
        Ok(FillNeeds::of_kind(LayerKind::Patches, self.features()))
    }

    fn lookup_work(&self) -> u64 {
        LOOKUP_WORK
    }

    fn header(&self, regions: &Regions, _: &Computed) -> Block {
        let (options, set, bounds) = (self.options(), self.set(), self.bounds);
        let layer_options = PatchLayerOptions {
            filter_mode: options.filter as u32,
            triplanar: self.mapping() == Mapping::Triplanar,
            wide_map: set.has_wide_map(),
            max_anisotropy: options.taps,
            contents: set.contents() as u32,
            last_level: self.atlas.last,
        };
        // A shader that has code for maps reads them even if this layer has none, so it is then given the colours.
        let maps = if self.maps().contains(&true) { PatchPool::Maps } else { PatchPool::Colors };
        Block::of(&PatchHeader {
            prefix: HeaderPrefix::new(LayerKind::Patches, self.features(), self.settings.shown_opacity()).pack(),
            options: layer_options.pack(),
            seed: options.seed.wrapping_mul(SEED_MULTIPLIER),
            size: Pair::word(set.size().into()),
            origin: bounds.min.with_y(bounds.max.y).into(),
            scale: (bounds.max - bounds.min).max_element().max(1e-30).recip(),
            tables: regions.of(PatchPool::Tables).word(),
            colors: regions.of(PatchPool::Colors).word(),
            maps: regions.of(maps).word(),
            offsets: self.atlas.offsets,
            repeat: options.repeat.into(),
            parts: if options.parts == Parts::ALL { 0 } else { regions.of(PatchPool::Parts).quad() },
        })
    }
}
