use std::ops::RangeInclusive;
use std::path::PathBuf;

use texsprite::Result;
use texsprite::glam::Vec4;
use texsprite::scene::{Document, Shading, Source};
use texsprite::sprites::{Blend, Scatter, SpriteLayer};

use super::check_output;
use crate::values;

#[derive(clap::Args)]
pub struct Args {
    /// A mesh file, or builtin:NAME
    mesh: PathBuf,
    /// PNG or JPEG files, or builtin:NAME, which are used equally often
    #[arg(required = true, value_name = "PATTERN")]
    patterns: Vec<PathBuf>,
    /// How many sprites
    #[arg(long, value_name = "N")]
    count: usize,
    /// The scene file to write
    #[arg(short, long, value_name = "SCENE")]
    output: PathBuf,
    /// The same seed gives the same scene
    #[arg(long, value_name = "K", default_value_t = 1)]
    seed: u64,
    /// Each sprite's longer side, in the mesh's units [default: what --coverage gives]
    #[arg(long, value_name = "MIN..MAX", value_parser = values::range, allow_hyphen_values = true)]
    size: Option<RangeInclusive<f32>>,
    /// The sprites' total area over the mesh's
    #[arg(long, value_name = "TIMES", default_value_t = 1.0, conflicts_with = "size")]
    coverage: f32,
    /// Degrees counter-clockwise from upright
    #[arg(long, value_name = "MIN..MAX", default_value = "0..360", value_parser = values::range, allow_hyphen_values = true)]
    angle: RangeInclusive<f32>,
    /// Each tint lies between these linear colours, which may have alpha
    #[arg(long, value_name = "R,G,B..R,G,B", default_value = "1,1,1", value_parser = values::colors)]
    tint: [Vec4; 2],
    /// How deep a sprite's box is, over its longer side
    #[arg(long, value_name = "TIMES", default_value_t = 1.0)]
    depth: f32,
    /// over, add, multiply, blobby or voronoi
    #[arg(long, default_value = "over")]
    blend: Blend,
    /// The linear colour under the sprites
    #[arg(long, value_name = "R,G,B", default_value = "0.2,0.2,0.2", value_parser = values::color)]
    base_color: Vec4,
    /// Show the colours without light
    #[arg(long)]
    unlit: bool,
}

pub fn run(args: &Args) -> Result<()> {
    check_output(&args.output, args.patterns.iter().chain([&args.mesh]).map(PathBuf::as_path))?;
    let mut document = Document::new(Source::from(&args.mesh))?;
    let mut choices = Vec::new();
    for path in &args.patterns {
        let source = Source::from(path);
        let stem = match &source {
            Source::Builtin(name) => name.clone(),
            _ => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        };
        let mut name = stem.clone();
        for number in 2.. {
            if document.scene.patterns.id(&name).is_err() {
                break;
            }
            name = format!("{stem}-{number}");
        }
        choices.push(document.add_pattern(&name, source)?);
    }

    let mut scatter = Scatter::new(args.count);
    scatter.seed = args.seed;
    scatter.size = args.size.clone();
    scatter.coverage = args.coverage;
    scatter.degrees = args.angle.clone();
    scatter.tint = args.tint;
    scatter.depth = args.depth;

    let scene = &mut document.scene;
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), args.blend.into())?;
    layer.insert_all(&scene.patterns, &scatter.place(&scene.mesh, &scene.patterns, &choices)?)?;
    scene.layers.push(layer);
    scene.base_color = args.base_color;
    scene.shading = if args.unlit { Shading::Unlit } else { Shading::Pbr };
    document.save(&args.output)
}
