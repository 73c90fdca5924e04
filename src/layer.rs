//! A layer of any kind.
#![forbid(unsafe_code)]

use crate::octree::{LiquidLayer, OctreeLayer};
use crate::patches::PatchLayer;
use crate::sprites::{GpuSpriteLayer, SpriteLayer};
use crate::{Error, LayerKind, LayerSettings, Result};

macro_rules! layers {
    ($($(#[$doc:meta])* $kind:ident($layer:ty) = $name:literal, $get:ident, $get_mut:ident;)+) => {
        /// One of the textures that are laid over each other on a mesh.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Layer {
            $($(#[$doc])* $kind(Box<$layer>),)+
        }

        /// A layer that is lent to an update. Any `&mut` to a layer converts to it.
        #[derive(Debug)]
        #[non_exhaustive]
        pub enum LayerMut<'a> {
            $($(#[$doc])* $kind(&'a mut $layer),)+
        }

        impl LayerKind {
            /// As a scene file writes it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }
        }

        impl Layer {
            /// What it is.
            pub fn kind(&self) -> LayerKind {
                match self {
                    $(Self::$kind(_) => LayerKind::$kind,)+
                }
            }

            /// Its name, and how much of it shows.
            pub fn settings(&self) -> &LayerSettings {
                match self {
                    $(Self::$kind(layer) => layer.settings(),)+
                }
            }

            /// Changes those. To show less than all of it, a shader needs [`crate::sprites::Features::LAYER_OPACITY`].
            pub fn set_settings(&mut self, settings: LayerSettings) -> Result<()> {
                match self {
                    $(Self::$kind(layer) => layer.set_settings(settings),)+
                }
            }

            $(
                #[doc = concat!("The layer itself, if its kind is `", $name, "`.")]
                pub fn $get(&self) -> Result<&$layer> {
                    if let Self::$kind(layer) = self { Ok(layer) } else { Err(wrong_kind(self.kind(), $name)) }
                }

                /// The same, to edit.
                pub fn $get_mut(&mut self) -> Result<&mut $layer> {
                    if let Self::$kind(layer) = self { Ok(layer) } else { Err(wrong_kind(self.kind(), $name)) }
                }
            )+
        }

        impl<'a> From<&'a mut Layer> for LayerMut<'a> {
            fn from(layer: &'a mut Layer) -> Self {
                match layer {
                    $(Layer::$kind(layer) => Self::$kind(layer),)+
                }
            }
        }

        $(
            impl From<$layer> for Layer {
                fn from(layer: $layer) -> Self {
                    Self::$kind(Box::new(layer))
                }
            }

            impl<'a> From<&'a mut $layer> for LayerMut<'a> {
                fn from(layer: &'a mut $layer) -> Self {
                    Self::$kind(layer)
                }
            }
        )+
    };
}

layers! {
    /// Decals.
    Sprites(SpriteLayer) = "sprites", as_sprites, as_sprites_mut;
    /// Paint.
    Octree(OctreeLayer) = "octree", as_octree, as_octree_mut;
    /// Running liquid.
    Liquid(LiquidLayer) = "liquid", as_liquid, as_liquid_mut;
    /// An unbounded texture.
    Patches(PatchLayer) = "patches", as_patches, as_patches_mut;
    /// Decals that the host's shaders spawn.
    GpuSprites(GpuSpriteLayer) = "gpu_sprites", as_gpu_sprites, as_gpu_sprites_mut;
}

/// For the kinds of layer that allow any settings.
macro_rules! with_settings {
    ($($layer:ty),+) => {$(
        impl $layer {
            /// Its name, and how much of it shows.
            pub fn settings(&self) -> &LayerSettings {
                &self.settings
            }

            /// As [`Layer::set_settings`].
            pub fn set_settings(&mut self, settings: LayerSettings) -> Result<()> {
                settings.check()?;
                self.settings = settings;
                Ok(())
            }
        }
    )+};
}

with_settings!(OctreeLayer, LiquidLayer, PatchLayer);

impl GpuSpriteLayer {
    /// Its name, and how much of it shows.
    pub fn settings(&self) -> &LayerSettings {
        self.styles.settings()
    }

    /// As [`SpriteLayer::set_settings`].
    pub fn set_settings(&mut self, settings: LayerSettings) -> Result<()> {
        self.styles.set_settings(settings)
    }
}

impl Layer {
    /// What it has in use on the device, without patterns and without the sprites' MIP levels.
    pub fn structure_bytes(&self) -> usize {
        match self {
            Self::Sprites(layer) => layer.stats().structure_bytes,
            Self::Octree(layer) => layer.stats().structure_bytes,
            Self::Liquid(layer) => layer.stats().structure_bytes,
            Self::Patches(layer) => layer.stats().structure_bytes,
            Self::GpuSprites(layer) => layer.structure_bytes(),
        }
    }

    /// The layer of sprites that has its blend and uses its patterns: itself, or that of its styles.
    pub(crate) fn pattern_user(&self) -> Option<&SpriteLayer> {
        match self {
            Self::GpuSprites(layer) => Some(&layer.styles),
            other => other.as_sprites().ok(),
        }
    }

    pub(crate) fn pattern_user_mut(&mut self) -> Option<&mut SpriteLayer> {
        match self {
            Self::GpuSprites(layer) => Some(&mut layer.styles),
            other => other.as_sprites_mut().ok(),
        }
    }
}

fn wrong_kind(kind: LayerKind, wanted: &str) -> Error {
    Error::Invalid(format!("the layer's kind is {}, not {wanted}", kind.name()))
}
