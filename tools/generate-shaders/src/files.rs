//! Reading and writing the repository's files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub type Result<T> = std::result::Result<T, String>;
/// The text of some files, by their paths from [`INCLUDE`].
pub type Files = BTreeMap<String, String>;

pub const INCLUDE: &str = "glsl/include/";

/// The repository's folder.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn failure(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(failure(path))
}

pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, contents)).map_err(failure(path))
}

/// The stored includes whose names have this ending.
pub fn includes(ending: &str) -> Result<Files> {
    let (mut files, mut folders) = (Files::new(), vec![String::new()]);
    while let Some(folder) = folders.pop() {
        let place = root().join(INCLUDE).join(&folder);
        for entry in fs::read_dir(&place).map_err(failure(&place))? {
            let entry = entry.map_err(failure(&place))?;
            let path = format!("{folder}{}", entry.file_name().display());
            if entry.path().is_dir() {
                folders.push(path + "/");
            } else if path.ends_with(ending) {
                files.insert(path, read(&entry.path())?);
            }
        }
    }
    Ok(files)
}
