use std::path::PathBuf;

use texsprite::Result;
use texsprite::patches::Preparation;
use texsprite::scene::{PatchSource, Photograph, Source};

use crate::output::{check_output, print, tell, with_progress};

#[derive(clap::Args)]
pub struct Args {
    /// The photograph: an image file, or builtin:bark
    image: PathBuf,
    /// The patch file to write, which a scene names as "prepared"
    #[arg(short, long, value_name = "OUT.patches")]
    output: PathBuf,
    /// A normal map of the same size
    #[arg(long, value_name = "FILE")]
    normal: Option<PathBuf>,
    /// A roughness map of the same size
    #[arg(long, value_name = "FILE")]
    roughness: Option<PathBuf>,
    /// How many patches the tile is cut into, from 1 to 64
    #[arg(long, value_name = "P", default_value_t = Preparation::default().patches)]
    patches: u32,
    /// How many contents each has, from 1 to 32
    #[arg(long, value_name = "C", default_value_t = Preparation::default().contents)]
    contents: u32,
    /// The same seed gives the same file
    #[arg(long, value_name = "K", default_value_t = 0)]
    seed: u32,
    /// Also write the patch map as a picture
    #[arg(long, value_name = "MAP.png")]
    map: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let inputs = [Some(&args.image), args.normal.as_ref(), args.roughness.as_ref()];
    let outputs = || [&args.output].into_iter().chain(&args.map);
    outputs().try_for_each(|output| check_output(output, inputs.into_iter().flatten().map(PathBuf::as_path)))?;
    let place =
        |path: &PathBuf| (path.with_file_name(".").canonicalize().ok(), path.file_name().map(ToOwned::to_owned));
    if args.map.as_ref().map(place) == Some(place(&args.output)) {
        return Err(texsprite::Error::file(&args.output, "it is named for both the patch file and the map"));
    }
    let mut photograph = Photograph::new(Source::from(&args.image));
    [photograph.normal, photograph.roughness] =
        [&args.normal, &args.roughness].map(|path| path.as_ref().map(Source::from));
    let preparation = &mut photograph.preparation;
    (preparation.patches, preparation.contents, preparation.seed) = (args.patches, args.contents, args.seed);
    let source = PatchSource::Photograph(photograph);
    let mut warnings = Vec::new();
    let set = with_progress(|progress| source.load_with_warnings(progress, &mut warnings))?;
    warnings.iter().for_each(|warning| tell("warning", warning));
    set.save(&args.output)?;
    args.map.iter().try_for_each(|path| set.map().save(path))?;
    outputs().try_for_each(|path| print(path.display()))
}
