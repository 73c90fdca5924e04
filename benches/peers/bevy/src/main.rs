//! Draws a texsprite scene of plain sprites with Bevy's clustered decals, unlit and offscreen.
//!
//! `bevy-peer SCENE REFERENCE.png OUT.png FRAMES` prints the milliseconds of a frame with and without the decals, from
//! the start of the update until the device is done, and how near each picture is to the reference.

use std::error::Error;
use std::path::Path;
use std::sync::mpsc;
use std::time::Instant;

use bevy::asset::RenderAssetUsages;
use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::ClusteredDecal;
use bevy::light::cluster::{ClusterConfig, ClusterFarZMode, ClusterZConfig, GlobalClusterSettings};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::render_resource::{Extent3d, PollType, TextureDimension, TextureFormat};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use image::RgbaImage;
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Tiles across, and slices. Bevy allows 4,096 clusters.
const GRIDS: [[u32; 2]; 10] = [[4, 4], [8, 4], [8, 16], [16, 2], [16, 8], [16, 21], [24, 9], [32, 5], [48, 2], [72, 1]];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, reference, output, frames] = arguments.as_slice() else {
        return Err("usage: bevy-peer SCENE REFERENCE.png OUT.png FRAMES".into());
    };
    let (scene, folder): (Value, _) =
        (serde_json::from_slice(&std::fs::read(path)?)?, Path::new(path).with_file_name(""));
    let (reference, frames) = (image::open(reference)?.into_rgba8(), frames.parse()?);

    let mut app = App::new();
    let window =
        WindowPlugin { primary_window: None, exit_condition: bevy::window::ExitCondition::DontExit, ..default() };
    app.add_plugins(
        DefaultPlugins.set(window).set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() }),
    );
    app.finish();
    app.cleanup();
    let mut settings = app.world_mut().resource_mut::<GlobalClusterSettings>();
    if !settings.clustered_decals_are_usable {
        return Err("Bevy has no clustered decals on this driver: lavapipe needs Mesa 25".into());
    }
    // On the CPU it is faster, and on the device it draws no decals under a perspective camera.
    settings.gpu_clustering = None;
    settings.view_cluster_bindings_max_indices = usize::MAX;

    let (camera, target, depths) = add_view(app.world_mut(), &scene, &folder, reference.dimensions().into())?;
    let configure = |app: &mut App, [tiles, slices]: [u32; 2]| {
        let first_slice_depth = depths[0] + (depths[1] - depths[0]) / slices as f32;
        app.world_mut().entity_mut(camera).insert(ClusterConfig::XYZ {
            dimensions: UVec3::new(tiles, tiles * reference.height() / reference.width(), slices),
            z_config: ClusterZConfig { first_slice_depth, far_z_mode: ClusterFarZMode::Constant(depths[1]) },
            dynamic_resizing: false,
        });
    };
    configure(&mut app, GRIDS[0]);
    median_ms(&mut app, 10)?;
    let (empty_ms, empty) = (median_ms(&mut app, frames)?, picture(&mut app, &target)?);

    add_decals(app.world_mut(), &scene, &folder)?;
    let (count, mut best) = (scene["layers"][0]["sprites"].as_array().map_or(0, Vec::len), (f64::INFINITY, GRIDS[0]));
    // Coarse grids would take minutes for each frame of many decals.
    for grid in GRIDS.into_iter().filter(|[tiles, slices]| count <= 100 * (tiles * tiles * slices) as usize) {
        configure(&mut app, grid);
        let ms = median_ms(&mut app, 3)?;
        best = if ms < best.0 { (ms, grid) } else { best };
    }
    configure(&mut app, best.1);
    let (frame_ms, full) = (median_ms(&mut app, frames)?, picture(&mut app, &target)?);
    full.save(output)?;
    let adapter = app.world().resource::<RenderAdapterInfo>();
    let (psnr, empty_psnr) = (psnr(&full, &reference), psnr(&empty, &reference));
    let (device, driver) = (&adapter.name, &adapter.driver_info);
    println!(
        "{}",
        json!({"device": device, "driver": driver, "frame_ms": frame_ms, "empty_ms": empty_ms, "grid": best.1, "psnr": psnr, "empty_psnr": empty_psnr})
    );
    Ok(())
}

fn vector(value: &Value) -> Vec3 {
    Vec3::from([0, 1, 2].map(|part| value[part].as_f64().unwrap_or_default() as f32))
}

