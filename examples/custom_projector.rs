//! A projector of your own, which bends patterns into rings: see glsl/examples/projector.frag.

mod common;

use texsprite::glam::{Vec3, vec4};
use texsprite::sprites::{Blend, Pattern, Projector, Sprite};

fn main() -> texsprite::Result<()> {
    let mut scene = common::scene("sphere")?;
    let gear = scene.patterns.add("gear", Pattern::builtin("gear")?)?;
    let ring = |size: f32, inner_radius: f32, repeats: f32| {
        let projector = Projector::Custom { parameters: [inner_radius, repeats, 0.0, 0.0] };
        Sprite::facing(gear, Vec3::Z * 0.8, Vec3::Z, size, 0.0).with_projector(projector)
    };
    let sprites = [ring(1.7, 0.66, 16.0).with_tint(vec4(1.0, 0.65, 0.2, 1.0)), ring(1.08, 0.42, 8.0)];
    scene.add_layer(Blend::Over.into(), &sprites)?;
    // SAFETY: the shader is built on renderer.glsl.
    unsafe { common::draw(&mut scene, "projector.frag", "custom_projector.png") }
}
