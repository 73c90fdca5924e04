//! Tests through the public interface and the command. All that touch Vulkan run with validation,
//! and fail on a missing device, a message or a leak.

mod agreement;
mod animation;
mod baked_models;
mod baking;
mod batching;
mod benchmarks;
mod budgets;
mod cache_pictures;
mod cache_updates;
mod closed_form;
mod command;
mod compilers;
mod compressed_patterns;
mod coverage;
mod custom;
mod damage;
mod decal_reports;
mod deformation;
mod details;
#[cfg(target_os = "linux")]
mod drivers;
mod edits;
mod etiquette;
mod far_pixels;
#[cfg(target_os = "linux")]
mod faults;
mod files;
mod filtering;
mod fixtures;
mod game_soak;
mod gltf;
mod gltf_rules;
mod gpu_sprites;
mod host_textures;
mod hosting;
mod image_formats;
mod images;
mod lapped;
mod layer_settings;
#[cfg(target_os = "linux")]
mod level_upkeep;
mod limits;
mod liquid;
#[cfg(all(unix, feature = "viewer"))]
mod manual;
mod marks;
mod materials;
mod octrees;
mod odd_meshes;
mod own_look;
mod painting;
mod parts;
mod patches;
mod pattern_controls;
mod pattern_lifetimes;
mod projectors;
mod queries;
mod rays;
mod ribbons;
mod scene_files;
mod soak;
mod sparse_sprites;
mod specialization;
mod sprite_batches;
mod sprite_files;
mod support;
mod tables;
mod text;
mod typed_files;
mod views;
mod volumes;
mod work_limits;
