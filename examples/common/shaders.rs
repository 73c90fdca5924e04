//! Compiles an example's shader when it runs. An engine would do this in its build: see examples/engine/build.rs.

#[path = "../../build/glslc.rs"]
mod glslc;

use std::path::Path;

use texsprite::{Error, Result};

/// The SPIR-V of a file in glsl/examples.
pub fn compile(name: &str) -> Result<&'static [u8]> {
    let glsl = Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl");
    let include = format!("-I{}", glsl.join("include").display());
    let spirv = glslc::compile(&glsl.join("examples").join(name), &["-O", &include]).map_err(Error::Invalid)?;
    Ok(spirv.leak())
}
