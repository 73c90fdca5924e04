use std::path::{Path, PathBuf};

use texsprite::glam::{UVec2, Vec3};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::surface::{Mesh, UvMap};
use texsprite::{Error, Picture, Result};

use super::{DeviceArgs, check_output, has_extension, load};
use crate::methods::Method;
use crate::output::{print, tell};

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// A GLB with the mesh and all its maps; or a PNG of the colour, with any other maps beside it
    #[arg(short, long, value_name = "OUT.png|OUT.glb")]
    output: PathBuf,
    /// The textures' side, from 1 to 8192
    #[arg(long, value_name = "N", default_value_t = 2048)]
    size: u32,
    /// The time in seconds
    #[arg(long, value_name = "S", default_value_t = 0.0, allow_hyphen_values = true)]
    time: f64,
    /// Make new UVs even if the mesh's own would do
    #[arg(long)]
    unwrap: bool,
    /// With a PNG, also write each MIP level, as OUT.1.png and so on
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let (output, is_glb) = (args.output.as_path(), has_extension(&args.output, "glb"));
    if !is_glb && !has_extension(output, "png") {
        return Err(Error::file(output, "the name must end in .png or .glb"));
    }
    if !(1..=8192).contains(&args.size) {
        return Err(Error::Invalid(format!("--size is {}: it must be from 1 to 8192", args.size)));
    }
    check_output(output, [args.scene.as_path()])?;
    let (document, (uvs, unwrapped), baked) = args.device.with(|device| {
        let mut document = load(&args.scene, Some(device))?;
        check_output(output, document.files())?;
        let scene = &mut document.scene;
        scene.set_time(args.time)?;
        let uvs =
            if args.unwrap { (UvMap::unwrap(&scene.mesh, args.size)?, true) } else { uvs_for(&scene.mesh, args.size)? };
        let options = Method::Tree.prepare(scene, device, RenderOptions::new(UVec2::ONE))?;
        let baked = Renderer::new(device, &options)?.bake(scene, &uvs.0, args.size)?;
        Ok((document, uvs, baked))
    })?;

    let mut pictures: Vec<(PathBuf, &Picture)> = Vec::new();
    let maps = [("", &baked.color), ("normal.", &baked.normal), ("orm.", &baked.orm), ("emission.", &baked.emission)];
    for (name, levels) in maps.into_iter().filter(|_| !is_glb) {
        for (level, picture) in levels.iter().enumerate().take(if args.levels { usize::MAX } else { 1 }) {
            let path = match (name, level) {
                ("", 0) => output.to_owned(),
                (_, 0) => output.with_extension(format!("{name}png")),
                _ => output.with_extension(format!("{name}{level}.png")),
            };
            pictures.push((path, picture));
        }
    }
    // Pictures are of no use without the UVs that were made for them.
    let glb = if is_glb { Some(output.to_owned()) } else { unwrapped.then(|| output.with_extension("mesh.glb")) };
    let paths: Vec<&Path> = pictures.iter().map(|(path, _)| path).chain(&glb).map(PathBuf::as_path).collect();
    paths.iter().try_for_each(|path| check_output(path, document.files()))?;
    if let Some(path) = &glb {
        baked.save_glb(path, &document.scene, &uvs, &document.mesh_source().rig()?)?;
    }
    pictures.iter().try_for_each(|(path, picture)| picture.save(path))?;
    if !is_glb && baked.emission_factor != if baked.emission.is_empty() { Vec3::ZERO } else { Vec3::ONE } {
        tell("note", format_args!("the emission's factor is {}", baked.emission_factor));
    }
    paths.iter().try_for_each(|path| print(path.display()))
}

/// The mesh's own UVs if they will do, or else new ones, and whether they are new.
pub fn uvs_for(mesh: &Mesh, size: u32) -> Result<(UvMap, bool)> {
    UvMap::own(mesh).map(|own| (own, false)).or_else(|cause| {
        let made = UvMap::unwrap(mesh, size)?;
        tell("note", format_args!("{cause}, so it was unwrapped"));
        Ok((made, true))
    })
}
