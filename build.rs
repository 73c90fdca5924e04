//! Compiles every shader under glsl/ to `$OUT_DIR/NAME.STAGE.spv`, and the renderer's also to
//! `NAME.STAGE.bare.spv`: see glsl/include/texsprite/renderer/frame.glsl.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const INCLUDE: &str = "glsl/include";
const BARE: &str = "TEXSPRITE_BARE";

fn main() -> ExitCode {
    // Cargo watches a folder's whole contents, so this covers every include.
    println!("cargo::rerun-if-changed=glsl");
    println!("cargo::rerun-if-env-changed=DOCS_RS");
    println!("cargo::rerun-if-env-changed=GLSLC");
    println!("cargo::rerun-if-env-changed=VULKAN_SDK");
    match list_includes().and_then(|()| compile_all()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            message.lines().for_each(|line| println!("cargo::error={line}"));
            ExitCode::FAILURE
        }
    }
}

fn out_dir() -> Result<PathBuf, String> {
    Ok(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?.into())
}

/// Tells dependants where the includes are, and writes the array for `gpu::GLSL_INCLUDES`.
fn list_includes() -> Result<(), String> {
    let fail = |error: std::io::Error| format!("{INCLUDE}: {error}");
    println!("cargo::metadata=include={}", std::path::absolute(INCLUDE).map_err(fail)?.display());
    let (mut folders, mut entries) = (vec!["texsprite".to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(Path::new(INCLUDE).join(&folder)).map_err(fail)? {
            let path = entry.map_err(fail)?.path();
            let name = format!("{folder}/{}", path.file_name().unwrap_or_default().display());
            if path.is_dir() {
                folders.push(name);
            } else if name.ends_with(".glsl") {
                entries.push(format!("({name:?}, {:?})", fs::read_to_string(path).map_err(fail)?));
            }
        }
    }
    entries.sort();
    fs::write(out_dir()?.join("includes.rs"), format!("[{}]", entries.join(",\n"))).map_err(fail)
}

fn compile_all() -> Result<(), String> {
    let out = out_dir()?;
    let mut jobs = Vec::new();
    for (folder, forms) in [("passes", 2), ("baselines", 2), ("views", 2), ("bake", 1), ("tests", 1), ("examples", 1)] {
        let folder = Path::new("glsl").join(folder);
        let fail = |error: std::io::Error| format!("{}: {error}", folder.display());
        for entry in fs::read_dir(&folder).map_err(fail)? {
            let source = entry.map_err(fail)?.path();
            let forms = match source.extension().and_then(|stage| stage.to_str()) {
                Some("vert" | "frag") => forms,
                Some("comp") => 1,
                _ => 0,
            };
            jobs.extend([false, true].into_iter().take(forms).map(|bare| (source.clone(), bare)));
        }
    }
    let run = |(source, bare): &(PathBuf, bool)| {
        let name = source.with_added_extension(if *bare { "bare.spv" } else { "spv" });
        let target = out.join(name.file_name().unwrap_or_default());
        // docs.rs has no compiler, and runs nothing.
        let spirv = if env::var_os("DOCS_RS").is_some() { Vec::new() } else { compile(source, *bare)? };
        fs::write(&target, spirv).map_err(|error| format!("{}: {error}", target.display()))
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = jobs.iter().map(|job| scope.spawn(|| run(job))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| "the compiler's thread failed")?)
    })
}

/// Compiles with the `glslc` command. Debug information keeps the names that profilers show, and
/// by which the tests find each struct.
#[cfg(not(feature = "shaderc"))]
fn compile(source: &Path, bare: bool) -> Result<Vec<u8>, String> {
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
        .args(bare.then(|| format!("-D{BARE}")))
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
fn compile(source: &Path, bare: bool) -> Result<Vec<u8>, String> {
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
    if bare {
        options.add_macro_definition(BARE, None);
    }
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
