//! The scenes of the report's Figure 1, with the sprite counts of its Table 1, on any mesh; and
//! the drops of its section 9.1.

use std::f32::consts::TAU;

use texsprite::Result;
use texsprite::glam::{Vec3, vec3, vec4};
use texsprite::scene::{Document, Flow, PatternSource, Source};
use texsprite::sprites::{Blend, Flipbook, Lapping, PatternId, Projector, Scatter, Sprite};

use super::common::{BACKGROUND, patterns, spread};
use super::packing::{Packing, Spot};
use crate::lapped;

type Dress = fn(&mut Document) -> Result<()>;

/// Those after `lapped`, which need no sample.
pub const OTHERS: &[(&str, Dress)] = &[
    ("gears", gears),
    ("stars", stars),
    ("octree", super::octrees::octree),
    ("blobby", blobby),
    ("voronoi", voronoi),
    ("snake", super::snake::snake),
    ("drops", drops),
    ("liquid", super::octrees::liquid),
];

pub fn lapped(document: &mut Document, sample: PatternSource) -> Result<()> {
    lapped::add_layer(document, &[("patch".into(), sample)], (lapped::PATCHES, None), &Lapping::new(536))?;
    (document.scene.base_color, document.scene.background) = (Some(vec4(0.05, 0.04, 0.03, 1.0)), BACKGROUND);
    Ok(())
}

fn gears(document: &mut Document) -> Result<()> {
    const METALS: [Vec3; 3] = [vec3(1.0, 0.68, 0.2), vec3(0.85, 0.9, 1.0), vec3(1.0, 0.42, 0.22)];
    let kinds = [finished(document, "gear", 0.45, 0.8)?, finished(document, "pinion", 0.45, 0.8)?];
    // Teeth interlock, so gears may overlap by that much.
    let spots = Packing { count: 50, coverage: 0.75, reach: 0.92 }.on(&document.scene.mesh)?;
    let gear = |(number, spot): (usize, &Spot)| {
        let kind = kinds[usize::from(spot.radius < 0.8 * spots[0].radius)];
        let mut gear = spot.sprite(kind, TAU * spread(number)).with_tint(METALS[number % METALS.len()].extend(1.0));
        // Odd against even, and all rims at one speed.
        let speed = f64::from(40.0 * spots[0].radius / spot.radius).round();
        gear.animation.spin_degrees_per_second = if number % 2 == 0 { -speed } else { speed };
        gear
    };
    let sprites: Vec<Sprite> = spots.iter().enumerate().map(gear).collect();
    finish(document, vec3(0.02, 0.07, 0.095), Blend::Over, &sprites)
}

fn stars(document: &mut Document) -> Result<()> {
    const LIGHTS: [Vec3; 3] = [vec3(2.4, 1.9, 0.8), vec3(1.3, 1.8, 2.6), vec3(2.3, 2.2, 2.0)];
    let frames = patterns(document, &["star0", "star1", "star2", "star3", "star4", "star5", "star6", "star7"])?;
    let twinkle = document.scene.patterns.flipbook(&frames)?;
    let spots = Packing { count: 69, coverage: 1.3, reach: 0.6 }.on(&document.scene.mesh)?;
    let star = |(number, spot): (usize, &Spot)| {
        let mut sprite = spot.sprite(frames[number % frames.len()], spread(number) - 0.5);
        sprite.animation.flipbook =
            Some(Flipbook::new(twinkle, 8.0 + (number % 5) as f64, (number % frames.len()) as f32));
        sprite.with_tint(LIGHTS[number % LIGHTS.len()].extend(1.0))
    };
    let sprites: Vec<Sprite> = spots.iter().enumerate().map(star).collect();
    finish(document, vec3(0.012, 0.022, 0.12), Blend::Over, &sprites)
}

fn blobby(document: &mut Document) -> Result<()> {
    const PAINTS: [Vec3; 4] =
        [vec3(0.8, 0.03, 0.05), vec3(0.95, 0.3, 0.01), vec3(0.65, 0.02, 0.25), vec3(0.95, 0.55, 0.02)];
    let blob = patterns(document, &["blob"])?[0];
    let spots = Packing { count: 136, coverage: 1.3, reach: 0.52 }.on(&document.scene.mesh)?;
    let paint =
        |(number, spot): (usize, &Spot)| spot.sprite(blob, 0.0).with_tint(PAINTS[number % PAINTS.len()].extend(1.0));
    let sprites: Vec<Sprite> = spots.iter().enumerate().map(paint).collect();
    finish(document, vec3(0.75, 0.73, 0.68), Blend::Blobby, &sprites)
}

fn voronoi(document: &mut Document) -> Result<()> {
    const GLAZES: [Vec3; 5] = [
        vec3(0.02, 0.45, 0.5),
        vec3(0.9, 0.6, 0.1),
        vec3(0.85, 0.2, 0.08),
        vec3(0.06, 0.2, 0.6),
        vec3(0.8, 0.78, 0.65),
    ];
    let cell = patterns(document, &["cell"])?;
    let mut scatter = Scatter::new(132);
    (scatter.coverage, scatter.depth, scatter.projector) = (4.0, 0.7, Projector::Surface { sub_sprites: 8 });
    let mut sprites = scatter.place(&document.scene.mesh, &document.scene.patterns, &cell)?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        let place = spread(number) * GLAZES.len() as f32;
        sprite.tint = (GLAZES[place as usize % GLAZES.len()] * (0.65 + 0.45 * place.fract())).extend(1.0);
    }
    finish(document, Vec3::splat(0.03), Blend::Voronoi, &sprites)
}

fn drops(document: &mut Document) -> Result<()> {
    let drop = [finished(document, "drop", 0.15, 0.0)?];
    let Document { scene, .. } = &*document;
    let side = (scene.mesh.area() as f32 / 350.0).sqrt();
    let mut scatter = Scatter::new(300);
    (scatter.size, scatter.depth) = (Some(0.5 * side..=1.1 * side), 0.5);
    scatter.tint = [vec4(0.35, 0.7, 1.2, 1.0), vec4(0.6, 0.95, 1.3, 1.0)];
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &drop)?;
    finish(document, vec3(0.3, 0.085, 0.04), Blend::Over, &sprites)?;
    let scene = &mut document.scene;
    scene.flows.push(Flow::new(&scene.layers, 0, Vec3::NEG_Y * 1.5 * side, 3.0)?);
    scene.set_time(0.0)
}

/// A built-in pattern with a roughness and a metalness of its own.
fn finished(document: &mut Document, name: &str, roughness: f32, metalness: f32) -> Result<PatternId> {
    let mut source = PatternSource::from(Source::Builtin(name.into()));
    (source.settings.roughness, source.settings.metalness) = (Some(roughness), Some(metalness));
    document.add_pattern(name, source)
}

fn finish(document: &mut Document, base: Vec3, blend: Blend, sprites: &[Sprite]) -> Result<()> {
    let scene = &mut document.scene;
    scene.add_layer(blend.into(), sprites)?;
    scene.base_color = Some(base.extend(1.0));
    scene.background = BACKGROUND;
    Ok(())
}
