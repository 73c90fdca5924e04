//! The papers' own scenes, with the figures that they give.

use std::sync::Arc;
use std::time::Instant;

use image::imageops::{FilterType, resize};
use texsprite::glam::{UVec2, Vec4, uvec2};
use texsprite::patches::{PatchLayer, PatchOptions, PatchSet, Preparation};
use texsprite::render::RenderOptions;
use texsprite::scene::{Document, PatternSource, Shading, Source};
use texsprite::surface::Mesh;
use texsprite::{Error, Picture, Result};

use super::cases::{Case, Checked, SIZE, row};
use super::pictures::psnr;
use super::report::{PatchMemory, Published, Row};
use super::{Bench, Part};
use crate::baking::Baking;
use crate::demos;
use crate::documents::bare_mesh;
use crate::measure::{Run, interleave};
use crate::methods::Method;
use crate::snapshot::snapshot;

pub const REPORT_DEVICE: &str = "GeForce FX 5900";
const ATLAS: u32 = 2048;

/// Depth, overlap, frames in a second, and megabytes used, allocated and in all.
type Figures = (u32, Option<usize>, f64, [f64; 3]);

/// Tables 1 and 2 of the report.
const SIX: [(&str, Figures); 6] = [
    ("lapped", (4, Some(16), 5.0, [1.0, 1.6, 1.9])),
    ("gears", (2, Some(4), 20.0, [0.012, 0.278, 0.442])),
    ("stars", (2, Some(8), 10.0, [0.007, 0.285, 5.7])),
    ("octree", (9, None, 40.0, [16.8, 32.5, 32.5])),
    ("blobby", (3, Some(10), 5.0, [0.141, 0.418, 0.434])),
    ("voronoi", (3, Some(12), 5.0, [0.180, 0.538, 0.554])),
];

/// The tile's side, the patches and the contents; and in the patch paper's Table 1, the contents' and the map's megabytes.
const PATCH_ROWS: [([u32; 3], Option<[f64; 2]>); 7] = [
    ([512, 16, 3], Some([2.0, 1.4])),
    ([512, 16, 6], Some([3.2, 1.4])),
    ([1024, 16, 3], Some([8.1, 5.6])),
    ([1024, 16, 6], Some([13.0, 5.6])),
    ([1024, 16, 12], None),
    ([1024, 32, 6], None),
    ([1024, 64, 6], None),
];

fn rate(device: &str, frames_per_second: f64) -> Option<Published> {
    Some(Published { device: device.into(), frames_per_second: Some(frames_per_second), ..Published::default() })
}

