//! Decals on any mesh, with no UVs: texture sprites in an N³-tree, on raw Vulkan.
//!
//! Layers are edited on the CPU ([`sprites`], [`octree`], [`patches`]), round a mesh ([`surface`]). A [`gpu::Store`] keeps
//! the device's copy current, and the host's fragment shader looks them up through
//! `glsl/include/texsprite/sprites.glsl`. [`render`] is one such host, which draws a [`scene`].
//!
//! Items that these pages hide serve the `texsprite` command, and may change in any release.
//!
//! ```
//! use std::sync::Arc;
//! use texsprite::glam::{Vec3, uvec2};
//! use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
//! use texsprite::scene::Scene;
//! use texsprite::sprites::{LayerOptions, Pattern, Sprite, SpriteLayer};
//! use texsprite::surface::Mesh;
//!
//! let mut scene = Scene::new(Arc::new(Mesh::builtin("sphere")?));
//! let gear = scene.patterns.add("gear", Pattern::builtin("gear")?)?;
//! let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default())?;
//! layer.insert(&scene.patterns, Sprite::facing(gear, Vec3::Z, Vec3::Z, 0.8, 0.0))?;
//! scene.layers.push(layer.into());
//!
//! let device = Device::new(&DeviceOptions::default())?;
//! let mut renderer = Renderer::new(&device, &RenderOptions::new(uvec2(320, 240)))?;
//! let picture = renderer.render(&mut scene)?;
//! assert_eq!(picture.size(), uvec2(320, 240));
//! # Ok::<(), texsprite::Error>(())
//! ```

mod abi;
mod base;
mod cache;
#[cfg(feature = "capi")]
mod capi;
pub mod gpu;
#[cfg(feature = "image-files")]
mod images;
mod layer;
pub mod octree;
pub mod patches;
pub mod render;
pub mod scene;
pub mod sprites;
pub mod surface;
mod tree;

pub use abi::store::LayerKind;
pub use ash;
pub use base::error::{Error, Result};
pub use base::layer_settings::LayerSettings;
pub use base::picture::Picture;
#[doc(hidden)]
pub use base::progress::with_progress;
pub use glam;
pub use gpu_allocator;
pub use layer::{Layer, LayerMut};

/// This library's version, such as "0.1.0". [`gpu::check_shader`] says whether a shader agrees with it.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Compiles the manual's code.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/games.md")]
#[doc = include_str!("../docs/cache.md")]
#[doc = include_str!("../docs/baking.md")]
#[doc = include_str!("../docs/parts.md")]
#[doc = include_str!("../docs/ribbons-and-text.md")]
#[doc = include_str!("../docs/textures.md")]
struct Manual;
