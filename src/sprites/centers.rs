//! Finding sprites by their centres. The layer's own tree cannot, since it has no cells off the surface.

use std::sync::OnceLock;

use glam::DVec3;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::entry::Entry;

/// A sprite's centre, with its slot.
type Center = GeomWithData<[f64; 3], u32>;

fn center_of(entry: &Entry) -> Center {
    Center::new(entry.center.as_dvec3().into(), entry.id.slot)
}

/// The first query builds it, so a layer that is never asked does not pay for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Centers(OnceLock<RTree<Center>>);

impl Centers {
    /// Notes a change of one slot.
    pub(super) fn replace(&mut self, before: Option<&Entry>, after: Option<&Entry>) {
        let Some(tree) = self.0.get_mut() else { return };
        let (before, after) = (before.map(center_of), after.map(center_of));
        if before != after {
            before.and_then(|center| tree.remove(&center));
            after.into_iter().for_each(|center| tree.insert(center));
        }
    }

    /// The slots of those of a layer's `entries` whose centres are in a box.
    pub(super) fn between<'a>(
        &self,
        entries: impl Iterator<Item = &'a Entry>,
        [min, max]: [DVec3; 2],
    ) -> impl Iterator<Item = u32> {
        let tree = self.0.get_or_init(|| RTree::bulk_load(entries.map(center_of).collect()));
        tree.locate_in_envelope(AABB::from_corners(min.into(), max.into())).map(|center| center.data)
    }
}
