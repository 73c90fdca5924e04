//! Compiling a host's shader as each language's users would.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::files::{self, INCLUDE, Result, root};
use crate::{glslc, hlsl};

/// A shading language, with the compiler that is run for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    /// By `glslc`.
    Glsl,
    /// By glslang, through `glslc`.
    Hlsl,
    /// By `slangc`, or the program that `SLANGC` names.
    Slang,
}

impl Language {
    pub const ALL: [Self; 3] = [Self::Glsl, Self::Hlsl, Self::Slang];

    /// The SPIR-V of a fragment or compute shader that is written in GLSL. For another language it is translated first,
    /// and then uses the stored includes of that language. `macros` are options such as `-DNAME`.
    pub fn compile_glsl(self, path: &Path, macros: &[&str]) -> Result<Vec<u8>> {
        if self == Self::Glsl {
            return glslc::compile(path, &[&["-O", &include_option()], macros].concat());
        }
        let (mut sources, name) = (files::includes(".glsl")?, path.display().to_string());
        sources.insert(name.clone(), files::read(path)?);
        let stage = if name.ends_with(".comp") { "compute" } else { "fragment" };
        self.compile_hlsl(&hlsl::translate(&sources, &name)?[&name], stage, macros)
    }

    /// The SPIR-V of HLSL or Slang for a stage. A warning is an error.
    pub fn compile_hlsl(self, source: &str, stage: &str, macros: &[&str]) -> Result<Vec<u8>> {
        let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
        let path = folder.path().join(if self == Self::Slang { "host.slang" } else { "host.hlsl" });
        files::write(&path, source.as_bytes())?;
        if self == Self::Slang {
            return run_slangc(&path, stage, macros);
        }
        glslc::compile(&path, &[&["-O", &include_option(), &format!("-fshader-stage={stage}")], macros].concat())
    }
}

fn include_option() -> String {
    format!("-I{}", root().join(INCLUDE).display())
}

fn run_slangc(source: &Path, stage: &str, macros: &[&str]) -> Result<Vec<u8>> {
    let (slangc, spirv) = (env::var_os("SLANGC").unwrap_or("slangc".into()), source.with_extension("spv"));
    let output = Command::new(&slangc)
        .arg(source)
        // The slangc on PyPI comes without its optimizer.
        .args([
            "-target",
            "spirv",
            "-profile",
            "spirv_1_3",
            "-O0",
            "-entry",
            "main",
            "-stage",
            stage,
            &include_option(),
        ])
        // That one says only that fine derivatives are not part of the profile.
        .args(["-warnings-as-errors", "all", "-warnings-disable", "41012"])
        .args(macros)
        .arg("-o")
        .arg(&spirv)
        // Older validation layers do not know Slang's number.
        .env("SLANG_USE_SPV_SOURCE_LANGUAGE_UNKNOWN", "1")
        .output()
        .map_err(|error| format!("cannot run {}: {error}. Set SLANGC, or use scripts/test", slangc.display()))?;
    if !output.status.success() {
        return Err(format!("it does not compile as Slang:\n{}", String::from_utf8_lossy(&output.stderr)));
    }
    std::fs::read(&spirv).map_err(|error| format!("{}: {error}", spirv.display()))
}
