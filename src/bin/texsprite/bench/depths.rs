//! The report's Figure 6: how deep a tree can be before lookups lose their precision.

use texsprite::glam::{UVec2, Vec3, Vec4, vec3};
use texsprite::render::{Device, RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene, Shading};
use texsprite::sprites::{LayerOptions, Pattern, Sprite};
use texsprite::surface::Mesh;
use texsprite::{Error, Result};

use super::report::Depth;

/// Each N, and the greatest depth that the report gives it.
const PUBLISHED: [(u32, u32); 3] = [(2, 19), (4, 9), (8, 6)];
/// Sprites along each side of the grid, and the pixels between two.
const SIDE: u32 = 16;
const PITCH: u32 = 16;
/// That distance, in a mesh from −1 to 1.
const STEP: f32 = 1.0 / (1 << 20) as f32;

/// Draws a grid of tiny sprites, each with a leaf and a colour of its own, and looks at each.
pub fn check(device: &Device) -> Result<Vec<Depth>> {
    // A square round the grid, and two points that make the tree's root two million times as wide as a sprite.
    let half = STEP * SIDE as f32;
    let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| vec3(x, y, 0.0) * half);
    let mesh = std::sync::Arc::new(Mesh::new(
        [&square[..], &[Vec3::NEG_ONE, Vec3::ONE]].concat(),
        vec![[0, 1, 2], [0, 2, 3]],
    )?);
    let places = || (0..SIDE * SIDE).map(|number| UVec2::new(number % SIDE, number / SIDE));
    let bits = |at: UVec2| [1, 2, 4].map(|bit| (1 + (at.x + 3 * at.y) % 7) & bit != 0);
    let check = |(node_size, published_depth): (u32, u32)| {
        let mut scene = Scene::new(mesh.clone());
        (scene.shading, scene.base_color) = (Shading::Unlit, Some(Vec4::W));
        scene.camera = Some(Camera::new(Vec3::Z * 2.0, Vec3::ZERO, Projection::Orthographic(half)));
        let pattern = scene.patterns.add("square", Pattern::builtin("square")?)?;
        let sprite = |at: UVec2| {
            let center = (at.as_vec2() + 0.5 - SIDE as f32 / 2.0).extend(0.0) * vec3(STEP, -STEP, 0.0);
            Sprite::facing(pattern, center, Vec3::Z, STEP / 2.0, 0.0)
                .with_tint(Vec3::from(bits(at).map(f32::from)).extend(1.0))
        };
        let mut options = LayerOptions::default();
        (options.node_size, options.max_overlap, options.filter) = (node_size.try_into()?, 1, false);
        scene.add_layer(options, &Vec::from_iter(places().map(sprite)))?;

        let picture = Renderer::new(device, &RenderOptions::new(UVec2::splat(SIDE * PITCH)))?.render(&mut scene)?;
        let shows = |at: UVec2, color: [bool; 3]| {
            picture.get(at.x, at.y).is_some_and(|pixel| pixel[..3] == color.map(|on| 255 * u8::from(on)))
        };
        let wrong =
            places().filter(|&at| !shows(at * PITCH + PITCH / 2, bits(at)) || !shows(at * PITCH, [false; 3])).count();
        let depth = scene.layers[0].as_sprites()?.stats().depth;
        if wrong > 0 {
            return Err(Error::Invalid(format!(
                "with N = {node_size}, {wrong} lookups at depth {depth} are wrong on this device"
            )));
        }
        Ok(Depth { node_size, published_depth, depth, lookups: places().count() })
    };
    PUBLISHED.into_iter().map(check).collect()
}
