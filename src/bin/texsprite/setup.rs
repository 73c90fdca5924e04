//! What a renderer is made from: its options, and the shader of a baseline or a debug view.

use texsprite::Result;
use texsprite::render::hook::{Hook, HookPass, HookShader};
use texsprite::render::{Device, RenderOptions, Renderer};

use crate::clusters::{ClusterPass, Grid};

/// A fragment shader from glsl/tool, as the build script compiled it, with no constants set.
macro_rules! tool_shader {
    ($name:literal) => {
        texsprite::render::hook::HookShader {
            variants: texsprite::render::hook::ShaderVariants {
                full: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".frag.spv")),
                minimal: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".frag.minimal.spv")),
            },
            cached_variants: None,
            constants: Vec::new(),
            unlit: false,
            visits_every_sprite: false,
            texture: None,
        }
    };
}
pub(crate) use tool_shader;

#[derive(Clone)]
pub struct Setup {
    pub options: RenderOptions,
    /// Replaces the renderer's fragment shader. It comes from [`tool_shader`].
    pub shader: Option<HookShader>,
    /// The grid of the baseline `clustered`, whose shader needs it.
    pub grid: Option<Grid>,
}

impl From<RenderOptions> for Setup {
    fn from(options: RenderOptions) -> Self {
        Self { options, shader: None, grid: None }
    }
}

impl Setup {
    pub fn renderer<'d>(&self, device: &'d Device) -> Result<Renderer<'d>> {
        let Some(shader) = self.shader.clone() else { return Renderer::new(device, &self.options) };
        let pass = self.grid.map(|grid| Box::new(ClusterPass::new(grid)) as Box<dyn HookPass>);
        // SAFETY: the build script compiled the shader on renderer.glsl, and the only one that reads a set has its pass.
        unsafe { Renderer::with_hook(device, &self.options, Hook { shader, pass }) }
    }
}
