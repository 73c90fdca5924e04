//! Writes the generated includes and the stored SPIR-V, and compiles a shader in each language for the tests. It is a crate of its
//! own so that it runs while the library's shaders, which include its output, do not compile.

#[macro_use]
mod describe;
mod abi;
mod emit;
mod files;
#[path = "../../../build/glslc.rs"]
mod glslc;
mod hlsl;
mod hlsl_includes;
mod language;
#[path = "../../../build/shaders.rs"]
mod shaders;
mod spirv;
#[path = "../../../build/stored.rs"]
mod stored;
#[cfg(test)]
mod tests;
mod types;
mod version;

use std::path::PathBuf;

pub use files::root;
use files::{Files, INCLUDE, Result};
pub use language::Language;

/// Each generated file's path from the repository's root, and its text.
fn generated() -> Result<Vec<(String, String)>> {
    let file = |(name, items): (&str, Vec<describe::Item>)| {
        let path = match name {
            "tool" => "glsl/tool/abi.glsl".to_owned(),
            _ => format!("{INCLUDE}texsprite/abi/{name}.glsl"),
        };
        (path, emit::file(name, &items))
    };
    let mut all: Vec<(String, String)> = abi::modules().into_iter().map(file).collect();
    all.push((format!("{INCLUDE}texsprite/abi/version.glsl"), version::file(&all)));
    let mut glsl: Files = files::includes(".glsl")?;
    glsl.extend(all.iter().filter_map(|(path, text)| Some((path.strip_prefix(INCLUDE)?.to_owned(), text.clone()))));
    all.extend(hlsl_includes::from_glsl(&glsl)?.into_iter().map(|(path, text)| (format!("{INCLUDE}{path}"), text)));
    Ok(all)
}

/// Writes the files that are out of date, and returns their paths. Touching another would make cargo compile every shader.
pub fn write_files() -> Result<Vec<PathBuf>> {
    let mut written = Vec::new();
    for (path, text) in generated()? {
        if files::read(&root().join(&path)).ok().as_ref() != Some(&text) {
            files::write(&root().join(&path), text.as_bytes())?;
            written.push(path.into());
        }
    }
    written.extend(spirv::write_stale_modules()?);
    Ok(written)
}
