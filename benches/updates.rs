//! What the compute passes cost and give, each against its alternative in the same run.

use std::f32::consts::TAU;
use std::sync::Arc;
use std::time::Instant;

use texsprite::glam::{Mat3, Vec2, Vec3, Vec4};
use texsprite::render::{Device, DeviceOptions, FrameStats, RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene, Shading};
use texsprite::sprites::{LayerOptions, Pattern, Scatter, Sprite, SpriteLayer, Wave};
use texsprite::surface::Mesh;
use texsprite::{Picture, Result};

const COUNT: usize = 100_000;
const ROUNDS: usize = 41;

fn main() -> Result<()> {
    let device = Device::new(&DeviceOptions::default())?;
    println!("{} ({}), {COUNT} sprites", device.info().name, device.info().driver);
    animation(&device)?;
    edit(&device)?;
    quality(&device)?;
    device.close()
}

/// Sprites of random colours that cover a mesh twice over.
fn covered(mesh: &str, pattern: &str) -> Result<(Scene, Vec<Sprite>)> {
    let mut scene = Scene::new(Arc::new(Mesh::builtin(mesh)?));
    (scene.shading, scene.base_color) = (Shading::Unlit, Some(Vec4::W));
    let pattern = scene.patterns.add(pattern, Pattern::builtin(pattern)?)?;
    let mut scatter = Scatter::new(COUNT);
    scatter.coverage = 2.0;
    let mut sprites = scatter.place(&scene.mesh, &scene.patterns, &[pattern])?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        sprite.tint = Vec3::from([1, 2, 4].map(|bit| (number & bit).min(1) as f32)).extend(1.0);
    }
    Ok((scene, sprites))
}

fn build(scene: &mut Scene, sprites: &[Sprite]) -> Result<()> {
    scene.layers = vec![SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default())?.into()];
    scene.layers[0].as_sprites_mut()?.insert_all(&scene.patterns, sprites).map(drop)
}

fn renderer(device: &Device, side: u32, filter: bool, samples: u32) -> Result<Renderer<'_>> {
    let mut options = RenderOptions::new([side; 2].into());
    (options.timed, options.filter, options.samples) = (true, filter, samples);
    Renderer::new(device, &options)
}

/// The device's time for all passes but the drawing.
fn update_ms(frame: &FrameStats) -> f64 {
    frame.timings.iter().flat_map(|timings| &timings.passes).filter(|(name, _)| *name != "draw").map(|(_, ms)| ms).sum()
}

fn ms_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The CPU's side gets the best that it could do: it edits no tree, keeps each sprite's inverse
/// frame, and writes finished records. One copy in memory stands for the transfer.
fn animation(device: &Device) -> Result<()> {
    let (mut scene, mut sprites) = covered("sphere", "disc")?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        let rate = 0.2 + (number % 97) as f64 / 50.0;
        sprite.animation.spin_degrees_per_second = 90.0 * rate;
        sprite.animation.pulse = Wave::new(0.2, rate, 0.1);
        sprite.animation.oscillation = Wave::new(Vec2::X * 0.3, rate / 2.0, 0.0);
    }
    build(&mut scene, &sprites)?;
    let compact = |sprite: &Sprite| {
        let rates = [
            sprite.animation.spin_degrees_per_second / 360.0,
            sprite.animation.pulse.hertz,
            sprite.animation.oscillation.hertz,
        ];
        (
            Mat3::from_cols(sprite.l, sprite.h, sprite.n).inverse().transpose(),
            sprite.n.normalize(),
            sprite.center,
            sprite.l * 0.3,
            rates,
        )
    };
    let rest: Vec<_> = sprites.iter().map(compact).collect();
    let [mut records, mut on_device] = [(); 2].map(|()| vec![[Vec4::ONE; 4]; COUNT]);

    let mut renderer = renderer(device, 8, false, 1)?;
    let (mut by_pass, mut by_cpu, mut uploaded) = (Vec::new(), Vec::new(), 0);
    for round in 0..ROUNDS {
        let time = round as f64 / 60.0;
        scene.set_time(time)?;
        let frame = renderer.draw(&mut scene)?;
        by_pass.push(update_ms(&frame));
        uploaded = frame.update.uploaded_bytes;

        let start = Instant::now();
        // The records are written straight into what stands for the staging buffer.
        for (record, &(rows, axis, center, travel, rates)) in records.iter_mut().zip(&rest) {
            let [spin, pulse, sway] = rates.map(|rate| (rate * time).fract() as f32 * TAU);
            let (rows, shrink) =
                (Mat3::from_axis_angle(axis, spin) * rows, 1.0 / (1.0 + 0.2 * (pulse + 0.1 * TAU).sin()));
            let center = center + travel * sway.sin();
            *record = [
                (rows.x_axis * shrink).extend(center.x),
                (rows.y_axis * shrink).extend(center.y),
                rows.z_axis.extend(center.z),
                Vec4::ONE,
            ];
        }
        on_device.copy_from_slice(&records);
        std::hint::black_box(&mut on_device);
        by_cpu.push(ms_since(start));
    }
    let ratio = median(by_cpu.iter().zip(&by_pass).map(|(cpu, pass)| cpu / pass).collect());
    println!(
        "animation: compute {:.2} ms and {uploaded} B a frame; CPU and upload {:.2} ms; {ratio:.2} times as fast",
        median(by_pass),
        median(by_cpu)
    );
    Ok(())
}

