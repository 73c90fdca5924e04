//! The report's marble octree, and the chapter's running liquid.

use texsprite::Result;
use texsprite::glam::{Vec3, vec4};
use texsprite::octree::{Fill, Liquid, LiquidLayer, Marble, OctreeLayer, OctreeOptions, Pour};
use texsprite::scene::Document;
use texsprite::surface::SurfacePoint;

use super::common::{BACKGROUND, spread};

pub fn octree(document: &mut Document) -> Result<()> {
    let scene = &mut document.scene;
    let layer = OctreeLayer::new(scene.mesh.clone(), OctreeOptions::new(512), Fill::Marble(Marble::default()))?;
    scene.layers.push(layer.into());
    (scene.roughness, scene.metalness, scene.background) = (Some(0.25), Some(0.0), BACKGROUND);
    Ok(())
}

pub fn liquid(document: &mut Document) -> Result<()> {
    const CELLS: f32 = 70_000.0;
    const SPRINGS: usize = 12;
    let scene = &mut document.scene;
    let (bounds, area) = (scene.mesh.bounds(), scene.mesh.area() as f32);
    let (longest, camera) = ((bounds.max - bounds.min).max_element(), scene.framing(4.0 / 3.0));
    let resolution = (longest * (CELLS / area).sqrt()).clamp(16.0, 1024.0) as u32;
    let mut liquid = Liquid::default();
    (liquid.gravity, liquid.head_start) = (-camera.up, 300);
    let mut layer = LiquidLayer::new(scene.mesh.clone(), OctreeOptions::new(resolution), liquid)?;

    // High up, on slopes that face the camera.
    let toward: Vec3 = (camera.position - camera.target).normalize();
    let merit = |point: &SurfacePoint| {
        let facing = point.normal.dot(camera.up).min(point.normal.dot(toward) + 0.2);
        facing + 0.6 * (point.position - bounds.center()).dot(camera.up + toward) / longest
    };
    let mut points = scene.mesh.spread_points(90, 0)?;
    points.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    for (number, point) in points.iter().take(SPRINGS).enumerate() {
        let mut pour = Pour::new(point.position, (3.0 + 3.0 * spread(number)) * longest / resolution as f32, 0.06);
        (pour.start, pour.steps) = (Some(0), 1200);
        layer.pour(pour)?;
    }
    scene.layers.push(layer.into());
    (scene.base_color, scene.roughness, scene.background) = (Some(vec4(0.75, 0.73, 0.68, 1.0)), Some(0.6), BACKGROUND);
    scene.set_time(0.0)
}
