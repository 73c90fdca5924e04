use std::ops::RangeInclusive;
use std::path::PathBuf;

use texsprite::glam::{DVec3, Vec3, Vec4};
use texsprite::scene::{PatternSource, Shading, Source};
use texsprite::sprites::{Blend, Fit, Lapping, LayerOptions, NormalConvention, Projector, Scatter};
use texsprite::surface::{Bounds, Mesh, Parts};
use texsprite::{Error, Result};

use super::warn_of;
use crate::documents::bare_mesh;
use crate::output::{check_output, tell};
use crate::{lapped, values};

/// What lies under the sprites on a mesh that has no colours of its own.
const DARK_GREY: Vec4 = Vec4::new(0.2, 0.2, 0.2, 1.0);

/// The options that mean nothing to a lapped texture.
const NOT_LAPPED: [&str; 9] = ["coverage", "angle", "tint", "depth", "blend", "follow", "bounds", "slope", "up"];

#[derive(clap::Args)]
pub struct Args {
    /// A mesh file, or builtin:NAME
    mesh: PathBuf,
    /// Image files, or builtin:NAME, which are used equally often
    #[arg(required = true, value_name = "PATTERN")]
    patterns: Vec<PathBuf>,
    /// How many sprites. With --lapped, --size may decide instead
    #[arg(long, value_name = "N", required_unless_present_all = ["lapped", "size"])]
    count: Option<usize>,
    /// The scene file to write
    #[arg(short, long, value_name = "SCENE")]
    output: PathBuf,
    /// The same seed gives the same scene
    #[arg(long, value_name = "K", default_value_t = 1)]
    seed: u64,
    /// Each sprite's longer side, in the mesh's units [default: what --coverage gives]
    #[arg(long, value_name = "MIN..MAX", value_parser = values::range, allow_hyphen_values = true)]
    size: Option<RangeInclusive<f32>>,
    /// The sprites' total area over that of the surface that they may lie on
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
    /// Make each sprite follow the surface over bends and edges
    #[arg(long)]
    follow: bool,
    /// Cover only the nodes, meshes, objects, groups and materials of these names, which `info` lists
    #[arg(long, value_name = "A,B")]
    parts: Vec<String>,
    /// Put sprites only in the box between these corners
    #[arg(long = "box", value_name = "X,Y,Z..X,Y,Z", value_parser = values::bounds, allow_hyphen_values = true)]
    bounds: Option<[DVec3; 2]>,
    /// Put sprites only on these slopes, in degrees: 0 is level ground, 90 a wall and 180 a ceiling
    #[arg(long, value_name = "MIN..MAX", default_value = "0..180", value_parser = values::range)]
    slope: RangeInclusive<f32>,
    /// The direction that level ground faces
    #[arg(long, value_name = "X,Y,Z", default_value = "0,1,0", value_parser = values::vector, allow_hyphen_values = true)]
    up: Vec3,
    /// A normal map, once for each PATTERN and in their order
    #[arg(long, value_name = "FILE")]
    normal: Vec<PathBuf>,
    /// The normal maps' green points down
    #[arg(long, requires = "normal")]
    directx: bool,
    /// Cut patches from each PATTERN, and lay them until the mesh is covered
    #[arg(long, conflicts_with_all = NOT_LAPPED)]
    lapped: bool,
    /// Where the patches' tops point, as nearly as the surface allows [default: 0,1,0]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true, requires = "lapped", conflicts_with_all = NOT_LAPPED)]
    direction: Option<Vec3>,
    /// How many different patches are cut from each PATTERN, up to 64
    #[arg(long, value_name = "N", default_value_t = lapped::PATCHES, requires = "lapped", conflicts_with_all = NOT_LAPPED)]
    patches: usize,
    /// A patch's side over its PATTERN's shorter one, up to 1 [default: 0.33, or more of a small picture]
    #[arg(long, value_name = "SHARE", requires = "lapped", conflicts_with_all = NOT_LAPPED)]
    patch_share: Option<f32>,
    /// The linear colour under the sprites [default: the mesh's own colours, or dark grey]
    #[arg(long, value_name = "R,G,B", value_parser = values::color)]
    base_color: Option<Vec4>,
    /// Show the colours without light
    #[arg(long)]
    unlit: bool,
}

