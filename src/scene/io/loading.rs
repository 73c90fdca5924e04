//! How files are loaded.

use super::budget::MAX_STRUCTURE;
use crate::{Error, Result};

/// How a mesh's file becomes a rest pose. Sprites and paint lie in that pose, so they hold only under the rules that they
/// were made with. The rules are named after the versions of the scene file that have them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshRules {
    /// A glTF's vertices get their node's transform, and neither skin nor morph target. Every triangle shows on both
    /// sides, and missing normals are smooth.
    #[default]
    Version1,
    /// A glTF is as its specification says: skinned, with its default morph weights, one side or two, and flat where it
    /// has no normals. In any format, a closed two-sided piece that is wound inward is turned outward. Prefer this.
    Version2,
}

/// How a scene or a mesh is loaded. Start from the default, and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Loading<'a> {
    /// The bytes that a device's layers can take. One that would not fit is refused before it is built.
    /// Default: no limit.
    pub capacity: u64,
    /// As for [`crate::patches::PatchSet::prepare`], for each photograph in turn.
    pub progress: &'a (dyn Fn(f32) + Sync),
    /// Whether a mesh may name files outside its own folder. Default: whether `TEXSPRITE_ALLOW_OUTSIDE` is 1.
    pub allow_outside: bool,
    /// For a mesh and its rig. A scene file has its own, by its version. Default: version 1.
    pub mesh_rules: MeshRules,
}

impl Default for Loading<'_> {
    fn default() -> Self {
        let allow_outside = std::env::var_os("TEXSPRITE_ALLOW_OUTSIDE").is_some_and(|value| value == "1");
        Self { capacity: u64::MAX, progress: &|_| (), allow_outside, mesh_rules: MeshRules::default() }
    }
}

impl Loading<'_> {
    /// The defaults, with [`MeshRules::Version2`].
    pub fn version_2() -> Self {
        Self { mesh_rules: MeshRules::Version2, ..Self::default() }
    }

    /// Builds under the lower of a layer's own limit and the room that the device has left.
    pub(super) fn within_room<T>(&self, limit: u64, build: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        let (room, whose) = (self.capacity.max(1), "the device's").min((MAX_STRUCTURE, "that of any scene file"));
        build(limit.min(room)).map_err(|error| match error {
            Error::Limit(text) if room < limit => Error::Limit(format!("{text}, which is {whose}")),
            other => other,
        })
    }
}
