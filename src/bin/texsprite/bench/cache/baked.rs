//! A scene baked to a UV texture whose texels are as large as the cache's.

use std::fs;

use texsprite::glam::Vec4;
use texsprite::render::RenderOptions;
use texsprite::scene::{Document, Projection, Shading, Source};
use texsprite::surface::{Mesh, UvMap};
use texsprite::{Error, Picture, Result};

use crate::baking::Baking;
use crate::bench::Bench;
use crate::bench::cases::SIZE;
use crate::documents::bare_mesh;

/// As in the cache at its default resolution.
const TEXEL_IN_PIXELS: f32 = 0.75;
/// The side of the texture whose layout gives the density. Another side changes only the gaps between its charts.
const TRIAL_SIDE: u32 = 2048;
/// glTF's filters LINEAR_MIPMAP_LINEAR and LINEAR. Both take as many bytes of a file.
const TRILINEAR: &[u8] = b"\"minFilter\":9987";
const BILINEAR: &[u8] = b"\"minFilter\":9729";

/// How long the side of the whole texture is on the mesh.
fn span(mesh: &Mesh, uvs: &UvMap) -> f32 {
    let corners = mesh.triangles().iter().map(|triangle| triangle.map(|corner| mesh.positions()[corner as usize]));
    let area: f32 = corners.map(|[a, b, c]| (b - a).cross(c - a).length()).sum();
    (area / uvs.corners().iter().map(|&[a, b, c]| (b - a).perp_dot(c - a).abs()).sum::<f32>()).sqrt()
}

impl Bench<'_> {
    /// The scene's view of that texture: with its MIP levels, and without them, which is as sharp as the cache.
    pub(super) fn baked_pictures(&self, document: &mut Document) -> Result<[Picture; 2]> {
        let (scene, path) = (&document.scene, self.folder.path().join("baked.glb"));
        let camera = scene.camera.unwrap_or_else(|| scene.framing(SIZE.x as f32 / SIZE.y as f32));
        let seen = scene.pick(camera.position, camera.target - camera.position).map_or(camera.target, |pick| pick.seen);
        let height = match camera.projection {
            Projection::Perspective(degrees) => {
                2.0 * (degrees / 2.0).to_radians().tan() * camera.position.distance(seen)
            }
            Projection::Orthographic(height) => height,
            _ => return Err(Error::Invalid("the camera has an unknown projection".into())),
        };
        let texel = TEXEL_IN_PIXELS * height / SIZE.y as f32;
        let size = (span(&scene.mesh, &UvMap::unwrap(&scene.mesh, TRIAL_SIDE)?) / texel).round() as u32;
        let baking = Baking::atlas(&path, size.clamp(1, 8192));
        let textures = baking.draw(document, self.device)?;
        baking.write(document, &textures)?;

        let draw = || {
            let mut baked = bare_mesh(Source::File(path.clone()))?.scene;
            (baked.camera, baked.shading, baked.background) = (Some(camera), Shading::Unlit, Vec4::ZERO);
            self.draw(&mut baked, &RenderOptions::new(SIZE))
        };
        let filtered = draw()?;
        let mut bytes = fs::read(&path).map_err(|error| Error::file(&path, error))?;
        let Some(start) = bytes.windows(TRILINEAR.len()).position(|own| own == TRILINEAR) else {
            return Err(Error::file(&path, "it has no trilinear sampler"));
        };
        bytes[start..][..BILINEAR.len()].copy_from_slice(BILINEAR);
        fs::write(&path, bytes).map_err(|error| Error::file(&path, error))?;
        Ok([filtered, draw()?])
    }
}
