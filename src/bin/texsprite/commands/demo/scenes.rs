//! The scenes of the report's Figure 1, with the sprite counts of its Table 1, on any mesh.

use texsprite::Result;
use texsprite::glam::{Vec3, Vec4, vec3, vec4};
use texsprite::scene::{Document, Source};
use texsprite::sprites::{Blend, Scatter, Sprite, SpriteLayer};

type Dress = fn(&mut Document) -> Result<()>;

pub const ALL: &[(&str, Dress)] = &[("gears", gears), ("stars", stars), ("blobby", blobby), ("voronoi", voronoi)];

const BACKGROUND: Vec4 = vec4(0.018, 0.02, 0.026, 1.0);

fn gears(document: &mut Document) -> Result<()> {
    const METALS: [Vec3; 3] = [vec3(1.0, 0.68, 0.2), vec3(0.85, 0.9, 1.0), vec3(1.0, 0.42, 0.22)];
    // Teeth interlock, so gears touch at this share of their radius.
    const PITCH: f32 = 0.92;
    let mut sprites = scatter(document, &["gear"], 50, 0.6)?;
    let pinion = document.add_pattern("pinion", Source::Builtin("pinion".into()))?;
    let usual = sprites[0].l.length();

    // Each gear in turn grows until it meets a neighbour.
    let mut radii = vec![0.55 * usual; sprites.len()];
    for (number, sprite) in sprites.iter().enumerate().cycle().take(8 * sprites.len()) {
        let neighbours =
            sprites.iter().zip(&radii).filter(|(other, _)| *other != sprite && other.n.dot(sprite.n) > 0.0);
        let room = neighbours.map(|(other, radius)| other.center.distance(sprite.center) / PITCH - radius);
        radii[number] = room.fold((1.15 * radii[number]).min(1.5 * usual), f32::min).max(0.4 * usual);
    }
    for (number, (sprite, radius)) in sprites.iter_mut().zip(radii).enumerate() {
        resize(sprite, radius / usual);
        sprite.tint = METALS[number % METALS.len()].extend(1.0);
        if radius < usual {
            sprite.pattern = pinion;
        }
    }
    finish(document, vec3(0.025, 0.085, 0.11), Blend::Over, &sprites)
}

fn stars(document: &mut Document) -> Result<()> {
    const LIGHTS: [Vec3; 3] = [vec3(2.4, 1.9, 0.8), vec3(1.3, 1.8, 2.6), vec3(2.3, 2.2, 2.0)];
    let frames = ["star0", "star1", "star2", "star3", "star4", "star5", "star6", "star7"];
    let mut sprites = scatter(document, &frames, 69, 1.3)?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        resize(sprite, 0.55 + 0.7 * spread(number));
        sprite.tint = LIGHTS[number % LIGHTS.len()].extend(1.0);
    }
    finish(document, vec3(0.012, 0.022, 0.12), Blend::Over, &sprites)
}

fn blobby(document: &mut Document) -> Result<()> {
    const PAINTS: [Vec3; 4] =
        [vec3(0.8, 0.03, 0.05), vec3(0.95, 0.3, 0.01), vec3(0.65, 0.02, 0.25), vec3(0.95, 0.55, 0.02)];
    let mut sprites = scatter(document, &["blob"], 136, 2.5)?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        resize(sprite, 0.6 + 0.7 * spread(number));
        sprite.tint = PAINTS[number % PAINTS.len()].extend(1.0);
    }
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
    let mut sprites = scatter(document, &["cell"], 132, 5.5)?;
    for (number, sprite) in sprites.iter_mut().enumerate() {
        let place = spread(number) * GLAZES.len() as f32;
        sprite.tint = (GLAZES[place as usize % GLAZES.len()] * (0.65 + 0.45 * place.fract())).extend(1.0);
    }
    finish(document, Vec3::splat(0.03), Blend::Voronoi, &sprites)
}

/// Sprites of one size that show the named built-in patterns.
fn scatter(document: &mut Document, names: &[&str], count: usize, coverage: f32) -> Result<Vec<Sprite>> {
    let add = |&name: &&str| document.add_pattern(name, Source::Builtin(name.into()));
    let choices = names.iter().map(add).collect::<Result<Vec<_>>>()?;
    let mut scatter = Scatter::new(count);
    scatter.coverage = coverage;
    scatter.place(&document.scene.mesh, &document.scene.patterns, &choices)
}

/// Numbers from 0 to 1 that never bunch: the golden ratio's sequence.
fn spread(number: usize) -> f32 {
    (number as f32 * 0.618_034).fract()
}

fn resize(sprite: &mut Sprite, factor: f32) {
    sprite.l *= factor;
    sprite.h *= factor;
    sprite.n *= factor;
}

fn finish(document: &mut Document, base: Vec3, blend: Blend, sprites: &[Sprite]) -> Result<()> {
    let scene = &mut document.scene;
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), blend.into())?;
    layer.insert_all(&scene.patterns, sprites)?;
    scene.layers.push(layer);
    scene.base_color = base.extend(1.0);
    scene.background = BACKGROUND;
    Ok(())
}
