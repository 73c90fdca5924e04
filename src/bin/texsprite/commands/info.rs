use std::path::PathBuf;

use serde::Serialize;
use texsprite::Result;
use texsprite::scene::{Document, Scene, Source};
use texsprite::sprites::SpriteLayer;

use super::{has_extension, load_scene, warn_of};
use crate::output::{bytes, print, print_json};

#[derive(clap::Args)]
pub struct Args {
    /// A mesh, builtin:NAME, or a scene (.json)
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    triangles: usize,
    vertices: usize,
    bounds: Bounds,
    area: f64,
    #[serde(flatten)]
    scene: Option<SceneReport>,
}

#[derive(Serialize)]
struct Bounds {
    min: [f32; 3],
    max: [f32; 3],
}

#[derive(Serialize)]
pub struct SceneReport {
    pub sprites: usize,
    pub patterns: usize,
    pub structure_bytes: u64,
    pub layers: Vec<LayerReport>,
}

#[derive(Serialize)]
pub struct LayerReport {
    kind: &'static str,
    blend: &'static str,
    sprites: usize,
    node_size: u32,
    max_overlap: u32,
    nodes: usize,
    depth: u32,
    longest_leaf: usize,
    structure_bytes: u64,
}

impl SceneReport {
    pub fn new(scene: &Scene) -> Self {
        let layers: Vec<LayerReport> = scene.layers.iter().map(LayerReport::new).collect();
        Self {
            sprites: layers.iter().map(|layer| layer.sprites).sum(),
            patterns: scene.patterns.iter().len(),
            structure_bytes: layers.iter().map(|layer| layer.structure_bytes).sum(),
            layers,
        }
    }
}

impl LayerReport {
    fn new(layer: &SpriteLayer) -> Self {
        let (stats, options) = (layer.stats(), layer.options());
        Self {
            kind: "sprites",
            blend: options.blend.name(),
            sprites: stats.sprites,
            node_size: options.node_size.side(),
            max_overlap: options.max_overlap,
            nodes: stats.nodes,
            depth: stats.depth,
            longest_leaf: stats.longest_leaf,
            structure_bytes: stats.structure_bytes as u64,
        }
    }
}

impl std::fmt::Display for LayerReport {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { blend, sprites, node_size, max_overlap, nodes, depth, longest_leaf, .. } = self;
        write!(out, "{sprites} sprites, {blend}; N {node_size}, O_max {max_overlap}, {nodes} nodes, depth {depth}, ")?;
        write!(out, "longest leaf {longest_leaf}; {}", bytes(self.structure_bytes))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let is_scene = has_extension(&args.file, "json");
    let scene = if is_scene { load_scene(&args.file)? } else { Document::new(Source::from(&args.file))?.scene };
    if !is_scene {
        warn_of(&scene.mesh, &args.file);
    }
    let (mesh, bounds) = (&scene.mesh, scene.mesh.bounds());
    let report = Report {
        triangles: mesh.triangles().len(),
        vertices: mesh.positions().len(),
        bounds: Bounds { min: bounds.min.into(), max: bounds.max.into() },
        area: mesh.area(),
        scene: is_scene.then(|| SceneReport::new(&scene)),
    };
    if args.json {
        return print_json(&report);
    }
    print(format_args!("triangles  {}\nvertices   {}", report.triangles, report.vertices))?;
    print(format_args!("bounds     {} to {}\narea       {}", bounds.min, bounds.max, report.area as f32))?;
    if let Some(scene) = report.scene {
        print(format_args!("patterns   {}", scene.patterns))?;
        for (number, layer) in scene.layers.iter().enumerate() {
            print(format_args!("layer {number:<4} {layer}"))?;
        }
    }
    Ok(())
}
