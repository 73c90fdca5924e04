//! The library's SPIR-V as the package has it, for a machine with no GLSL compiler. `spirv/checksums.txt` ties each module
//! to the source that it was compiled from, so a stale or damaged one is never used.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crc32fast::Hasher;

use super::shaders::{INCLUDE, Module};

pub const FOLDER: &str = "spirv";
pub const CHECKSUMS: &str = "checksums.txt";

/// Adds the code of a file, and of all that it includes. Comments and line ends do not count.
fn add_source(root: &Path, path: PathBuf, seen: &mut HashSet<PathBuf>, sum: &mut Hasher) -> Result<(), String> {
    if !seen.insert(path.clone()) {
        return Ok(());
    }
    let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    for line in text.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        sum.update(line.as_bytes());
        if let Some(name) = line.strip_prefix("#include ") {
            let folder = if name.starts_with('<') { root.join(INCLUDE) } else { path.with_file_name("") };
            add_source(root, folder.join(name.trim_matches(['"', '<', '>'])), seen, sum)?;
        }
    }
    Ok(())
}

/// A module's line of [`CHECKSUMS`]. `root` is the repository's folder.
pub fn checksum_line(root: &Path, module: &Module, spirv: &[u8]) -> Result<String, String> {
    let mut sum = Hasher::new();
    add_source(root, root.join(&module.source), &mut HashSet::new(), &mut sum)?;
    sum.update(module.macros.join(" ").as_bytes());
    sum.update(spirv);
    Ok(format!("{:08x} {}", sum.finalize(), module.file_name))
}

/// A module's SPIR-V, if it is that of today's source.
pub fn read(root: &Path, module: &Module) -> Result<Vec<u8>, String> {
    let [path, checksums] = [&module.file_name, CHECKSUMS].map(|name| root.join(FOLDER).join(name));
    let spirv = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let checksums = fs::read_to_string(&checksums).map_err(|error| format!("{}: {error}", checksums.display()))?;
    let expected = checksum_line(root, module, &spirv)?;
    if !checksums.lines().any(|line| line == expected) {
        return Err(format!(
            "{FOLDER}/{} is damaged, or {} or one of its includes has changed",
            module.file_name, module.source
        ));
    }
    Ok(spirv)
}
