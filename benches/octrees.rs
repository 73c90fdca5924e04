//! How a colour octree's build, memory, dabs and file grow with its resolution.
//! `cargo bench --bench octrees -- MESH`; the default is builtin:knot.

use std::sync::Arc;
use std::time::Instant;

use texsprite::Result;
use texsprite::glam::{UVec2, Vec4};
use texsprite::octree::{Fill, Marble, OctreeLayer, OctreeOptions, Stroke};
use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
use texsprite::scene::{Scene, Source};

const DABS: usize = 200;
/// A dab's radius.
const CELLS: f32 = 8.0;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<()> {
    let name = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let mesh = Arc::new(Source::from(name.as_deref().unwrap_or("builtin:knot")).mesh()?);
    let (device, points) = (Device::new(&DeviceOptions::default())?, mesh.spread_points(DABS, 0)?);
    let mut options = RenderOptions::new(UVec2::ONE);
    options.timed = true;
    println!(
        "{}; {} triangles; dabs of {CELLS} cells' radius, medians of {DABS}",
        device.info().name,
        mesh.triangles().len()
    );
    println!("resolution  build s  times      MB  times  file MB  dab CPU µs  dab device µs  dab bytes");
    let mut last = None;
    for resolution in [256, 512, 1024, 2048] {
        let start = Instant::now();
        let layer = OctreeLayer::new(mesh.clone(), OctreeOptions::new(resolution), Fill::Marble(Marble::default()))?;
        let (seconds, megabytes) = (start.elapsed().as_secs_f64(), layer.stats().structure_bytes as f64 / 1e6);
        let (file, mut scene, mut renderer) =
            (layer.to_bytes().len() as f64 / 1e6, Scene::new(mesh.clone()), Renderer::new(&device, &options)?);
        scene.layers.push(layer.into());
        renderer.draw(&mut scene)?;

        let radius = CELLS * (mesh.bounds().max - mesh.bounds().min).max_element() / resolution as f32;
        let mut costs = [const { Vec::new() }; 3];
        for point in &points {
            let start = Instant::now();
            scene.layers[0].as_octree_mut()?.paint(&Stroke::new(point.position, radius, Vec4::W))?;
            costs[0].push(start.elapsed().as_secs_f64() * 1e6);
            let stats = renderer.draw(&mut scene)?;
            let passes = stats.timings.iter().flat_map(|timings| &timings.passes);
            costs[1].push(passes.filter(|(name, _)| *name != "draw").map(|(_, ms)| ms * 1e3).sum());
            costs[2].push(stats.update.uploaded_bytes as f64);
        }
        let [cpu, gpu, bytes] = costs.map(median);
        let (slower, larger) =
            last.replace((seconds, megabytes)).map_or((1.0, 1.0), |last| (seconds / last.0, megabytes / last.1));
        println!(
            "{resolution:>10} {seconds:>8.2} {slower:>6.1} {megabytes:>7.1} {larger:>6.1} {file:>8.1} {cpu:>11.0} {gpu:>14.0} {bytes:>10.0}"
        );
    }
    Ok(())
}
