//! Making pipelines only to read their statistics. No image is made, since that crashes a device without a GPU.

use generate_shaders::{Language, root};
use texsprite::ash::vk::DescriptorType;
use texsprite::gpu::{ShaderStatistics, StatisticsReader, Store};
use texsprite::gpu_allocator::vulkan::Allocator;
use texsprite::render::Device;
use texsprite::render::hook::CACHE_BINDINGS;
use texsprite::{Error, Result};

use crate::variants::{Shader, Variant, color, decals};

const RENDERER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/forward.frag.minimal.spv"));
const CLUSTERED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/clustered.frag.minimal.spv"));
/// The set of the baseline `clustered`, as in src/bin/texsprite/clusters.rs, as far as its fragment shader reads it.
const CLUSTER_BINDINGS: &[DescriptorType] =
    &[DescriptorType::UNIFORM_BUFFER, DescriptorType::STORAGE_BUFFER, DescriptorType::UNIFORM_TEXEL_BUFFER];

/// Its stores last until the program ends.
pub struct Compiler<'d> {
    device: &'d Device,
    reader: &'d StatisticsReader,
    allocator: Allocator,
    vertex_shader: Vec<u8>,
    /// In each of [`Language::ALL`].
    host_shaders: Vec<Vec<u8>>,
    /// See [`Shader::FullHost`].
    full_host_shaders: Vec<Vec<u8>>,
    cached_shaders: Vec<Vec<u8>>,
    address_shader: Vec<u8>,
}

impl<'d> Compiler<'d> {
    pub fn new(device: &'d Device) -> Result<Self> {
        let missing = || Error::Invalid(format!("{} lacks VK_KHR_pipeline_executable_properties", device.info().name));
        let compile = |language: Language, name: &str, macros: &[&str]| {
            language.compile_glsl(&root().join("glsl/stats").join(name), macros).map_err(Error::Invalid)
        };
        let host = |macros: &[&str]| -> Result<Vec<Vec<u8>>> {
            Language::ALL.into_iter().map(|language| compile(language, "host.frag", macros)).collect()
        };
        Ok(Self {
            device,
            reader: device.statistics_reader().ok_or_else(missing)?,
            allocator: device.allocator()?,
            vertex_shader: compile(Language::Glsl, "any.vert", &[])?,
            host_shaders: host(&[])?,
            cached_shaders: host(&["-DCACHED"])?,
            address_shader: compile(Language::Glsl, "host.frag", &["-DBY_ADDRESS"])?,
            full_host_shaders: host(&["-DTEXSPRITE_COMPRESSED_PATTERNS", "-DTEXSPRITE_CUSTOM_TEXTURES", "-DHAS_VIEW"])?,
        })
    }

    fn store(&mut self) -> Result<Store> {
        let mut desc = self.device.store_desc();
        desc.pipeline_flags = self.device.statistics_flags();
        // SAFETY: the description and the allocator are the device's.
        unsafe { Store::new(&desc, &mut self.allocator) }
    }

    /// Each compute pass, for the layers that need least of it, for decals, and for any layer.
    pub fn passes(&mut self) -> Result<Vec<(String, ShaderStatistics)>> {
        let (mut store, mut all) = (self.store()?, Vec::new());
        let any = store.specialization();
        for (purpose, constants) in
            [("colour", color(any.clone()).filtered(true)), ("decals", decals(any.clone())), ("any layer", any)]
        {
            // SAFETY: the allocator is the store's, and its pipelines capture statistics.
            unsafe {
                store.make_pipelines(&mut self.allocator, &constants)?;
                for (name, pipeline) in store.pipelines().skip(all.len()) {
                    let name = format!("the pass {name}, first made for {purpose}");
                    all.extend(self.reader.read(pipeline)?.pop().map(|shader| (name, shader)));
                }
            }
        }
        Ok(all)
    }

    pub fn fragment_shader(&mut self, variant: &Variant, language: Language) -> Result<ShaderStatistics> {
        let store = self.store()?;
        let constants = (variant.specialize)(store.specialization());
        let fragment_shader = match variant.shader {
            Shader::Host => &self.host_shaders[language as usize],
            Shader::FullHost => &self.full_host_shaders[language as usize],
            Shader::Cached => &self.cached_shaders[language as usize],
            Shader::ByAddress => &self.address_shader,
            Shader::Renderer => RENDERER,
            Shader::Clustered => CLUSTERED,
        };
        let shaders = [&self.vertex_shader[..], fragment_shader];
        let bindings = if let Shader::Cached = variant.shader { CACHE_BINDINGS } else { CLUSTER_BINDINGS };
        // SAFETY: the shaders suit the renderer's sets.
        unsafe { self.device.fragment_statistics(shaders, &constants, bindings) }
    }
}
