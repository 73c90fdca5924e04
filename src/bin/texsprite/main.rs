//! The `texsprite` command.

mod abi;
mod baking;
mod bench;
mod clusters;
mod commands;
mod demos;
mod documents;
#[cfg(feature = "viewer")]
mod editor;
mod lapped;
mod measure;
mod methods;
mod output;
mod pipeline_cache;
mod setup;
mod shader_report;
mod snapshot;
mod values;
#[cfg(feature = "viewer")]
mod viewer;
mod views;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use commands::{bake, demo, devices, info, patches, profile, render, scatter};

/// Decals on any mesh, with no UVs: texture sprites in an N³-tree, on Vulkan.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  texsprite view model.glb sticker.png
  texsprite demo --out pictures
  texsprite scatter model.obj sticker.png --count 500 -o scene.json
  texsprite render scene.json -o scene.png

`texsprite COMMAND --help` has more."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Let a glTF or an OBJ name files outside its own folder
    #[arg(long, global = true, display_order = 100)]
    allow_outside: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Open the editor: place sprites, paint, animate and profile
    #[cfg(feature = "viewer")]
    #[command(after_help = "Examples:
  texsprite view
  texsprite view model.glb sticker.png
  texsprite view scene.json")]
    View(commands::view::Args),
    /// Write each built-in scene and its picture, and a contact sheet
    #[command(after_help = "Examples:
  texsprite demo --out pictures
  texsprite demo --mesh model.obj --size 400x300")]
    Demo(demo::Args),
    /// Draw a scene to a PNG
    #[command(after_help = "Examples:
  texsprite render scene.json -o scene.png --size 1920x1080
  texsprite render scene.json --frames 60 --size 320x240 -o film.png")]
    Render(render::Args),
    /// Cover a mesh evenly with sprites, and write the scene
    #[command(after_help = "Examples:
  texsprite scatter model.obj sticker.png --count 500 -o scene.json
  texsprite scatter model.obj photo.jpg --lapped --count 536 -o lapped.json")]
    Scatter(Box<scatter::Args>),
    /// Prepare a photograph for an unbounded texture, and write its patch file
    #[command(after_help = "Example:
  texsprite patches photo.jpg -o photo.patches --map map.png")]
    Patches(patches::Args),
    /// Describe a mesh or a scene
    #[command(after_help = "Examples:
  texsprite info model.obj
  texsprite info scene.json --json")]
    Info(info::Args),
    /// Time a scene's frames with timestamp queries
    #[command(after_help = "Example:
  texsprite profile scene.json --against paper,uv --trace trace.json")]
    Profile(profile::Args),
    /// Reproduce the papers' tables on this device, and sweep the parameters
    #[command(after_help = "Examples:
  texsprite bench --quick --out results
  texsprite bench --quick --against results/bench.json")]
    Bench(commands::bench::Args),
    /// Draw a scene's layers into ordinary textures, as PNG or GLB
    #[command(after_help = "Examples:
  texsprite bake scene.json -o scene.glb
  texsprite bake scene.json -o color.png --size 1024")]
    Bake(bake::Args),
    /// List Vulkan's devices, and mark the one that is used
    #[command(after_help = "Example:
  texsprite devices")]
    Devices(devices::Args),
    /// Print the JSON Schema of scene files
    #[command(after_help = "Example:
  texsprite schema > scene.schema.json")]
    Schema,
    /// Print a script that completes commands and options in a shell
    #[command(after_help = "Examples:
  texsprite completions bash > ~/.local/share/bash-completion/completions/texsprite
  texsprite completions fish > ~/.config/fish/completions/texsprite.fish")]
    Completions { shell: Shell },
}

fn main() -> ExitCode {
    // Mesa's layer for ordering devices complains when there is no desktop. The choice is ours anyway.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    let arguments = Arguments::parse();
    if arguments.allow_outside {
        // SAFETY: as above.
        unsafe { std::env::set_var("TEXSPRITE_ALLOW_OUTSIDE", "1") };
    }
    let done = match arguments.command {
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
        Command::Schema => output::print_whole(include_bytes!("../../../docs/scene.schema.json")),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "texsprite", &mut script);
            output::print_whole(&script)
        }
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell("error", error);
            ExitCode::FAILURE
        }
    }
}