/// Wall-clock time of an edit and the frame that follows, less that of a frame without one.
fn edit(device: &Device) -> Result<()> {
    let (mut scene, sprites) = covered("sphere", "disc")?;
    let mut renderer = renderer(device, 8, true, 1)?;
    let mut timed = |scene: &mut Scene, change: &dyn Fn(&mut Scene) -> Result<()>| {
        let start = Instant::now();
        change(scene)?;
        let frame = renderer.draw(scene)?;
        let (changed, start) = (ms_since(start), Instant::now());
        renderer.draw(scene).map(|_| (changed - ms_since(start), frame.update))
    };
    let rebuilds = (0..3).map(|_| timed(&mut scene, &|scene| build(scene, &sprites))).collect::<Result<Vec<_>>>()?;
    let ids: Vec<_> = scene.layers[0].as_sprites()?.sprites().map(|(id, _)| id).collect();
    let moved = |round: usize| {
        timed(&mut scene, &|scene| {
            scene.layers[0].as_sprites_mut()?.update(&scene.patterns, ids[round], sprites[COUNT - 1 - round]).map(drop)
        })
    };
    let edits = (0..ROUNDS).map(moved).collect::<Result<Vec<_>>>()?;
    let [rebuild, edit] = [("rebuild", rebuilds), ("one move", edits)].map(|(name, runs)| {
        let (ms, last) = (median(runs.iter().map(|run| run.0).collect()), runs[runs.len() - 1].1);
        println!("{name}: {ms:.2} ms, {} B uploaded, {} tiles filtered", last.uploaded_bytes, last.filtered_cells);
        ms
    });
    let stats = scene.layers[0].as_sprites()?.stats();
    println!(
        "one move is {:.3}% of a rebuild; structure {} B, MIP levels {} B",
        100.0 * edit / rebuild,
        stats.structure_bytes,
        stats.filter_bytes
    );
    Ok(())
}

fn linear(picture: &Picture) -> Vec<f64> {
    let decode = |code: f64| if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) };
    picture.pixels().iter().flat_map(|pixel| &pixel[..3]).map(|&code| decode(f64::from(code) / 255.0)).collect()
}

fn mean_square(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    (values.len() as f64).recip() * values.map(|value| value * value).sum::<f64>()
}

/// A camera drifts a tenth of a pixel a frame. Flicker is the change of the error between frames.
fn quality(device: &Device) -> Result<()> {
    const SIDE: u32 = 24;
    let (mut scene, sprites) = covered("plane", "square")?;
    build(&mut scene, &sprites)?;
    let mut renderers =
        [renderer(device, SIDE, true, 1)?, renderer(device, SIDE, false, 1)?, renderer(device, SIDE, false, 256)?];
    for width in [4.0, 3.0, 2.0, 1.0, 0.5, 0.19, 0.12] {
        let pixel = 2.0 * sprites[0].l.length() / width;
        let mut frames = Vec::new();
        for frame in 0..6 {
            let target = Vec3::new(0.08, 0.06, 0.0) * pixel * frame as f32;
            scene.camera = Some(Camera::new(target + Vec3::Z, target, Projection::Orthographic(pixel * SIDE as f32)));
            frames.push(
                renderers
                    .iter_mut()
                    .map(|renderer| renderer.render(&mut scene).map(|picture| linear(&picture)))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        let [on, off] = [0, 1].map(|way| {
            let errors: Vec<f64> = frames
                .iter()
                .flat_map(|frame| frame[way].iter().zip(&frame[2]).map(|(found, truth)| found - truth))
                .collect();
            let bias = errors.iter().sum::<f64>() / frames.iter().flat_map(|frame| &frame[2]).sum::<f64>();
            let flicker =
                mean_square(errors.iter().zip(&errors[frames[0][0].len()..]).map(|(before, after)| after - before))
                    .sqrt();
            format!(
                "{:.1} dB, mean {:+.1}%, flicker {flicker:.3}",
                -10.0 * mean_square(errors.iter().copied()).log10(),
                100.0 * bias
            )
        });
        println!("sprites {width} px wide: filtered {on}; unfiltered {off}");
    }
    Ok(())
}
