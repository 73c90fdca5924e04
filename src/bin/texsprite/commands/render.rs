use std::ops::Range;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressIterator, ProgressStyle};
use texsprite::glam::UVec2;
use texsprite::octree::OctreeFilter;
use texsprite::patches::PatchFilter;
use texsprite::render::FarBake;
use texsprite::{Error, Picture, Result};

use super::{CacheArgs, DeviceArgs, load, warn_of_cache, warn_of_coarse_layers};
use crate::methods::Method;
use crate::output::{check_is_no_input, check_output, has_extension, tell};
use crate::values;
use crate::views::View;
use texsprite::gpu::CacheStats;
use texsprite::scene::Scene;

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The PNG to write. With --frames, a run of # in its name stands for the frame's number; without one, it is animated
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The picture's size
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = values::size)]
    size: UVec2,
    /// The time in seconds; with --frames, that of frame 0 [default: the scene's]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    time: Option<f64>,
    /// Draw the frames from A up to, but not, B. One number B means 0..B
    #[arg(long, value_name = "A..B", value_parser = values::frames)]
    frames: Option<Range<u32>>,
    /// Frames in a second
    #[arg(long, value_name = "F", default_value_t = 30.0, requires = "frames", allow_hyphen_values = true)]
    fps: f64,
    /// Samples for each pixel, averaged in linear light. From 64 up it is ground truth, without the tree's MIP levels
    #[arg(long, value_name = "N", default_value_t = 1)]
    samples: u32,
    /// Coverage samples for each pixel, which smooth the mesh's outline. Every device has 1 and 4
    #[arg(long, value_name = "N", default_value_t = 1)]
    msaa: u32,
    /// Leave out the MIP levels of sprites' trees, of colour octrees and of patch textures
    #[arg(long)]
    no_filter: bool,
    /// The megabytes that the MIP levels of all layers of sprites may take [default: 536]
    #[arg(long, value_name = "MB")]
    filter_budget: Option<u32>,
    /// Fade distant instances to textures of this side, baked at run time
    #[arg(long, value_name = "N", conflicts_with = "method")]
    baked: Option<u32>,
    /// How layers are looked up
    #[arg(long, value_name = "M", value_enum, default_value_t = Method::Tree)]
    method: Method,
    #[command(flatten)]
    cache: CacheArgs,
    /// What is shown. The view tiles is of the method cached, and the others but the first of tree
    #[arg(long, value_name = "V", value_enum, default_value_t = View::Shaded)]
    view: View,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    if args.output.extension().is_some()
        && !["png", "apng"].iter().any(|extension| has_extension(&args.output, extension))
    {
        return Err(Error::file(&args.output, "pictures are written as PNG, so the name must end in .png"));
    }
    if !(0.02..=1000.0).contains(&args.fps) {
        return Err(Error::Invalid(format!("--fps is {}: it must be from 0.02 to 1000", args.fps)));
    }
    let method = if args.view == View::Shaded { args.method } else { args.view.method() };
    if args.view != View::Shaded && (![Method::Tree, method].contains(&args.method) || args.baked.is_some()) {
        let shown = if method == Method::Tree { "the live lookup of the method tree" } else { "the surface cache" };
        return Err(Error::Invalid(format!("--view shows {shown}: leave out --method and --baked")));
    }
    args.cache.check([method].into_iter())?;
    check_output(&args.output, [args.scene.as_path()])?;
    let is_numbered = args.output.file_name().is_some_and(|name| name.to_string_lossy().contains('#'));
    let still = args.device.with(|device| {
        let document = load(&args.scene, Some(device))?;
        check_output(&args.output, document.files())?;
        for frame in args.frames.clone().filter(|_| is_numbered).unwrap_or_default() {
            check_is_no_input(&numbered(&args.output, frame), document.files())?;
        }
        let mut scene = document.scene;
        if args.frames.is_some() && !method.is_product() && method != Method::Clustered && !scene.flows.is_empty() {
            return Err(Error::Invalid(
                "only the methods tree, cached and clustered can draw a range of frames of a scene with a flow".into(),
            ));
        }
        let start = args.time.unwrap_or(scene.time());
        let time = |frame: u32| start + f64::from(frame) / args.fps;
        // Both ends are checked before anything is written.
        let frames = args.frames.clone().unwrap_or(0..1);
        [frames.end - 1, frames.start].into_iter().try_for_each(|frame| scene.set_time(time(frame)))?;

        for layer in scene.layers.iter_mut().filter(|_| args.no_filter).filter_map(|layer| layer.as_octree_mut().ok()) {
            if layer.options().filter == OctreeFilter::Mipmap {
                layer.set_filter(OctreeFilter::Trilinear);
            }
        }
        for layer in scene.layers.iter_mut().filter(|_| args.no_filter).filter_map(|layer| layer.as_patches_mut().ok())
        {
            let mut options = *layer.options();
            if options.filter != PatchFilter::Nearest {
                options.filter = PatchFilter::Bilinear;
            }
            layer.set_options(options)?;
        }
        let mut options = args.cache.options(method, args.size);
        (options.samples, options.msaa, options.filter) = (args.samples, args.msaa, !args.no_filter);
        options.filter_budget = args.filter_budget.map(|megabytes| u64::from(megabytes) * 1_000_000);
        if let Some(size) = args.baked {
            options.baked = Some(FarBake::new(crate::baking::uvs_for(&scene.mesh, size)?, size));
        }
        let setup = args.view.apply(method.prepare(&mut scene, device.info(), options)?);
        let mut renderer = setup.renderer(device)?;
        args.view.legend().inspect(|legend| tell("note", legend));
        let warn = |scene: &Scene, cache: Option<CacheStats>| {
            warn_of_coarse_layers(scene, &args.scene);
            if method == Method::Cached {
                warn_of_cache(scene, cache, &args.scene);
            }
        };
        if args.frames.is_none() {
            let picture = renderer.render(&mut scene)?;
            warn(&scene, renderer.cache_stats());
            return Ok(Some(picture));
        }
        let style = ProgressStyle::with_template("{wide_bar} frame {pos} of {len}, {eta} left")
            .unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::new(frames.len() as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        let mut coarsest: Option<CacheStats> = None;
        let pictures = frames.clone().progress_with(bar).map(|frame| {
            scene.set_time(time(frame))?;
            let picture = renderer.render(&mut scene)?;
            coarsest = coarsest.into_iter().chain(renderer.cache_stats()).max_by(|a, b| a.bias.total_cmp(&b.bias));
            Ok(picture)
        });
        if is_numbered {
            pictures.zip(frames).try_for_each(|(picture, frame)| picture?.save(&numbered(&args.output, frame)))?;
        } else {
            Picture::save_animated(&args.output, pictures, args.fps)?;
        }
        warn(&scene, coarsest);
        Ok(None)
    })?;
    still.map_or(Ok(()), |picture| picture.save(&args.output))
}

/// Puts a number, padded with zeros, in place of the first run of `#` in a file's name.
fn numbered(path: &Path, number: u32) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (before, rest) = name.split_at(name.find('#').unwrap_or(0));
    let after = rest.trim_start_matches('#');
    path.with_file_name(format!("{before}{number:0width$}{after}", width = rest.len() - after.len()))
}
