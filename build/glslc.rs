//! Runs the `glslc` command. The build script uses this, and so do the tests and examples that have shaders of their own.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

const WHERE_TO_GET_IT: &str = if cfg!(windows) {
    "Install the Vulkan SDK, which has glslc.exe"
} else if cfg!(target_os = "macos") {
    "Install the Vulkan SDK, or Homebrew's package shaderc"
} else {
    "Install glslc (Debian, Ubuntu, Fedora: package glslc; Arch: shaderc; or the Vulkan SDK)"
};

/// `GLSLC`, or the one in `VULKAN_SDK`, or the one on the `PATH`.
pub fn find() -> Option<PathBuf> {
    let [glslc, sdk, path] = ["GLSLC", "VULKAN_SDK", "PATH"].map(env::var_os);
    glslc.map(PathBuf::from).or_else(|| find_in(sdk.as_deref(), &path.unwrap_or_default()))
}

/// The SDK has its programs in `bin`, or on Windows in `Bin`.
pub fn find_in(sdk: Option<&OsStr>, path: &OsStr) -> Option<PathBuf> {
    let in_sdk = sdk.into_iter().flat_map(|sdk| ["bin", "Bin"].map(|bin| Path::new(sdk).join(bin)));
    let name = format!("glslc{}", env::consts::EXE_SUFFIX);
    in_sdk.chain(env::split_paths(path)).map(|folder| folder.join(&name)).find(|candidate| candidate.is_file())
}

/// Returns SPIR-V for Vulkan 1.1, or the compiler's messages. `options` are further arguments.
pub fn compile(source: &Path, options: &[&str]) -> Result<Vec<u8>, String> {
    let missing = |cause: String| {
        format!(
            "texsprite needs a GLSL compiler, and {cause}.\n{WHERE_TO_GET_IT},\n\
             or set GLSLC to its path, or build with `--features shaderc`, which needs CMake, Python and C++."
        )
    };
    let glslc = find().ok_or_else(|| missing("there is no glslc in VULKAN_SDK or on the PATH".to_owned()))?;
    let output = Command::new(&glslc)
        .args(["--target-env=vulkan1.1", "-Werror", "-o", "-"])
        .args(options)
        .arg(source)
        .output()
        .map_err(|error| missing(format!("cannot run {}: {error}", glslc.display())))?;
    if !output.status.success() {
        return Err(format!("{} does not compile:\n{}", source.display(), String::from_utf8_lossy(&output.stderr)));
    }
    Ok(output.stdout)
}
