//! Going through the sprites at a point, and shading them by their tags: see glsl/examples/shading.frag.

mod common;

use texsprite::glam::{EulerRot, Mat4, vec4};
use texsprite::sprites::{Blend, Pattern, Projector, Scatter};

fn main() -> texsprite::Result<()> {
    let mut scene = common::scene("cube")?;
    scene.instances = vec![Mat4::from_euler(EulerRot::XYZ, 0.5, 0.6, 0.0).into()];
    let square = scene.patterns.add("square", Pattern::builtin("square")?)?;
    let mut scatter = Scatter::new(40);
    (scatter.projector, scatter.tint) = (Projector::SURFACE, [vec4(0.9, 0.05, 0.03, 1.0), vec4(0.0, 0.35, 0.8, 1.0)]);
    let mut sprites = scatter.place(&scene.mesh, &scene.patterns, &[square])?;
    (0..).zip(&mut sprites).for_each(|(number, sprite)| sprite.tag = 1 + number % 4);
    scene.add_layer(Blend::Over.into(), &sprites)?;
    // SAFETY: the shader is built on renderer.glsl.
    unsafe { common::draw(&mut scene, "shading.frag", "custom_shading.png") }
}
