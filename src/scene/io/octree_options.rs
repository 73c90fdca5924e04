//! The keys that colour octrees and liquids have in common.

use super::defaults::unless;
use super::either::FilterJson;
use super::{Loading, MeshRules};
use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::octree::{OctreeFilter, OctreeOptions, Shell};

pub(super) fn read(
    resolution: u32,
    filter: Option<&FilterJson>,
    memory_limit: Option<u64>,
) -> Result<OctreeOptions, Mistake> {
    let default = OctreeOptions::new(resolution);
    let filter = match filter {
        None | Some(FilterJson::Flag(true)) => OctreeFilter::Mipmap,
        Some(FilterJson::Flag(false)) => OctreeFilter::Trilinear,
        Some(FilterJson::Name(name)) => name.parse().about("filter")?,
    };
    let options = OctreeOptions { filter, memory_limit: memory_limit.unwrap_or(default.memory_limit), ..default };
    options.check().map(|()| options)
}

pub(super) fn filter_json(options: &OctreeOptions) -> Option<FilterJson> {
    let default = OctreeOptions::new(options.resolution);
    unless(options.filter, default.filter).map(|filter| FilterJson::Name(filter.name().into()))
}

pub(super) fn memory_limit_json(options: &OctreeOptions) -> Option<u64> {
    unless(options.memory_limit, OctreeOptions::new(options.resolution).memory_limit)
}

/// Left out where it makes no difference, and where a scene of version 1 has its default.
pub(super) fn separate_parts_json(shell: &Shell, rules: MeshRules) -> Option<bool> {
    shell.has_separate_parts().filter(|&separate| separate || rules != MeshRules::Version1)
}

/// Builds a layer with its memory limit lowered to the room that is left.
pub(super) fn within_room<T>(
    options: OctreeOptions,
    loading: &Loading<'_>,
    build: impl FnOnce(OctreeOptions) -> Result<T>,
) -> Result<T> {
    loading.within_room(options.memory_limit, |memory_limit| build(OctreeOptions { memory_limit, ..options }))
}
