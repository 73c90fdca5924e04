//! A patch set on a mesh.

use std::sync::Arc;

use super::atlas::Atlas;
use super::prefilter::boxes;
use super::{Mapping, PatchOptions, PatchSet};
use crate::abi::store::Quad;
use crate::base::error::ensure;
use crate::base::pool::{Contents, PerPool, Pool, pool_ids};
use crate::base::serial;
use crate::surface::{Bounds, Mesh, PartTable};
use crate::{Error, LayerSettings, Result};

pool_ids! {
    /// The pools of a patch texture on the device.
    enum PatchPool {
        Tables = "patch tables",
        Colors = "texels",
        Maps = "texels",
        Parts = "patch tables",
    }
}

/// An unbounded texture that does not repeat. It is opaque.
#[derive(Clone, Debug)]
pub struct PatchLayer {
    set: Arc<PatchSet>,
    pub(crate) options: PatchOptions,
    pub(crate) atlas: Atlas,
    pub(crate) bounds: Bounds,
    has_uvs: bool,
    part_table: Arc<PartTable>,
    /// Those of its options, or nothing for all.
    parts: Pool<Quad>,
    /// Names the atlas and those parts.
    pub(crate) version: u64,
    pub(crate) settings: LayerSettings,
}

/// The size of a patch texture on the device, and what its shortcut costs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchStats {
    /// The tile and the contents' MIP levels.
    pub content_bytes: usize,
    /// The patch map's levels.
    pub map_bytes: usize,
    /// Both, with the blending weights and the tables.
    pub structure_bytes: usize,
    /// The first MIP level at which the contents' mean stands in for them.
    pub distant_level: u32,
    /// By how much it misses that level, as [`PatchOptions::distant_error`] counts.
    pub distant_error: f32,
}

impl PatchLayer {
    /// Prefilters and packs the contents, on all cores.
    pub fn new(set: Arc<PatchSet>, mesh: &Mesh, options: PatchOptions) -> Result<Self> {
        let (bounds, has_uvs) = (mesh.solid().bounds(), mesh.has_uvs());
        check(&options, has_uvs)?;
        let (parts, part_table) = (parts(&options, &mesh.part_table)?, mesh.part_table.clone());
        let (atlas, settings) = (atlas(&set, &options)?, LayerSettings::default());
        Ok(Self { atlas, set, options, bounds, has_uvs, part_table, parts, version: serial(), settings })
    }

    /// What it repeats.
    pub fn set(&self) -> &Arc<PatchSet> {
        &self.set
    }

    /// How it is shown.
    pub fn options(&self) -> &PatchOptions {
        &self.options
    }

    /// Changes that. Only another `blend_width` or `distant_error` makes it prefilter again, and only those or
    /// other `parts` make it upload again.
    pub fn set_options(&mut self, options: PatchOptions) -> Result<()> {
        check(&options, self.has_uvs)?;
        let parts = parts(&options, &self.part_table)?;
        if (options.blend_width, options.distant_error) != (self.options.blend_width, self.options.distant_error) {
            (self.atlas, self.version) = (atlas(&self.set, &options)?, serial());
        }
        fits(self.stats().structure_bytes, &options)?;
        if *parts != *self.parts {
            (self.parts, self.version) = (parts, serial());
        }
        self.options = options;
        Ok(())
    }

    /// Whether its mesh has more than one part.
    pub(crate) fn may_keep_to_parts(&self) -> bool {
        self.part_table.has_several()
    }

    /// The mapping that it has, given or not.
    pub fn mapping(&self) -> Mapping {
        self.options.mapping.unwrap_or(if self.has_uvs { Mapping::Uv } else { Mapping::Triplanar })
    }

    /// Its size.
    pub fn stats(&self) -> PatchStats {
        let [colors, maps] = self.atlas.planes.each_ref().map(|plane| size_of_val(&**plane));
        let tables = size_of_val(&*self.atlas.tables);
        let (distant_level, distant_error) = self.atlas.distant;
        PatchStats {
            content_bytes: colors + maps,
            map_bytes: self.atlas.map_bytes,
            structure_bytes: tables + colors + maps,
            distant_level,
            distant_error,
        }
    }

    /// Whether it has normals, and roughness.
    pub(crate) fn maps(&self) -> [bool; 2] {
        self.set.maps
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        let [colors, maps] = &self.atlas.planes;
        PerPool::from_iter([
            self.atlas.tables.contents(PatchPool::Tables),
            colors.contents(PatchPool::Colors),
            maps.contents(PatchPool::Maps),
            self.parts.contents(PatchPool::Parts),
        ])
    }
}

fn check(options: &PatchOptions, has_uvs: bool) -> Result<()> {
    ensure!(has_uvs || options.mapping != Some(Mapping::Uv), "the mesh has no UVs: map the texture triplanar");
    Ok(options.check()?)
}

fn parts(options: &PatchOptions, table: &PartTable) -> Result<Pool<Quad>> {
    let quads = options.parts.resolve(Some(table))?.map_or(Vec::new(), |set| set.quads());
    let mut pool = Pool::default();
    pool.write(0..quads.len()).copy_from_slice(&quads);
    pool.mark_clean();
    Ok(pool)
}

fn atlas(set: &PatchSet, options: &PatchOptions) -> Result<Atlas> {
    // Patches fill about half of their boxes. Even at a quarter it may be too much, and the work is spared.
    let boxed: usize = boxes(set).iter().map(|[low, high]| (high - low + 1).as_usizevec2().element_product()).sum();
    let planes = 1 + usize::from(set.maps.contains(&true));
    fits(
        planes * (4 * set.labels.len() * set.tiles.len() + set.labels.len().max(boxed / 4) * set.contents * 5 / 4),
        options,
    )?;
    let mut atlas = Atlas::new(set, options.blend_width, options.distant_error);
    // It never changes, so a store has all of it or none.
    atlas.planes.iter_mut().chain([&mut atlas.tables]).for_each(Pool::mark_clean);
    fits(size_of::<u32>() * (atlas.tables.len() + planes * atlas.planes[0].len()), options).map(|()| atlas)
}

fn fits(bytes: usize, options: &PatchOptions) -> Result<()> {
    let [needed, limit] = [bytes as f64, options.memory_limit as f64].map(|bytes| bytes / 1e6);
    let message = format!(
        "with fewer contents or a smaller tile it would fit: it needs at least {needed:.1} MB, but the memory limit is {limit:.1} MB"
    );
    if needed <= limit { Ok(()) } else { Err(Error::Limit(message)) }
}
