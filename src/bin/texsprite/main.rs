//! The `texsprite` command.

mod baking;
mod bench;
mod commands;
mod demos;
#[cfg(feature = "viewer")]
mod editor;
mod lapped;
mod measure;
mod methods;
mod output;
mod values;
#[cfg(feature = "viewer")]
mod viewer;
mod views;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use commands::{bake, demo, devices, info, patches, profile, render, scatter};

/// Decals on any mesh, with no UVs: texture sprites in an N³-tree, on Vulkan.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  texsprite view bunny.obj sticker.png
  texsprite demo --out pictures
  texsprite scatter bunny.obj leaf.png --count 500 -o leaves.json
  texsprite scatter bunny.obj bark.jpg --lapped --count 536 -o bark.json
  texsprite render leaves.json -o leaves.png --size 1920x1080
  texsprite profile leaves.json --against paper,uv
  texsprite bench --quick --out results
  texsprite bake leaves.json -o leaves.glb"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Open the editor: place sprites, paint, animate and profile
    #[cfg(feature = "viewer")]
    View(commands::view::Args),
    /// Write each built-in scene and its picture, and a contact sheet
    Demo(demo::Args),
    /// Draw a scene to a PNG
    Render(render::Args),
    /// Cover a mesh evenly with sprites, and write the scene
    Scatter(scatter::Args),
    /// Prepare a photograph for an unbounded texture, and write its patch file
    Patches(patches::Args),
    /// Describe a mesh or a scene
    Info(info::Args),
    /// Time a scene's frames with timestamp queries
    Profile(profile::Args),
    /// Reproduce the papers' tables on this device, and sweep the parameters
    Bench(commands::bench::Args),
    /// Draw a scene's layers into ordinary textures, as PNG or GLB
    Bake(bake::Args),
    /// List Vulkan's devices, and mark the one that is used
    Devices(devices::Args),
}

fn main() -> ExitCode {
    // Mesa's layer for ordering devices complains when there is no desktop. The choice is ours anyway.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    let done = match Arguments::parse().command {
        #[cfg(feature = "viewer")]
        Command::View(args) => commands::view::run(&args),
        Command::Demo(args) => demo::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Scatter(args) => scatter::run(&args),
        Command::Patches(args) => patches::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Profile(args) => profile::run(&args),
        Command::Bench(args) => commands::bench::run(&args),
        Command::Bake(args) => bake::run(&args),
        Command::Devices(args) => devices::run(&args),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell("error", error);
            ExitCode::FAILURE
        }
    }
}
