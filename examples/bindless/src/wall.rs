//! A wall with something of each kind that reads the store in its own way.

use std::ops::RangeInclusive;
use std::sync::Arc;

use texsprite::glam::{UVec2, Vec3, Vec4, vec3, vec4};
use texsprite::octree::{Fill, Marble, OctreeLayer, OctreeOptions};
use texsprite::scene::Scene;
use texsprite::sprites::{
    BlockFormat, CompressedPicture, LayerOptions, Maps, Pattern, Projector, Scatter, Sprite, Texture,
};
use texsprite::surface::Mesh;

use crate::Result;

/// A compressed pattern of two by two blocks: green and yellow in turn.
fn chequers() -> Result<Pattern> {
    // A BC1 block has two colours of 5, 6 and 5 bits, and then two bits for each texel. Zeros choose the first.
    let [green, yellow] = [0x07e0u64, 0xffe0].map(u64::to_le_bytes);
    let blocks = CompressedPicture::new(BlockFormat::Bc1, UVec2::splat(8), 1, [green, yellow, yellow, green].concat())?;
    Ok(Pattern::new(&Maps::from(Texture::from(blocks)))?)
}

fn scatter(
    scene: &mut Scene,
    name: &str,
    count: usize,
    size: RangeInclusive<f32>,
    tint: [Vec4; 2],
) -> Result<Vec<Sprite>> {
    let (pattern, mut scatter) = (scene.patterns.add(name, Pattern::builtin(name)?)?, Scatter::new(count));
    (scatter.size, scatter.tint) = (Some(size), tint);
    Ok(scatter.place(&scene.mesh, &scene.patterns, &[pattern])?)
}

/// From the bottom up: paint, specks that need the tree's MIP levels, and gears under a compressed pattern.
pub fn scene() -> Result<Scene> {
    let mut scene = Scene::new(Arc::new(Mesh::builtin("plane")?));
    scene
        .layers
        .push(OctreeLayer::new(scene.mesh.clone(), OctreeOptions::new(256), Fill::Marble(Marble::default()))?.into());

    let mut specks =
        scatter(&mut scene, "disc", 60_000, 0.002..=0.006, [vec4(0.0, 0.05, 0.4, 1.0), vec4(0.0, 0.3, 0.5, 1.0)])?;
    specks.retain(|speck| speck.center.y < -0.5);
    let gears = scatter(&mut scene, "gear", 40, 0.15..=0.35, [vec4(0.9, 0.55, 0.15, 1.0), vec4(0.55, 0.1, 0.05, 1.0)])?;
    let mut decals: Vec<Sprite> = gears.into_iter().map(|gear| gear.with_projector(Projector::SURFACE)).collect();
    decals.push(Sprite::facing(scene.patterns.add("chequers", chequers()?)?, vec3(0.5, 0.5, 0.0), Vec3::Z, 0.5, 0.0));
    for sprites in [specks, decals] {
        let mut layer = scene.new_layer(LayerOptions::default())?;
        layer.insert_all(&scene.patterns, &sprites)?;
        scene.layers.push(layer.into());
    }
    Ok(scene)
}
