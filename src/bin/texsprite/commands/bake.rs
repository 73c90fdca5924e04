use std::path::PathBuf;

use texsprite::Result;
use texsprite::scene::{BakeOptions, MeshRules};

use super::{DeviceArgs, load, warn_of_coarse_layers};
use crate::baking::Baking;
use crate::output::{check_output, has_extension, print, tell, with_stages};

/// Scripts may count on this side for a PNG, and for any bake of a scene of version 1.
const FIXED_SIZE: u32 = 2048;

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The mesh's own model with new textures, as a GLB; or one PNG of the colour, with any other maps beside it
    #[arg(short, long, value_name = "OUT.png|OUT.glb")]
    output: PathBuf,
    /// The side of every texture, from 1 to 8192 [default: 2048]. A GLB of a version 2 scene instead gets the sizes that it needs
    #[arg(long, value_name = "N")]
    size: Option<u32>,
    /// Choose sizes for texels of this side, in the mesh's units [default: as fine as the layers and the mesh's textures]
    #[arg(long, value_name = "L", conflicts_with = "size", allow_hyphen_values = true)]
    texel_size: Option<f32>,
    /// Choose sizes by what is needed, up to this side [default: 4096]
    #[arg(long, value_name = "N", conflicts_with = "size")]
    max_size: Option<u32>,
    /// The time in seconds [default: the scene's]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    time: Option<f64>,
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
    let mut options = BakeOptions::default();
    (options.size, options.texel_size, options.max_size, options.unwrap) =
        (args.size, args.texel_size, args.max_size.unwrap_or(options.max_size), args.unwrap);
    let mut baking = Baking { output: &args.output, options, levels: args.levels };
    baking.check()?;
    check_output(&args.output, [args.scene.as_path()])?;
    let (document, model) = args.device.with(|device| {
        let mut document = load(&args.scene, Some(device))?;
        args.time.map_or(Ok(()), |time| document.scene.set_time(time))?;
        let has_fixed_size = has_extension(&args.output, "png") || document.mesh_rules() == MeshRules::Version1;
        if has_fixed_size && args.texel_size.is_none() && args.max_size.is_none() {
            baking.options.size = args.size.or(Some(FIXED_SIZE));
        }
        with_stages(|| baking.draw(&mut document, device)).map(|model| (document, model))
    })?;
    warn_of_coarse_layers(&document.scene, &args.scene);
    let written = baking.write(&document, &model)?;
    written.notes.iter().for_each(|note| tell("note", note));
    written.warnings.iter().for_each(|warning| tell("warning", warning));
    written.paths.iter().try_for_each(|path| print(path.display()))
}
