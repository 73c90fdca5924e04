//! Compiles the shaders that the enabled features use, into `$OUT_DIR`. Without a compiler, it takes the library's from
//! the package.

#[cfg(not(feature = "shaderc"))]
mod glslc;
#[cfg(feature = "shaderc")]
mod linked;
mod shaders;
mod stored;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use shaders::{INCLUDE, LIBRARY, Module, Shaders};

const TOOL: Shaders = Shaders {
    single: &["tool/baselines/clusters.comp"],
    with_minimal: &[
        "tool/baselines/clustered.frag",
        "tool/baselines/linear.frag",
        "tool/baselines/paper.frag",
        "tool/baselines/repeat.frag",
        "tool/baselines/uv.frag",
        "tool/tiles.frag",
        "tool/views.frag",
    ],
    with_compressed: &[],
};

fn main() -> ExitCode {
    // Cargo watches a folder's whole contents, so this covers every include.
    println!("cargo::rerun-if-changed=glsl");
    println!("cargo::rerun-if-changed={}", stored::FOLDER);
    println!("cargo::rerun-if-env-changed=DOCS_RS");
    println!("cargo::rerun-if-env-changed=GLSLC");
    println!("cargo::rerun-if-env-changed=VULKAN_SDK");
    // Microsoft's linker gives the main thread 1 MB of stack. The tool is tested with Linux's 8.
    if cfg!(feature = "cli") && env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{}", 8 << 20);
    }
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

/// Tells dependants where the includes are, and writes the arrays for `gpu::GLSL_INCLUDES` and `gpu::HLSL_INCLUDES`.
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
            } else if name.ends_with(".glsl") || name.ends_with(".hlsli") {
                entries.push((name, fs::read_to_string(path).map_err(fail)?));
            }
        }
    }
    entries.sort();
    for ending in ["glsl", "hlsli"] {
        let own: Vec<&(String, String)> = entries.iter().filter(|(name, _)| name.ends_with(ending)).collect();
        fs::write(out_dir()?.join(format!("{ending}_includes.rs")), format!("{own:?}")).map_err(fail)?;
    }
    Ok(())
}

fn compile_all() -> Result<(), String> {
    let mut modules = LIBRARY.modules();
    if cfg!(feature = "cli") {
        modules.extend(TOOL.modules());
    }
    let spirv_of: fn(&Module) -> Result<Vec<u8>, String> = if env::var_os("DOCS_RS").is_some() {
        // docs.rs runs nothing.
        |_| Ok(Vec::new())
    } else if has_compiler() || cfg!(feature = "cli") {
        compile
    } else {
        // If the package's will not do, the compiler's message says how to get one.
        |module| {
            stored::read(Path::new(""), module).or_else(|why| compile(module).map_err(|how| format!("{why}\n{how}")))
        }
    };
    let build = |module: &Module| {
        let target = out_dir()?.join(&module.file_name);
        fs::write(&target, spirv_of(module)?).map_err(|error| format!("{}: {error}", target.display()))
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = modules.iter().map(|module| scope.spawn(|| build(module))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| "the compiler's thread failed")?)
    })
}

/// One that `GLSLC` names counts even if it is missing, so that a wrong path is an error.
#[cfg(not(feature = "shaderc"))]
fn has_compiler() -> bool {
    glslc::find().is_some()
}

#[cfg(feature = "shaderc")]
fn has_compiler() -> bool {
    true
}

/// Debug information keeps the names that profilers show.
#[cfg(not(feature = "shaderc"))]
fn compile(module: &Module) -> Result<Vec<u8>, String> {
    let macros: Vec<String> = module.macros.iter().map(|name| format!("-D{name}")).collect();
    let mut options = vec!["-O", "-g", "-I", INCLUDE];
    options.extend(macros.iter().map(String::as_str));
    glslc::compile(Path::new(&module.source), &options)
}

#[cfg(feature = "shaderc")]
fn compile(module: &Module) -> Result<Vec<u8>, String> {
    linked::compile(Path::new(&module.source), Path::new(INCLUDE), module.macros)
}
