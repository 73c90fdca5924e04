//! A layer of any kind.
#![forbid(unsafe_code)]

use crate::base::pool::Contents;
use crate::octree::{LiquidLayer, OctreeLayer};
use crate::patches::PatchLayer;
use crate::sprites::{Features, PART_NAMES, SpriteLayer};
use crate::{Error, Result};

macro_rules! layers {
    ($($(#[$doc:meta])* $kind:ident($layer:ty) = $number:literal $name:literal, $get:ident, $get_mut:ident;)+) => {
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

        /// What a layer is. glsl/include/texsprite/store.glsl has the same numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum LayerKind {
            $($(#[$doc])* $kind = $number,)+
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

            /// What it has in use on the device, without patterns and without the sprites' MIP levels.
            pub fn structure_bytes(&self) -> usize {
                match self {
                    $(Self::$kind(layer) => layer.stats().structure_bytes,)+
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
    Sprites(SpriteLayer) = 0 "sprites", as_sprites, as_sprites_mut;
    /// Paint.
    Octree(OctreeLayer) = 1 "octree", as_octree, as_octree_mut;
    /// Running liquid.
    Liquid(LiquidLayer) = 2 "liquid", as_liquid, as_liquid_mut;
    /// An unbounded texture.
    Patches(PatchLayer) = 3 "patches", as_patches, as_patches_mut;
}

impl Layer {
    /// What it needs of the lookup, for `Specialization::only_features`.
    pub fn features(&self) -> Features {
        match self {
            Self::Sprites(layer) => layer.features(),
            Self::Patches(layer) => Features::NORMALS.when(layer.maps()[0]) | Features::ORM.when(layer.maps()[1]),
            Self::Octree(_) | Self::Liquid(_) => Features::default(),
        }
    }

    /// Each pool that it has on the device, with its bytes, holes included. The names are for people, and may change.
    #[doc(hidden)]
    pub fn pool_bytes(&self) -> Vec<(&'static str, usize)> {
        const OCTREE: [&str; 9] =
            ["nodes", "nodes", "bricks", "jump table", "work list", "cells", "pours", "densities", "densities"];
        let (names, pools): (&[&str], Vec<Contents<'_>>) = match self {
            Self::Sprites(layer) => (&PART_NAMES, layer.pools().into()),
            Self::Octree(layer) => (&OCTREE, layer.shell.pools().into()),
            Self::Liquid(layer) => (&OCTREE, layer.shell.pools().into_iter().chain(layer.pools()).collect()),
            Self::Patches(layer) => (&["patch tables", "texels", "texels"], layer.pools().into()),
        };
        let mut sums: Vec<(&str, usize)> = Vec::new();
        for (&name, pool) in names.iter().zip(pools).filter(|(_, pool)| pool.size > 0) {
            match sums.iter_mut().find(|(known, _)| *known == name) {
                Some((_, sum)) => *sum += pool.size,
                None => sums.push((name, pool.size)),
            }
        }
        sums
    }
}

fn wrong_kind(kind: LayerKind, wanted: &str) -> Error {
    Error::Invalid(format!("the layer's kind is {}, not {wanted}", kind.name()))
}
