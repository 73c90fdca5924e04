//! Writes the shaders' side of src/abi. It is a crate of its own so that it runs while the library's shaders, which
//! include its output, do not compile.

#[macro_use]
mod describe;
mod abi;
mod emit;
mod language;
#[cfg(test)]
mod tests;
mod version;

use std::path::{Path, PathBuf};
use std::{fs, io};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Each generated file's path from the repository's root, and its text.
fn files() -> Vec<(String, String)> {
    let file = |(name, items): (&str, Vec<describe::Item>)| {
        let path = match name {
            "tool" => "glsl/tool/abi.glsl".to_owned(),
            _ => format!("glsl/include/texsprite/abi/{name}.glsl"),
        };
        (path, emit::file(&language::Glsl, name, &items))
    };
    let mut files: Vec<(String, String)> = abi::modules().into_iter().map(file).collect();
    files.push(("glsl/include/texsprite/abi/version.glsl".to_owned(), version::file(&files)));
    files
}

fn main() -> io::Result<()> {
    for (path, text) in files() {
        let target = root().join(&path);
        // A file that is touched makes cargo compile every shader again.
        if fs::read_to_string(&target).ok().as_ref() != Some(&text) {
            fs::write(target, text)?;
            println!("wrote {path}");
        }
    }
    Ok(())
}
