//! Which other files a mesh's file may name.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::scene::io::files::plain;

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
            let path = real(&self.path.join(name))
                .or_else(|cause| self.in_any_case(name).map_or(Err(cause), |path| real(&path)))?;
            if self.allow_outside || path.starts_with(real(self.path)?) {
                self.found.borrow_mut().insert(plain(&path));
                return Ok(plain(&path));
            }
        }
        Err("is outside the mesh's own folder: if you trust the file, pass --allow-outside or set \
             TEXSPRITE_ALLOW_OUTSIDE=1"
            .into())
    }

    /// The file that Windows and macOS would find, which ignore letter case. Of several, it is the first in the alphabet.
    fn in_any_case(self, name: &str) -> Option<PathBuf> {
        Path::new(name).components().try_fold(self.path.to_owned(), |folder, step| {
            if folder.join(step).exists() {
                return Some(folder.join(step));
            }
            let wanted = step.as_os_str().to_string_lossy().to_lowercase();
            let entries = fs::read_dir(folder).ok()?.flatten();
            entries
                .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted)
                .map(|entry| entry.path())
                .min()
        })
    }
}
