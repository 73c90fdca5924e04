//! The shaders that are measured, and their budgets on navi21.

use texsprite::LayerKind;
use texsprite::gpu::Specialization;
use texsprite::sprites::{Blend, Features};

#[derive(Clone, Copy)]
pub enum Shader {
    /// glsl/stats/host.frag.
    Host,
    /// The same, with a view for parallax, and built to read compressed patterns and the host's textures.
    FullHost,
    /// The first, reading the store by its device address.
    ByAddress,
    /// The first, reading the surface cache.
    Cached,
    /// The built-in renderer's, lit and with one layer.
    Renderer,
    /// The same with the baseline `clustered`.
    Clustered,
}

/// A shader with a budget may not spill either.
#[derive(Clone, Copy)]
pub struct Budget {
    pub registers: u32,
    pub instructions: Option<u32>,
}

pub struct Variant {
    pub name: &'static str,
    pub shader: Shader,
    pub specialize: fn(Specialization) -> Specialization,
    pub budget: Option<Budget>,
}

impl Variant {
    const fn new(name: &'static str, shader: Shader, specialize: fn(Specialization) -> Specialization) -> Self {
        Self { name, shader, specialize, budget: None }
    }

    const fn within(self, registers: u32, instructions: Option<u32>) -> Self {
        Self { budget: Some(Budget { registers, instructions }), ..self }
    }
}

pub const VARIANTS: &[Variant] = &[
    Variant::new("over: colour alone, without MIP levels", Shader::Host, color).within(48, None),
    Variant::new("  by device address", Shader::ByAddress, color),
    Variant::new("over: colour alone", Shader::Host, |all| color(all).filtered(true)),
    Variant::new("over: four maps and fades, without MIP levels", Shader::Host, |all| decals(all).filtered(false)),
    // The aim is 1,200 instructions, which it misses: see docs/performance.md. This budget keeps it from growing.
    Variant::new("over: four maps and fades", Shader::Host, decals).within(80, Some(1620)),
    Variant::new("  with masks and distance fades", Shader::Host, |all| decals_with(all, Features::MASKS)),
    Variant::new("  with parts", Shader::Host, |all| decals_with(all, Features::PARTS)),
    Variant::new("  with regions", Shader::Host, |all| decals_with(all, Features::REGIONS)),
    Variant::new("  with 3D patterns", Shader::Host, |all| decals_with(all, Features::VOLUMES)),
    Variant::new("  with curved projectors", Shader::Host, |all| decals_with(all, Features::CURVED_PROJECTORS)),
    Variant::new("  following the surface", Shader::Host, |all| decals_with(all, Features::SURFACE_PROJECTOR)),
    Variant::new("  with the nearest filter", Shader::Host, |all| decals_with(all, Features::NEAREST)),
    Variant::new("  with text", Shader::Host, |all| decals_with(all, Features::DISTANCE_FIELDS)),
    Variant::new("  with ribbons", Shader::Host, |all| decals_with(all, Features::RIBBONS | Features::TILING)),
    Variant::new("  with a layer's opacity", Shader::Host, |all| decals_with(all, Features::LAYER_OPACITY)),
    Variant::new("  with tiling", Shader::Host, |all| decals_with(all, Features::TILING)),
    Variant::new("  with three ORM strengths", Shader::Host, |all| decals_with(all, Features::ORM_STRENGTHS)),
    Variant::new("  with parallax", Shader::FullHost, |all| decals_with(all, Features::PARALLAX)),
    Variant::new("  with holes", Shader::Host, |all| decals_with(all, Features::HOLES)),
    Variant::new("  with compressed patterns", Shader::FullHost, |all| decals_with(all, Features::COMPRESSED)),
    Variant::new("  with the host's textures", Shader::FullHost, |all| decals_with(all, Features::HOST_TEXTURES)),
    Variant::new("  built for those three, and using none", Shader::FullHost, decals).within(80, Some(1620)),
    Variant::new("  by device address", Shader::ByAddress, decals),
    Variant::new("  with the dense walk", Shader::Host, |all| decals(all).dense(true)),
    Variant::new("add: four maps and fades", Shader::Host, |all| decals(all).only_blends([Blend::Add])),
    Variant::new("multiply: four maps and fades", Shader::Host, |all| decals(all).only_blends([Blend::Multiply])),
    Variant::new("blobby: four maps and fades", Shader::Host, |all| decals(all).only_blends([Blend::Blobby])),
    Variant::new("voronoi: four maps and fades", Shader::Host, |all| decals(all).only_blends([Blend::Voronoi])),
    Variant::new("octree", Shader::Host, |all| all.only_kinds([LayerKind::Octree]).only_features(Features::NONE)),
    Variant::new("  with a tree for each part", Shader::Host, |all| {
        all.only_kinds([LayerKind::Octree]).only_features(Features::LAYER_PARTS)
    }),
    Variant::new("liquid", Shader::Host, |all| all.only_kinds([LayerKind::Liquid])),
    Variant::new("patch texture with maps", Shader::Host, |all| {
        all.only_kinds([LayerKind::Patches]).only_features(Features::NORMALS | Features::ORM | Features::LAYER_PARTS)
    }),
    Variant::new("not specialized", Shader::Host, |all| all).within(128, None),
    Variant::new("  built for parallax, compressed patterns and the host's textures", Shader::FullHost, |all| all),
    Variant::new("the cache: colour alone", Shader::Cached, color).within(48, None),
    Variant::new("the cache: four maps", Shader::Cached, decals).within(64, None),
    Variant::new("the cache: not specialized", Shader::Cached, |all| all).within(72, None),
    Variant::new("the renderer, lit: over with four maps and fades", Shader::Renderer, decals),
    Variant::new("  without MIP levels", Shader::Renderer, |all| decals(all).filtered(false)),
    Variant::new("  the baseline clustered, which has none", Shader::Clustered, |all| decals(all).filtered(false)),
];

pub fn color(all: Specialization) -> Specialization {
    all.only_kinds([LayerKind::Sprites]).only_blends([Blend::Over]).only_features(Features::NONE).filtered(false)
}

pub fn decals(all: Specialization) -> Specialization {
    decals_with(all, Features::NONE)
}

fn decals_with(all: Specialization, more: Features) -> Specialization {
    let features = Features::NORMALS | Features::ORM | Features::EMISSION | Features::FADES;
    color(all).only_features(features | more).filtered(true)
}