pub fn run(args: &Args) -> Result<()> {
    check_output(&args.output, args.patterns.iter().chain(&args.normal).chain([&args.mesh]).map(PathBuf::as_path))?;
    let sources = sources(args)?;
    let mut document = bare_mesh(Source::from(&args.mesh))?;
    check_output(&args.output, document.files())?;
    warn_of(&document.scene.mesh, &args.mesh);
    let parts = parts(&args.parts, &document.scene.mesh)?;
    if args.lapped {
        lapped::add_layer(&mut document, &sources, (args.patches, args.patch_share), &lapping(args, parts)?)?;
    } else {
        let choices = sources.into_iter().map(|(name, source)| document.add_pattern(&name, source));
        let choices = choices.collect::<Result<Vec<_>>>()?;
        let (scatter, scene) = (scatter(args, parts, document.origin()), &mut document.scene);
        let mut sprites = scatter.place(&scene.mesh, &scene.patterns, &choices)?;
        // The layer has the parts once for all of them.
        sprites.iter_mut().for_each(|sprite| sprite.parts = Parts::ALL);
        let mut options = LayerOptions::from(args.blend);
        options.parts = parts;
        let ids = scene.add_layer(options, &sprites)?.id;
        let layer = scene.layers[0].as_sprites()?;
        let parallel = ids.iter().filter(|&&id| matches!(layer.fit(id), Ok(Some(Fit::Parallel)))).count();
        if parallel > 0 {
            tell(
                "note",
                format_args!("{parallel} sprites cannot follow the surface without distortion, and are parallel"),
            );
        }
    }
    let scene = &mut document.scene;
    scene.base_color = args.base_color.or((!scene.mesh.has_colors()).then_some(DARK_GREY));
    scene.shading = if args.unlit { Shading::Unlit } else { Shading::Pbr };
    document.save(&args.output)
}

/// Each pattern's files, under a name of its own.
fn sources(args: &Args) -> Result<Vec<(String, PatternSource)>> {
    let (patterns, normals) = (args.patterns.len(), args.normal.len());
    if normals != 0 && normals != patterns {
        return Err(Error::Invalid(format!("--normal is given {normals} times, for {patterns} patterns")));
    }
    let mut sources: Vec<(String, PatternSource)> = Vec::new();
    for (number, path) in args.patterns.iter().enumerate() {
        let mut source = PatternSource::from(Source::from(path));
        source.normal = args.normal.get(number).map(Source::from);
        if args.directx {
            source.settings.normal_convention = NormalConvention::DirectX;
        }
        let stem = match &source.color {
            Some(Source::Builtin(name)) => name.clone(),
            _ => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        };
        let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        let name = names.find(|name| sources.iter().all(|(taken, _)| taken != name)).unwrap_or_default();
        sources.push((name, source));
    }
    Ok(sources)
}

/// Each option lists names between commas, unless it is one name as a whole.
fn parts(options: &[String], mesh: &Mesh) -> Result<Parts> {
    let is_name = |text: &str| mesh.part_names().iter().any(|part| part.name == text);
    let names = options.iter().flat_map(|text| {
        let names = if is_name(text) { vec![text.as_str()] } else { text.split(',').collect() };
        names.into_iter().map(|name| if is_name(name) { name } else { name.trim() })
    });
    if options.is_empty() { Ok(Parts::ALL) } else { mesh.parts_named(names) }
}

/// `origin` is the point of the mesh's file that the mesh is measured from.
fn scatter(args: &Args, parts: Parts, origin: DVec3) -> Scatter {
    let mut scatter = Scatter::new(args.count.unwrap_or_default());
    scatter.seed = args.seed;
    scatter.size = args.size.clone();
    scatter.coverage = args.coverage;
    scatter.degrees = args.angle.clone();
    scatter.tint = args.tint;
    scatter.depth = args.depth;
    scatter.parts = parts;
    scatter.bounds =
        args.bounds.map(|[a, b]| Bounds { min: (a.min(b) - origin).as_vec3(), max: (a.max(b) - origin).as_vec3() });
    (scatter.slopes, scatter.up) = (args.slope.clone(), args.up);
    scatter.projector = if args.follow { Projector::SURFACE } else { Projector::Parallel };
    scatter
}

fn lapping(args: &Args, parts: Parts) -> Result<Lapping> {
    let mut lapping = match (args.count, &args.size) {
        (Some(count), None) => Lapping::new(count),
        (None, Some(size)) if size.start() == size.end() => Lapping::of_size(*size.start()),
        _ => return Err(Error::Invalid("--lapped takes either --count, or --size with one number".into())),
    };
    lapping.seed = args.seed;
    lapping.parts = parts;
    lapping.direction = args.direction.unwrap_or(lapping.direction);
    Ok(lapping)
}
