//! What the examples share: a scene to start from, and drawing it with their own shader.

mod shaders;

use std::path::Path;
use std::sync::Arc;

use texsprite::Result;
use texsprite::glam::{uvec2, vec4};
use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
use texsprite::scene::Scene;
use texsprite::surface::Mesh;

/// A dark built-in mesh.
pub fn scene(mesh: &str) -> Result<Scene> {
    let mut scene = Scene::new(Arc::new(Mesh::builtin(mesh)?));
    (scene.base_color, scene.background) = (Some(vec4(0.02, 0.05, 0.1, 1.0)), vec4(0.018, 0.02, 0.026, 1.0));
    Ok(scene)
}

/// Draws the scene to the file that the first argument names, or else to `name`.
///
/// # Safety
/// `shader` names a fragment shader in glsl/examples that is built on texsprite/renderer.glsl.
pub unsafe fn draw(scene: &mut Scene, shader: &str, name: &str) -> Result<()> {
    let spirv = shaders::compile(shader)?;
    // SAFETY: as the caller promises.
    let mut options = unsafe { RenderOptions::new(uvec2(600, 600)).with_fragment_shader(spirv) };
    options.msaa = 4;
    let device = Device::new(&DeviceOptions::default())?;
    let picture = Renderer::new(&device, &options)?.render(scene)?;
    device.close()?;
    let path = std::env::args_os().nth(1).unwrap_or_else(|| name.into());
    picture.save(Path::new(&path))?;
    println!("{}", path.display());
    Ok(())
}
