//! What a glTF's URIs may name.

use std::fs;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use crate::scene::io::files::read;

/// The folder that a glTF is in.
#[derive(Clone, Copy)]
pub(in crate::scene::io::mesh) struct Folder<'a> {
    pub(in crate::scene::io::mesh) path: &'a Path,
    pub(in crate::scene::io::mesh) allow_outside: bool,
}

impl Folder<'_> {
    /// The bytes behind a URI: embedded data, or a file.
    pub(super) fn fetch(self, uri: &str) -> Result<Vec<u8>, String> {
        if let Some(data) = uri.strip_prefix("data:") {
            let (_, payload) = data.split_once(";base64,").ok_or("its data URI is not base64")?;
            return STANDARD_PAD_INDIFFERENT.decode(payload).map_err(|error| format!("its base64 is broken: {error}"));
        }
        let local = uri.strip_prefix("file://").unwrap_or(uri).replace('\\', "/");
        if local.contains("://") {
            return Err(format!("{uri:?} is outside the glTF's own folder, and nothing is downloaded"));
        }
        // Some exporters do not escape a name's own percent sign.
        let decoded = percent_encoding::percent_decode_str(&local).decode_utf8_lossy().replace('\\', "/");
        let mut found = self.resolve(&decoded);
        if let (Err(_), Ok(literal)) = (&found, self.resolve(&local)) {
            found = Ok(literal);
        }
        read(&found.map_err(|cause| format!("{uri:?} {cause}"))?).map_err(|error| error.to_string())
    }

    /// The real path of a file. Neither the name nor a link on its way may lead out.
    fn resolve(self, name: &str) -> Result<PathBuf, String> {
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
                return Ok(path);
            }
        }
        Err("is outside the glTF's own folder: if you trust the file, pass --allow-outside or set \
             TEXSPRITE_ALLOW_OUTSIDE=1"
            .into())
    }
}
