//! How files are loaded.

use super::budget::MAX_STRUCTURE;
use crate::{Error, Result};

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
}

impl Default for Loading<'_> {
    fn default() -> Self {
        let allow_outside = std::env::var_os("TEXSPRITE_ALLOW_OUTSIDE").is_some_and(|value| value == "1");
        Self { capacity: u64::MAX, progress: &|_| (), allow_outside }
    }
}

impl Loading<'_> {
    /// Builds under the lower of a layer's own limit and the room that the device has left.
    pub(super) fn within_room<T>(&self, limit: u64, build: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        let (room, whose) = (self.capacity.max(1), "the device's").min((MAX_STRUCTURE, "that of any scene file"));
        build(limit.min(room)).map_err(|error| match error {
            Error::Limit(text) if room < limit => Error::Limit(format!("{text}, which is {whose}")),
            other => other,
        })
    }
}
