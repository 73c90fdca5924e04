//! Four ways for an engine to bind the store: `cargo run -p bindless -- [IMAGE [set|address|heap|descriptor-buffer]]`. Each
//! draws the same wall from a compute shader, which shaders/ has in GLSL and in Slang.

mod bindings;
#[path = "../../common/gpu.rs"]
#[expect(dead_code, reason = "the example `mirror` uses the rest")]
mod gpu;
#[cfg(test)]
mod tests;
mod wall;

use std::path::Path;

use bindings::{Binding, Bound};
use generate_shaders::Language;
use gpu::Gpu;
use texsprite::Picture;
use texsprite::ash::{self, ext, vk};
use texsprite::glam::UVec2;
use texsprite::gpu::{Frame, Layers, Specialization, Store, StoreDesc, check_shader};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::scene::Scene;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The image's side, and that of a workgroup in the shaders.
const SIDE: u32 = 512;
const GROUP_SIDE: u32 = 8;

/// The shaders' push constants.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Draw {
    pixels: vk::DeviceAddress,
    store_address: vk::DeviceAddress,
    side: u32,
    first_atlas: u32,
    store_buffer: u32,
    layer_count: u32,
    layers: [u32; 4],
}

fn open(binding: Binding) -> Result<Gpu> {
    let mut newer = vk::PhysicalDeviceVulkan12Features::default()
        .buffer_device_address(true)
        .runtime_descriptor_array(true)
        .descriptor_binding_partially_bound(true)
        .shader_sampled_image_array_non_uniform_indexing(true);
    // Slang's addresses are 64-bit integers.
    let older =
        vk::PhysicalDeviceFeatures::default().shader_int64(true).shader_storage_buffer_array_dynamic_indexing(true);
    let info = vk::DeviceCreateInfo::default().enabled_features(&older).push_next(&mut newer);
    if binding != Binding::DescriptorBuffer {
        return Gpu::new(&[], info);
    }
    let mut buffers = vk::PhysicalDeviceDescriptorBufferFeaturesEXT::default().descriptor_buffer(true);
    Gpu::new(&[ext::descriptor_buffer::NAME, ash::khr::synchronization2::NAME], info.push_next(&mut buffers))
}

/// An engine would do this in its build: see examples/engine/build.rs.
fn compile(binding: Binding, language: Language) -> Result<Vec<u32>> {
    let macros: &[&str] = match binding {
        Binding::Address => &["-DBY_ADDRESS"],
        Binding::Heap => &["-DBY_HEAP"],
        Binding::Set | Binding::DescriptorBuffer => &[],
    };
    let spirv = match language {
        Language::Glsl => {
            language.compile_glsl(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders/wall.comp"), macros)
        }
        _ => language.compile_hlsl(include_str!("../shaders/wall.slang"), "compute", macros),
    };
    let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv?))?;
    check_shader(&code)?;
    Ok(code)
}

fn render(scene: &Scene, binding: Binding, language: Language) -> Result<Picture> {
    let (mut gpu, code) = (open(binding)?, compile(binding, language)?);
    let mut desc = StoreDesc::new(&gpu.instance, gpu.physical, &gpu.device);
    desc.compressed_patterns = true;
    desc.buffer_device_address = matches!(binding, Binding::Address | Binding::DescriptorBuffer);
    // SAFETY: the handles and the allocator belong together, and both have buffer addresses.
    let mut store = unsafe { Store::new(&desc, &mut *gpu.allocator) }?;
    let picture = update_and_draw(&mut gpu, &mut store, scene, binding, &code);
    // SAFETY: the commands are done, or were never submitted.
    unsafe { store.destroy(&mut *gpu.allocator) };
    picture
}

fn update_and_draw(gpu: &mut Gpu, store: &mut Store, scene: &Scene, binding: Binding, code: &[u32]) -> Result<Picture> {
    let bytes = (4 * SIDE * SIDE) as usize;
    let pixels = gpu.buffer(bytes as u64, vk::BufferUsageFlags::STORAGE_BUFFER, MemoryLocation::GpuToCpu)?;
    let (mut layers, mut indices) = (Layers::new(), [0; 4]);
    // Each layer comes in an update of its own, so the store outgrows its buffer, as it would in a game.
    for (number, (layer, index)) in (1..).zip(scene.layers.iter().zip(&mut indices)) {
        *index = layers.insert(store, layer.clone()).index();
        // SAFETY: the commands are recording, and the allocator is the store's.
        unsafe {
            layers.record_update(store, &mut Frame::new(number, gpu.commands), &mut *gpu.allocator, &scene.patterns)
        }?;
    }
    // An engine does this again whenever `descriptor_version` has changed.
    let bound = Bound::new(gpu, binding, store)?;
    let draw = Draw {
        pixels: pixels.address,
        store_address: store.handles()?.address,
        side: SIDE,
        first_atlas: bindings::FIRST_ATLAS,
        store_buffer: bindings::STORE_BUFFER,
        layer_count: scene.layers.len() as u32,
        layers: indices,
    };
    dispatch(gpu, &bound, code, &store.specialization().only_layers(&scene.layers), draw)?;
    gpu.barrier(vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ);
    gpu.submit_and_wait()?;
    Ok(Picture::from_rgba8(UVec2::splat(SIDE), &gpu.mapped(pixels)?[..bytes])?)
}

fn dispatch(gpu: &mut Gpu, bound: &Bound, code: &[u32], constants: &Specialization, draw: Draw) -> Result {
    let (device, stage, constants) = (gpu.device.clone(), vk::ShaderStageFlags::COMPUTE, constants.info());
    let (sets, pushed) =
        ([bound.layout], [vk::PushConstantRange::default().stage_flags(stage).size(size_of::<Draw>() as u32)]);
    // SAFETY: the commands are recording, and the shader matches the layout.
    unsafe {
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&pushed);
        let layout = device.create_pipeline_layout(&info, None)?;
        gpu.on_drop(move |device| device.destroy_pipeline_layout(layout, None));
        let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None)?;
        gpu.on_drop(move |device| device.destroy_shader_module(module, None));
        let shader = vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main");
        let info = vk::ComputePipelineCreateInfo::default().stage(shader.specialization_info(&constants));
        let info = [info.layout(layout).flags(bound.pipeline_flags())];
        let pipeline =
            device.create_compute_pipelines(vk::PipelineCache::null(), &info, None).map_err(|(_, code)| code)?[0];
        gpu.on_drop(move |device| device.destroy_pipeline(pipeline, None));
        device.cmd_bind_pipeline(gpu.commands, vk::PipelineBindPoint::COMPUTE, pipeline);
        bound.record(gpu, layout);
        device.cmd_push_constants(gpu.commands, layout, stage, 0, bytemuck::bytes_of(&draw));
        device.cmd_dispatch(gpu.commands, SIDE / GROUP_SIDE, SIDE / GROUP_SIDE, 1);
    }
    Ok(())
}

fn main() -> Result {
    let path = std::env::args_os().nth(1).unwrap_or("wall.png".into());
    let binding = match std::env::args_os().nth(2).unwrap_or("address".into()).to_str() {
        Some("set") => Binding::Set,
        Some("address") => Binding::Address,
        Some("heap") => Binding::Heap,
        Some("descriptor-buffer") => Binding::DescriptorBuffer,
        _ => return Err("the way must be set, address, heap or descriptor-buffer".into()),
    };
    Ok(render(&wall::scene()?, binding, Language::Glsl)?.save(Path::new(&path))?)
}
