//! A blend operator of your own, under which overlapping sprites cancel: see glsl/examples/blend.frag.

mod common;

use texsprite::glam::vec4;
use texsprite::sprites::{Blend, Pattern, Scatter};

fn main() -> texsprite::Result<()> {
    let mut scene = common::scene("torus")?;
    let square = scene.patterns.add("square", Pattern::builtin("square")?)?;
    let mut scatter = Scatter::new(160);
    (scatter.coverage, scatter.tint) = (1.5, [vec4(0.95, 0.4, 0.05, 1.0), vec4(0.9, 0.9, 0.6, 1.0)]);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[square])?;
    scene.add_layer(Blend::Custom.into(), &sprites)?;
    // SAFETY: the shader is built on renderer.glsl.
    unsafe { common::draw(&mut scene, "blend.frag", "custom_blend.png") }
}
