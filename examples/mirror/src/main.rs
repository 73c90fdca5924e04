//! Decals in a ray-traced mirror: `cargo run -p mirror -- [IMAGE [compute|closest-hit|vertex|mesh]]`. The second argument is
//! the stage that looks them up. All that concerns texsprite is in this file and in shaders/surface.glsl.

mod device;
mod geometry;
#[path = "../../common/gpu.rs"]
mod gpu;
mod pass;
mod scene;
#[cfg(test)]
mod tests;

use std::path::Path;

use geometry::Geometry;
use gpu::Gpu;
use pass::Pass;
use scene::View;
use texsprite::Picture;
use texsprite::ash::vk::{self, ShaderStageFlags};
use texsprite::glam::uvec2;
use texsprite::gpu::{Frame, Layers, Store, StoreDesc};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::scene::Scene;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Where the lookup is. All but the closest-hit shader find their hits by ray queries.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Compute,
    ClosestHit,
    Vertex,
    Mesh,
}

impl Stage {
    fn flags(self) -> ShaderStageFlags {
        match self {
            Self::Compute => ShaderStageFlags::COMPUTE,
            Self::ClosestHit => ShaderStageFlags::CLOSEST_HIT_KHR,
            Self::Vertex => ShaderStageFlags::VERTEX,
            Self::Mesh => ShaderStageFlags::MESH_EXT,
        }
    }
}

/// Draws the scene's first instance, with its first layer.
fn render(scene: &Scene, view: View, stage: Stage) -> Result<Picture> {
    let mut gpu = device::open(stage)?;
    let mut desc = StoreDesc::new(&gpu.instance, gpu.physical, &gpu.device);
    desc.lookup_stages = Some(stage.flags());
    // SAFETY: the handles and the allocator belong together.
    let mut store = unsafe { Store::new(&desc, &mut *gpu.allocator) }?;
    let picture = update_and_draw(&mut gpu, &mut store, scene, view, stage);
    // SAFETY: the commands are done, or were never submitted.
    unsafe { store.destroy(&mut *gpu.allocator) };
    picture
}

fn update_and_draw(gpu: &mut Gpu, store: &mut Store, scene: &Scene, mut view: View, stage: Stage) -> Result<Picture> {
    let geometry = Geometry::new(gpu, &scene.mesh, scene.instances[0].transform)?;
    let bytes = 4 * view.size.element_product() as usize;
    let pixels = gpu.buffer(bytes as u64, vk::BufferUsageFlags::STORAGE_BUFFER, MemoryLocation::GpuToCpu)?;

    let mut layers = Layers::new();
    let layer = layers.insert(store, scene.layers[0].clone());
    view.layer = layer.index();
    let constants = store.specialization().only_layers([layers.get(layer)?]);
    // SAFETY: the commands are recording, and the allocator is the store's. The update's own barriers cover the stage.
    unsafe { layers.record_update(store, &mut Frame::new(1, gpu.commands), &mut *gpu.allocator, &scene.patterns) }?;
    Pass::new(gpu, stage, (store, &constants), (&geometry, pixels), view)?.record()?;

    gpu.barrier(vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ);
    gpu.submit_and_wait()?;
    Ok(Picture::from_rgba8(view.size, &gpu.mapped(pixels)?[..bytes])?)
}

fn main() -> Result {
    let path = std::env::args_os().nth(1).unwrap_or("mirror.png".into());
    let stage = match std::env::args_os().nth(2).unwrap_or("compute".into()).to_str() {
        Some("compute") => Stage::Compute,
        Some("closest-hit") => Stage::ClosestHit,
        Some("vertex") => Stage::Vertex,
        Some("mesh") => Stage::Mesh,
        _ => return Err("the stage must be compute, closest-hit, vertex or mesh".into()),
    };
    Ok(render(&scene::still_life()?, View::new(uvec2(900, 500)), stage)?.save(Path::new(&path))?)
}
