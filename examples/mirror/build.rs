//! Compiles the shaders against texsprite's includes.

#[path = "../../build/glslc.rs"]
mod glslc;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let (includes, out) = (env::var("DEP_TEXSPRITE_INCLUDE")?, env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed={includes}");
    for name in ["query.comp", "query.vert", "query.mesh", "pipeline.rgen", "pipeline.rmiss", "pipeline.rchit"] {
        let options = ["--target-env=vulkan1.2", "-O", "-I", &includes];
        fs::write(Path::new(&out).join(name), glslc::compile(&Path::new("shaders").join(name), &options)?)?;
    }
    Ok(())
}