impl Bench<'_> {
    pub(super) fn demo(&self, name: &str) -> Result<Document> {
        demos::build(name, &self.mesh, &self.sample, &|_| ())
    }

    pub(super) fn six_scenes(&mut self, part: Part) -> Result<()> {
        for (name, (depth, overlap, frames, megabytes)) in SIX {
            let mut case = Case::new(name, self.demo(name)?, &[Method::Paper]);
            if part == Part::Lit {
                (case.name, case.document.scene.shading) = (format!("{name}, lit"), Shading::Pbr);
            } else {
                if !self.report.quick {
                    case.methods.extend(overlap.map(|_| Method::Clustered).into_iter().chain([Method::Uv]));
                }
                let published = |own| Published { depth: Some(depth), overlap, megabytes: Some(megabytes), ..own };
                case.published = rate(REPORT_DEVICE, frames).map(published);
            }
            self.measure(part, vec![case], None)?;
        }
        Ok(())
    }

    pub(super) fn examples(&mut self) -> Result<()> {
        let mut octree = Case::new("octree, large", self.demo("octree")?, &[Method::Paper, Method::Uv]);
        (octree.size, octree.published) = (uvec2(1600, 1200), rate(REPORT_DEVICE, 20.0));
        let snake = Case::new("snake", self.demo("snake")?, &[Method::Paper, Method::Uv]);
        self.measure(Part::Examples, vec![octree, snake], None)?;
        self.atlas()
    }

    /// The lapped texture against its own bake, as a whole and from close by (9.2 of the report).
    fn atlas(&mut self) -> Result<()> {
        let (mut lapped, path) = (self.demo("lapped")?, self.folder.path().join("atlas.glb"));
        let baking = Baking::atlas(&path, ATLAS);
        self.progress.set_message("atlas: baking");
        let textures = baking.draw(&mut lapped, self.device)?;
        baking.write(&lapped, &textures)?;
        for (name, zoom) in [("lapped, whole", 1.0), ("lapped, 8 times nearer", 8.0)] {
            let mut camera = lapped.scene.framing(SIZE.x as f32 / SIZE.y as f32);
            let seen = lapped.scene.pick(camera.position, camera.target - camera.position);
            camera.position = seen.map_or(camera.target, |pick| pick.seen).lerp(camera.position, 1.0 / zoom);
            let (mut case, mut baked) =
                (Case::new(name, snapshot(&lapped), &[]), bare_mesh(Source::File(path.clone()))?.scene);
            (case.document.scene.camera, baked.camera) = (Some(camera), Some(camera));
            (baked.shading, baked.background) = (Shading::Unlit, Vec4::ZERO);

            let mut live = self.check(Part::Examples, &case)?.remove(0);
            let picture = self.draw(&mut baked, &RenderOptions::new(SIZE))?;
            let quality = psnr(&picture, &self.truth(&mut live.run.scene, SIZE)?);
            let mut atlas = Checked { run: Run::new(self.device, baked, Method::Tree, SIZE)?, psnr: Some(quality) };
            interleave(&mut [&mut live.run, &mut atlas.run], self.report.frames)?;
            // The colour alone, whose MIP levels add a third.
            let (bytes, [live, atlas]) =
                (4 * u64::from(ATLAS).pow(2), [&live, &atlas].map(|own| row(Part::Examples, &case, own, &live.run)));
            let (method, all) = ("atlas".into(), bytes * 4 / 3);
            self.report.rows.extend([
                live,
                Row {
                    method,
                    structure_bytes: bytes,
                    filter_bytes: all - bytes,
                    allocated_bytes: all,
                    total_bytes: all,
                    ..atlas
                },
            ]);
            self.report.pictures.push((Part::Examples, format!("{name}, from the atlas"), picture));
        }
        Ok(())
    }

    pub(super) fn patches(&mut self) -> Result<()> {
        let photograph = self.sample.maps()?.color.ok_or_else(|| Error::Invalid("the texture has no colour".into()))?;
        let image = image::RgbaImage::from_fn(photograph.size().x, photograph.size().y, |x, y| {
            photograph.get(x, y).unwrap_or_default().into()
        });
        let tile =
            |side: u32| Picture::from_rgba8(UVec2::splat(side), &resize(&image, side, side, FilterType::CatmullRom));
        let plane = Mesh::builtin("plane")?;
        for ([side, patches, contents], published_megabytes) in PATCH_ROWS {
            let (sample, mut preparation, start) = (tile(side)?.into(), Preparation::default(), Instant::now());
            (preparation.patches, preparation.contents) = (patches, contents);
            let set = Arc::new(PatchSet::prepare(&sample, &preparation, &|_| ())?);
            let stats = PatchLayer::new(set, &plane, PatchOptions::default())?.stats();
            self.report.patch_memory.push(PatchMemory {
                tile: side,
                patches,
                contents,
                prepare_ms: start.elapsed().as_secs_f64() * 1e3,
                content_bytes: stats.content_bytes,
                map_bytes: stats.map_bytes,
                structure_bytes: stats.structure_bytes,
                published_megabytes,
            });
        }
        let path = self.folder.path().join("tile.png");
        tile(1024)?.save(&path)?;
        let document = demos::patches::patches(&PatternSource::from(Source::File(path)), &|_| ())?;
        let mut case = Case::new("patches", document, &[Method::Paper, Method::Repeat]);
        // The two spread their taps differently, and each is about as far from the truth.
        (case.size, case.agreement, case.published) = (uvec2(800, 700), 33.0, rate("GeForce GTX 1060", 90.0));
        self.measure(Part::Patches, vec![case], None)
    }
}
