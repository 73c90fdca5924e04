//! Runs the `glslc` command. The build script uses this, and so do the tests and examples that have shaders of their own.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// `GLSLC`, or the one in `VULKAN_SDK`, or the one on the `PATH`.
fn find() -> PathBuf {
    if let Some(path) = env::var_os("GLSLC") {
        return path.into();
    }
    let name = format!("glslc{}", env::consts::EXE_SUFFIX);
    let in_sdk = env::var_os("VULKAN_SDK").and_then(|sdk| {
        ["bin", "Bin"].iter().map(|bin| Path::new(&sdk).join(bin).join(&name)).find(|path| path.is_file())
    });
    in_sdk.unwrap_or_else(|| "glslc".into())
}

/// Returns SPIR-V for Vulkan 1.1, or the compiler's messages. `options` are further arguments.
pub fn compile(source: &Path, options: &[&str]) -> Result<Vec<u8>, String> {
    let glslc = find();
    let output = Command::new(&glslc)
        .args(["--target-env=vulkan1.1", "-Werror", "-o", "-"])
        .args(options)
        .arg(source)
        .output()
        .map_err(|error| {
            format!(
                "texsprite needs a GLSL compiler, and cannot run {}: {error}\n\
                 Install glslc (Debian, Ubuntu, Fedora: package glslc; Arch, Homebrew: shaderc; or the Vulkan SDK),\n\
                 or set GLSLC to its path, or build with `--features shaderc`, which needs CMake, Python and C++.",
                glslc.display()
            )
        })?;
    if !output.status.success() {
        return Err(format!("{} does not compile:\n{}", source.display(), String::from_utf8_lossy(&output.stderr)));
    }
    Ok(output.stdout)
}
