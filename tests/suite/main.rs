//! Tests through the public interface and the command. All that touch Vulkan run with validation,
//! and fail on a missing device, a message or a leak.

mod agreement;
mod animation;
mod baking;
mod benchmarks;
mod closed_form;
mod command;
mod custom;
mod decal_reports;
mod deformation;
mod details;
mod edits;
mod etiquette;
mod files;
mod filtering;
mod hosting;
mod lapped;
mod liquid;
mod materials;
mod octrees;
mod own_look;
mod painting;
mod patches;
mod projectors;
mod soak;
mod support;
mod views;
mod volumes;
