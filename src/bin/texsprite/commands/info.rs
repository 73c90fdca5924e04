use std::path::PathBuf;

use serde::Serialize;
use texsprite::glam::DVec3;
use texsprite::octree::OctreeStats;
use texsprite::patches::PatchStats;
use texsprite::scene::{Scene, Source};
use texsprite::sprites::{DEFAULT_FILTER_BUDGET, LayerStats};
use texsprite::{Layer, Result};

use super::{load, warn_of, warn_of_coarse_layers};
use crate::documents::bare_mesh;
use crate::output::{bytes, has_extension, print, print_json};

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
    parts: Vec<PartReport>,
    #[serde(flatten)]
    scene: Option<SceneReport>,
    /// Of all its layers' MIP levels.
    #[serde(skip_serializing_if = "Option::is_none")]
    filter_bytes: Option<u64>,
}

#[derive(Serialize)]
struct PartReport {
    name: String,
    kind: &'static str,
    triangles: usize,
}

#[derive(Serialize)]
struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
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
    #[serde(flatten)]
    contents: Contents,
    #[serde(flatten)]
    tree: Option<Tree>,
    structure_bytes: u64,
}

#[derive(Serialize)]
struct Tree {
    node_size: u32,
    nodes: usize,
    depth: u32,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Contents {
    Sprites {
        blend: &'static str,
        sprites: usize,
        max_overlap: u32,
        longest_leaf: usize,
        filter_bytes: u64,
        filter_is_coarse: bool,
    },
    Octree {
        resolution: u32,
        samples: usize,
        liquid_cells: usize,
    },
    Patches {
        tile: [u32; 2],
        patches: usize,
        contents: usize,
        content_bytes: usize,
        map_bytes: usize,
        distant_level: u32,
        distant_error: f32,
    },
}

impl SceneReport {
    pub fn new(scene: &Scene) -> Self {
        let layers: Vec<LayerReport> = scene.layers.iter().filter_map(LayerReport::new).collect();
        Self {
            sprites: scene.sprite_layers().map(|layer| layer.stats().sprites).sum(),
            patterns: scene.patterns.iter().len(),
            structure_bytes: layers.iter().map(|layer| layer.structure_bytes).sum(),
            layers,
        }
    }
}

impl LayerReport {
    fn new(layer: &Layer) -> Option<Self> {
        let octree = |resolution: u32, OctreeStats { samples, liquid_cells, nodes, depth, .. }: OctreeStats| {
            (Contents::Octree { resolution, samples, liquid_cells }, Some(Tree { node_size: 2, nodes, depth }))
        };
        let (contents, tree) = match layer {
            Layer::Sprites(layer) => {
                let (LayerStats { sprites, longest_leaf, nodes, depth, filter_bytes, filter_is_coarse, .. }, options) =
                    (layer.stats(), layer.options());
                let (blend, max_overlap, node_size) =
                    (options.blend.name(), options.max_overlap, options.node_size.side());
                (
                    Contents::Sprites {
                        blend,
                        sprites,
                        max_overlap,
                        longest_leaf,
                        filter_bytes: filter_bytes as u64,
                        filter_is_coarse,
                    },
                    Some(Tree { node_size, nodes, depth }),
                )
            }
            Layer::Octree(layer) => octree(layer.options().resolution, layer.stats()),
            Layer::Liquid(layer) => octree(layer.options().resolution, layer.stats()),
            Layer::Patches(layer) => {
                let (PatchStats { content_bytes, map_bytes, distant_level, distant_error, .. }, set) =
                    (layer.stats(), layer.set());
                let (tile, patches, contents) = (set.size().into(), set.patches(), set.contents());
                (
                    Contents::Patches {
                        tile,
                        patches,
                        contents,
                        content_bytes,
                        map_bytes,
                        distant_level,
                        distant_error,
                    },
                    None,
                )
            }
            _ => return None,
        };
        Some(Self { kind: layer.kind().name(), contents, tree, structure_bytes: layer.structure_bytes() as u64 })
    }
}

impl std::fmt::Display for LayerReport {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.contents {
            Contents::Sprites { blend, sprites, max_overlap, longest_leaf, .. } => {
                write!(out, "{sprites} sprites, {blend}, O_max {max_overlap}, longest leaf {longest_leaf}")
            }
            Contents::Octree { resolution, samples, liquid_cells: 0 } => {
                write!(out, "octree at {resolution}³, {samples} samples")
            }
            Contents::Octree { resolution, liquid_cells, .. } => {
                write!(out, "liquid at {resolution}³, {liquid_cells} cells")
            }
            Contents::Patches { tile: [x, y], patches, contents, distant_level, .. } => {
                write!(
                    out,
                    "a {x}×{y} tile, {patches} patches of {contents} contents, their mean from level {distant_level}"
                )
            }
        }?;
        if let Some(Tree { node_size, nodes, depth }) = self.tree {
            write!(out, "; N {node_size}, {nodes} nodes, depth {depth}")?;
        }
        write!(out, "; {}", bytes(self.structure_bytes))?;
        match self.contents {
            Contents::Sprites { filter_bytes: count @ 1.., .. } => write!(out, ", and {} of MIP levels", bytes(count)),
            _ => Ok(()),
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let is_scene = has_extension(&args.file, "json");
    let mut document = if is_scene { load(&args.file, None)? } else { bare_mesh(Source::from(&args.file))? };
    // As a store does, each layer gets what those before it have left of the budget.
    let mut budget = DEFAULT_FILTER_BUDGET;
    for layer in document.scene.layers.iter_mut().filter_map(|layer| layer.as_sprites_mut().ok()) {
        layer.prepare_filter_within(budget);
        budget = budget.saturating_sub(layer.stats().filter_bytes as u64);
    }
    warn_of_coarse_layers(&document.scene, &args.file);
    let scene = &document.scene;
    if !is_scene {
        warn_of(&scene.mesh, &args.file);
    }
    let (mesh, bounds) = (&scene.mesh, scene.mesh.bounds());
    // A float keeps its own shortest digits.
    let widen = |value: f32| value.to_string().parse().unwrap_or(f64::from(value));
    let [min, max] =
        [bounds.min, bounds.max].map(|corner| DVec3::from(corner.to_array().map(widen)) + document.origin());
    let report = Report {
        triangles: mesh.triangles().len(),
        vertices: mesh.positions().len(),
        bounds: Bounds { min: min.into(), max: max.into() },
        area: mesh.area(),
        parts: mesh
            .part_names()
            .iter()
            .map(|part| PartReport { name: part.name.clone(), kind: part.kind.name(), triangles: part.triangles })
            .collect(),
        scene: is_scene.then(|| SceneReport::new(scene)),
        filter_bytes: is_scene.then(|| scene.sprite_layers().map(|layer| layer.stats().filter_bytes as u64).sum()),
    };
    if args.json {
        return print_json(&report);
    }
    print(format_args!("triangles  {}\nvertices   {}", report.triangles, report.vertices))?;
    print(format_args!("bounds     {min} to {max}\narea       {}", report.area as f32))?;
    for PartReport { name, kind, triangles } in &report.parts {
        print(format_args!("{kind:<10} {name:?}: {triangles} triangles"))?;
    }
    if let Some(scene) = report.scene {
        print(format_args!("patterns   {}", scene.patterns))?;
        for (number, layer) in scene.layers.iter().enumerate() {
            print(format_args!("layer {number:<4} {layer}"))?;
        }
        let all = scene.structure_bytes + report.filter_bytes.unwrap_or(0);
        print(format_args!("memory     {} with the MIP levels, and without the patterns", bytes(all)))?;
    }
    Ok(())
}
