//! One parameter at a time, with soft-edged discs in many colours.

use std::time::Instant;

use texsprite::Result;
use texsprite::glam::{Vec4, vec4};
use texsprite::scene::{Document, Scene, Source};
use texsprite::sprites::{LayerOptions, Scatter, Sprite};

use super::cases::{Case, SIZE};
use super::{Bench, Part};
use crate::documents::bare_mesh;
use crate::methods::Method;

/// What stays fixed unless it is swept: as many sprites as the report's largest scene, four deep.
pub const COUNT: u32 = 536;
pub const COVERAGE: u32 = 4;
const DISC: &str = "disc";
/// So many shrink to under a pixel within the sweep of distance.
const DISTANT_COUNT: u32 = 10_000;

pub struct Sweep {
    /// In a row's name, and in words.
    pub key: &'static str,
    pub label: &'static str,
    values: &'static [u32],
    /// The value that growth is measured from.
    pub reference: u32,
}

impl Part {
    pub fn sweep(self) -> Option<Sweep> {
        let (key, label, values, reference): (_, _, &[u32], _) = match self {
            Self::Sprites => ("sprites", "Sprites, four deep", &[100, COUNT, 1000, 10_000, 100_000, 1_000_000], 1000),
            Self::Overlap => ("coverage", "Times that 536 sprites cover the mesh", &[1, 2, 4, 8, 16], COVERAGE),
            Self::NodeSize => ("N", "N, the cells along a node's side", &[2, 4, 8], 4),
            Self::MaxOverlap => ("O_max", "O_max, the sprites above which a leaf splits", &[2, 4, 8, 16, 32, 64], 8),
            Self::Resolution => ("width", "The picture's width", &[200, 400, 800, 1600], SIZE.x),
            Self::Distance => {
                ("distance", "Distance of 10,000 sprites, over that which frames them", &[1, 2, 4, 8, 16, 32], 1)
            }
            _ => return None,
        };
        Some(Sweep { key, label, values, reference })
    }
}

impl Bench<'_> {
    /// The mesh in grey, with the pattern that [`Self::discs`] needs.
    pub(super) fn bare_for_discs(&self) -> Result<Document> {
        let mut document = bare_mesh(self.mesh.clone())?;
        document.add_pattern(DISC, Source::from("builtin:disc"))?;
        document.scene.base_color = Some(Vec4::splat(0.2).with_w(1.0));
        Ok(document)
    }

    /// Discs that cover such a document's mesh `coverage` times.
    pub(super) fn discs(document: &Document, count: u32, coverage: u32, seed: u64) -> Result<Vec<Sprite>> {
        let (Scene { mesh, patterns, .. }, mut scatter) = (&document.scene, Scatter::new(count as usize));
        (scatter.coverage, scatter.seed) = (coverage as f32, scatter.seed + seed);
        scatter.tint = [vec4(1.0, 0.3, 0.1, 1.0), vec4(0.1, 0.5, 1.0, 1.0)];
        scatter.place(mesh, patterns, &[patterns.id(DISC)?])
    }

    pub(super) fn sweep(&mut self, part: Part) -> Result<()> {
        let Some(Sweep { key, values, reference, .. }) = part.sweep() else { return Ok(()) };
        let case = |&value: &u32| {
            let or = |own: Part, usual: u32| if part == own { value } else { usual };
            let count = or(Part::Sprites, if part == Part::Distance { DISTANT_COUNT } else { COUNT });
            let (mut document, mut options) = (self.bare_for_discs()?, LayerOptions::default());
            let sprites = Self::discs(&document, count, or(Part::Overlap, COVERAGE), 0)?;
            options.node_size = or(Part::NodeSize, options.node_size.side()).try_into()?;
            options.max_overlap = or(Part::MaxOverlap, options.max_overlap);
            let scene = &mut document.scene;
            let mut camera = scene.framing(SIZE.x as f32 / SIZE.y as f32);
            camera.position = camera.target.lerp(camera.position, or(Part::Distance, 1) as f32);
            scene.camera = Some(camera);
            // The fastest of three, since nothing else is interleaved with a build.
            let mut build_ms = f64::INFINITY;
            for _ in 0..3 {
                scene.layers.clear();
                let start = Instant::now();
                scene.add_layer(options, &sprites)?;
                build_ms = build_ms.min(start.elapsed().as_secs_f64() * 1e3);
            }

            let methods = [
                (Method::Clustered, !matches!(part, Part::NodeSize | Part::MaxOverlap)),
                (Method::Paper, matches!(part, Part::Sprites | Part::Overlap | Part::NodeSize) && count <= 10_000),
                (Method::Linear, part == Part::Sprites && count <= 100),
                (Method::Scan, part == Part::Sprites && count <= COUNT),
                (Method::Uv, part == Part::Resolution || part == Part::Sprites && count == COUNT),
            ];
            let methods: Vec<Method> =
                methods.into_iter().filter_map(|(method, wanted)| wanted.then_some(method)).collect();
            let case = Case::new(format!("{key}={value}"), document, &methods);
            Ok(Case {
                size: SIZE * or(Part::Resolution, SIZE.x) / SIZE.x,
                parameter: Some(value.into()),
                build_ms: Some(build_ms),
                ..case
            })
        };
        let cases = values.iter().map(case).collect::<Result<_>>()?;
        self.measure(part, cases, values.iter().position(|&value| value == reference))
    }
}
