//! Compiles GLSL with the linked shaderc library, under the same options as with the `glslc` command.

use std::fs;
use std::path::Path;

use shaderc::{CompileOptions, Compiler, EnvVersion, IncludeType, OptimizationLevel, ResolvedInclude, ShaderKind};

pub fn compile(source: &Path, includes: &Path, defines: &[&str]) -> Result<Vec<u8>, String> {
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
    for name in defines {
        options.add_macro_definition(name, None);
    }
    options.set_include_callback(|name, kind, from, _depth| {
        let path = match kind {
            IncludeType::Relative => Path::new(from).with_file_name(name),
            IncludeType::Standard => includes.join(name),
        };
        Ok(ResolvedInclude { content: read(&path)?, resolved_name: path.to_string_lossy().into_owned() })
    });
    let compiler = Compiler::new().map_err(fail)?;
    let compiled = compiler.compile_into_spirv(&read(source)?, kind, &source.to_string_lossy(), "main", Some(&options));
    Ok(compiled.map_err(fail)?.as_binary_u8().to_vec())
}
