//! The properties of a scene that its pipelines are specialized to.

use super::RenderOptions;
use super::hook::HookShader;
use super::materials::{needs_attributes, own_look};
use crate::abi::renderer::{ALPHA_TESTED, LAYER_COUNT, LIT, SLICED, SPRITES_CUT_HOLES, TEXTURED, VERTEX_COLORS};
use crate::abi::store::Feature;
use crate::gpu::{Specialization, Store};
use crate::scene::{Scene, Shading};
use crate::sprites::{Blend, Features};
use crate::surface::{Alpha, Look};
use crate::{Layer, LayerKind};

/// With fewer pixels than this for each sprite, the sprites on a mesh that fills the image are under ten pixels wide.
const DENSE_PIXELS: u64 = 12;

/// What the mesh's own materials use.
#[derive(Clone, Copy, Default, PartialEq)]
struct MeshFeatures {
    vertex_colors: bool,
    textured: bool,
    alpha_tested: bool,
}

impl MeshFeatures {
    fn of(look: &Look) -> Self {
        Self {
            vertex_colors: !look.colors.is_empty(),
            textured: look.materials.iter().any(|material| material.maps.iter().any(Option::is_some)),
            alpha_tested: look.materials.iter().any(|material| material.alpha != Alpha::Opaque),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Variant {
    pub(super) lit: bool,
    dense: bool,
    /// Whether the sprite trees' MIP levels are used.
    pub(super) filtered: bool,
    pub(super) sliced: bool,
    /// None if the mesh's own materials are not drawn.
    mesh: Option<MeshFeatures>,
    /// Whether the shaders read the vertices' colours or UVs.
    pub(super) reads_attributes: bool,
    pub(super) features: Features,
    blends: Vec<Blend>,
    kinds: Vec<LayerKind>,
    /// Whether each instance is blended over what is already drawn, by a weight of its own.
    pub(super) cross_fades: bool,
    /// Whether the fragment shader is the host's or a hook's.
    pub(super) replaces_shader: bool,
    /// Whether it uses more of the material than its colour.
    pub(super) needs_maps: bool,
    /// How many layers it reads from a surface cache.
    pub(super) cached_layers: usize,
}

impl Variant {
    pub(super) fn new(scene: &Scene, options: &RenderOptions, hook: Option<&HookShader>, filtered: bool) -> Self {
        let most_sprites = scene.sprite_layers().map(|layer| layer.stats().sprites).max().unwrap_or(0);
        let features: Features = scene.layers.iter().map(Layer::features).collect();
        let lit = scene.shading == Shading::Pbr && scene.slicing.is_none();
        // A host's own shader may show any channel, lit or not.
        let needs_maps = lit || options.fragment_shader.is_some();
        Self {
            lit,
            dense: most_sprites as u64 * DENSE_PIXELS > options.size.as_u64vec2().element_product(),
            filtered,
            sliced: scene.slicing.is_some(),
            mesh: own_look(scene).map(MeshFeatures::of),
            reads_attributes: needs_attributes(scene),
            features: if needs_maps { features } else { features.color_only() },
            blends: scene.sprite_layers().map(|layer| layer.options().blend).collect(),
            kinds: scene.layers.iter().map(Layer::kind).collect(),
            cross_fades: false,
            replaces_shader: options.fragment_shader.is_some() || hook.is_some(),
            needs_maps,
            cached_layers: 0,
        }
    }

    /// The same with every channel of the material, for a bake.
    pub(super) fn with_all_channels(self, scene: &Scene) -> Self {
        Self { features: scene.layers.iter().map(Layer::features).collect(), ..self }
    }

    /// The same with all that the scene's compute passes need.
    pub(super) fn for_passes(self, scene: &Scene) -> Self {
        let averaged = scene.sprite_layers().map(|layer| Features(layer.averaged_features()));
        Self { features: scene.layers.iter().map(Layer::features).chain(averaged).collect(), ..self }
    }

    /// The variant that draws textures which were baked from this one.
    pub(super) fn for_baked_textures(&self) -> Self {
        let alpha_tested = self.mesh.unwrap_or_default().alpha_tested || self.features.contains(Features::HOLES);
        Self {
            mesh: Some(MeshFeatures { vertex_colors: false, textured: true, alpha_tested }),
            features: Features::default(),
            blends: Vec::new(),
            kinds: Vec::new(),
            reads_attributes: true,
            cross_fades: true,
            ..*self
        }
    }

    /// The variant that reads this one's first layers from a surface cache.
    pub(super) fn with_cache(&self, cached_layers: usize) -> Self {
        // With no layer left live, these make no difference, and must not make another pipeline.
        let is_any_live = cached_layers < self.kinds.len();
        Self { cached_layers, dense: self.dense && is_any_live, filtered: self.filtered && is_any_live, ..self.clone() }
    }

    /// Whether some sprites show only from some distances, or through some masks.
    pub(super) fn has_conditional_visibility(&self) -> bool {
        self.features.0.contains(Feature::CONDITIONAL_VISIBILITY)
    }

    /// Whether it needs the host's projector, blend or textures.
    pub(super) fn is_custom(&self) -> bool {
        self.features.0.intersects(Feature::CUSTOM_PROJECTOR | Feature::HOST_TEXTURES)
            || self.blends.contains(&Blend::Custom)
    }

    pub(super) fn constants(&self, store: &Store) -> Specialization {
        let MeshFeatures { vertex_colors, textured, alpha_tested } = self.mesh.unwrap_or_default();
        store
            .specialization()
            .only_blends(self.blends.iter().copied())
            .filtered(self.filtered)
            .only_features(self.features)
            .only_kinds(self.kinds[self.cached_layers..].iter().copied())
            .dense(self.dense)
            .with(LIT, self.lit.into())
            .with(VERTEX_COLORS, vertex_colors.into())
            .with(TEXTURED, textured.into())
            .with(ALPHA_TESTED, alpha_tested.into())
            .with(SPRITES_CUT_HOLES, self.features.contains(Features::HOLES).into())
            .with(SLICED, self.sliced.into())
            .with(LAYER_COUNT, (self.kinds.len() - self.cached_layers.saturating_sub(1)) as u32)
    }
}

/// Those of one frame.
pub(super) struct Variants {
    pub(super) live: Variant,
    /// For the front faces, if they read a surface cache.
    pub(super) cached: Option<Variant>,
}
