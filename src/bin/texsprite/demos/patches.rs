//! The patch paper's scene: a steep plane of 51,200² texels.

use texsprite::Result;
use texsprite::glam::{Vec2, Vec3, vec3};
use texsprite::scene::{Camera, Document, PatchSource, PatternSource, Photograph, Projection, Shading, Source};

use super::common::BACKGROUND;
use crate::documents::bare_mesh;

const TEXELS: f32 = 51_200.0;

pub fn patches(sample: &PatternSource, progress: &(dyn Fn(f32) + Sync)) -> Result<Document> {
    let mut document = bare_mesh(Source::from("builtin:plane"))?;
    let layer = document.add_patches(photograph(sample)?, Default::default(), progress)?;
    let mut options = *layer.options();
    options.repeat = Vec2::splat(TEXELS) / layer.set().size().as_vec2();
    layer.set_options(options)?;

    let mut camera = Camera::new(vec3(0.0, -1.0, 0.04), vec3(0.0, -0.905, 0.0), Projection::Perspective(50.0));
    camera.up = Vec3::Z;
    let scene = &mut document.scene;
    (scene.camera, scene.shading, scene.background) = (Some(camera), Shading::Unlit, BACKGROUND);
    Ok(document)
}

/// A sample's colour and normals, cut up as its size allows.
pub fn photograph(sample: &PatternSource) -> Result<PatchSource> {
    let color = sample.color.clone().ok_or_else(|| texsprite::Error::Invalid("the sample has no colour".into()))?;
    let mut photograph = Photograph::new(color);
    photograph.normal = sample.normal.clone();
    let texels = sample.maps()?.decoded()?.color.as_ref().map_or(0, |color| color.size().element_product());
    photograph.preparation.patches = photograph.preparation.patches.min((texels / 512).max(1));
    Ok(PatchSource::Photograph(photograph))
}
