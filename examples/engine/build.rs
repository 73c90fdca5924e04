//! Compiles the engine's shaders against texsprite's includes.

use std::env;
use std::error::Error;
use std::path::Path;
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    let includes = env::var("DEP_TEXSPRITE_INCLUDE")?;
    println!("cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed={includes}");
    let in_sdk = env::var_os("VULKAN_SDK").map(|sdk| Path::new(&sdk).join("bin/glslc")).filter(|path| path.is_file());
    let compiler = env::var_os("GLSLC").map(Into::into).or(in_sdk).unwrap_or("glslc".into());
    let plain =
        ["object.vert", "object.frag", "sparks.comp", "sparks.vert", "sparks.frag"].map(|name| (name, "spv", None));
    for (name, ending, options) in plain.into_iter().chain([("object.frag", "bindless.spv", Some("-DBINDLESS"))]) {
        let mut glslc = Command::new(&compiler);
        glslc.args(options).args(["--target-env=vulkan1.1", "-O", "-I", &includes, &format!("shaders/{name}"), "-o"]);
        if !glslc.arg(Path::new(&env::var("OUT_DIR")?).join(format!("{name}.{ending}"))).status()?.success() {
            return Err(format!("{name} does not compile").into());
        }
    }
    Ok(())
}