/// The mesh and the camera. It returns that, its picture, and the depths that the mesh lies between.
fn add_view(world: &mut World, scene: &Value, folder: &Path, size: UVec2) -> Result<(Entity, Handle<Image>, [f32; 2])> {
    let (models, _) = tobj::load_obj(folder.join(scene["mesh"].as_str().ok_or("no mesh")?), &tobj::GPU_LOAD_OPTIONS)?;
    let model = &models.first().ok_or("the mesh is empty")?.mesh;
    let positions: Vec<[f32; 3]> = model.positions.as_chunks().0.to_vec();
    let (lens, eye) = (&scene["camera"], vector(&scene["camera"]["position"]));
    let place = Transform::from_translation(eye).looking_at(vector(&lens["target"]), Vec3::Y);
    let depths = positions.iter().map(|&at| place.forward().dot(Vec3::from(at) - eye));
    let depths = depths.fold([f32::MAX, 0.0], |[near, far], depth| [depth.min(near), depth.max(far)]);
    let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_indices(Indices::U32(model.indices.clone()))
        .with_computed_normals();
    let base_color = LinearRgba::from_vec3(vector(&scene["base_color"])).into();
    let material = world.add_asset(StandardMaterial { base_color, unlit: true, ..default() });
    let mesh = world.add_asset(mesh);
    world.spawn((Mesh3d(mesh), MeshMaterial3d::<StandardMaterial>(material)));

    let target = world.add_asset(Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None));
    let fov = lens["fov_y_degrees"].as_f64().ok_or("the camera is no perspective")?.to_radians() as f32;
    let projection = Projection::Perspective(PerspectiveProjection {
        fov,
        near: depths[0] / 2.0,
        far: depths[1] * 2.0,
        ..default()
    });
    let camera = Camera { clear_color: Color::BLACK.into(), ..default() };
    let plain = (Msaa::Off, Tonemapping::None, DebandDither::Disabled);
    let camera = world.spawn((
        Camera3d::default(),
        camera,
        RenderTarget::Image(target.clone().into()),
        projection,
        place,
        plain,
    ));
    Ok((camera.id(), target, depths))
}

fn add_decals(world: &mut World, scene: &Value, folder: &Path) -> Result<()> {
    let file = scene["patterns"].as_object().and_then(|patterns| patterns.values().next()?["color"].as_str());
    let pattern = image::open(folder.join(file.ok_or("no pattern")?))?.into_rgba8();
    let size = Extent3d { width: pattern.width(), height: pattern.height(), depth_or_array_layers: 1 };
    let pattern = Image::new(size, TextureDimension::D2, pattern.into_raw(), TextureFormat::Rgba8UnormSrgb, default());
    let decal = ClusteredDecal { base_color_texture: Some(world.add_asset(pattern)), ..default() };
    for sprite in scene["layers"][0]["sprites"].as_array().ok_or("no sprites")? {
        let [l, h, n] = ["l", "h", "n"].map(|axis| (2.0 * vector(&sprite[axis])).extend(0.0));
        world.spawn((
            decal.clone(),
            Transform::from_matrix(Mat4::from_cols(l, h, n, vector(&sprite["center"]).extend(1.0))),
        ));
    }
    Ok(())
}

/// After two frames that are not counted.
fn median_ms(app: &mut App, frames: usize) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..frames + 2 {
        let start = Instant::now();
        app.update();
        app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely())?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    times[2..].sort_by(f64::total_cmp);
    Ok(times[2 + frames / 2])
}

fn picture(app: &mut App, target: &Handle<Image>) -> Result<RgbaImage> {
    let (sender, receiver) = mpsc::channel();
    let send = move |shot: On<ScreenshotCaptured>| drop(sender.send(shot.image.clone()));
    app.world_mut().spawn(Screenshot::image(target.clone())).observe(send);
    for _ in 0..20 {
        median_ms(app, 1)?;
        if let Ok(image) = receiver.try_recv() {
            return Ok(RgbaImage::from_raw(image.width(), image.height(), image.data.unwrap_or_default())
                .ok_or("a short picture")?);
        }
    }
    Err("Bevy gave no picture".into())
}

fn psnr(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let sum: f64 = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (65025.0 * 0.75 * a.len() as f64 / sum.max(1.0)).log10()
}
