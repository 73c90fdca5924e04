//! What an update asks of a layer, whatever its kind.
#![forbid(unsafe_code)]

use super::passes::{Job, Shader};
use super::schedule::Computed;
use super::shared::{Header, OctreeHeader, PatchHeader, Places};
use super::{Frame, UpdateStats};
use crate::base::error::ensure;
use crate::base::pool::Contents;
use crate::sprites::Patterns;
use crate::{LayerMut, Result};

/// What the device has of one layer.
#[derive(Clone, Default)]
pub(super) struct LayerMirror {
    /// The layer's version when it was last uploaded.
    pub(super) version: u64,
    pub(super) header: Header,
    pub(super) places: Places,
    pub(super) computed: Computed,
}

impl LayerMut<'_> {
    pub(super) fn version(&self) -> u64 {
        match self {
            Self::Sprites(layer) => layer.version(),
            Self::Octree(layer) => layer.shell.version(),
            Self::Liquid(layer) => layer.shell.version(),
            Self::Patches(layer) => layer.version,
        }
    }

    /// Fills the pools that depend on what the device has.
    pub(super) fn prepare(&mut self, mirror: &LayerMirror, patterns: &Patterns, filter: bool) -> Result<()> {
        let current = mirror.version == self.version();
        match self {
            Self::Sprites(layer) => {
                ensure!(
                    layer.uses(patterns),
                    "a layer's sprites take their patterns from another set than the store's"
                );
                if filter {
                    layer.prepare_pyramid();
                }
            }
            Self::Octree(layer) => layer.shell.list_nodes(!current),
            Self::Liquid(layer) => layer.list_steps(if current { mirror.computed.progress } else { (0, 0) })?,
            Self::Patches(_) => {}
        }
        Ok(())
    }

    /// Gives up what a frame can do without.
    pub(super) fn drop_pyramid(&mut self) {
        if let Self::Sprites(layer) = self {
            layer.drop_pyramid();
        }
    }

    pub(super) fn pools(&self) -> Vec<Contents<'_>> {
        match self {
            Self::Sprites(layer) => layer.pools().into(),
            Self::Octree(layer) => layer.shell.pools().into(),
            Self::Liquid(layer) => layer.shell.pools().into_iter().chain(layer.pools()).collect(),
            Self::Patches(layer) => layer.pools().into(),
        }
    }

    /// Adds the jobs that bring the device up to date, and returns the header and what will then hold.
    pub(super) fn schedule(
        &self,
        (index, places, computed): (u32, &Places, Computed),
        frame: &Frame<'_>,
        jobs: &mut Vec<(Shader, Job)>,
        stats: &mut UpdateStats,
    ) -> (Header, Computed) {
        match self {
            Self::Sprites(layer) => (
                Header::new(layer, places, frame.filter),
                computed.schedule((index, layer, places), frame, jobs, stats),
            ),
            Self::Octree(layer) => (
                OctreeHeader::colors(layer, places),
                Computed::average((index, &layer.shell, places), false, jobs, stats),
            ),
            Self::Liquid(layer) => {
                (OctreeHeader::liquid(layer, places), Computed::flow((index, layer, places), jobs, stats))
            }
            Self::Patches(layer) => (PatchHeader::of(layer, places), computed),
        }
    }

    /// Notes that the pools were uploaded as they are now, and returns the name of that state.
    pub(super) fn mark_clean(&mut self, filtered: bool) -> u64 {
        match self {
            Self::Sprites(layer) => layer.mark_clean(filtered),
            Self::Octree(layer) => layer.shell.mark_clean(),
            Self::Liquid(layer) => layer.mark_clean(),
            Self::Patches(_) => {}
        }
        self.version()
    }
}
