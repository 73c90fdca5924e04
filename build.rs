//! Compiles every shader under glsl/ to `$OUT_DIR/NAME.STAGE.spv`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const INCLUDE: &str = "glsl/include";

fn main() -> ExitCode {
    // Cargo watches a folder's whole contents, so this covers every include.
    println!("cargo::rerun-if-changed=glsl");
    match compile_all() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            message.lines().for_each(|line| println!("cargo::error={line}"));
            ExitCode::FAILURE
        }
    }
}

fn compile_all() -> Result<(), String> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    for folder in ["glsl/passes", "glsl/baselines", "glsl/tests"] {
        for entry in fs::read_dir(folder).map_err(|error| format!("{folder}: {error}"))? {
            let entry = entry.map_err(|error| format!("{folder}: {error}"))?;
            let source = entry.path();
            if source.extension().is_some_and(|stage| stage == "vert" || stage == "frag" || stage == "comp") {
                let target = out.join(entry.file_name()).with_added_extension("spv");
                fs::write(&target, compile(&source)?).map_err(|error| format!("{}: {error}", target.display()))?;
            }
        }
    }
    Ok(())
}

/// Compiles with the `glslc` command. Debug information keeps the names that profilers show, and
/// by which the tests find each struct.
#[cfg(not(feature = "shaderc"))]
fn compile(source: &Path) -> Result<Vec<u8>, String> {
    println!("cargo::rerun-if-env-changed=GLSLC");
    println!("cargo::rerun-if-env-changed=VULKAN_SDK");
    let in_sdk = |sdk| {
        let name = format!("glslc{}", env::consts::EXE_SUFFIX);
        ["bin", "Bin"].iter().map(|bin| Path::new(&sdk).join(bin).join(&name)).find(|path| path.is_file())
    };
    let glslc = env::var_os("GLSLC")
        .map(PathBuf::from)
        .or_else(|| env::var_os("VULKAN_SDK").and_then(in_sdk))
        .unwrap_or_else(|| "glslc".into());
    let output = std::process::Command::new(&glslc)
        .args(["--target-env=vulkan1.1", "-O", "-g", "-Werror", "-I", INCLUDE, "-o", "-"])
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

/// Compiles with the linked library, under the same options as the command.
#[cfg(feature = "shaderc")]
fn compile(source: &Path) -> Result<Vec<u8>, String> {
    use shaderc::{CompileOptions, Compiler, EnvVersion, IncludeType, OptimizationLevel, ResolvedInclude, ShaderKind};

    let fail = |error: shaderc::Error| format!("{} does not compile:\n{error}", source.display());
    let read = |path: &Path| fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()));
    let kind = match source.extension().and_then(|stage| stage.to_str()) {
        Some("vert") => ShaderKind::Vertex,
        Some("frag") => ShaderKind::Fragment,
        _ => ShaderKind::Compute,
    };
    let mut options = CompileOptions::new().map_err(fail)?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_generate_debug_info();
    options.set_warnings_as_errors();
    options.set_include_callback(|name, kind, from, _depth| {
        let path = match kind {
            IncludeType::Relative => Path::new(from).with_file_name(name),
            IncludeType::Standard => Path::new(INCLUDE).join(name),
        };
        Ok(ResolvedInclude { content: read(&path)?, resolved_name: path.to_string_lossy().into_owned() })
    });
    let compiler = Compiler::new().map_err(fail)?;
    let compiled = compiler.compile_into_spirv(&read(source)?, kind, &source.to_string_lossy(), "main", Some(&options));
    Ok(compiled.map_err(fail)?.as_binary_u8().to_vec())
}
