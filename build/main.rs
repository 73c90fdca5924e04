//! Compiles the shaders that the enabled features use, to `$OUT_DIR/NAME.STAGE.spv`. Some also get a second variant,
//! `NAME.STAGE.VARIANT.spv`.

#[cfg(not(feature = "shaderc"))]
mod glslc;
#[cfg(feature = "shaderc")]
mod linked;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const INCLUDE: &str = "glsl/include";
const MINIMAL: &str = "TEXSPRITE_MINIMAL";
const COMPRESSED: &str = "TEXSPRITE_COMPRESSED_PATTERNS";

/// Shaders under glsl/.
struct Shaders {
    /// These are built in one variant. Those that sample patterns are the renderer's, whose store has compressed ones.
    single: &'static [&'static str],
    /// See glsl/include/texsprite/renderer/frame.glsl.
    with_minimal: &'static [&'static str],
    /// These serve a host's store, which may or may not have compressed patterns.
    with_compressed: &'static [&'static str],
}

const LIBRARY: Shaders = Shaders {
    single: &[
        "bake/bake.vert",
        "bake/push_pull.comp",
        "passes/animate.comp",
        "passes/liquid.comp",
        "passes/lod.comp",
        "passes/reduce.comp",
        "passes/spawn.comp",
        "passes/stretch.comp",
        "renderer/bake_scene.frag",
    ],
    with_minimal: &["renderer/forward.frag", "renderer/mesh.vert"],
    with_compressed: &["bake/bake.frag", "passes/average.comp", "passes/coverage.comp"],
};

const TOOL: Shaders = Shaders {
    single: &["tool/baselines/clusters.comp"],
    with_minimal: &[
        "tool/baselines/clustered.frag",
        "tool/baselines/linear.frag",
        "tool/baselines/paper.frag",
        "tool/baselines/repeat.frag",
        "tool/baselines/uv.frag",
        "tool/views.frag",
    ],
    with_compressed: &[],
};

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
    let groups: &[Shaders] = if cfg!(feature = "cli") { &[LIBRARY, TOOL] } else { &[LIBRARY] };
    let mut jobs = Vec::new();
    for Shaders { single, with_minimal, with_compressed } in groups {
        let variants: [(&[&str], &str, &[&str]); 5] = [
            (single, "spv", &[COMPRESSED]),
            (with_minimal, "spv", &[COMPRESSED]),
            (with_minimal, "minimal.spv", &[COMPRESSED, MINIMAL]),
            (with_compressed, "spv", &[]),
            (with_compressed, "compressed.spv", &[COMPRESSED]),
        ];
        for (names, ending, defines) in variants {
            jobs.extend(names.iter().map(|name| move || build(name, ending, defines)));
        }
    }
    std::thread::scope(|scope| {
        let threads: Vec<_> = jobs.into_iter().map(|job| scope.spawn(job)).collect();
        threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| "the compiler's thread failed")?)
    })
}

fn build(name: &str, ending: &str, defines: &[&str]) -> Result<(), String> {
    let source = Path::new("glsl").join(name);
    let output = source.with_added_extension(ending);
    let target = out_dir()?.join(output.file_name().unwrap_or_default());
    // docs.rs has no compiler, and runs nothing.
    let spirv = if env::var_os("DOCS_RS").is_some() { Vec::new() } else { compile(&source, defines)? };
    fs::write(&target, spirv).map_err(|error| format!("{}: {error}", target.display()))
}

/// Debug information keeps the names that profilers show.
#[cfg(not(feature = "shaderc"))]
fn compile(source: &Path, defines: &[&str]) -> Result<Vec<u8>, String> {
    let defines: Vec<String> = defines.iter().map(|name| format!("-D{name}")).collect();
    let mut options = vec!["-O", "-g", "-I", INCLUDE];
    options.extend(defines.iter().map(String::as_str));
    glslc::compile(source, &options)
}

#[cfg(feature = "shaderc")]
fn compile(source: &Path, defines: &[&str]) -> Result<Vec<u8>, String> {
    linked::compile(source, Path::new(INCLUDE), defines)
}
