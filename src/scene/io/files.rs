//! Reading bytes and text, and writing without ever leaving half a file.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Error, Result};

/// A file is read whole, and a text may be copied twice.
pub(super) const MAX_BYTES: u64 = 1 << 30;

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let fail = |error: io::Error| Error::file(path, format_args!("cannot read it: {error}"));
    // A device or a pipe might never end.
    let metadata = fs::metadata(path).map_err(fail)?;
    if !metadata.is_file() {
        return Err(Error::file(path, "it is not a file"));
    }
    if metadata.len() > MAX_BYTES {
        return Err(Error::file(path, format_args!("it has {} bytes, and the limit is {MAX_BYTES}", metadata.len())));
    }
    fs::read(path).map_err(fail)
}

/// Reads a file of UTF-8, or of the encoding that its byte-order mark names.
#[doc(hidden)]
pub fn read_text(path: &Path) -> Result<String> {
    unicode(&read(path)?).map(Cow::into_owned).ok_or_else(|| Error::file(path, "it is not text in UTF-8 or UTF-16"))
}

/// Text in the encoding that its byte-order mark names. Without one, its first character is taken to be ASCII.
pub(super) fn unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
}

/// Text whose meaning is all ASCII, so that any code page will do for its names and comments. What is not Unicode is
/// read as Latin-1, which keeps names apart. Every line ends in `\n`.
pub(super) fn ascii_lines(bytes: &[u8]) -> Cow<'_, str> {
    let text = unicode(bytes).unwrap_or_else(|| {
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        // Each such letter takes two bytes, which must not double a large file.
        let is_text = bytes.iter().filter(|byte| !byte.is_ascii()).count() < 1 << 24;
        bytes.iter().map(|&byte| if is_text || byte.is_ascii() { char::from(byte) } else { '?' }).collect()
    });
    if !text.contains('\r') {
        return text;
    }
    // Text that was converted twice has two returns before each line feed.
    let line = |line: &'_ str| line.trim_end_matches('\r').replace('\r', "\n") + "\n";
    text.lines().map(line).collect()
}

/// The folder that holds a file, which is `.` for a bare name.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A canonical path as a user would write it. On Windows that is without its `\\?\`, wherever it means the same. Compare
/// paths before this, since a long one keeps the prefix.
pub(super) fn plain(canonical: &Path) -> PathBuf {
    dunce::simplified(canonical).to_owned()
}

/// A path that a scene file has. A backslash parts folders, unless a file has it in its name.
pub(super) fn beside(scene: &Path, text: &str) -> PathBuf {
    let from = scene.parent().unwrap_or(Path::new(""));
    let path = PathBuf::from(if from.join(text).exists() { text.into() } else { text.replace('\\', "/") });
    let joined = from.join(&path);
    // One that leads out of the scene's folder must hold after that folder is gone.
    let folder = path.starts_with("..").then(|| fs::canonicalize(folder_of(&joined)).ok()).flatten();
    folder.zip(joined.file_name()).map(|(folder, name)| plain(&folder.join(name))).unwrap_or(joined)
}

/// Writes a packed file beside a scene, and returns its path. It is named by its checksum, so it never
/// replaces one that the old scene file needs.
pub(super) fn write_packed(scene: &Path, extension: &str, bytes: &[u8]) -> Result<PathBuf> {
    let checksum = u32::from_le_bytes(bytes.last_chunk().copied().unwrap_or_default());
    let path = scene.with_extension(format!("{checksum:08x}.{extension}"));
    write_atomically(&path, |out| out.write_all(bytes)).map(|()| path)
}

/// Renames a file over another. Windows refuses while some programs have either open, as a virus scanner or an indexer does
/// for a moment after each write. So there it tries for a second.
#[doc(hidden)]
pub fn replace_file(from: &Path, to: &Path) -> io::Result<()> {
    const ATTEMPTS: usize = 20;
    const PAUSE: Duration = Duration::from_millis(50);
    // ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION.
    let is_busy = |error: &io::Error| cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32));
    for _ in 0..ATTEMPTS {
        match fs::rename(from, to) {
            Err(error) if is_busy(&error) => thread::sleep(PAUSE),
            done => return done,
        }
    }
    fs::rename(from, to).map_err(|error| match is_busy(&error) {
        true => io::Error::new(error.kind(), format!("another program has it open, or it is read-only: {error}")),
        false => error,
    })
}

/// Writes a file under another name, and renames it when it is whole. If anything fails, a file
/// that was at `path` is untouched. A link is followed, and a pipe or device is written directly.
#[doc(hidden)]
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        write(&mut out).and_then(|()| out.flush())
    };
    let replace = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&fs::OpenOptions::new().write(true).open(path)?);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let temporary = tempfile::Builder::new()
            .prefix(".texsprite-")
            .make_in(folder_of(&target), |name| fs::File::create_new(name))?;
        fill(temporary.as_file())?;
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.as_file().sync_all()?;
        let mut closed = temporary.into_temp_path();
        replace_file(&closed, &target)?;
        closed.disable_cleanup(true);
        Ok(())
    };
    replace().map_err(|error| Error::file(path, format_args!("cannot write it: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let failed =
            write_atomically(&path, |out| out.write_all(&[0; 100_000]).and(Err(io::Error::other("disk full"))));
        assert!(failed.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(windows)]
    fn a_file_that_another_program_has_open_is_replaced_once_that_lets_go() {
        use std::os::windows::fs::OpenOptionsExt;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let held = fs::OpenOptions::new().read(true).share_mode(1).open(&path).unwrap();
        let refusal = write_atomically(&path, |out| out.write_all(b"new")).unwrap_err();
        assert!(refusal.to_string().contains("another program has it open"), "{refusal}");
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        let write_and_let_go_soon = |out: &mut dyn Write| {
            thread::spawn(|| (thread::sleep(Duration::from_millis(100)), drop(held)));
            out.write_all(b"new")
        };
        write_atomically(&path, write_and_let_go_soon).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }
}
