//! The shaders under glsl/ that are built into the library and the tool.

pub const INCLUDE: &str = "glsl/include";
const MINIMAL: &str = "TEXSPRITE_MINIMAL";
const COMPRESSED: &str = "TEXSPRITE_COMPRESSED_PATTERNS";

pub struct Shaders {
    /// These are built in one variant. Those that sample patterns are the renderer's, whose store has compressed ones.
    pub single: &'static [&'static str],
    /// See glsl/include/texsprite/renderer/frame.glsl.
    pub with_minimal: &'static [&'static str],
    /// These serve a host's store, which may or may not have compressed patterns.
    pub with_compressed: &'static [&'static str],
}

pub const LIBRARY: Shaders = Shaders {
    single: &[
        "bake/bake.vert",
        "bake/push_pull.comp",
        "passes/animate.comp",
        "passes/cache_clear.comp",
        "passes/liquid.comp",
        "passes/lod.comp",
        "passes/reduce.comp",
        "passes/spawn.comp",
        "passes/stretch.comp",
        "renderer/bake_scene.frag",
    ],
    with_minimal: &["renderer/cached.frag", "renderer/forward.frag", "renderer/mesh.vert"],
    with_compressed: &["bake/bake.frag", "passes/average.comp", "passes/cache_fill.comp", "passes/coverage.comp"],
};

/// One SPIR-V module.
pub struct Module {
    /// From the repository's root.
    pub source: String,
    /// `NAME.STAGE.spv`, or `NAME.STAGE.VARIANT.spv`.
    pub file_name: String,
    pub macros: &'static [&'static str],
}

impl Shaders {
    pub fn modules(&self) -> Vec<Module> {
        let variants: [(&[&str], &str, &[&str]); 5] = [
            (self.single, "spv", &[COMPRESSED]),
            (self.with_minimal, "spv", &[COMPRESSED]),
            (self.with_minimal, "minimal.spv", &[COMPRESSED, MINIMAL]),
            (self.with_compressed, "spv", &[]),
            (self.with_compressed, "compressed.spv", &[COMPRESSED]),
        ];
        let mut modules = Vec::new();
        for (paths, ending, macros) in variants {
            for path in paths {
                let name = path.rsplit('/').next().unwrap_or(path);
                modules.push(Module { source: format!("glsl/{path}"), file_name: format!("{name}.{ending}"), macros });
            }
        }
        modules
    }
}
