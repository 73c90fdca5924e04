//! Which other files a mesh's file may name.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The folder that a mesh's file is in.
#[derive(Clone, Copy)]
pub(super) struct Folder<'a> {
    pub(super) path: &'a Path,
    pub(super) allow_outside: bool,
    /// The files that have been resolved.
    pub(super) found: &'a RefCell<BTreeSet<PathBuf>>,
}

impl Folder<'_> {
    /// The real path of a file. Neither the name nor a link on its way may lead out.
    pub(super) fn resolve(self, name: &str) -> Result<PathBuf, String> {
        let descend = |depth: usize, part: Component<'_>| match part {
            Component::Normal(_) => Some(depth + 1),
            Component::CurDir => Some(depth),
            Component::ParentDir => depth.checked_sub(1),
            Component::RootDir | Component::Prefix(_) => None,
        };
        let real = |path: &Path| fs::canonicalize(path).map_err(|error| format!("cannot be read: {error}"));
        if self.allow_outside || Path::new(name).components().try_fold(0, descend).is_some() {
            let path = real(&self.path.join(name))?;
            if self.allow_outside || path.starts_with(real(self.path)?) {
                self.found.borrow_mut().insert(path.clone());
                return Ok(path);
            }
        }
        Err("is outside the mesh's own folder: if you trust the file, pass --allow-outside or set \
             TEXSPRITE_ALLOW_OUTSIDE=1"
            .into())
    }
}
