//! What a glTF's URIs may name.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use crate::scene::io::files::read;
use crate::scene::io::mesh::Folder;

impl Folder<'_> {
    /// The bytes behind a URI: embedded data, or a file.
    pub(super) fn fetch(self, uri: &str) -> Result<Vec<u8>, String> {
        if let Some(data) = uri.strip_prefix("data:") {
            let (_, payload) = data.split_once(";base64,").ok_or("its data URI is not base64")?;
            return STANDARD_PAD_INDIFFERENT.decode(payload).map_err(|error| format!("its base64 is broken: {error}"));
        }
        // On Windows, a drive's letter follows the third slash.
        let on_drive = uri.strip_prefix("file:///").filter(|path| cfg!(windows) && path.get(1..2) == Some(":"));
        let local = on_drive.or(uri.strip_prefix("file://")).unwrap_or(uri).replace('\\', "/");
        if local.contains("://") {
            return Err(format!("{uri:?} is outside the mesh's own folder, and nothing is downloaded"));
        }
        // Some exporters do not escape a name's own percent sign.
        let decoded = percent_encoding::percent_decode_str(&local).decode_utf8_lossy().replace('\\', "/");
        let mut found = self.resolve(&decoded);
        if let (Err(_), Ok(literal)) = (&found, self.resolve(&local)) {
            found = Ok(literal);
        }
        read(&found.map_err(|cause| format!("{uri:?} {cause}"))?).map_err(|error| error.to_string())
    }
}
