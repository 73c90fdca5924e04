//! Covering a mesh with evenly spread sprites.

use super::call::{Growable, Outcome, TexspriteResult, call, invalid, read, slice, write};
use super::context::{TexspriteContext, in_steps};
use super::layer::TexspriteLayer;
use super::parts::TexspriteParts;
use super::pattern::TexspritePattern;
use super::sprite::TexspriteSprite;
use super::sprite_desc::projector;
use crate::sprites::{Projector, Scatter};
use crate::surface::{Bounds, Parts};

/// How to cover a layer's mesh with sprites at blue-noise points. A pair is a range, from its least value to its greatest.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteScatterDesc {
    pub struct_size: u32,
    /// How many sprites.
    pub count: u32,
    /// They show these equally often.
    pub patterns: *const TexspritePattern,
    pub pattern_count: usize,
    /// The same seed gives the same sprites. Default: 1.
    pub seed: u64,
    /// They lie on these, and keep to them. Default: all of the layer's.
    pub parts: TexspriteParts,
    /// Each sprite's longer side. Default: 0 and 0, so that `coverage` decides.
    pub size: [f32; 2],
    /// The sprites' total area over that of the surface that they may lie on. Default: 1.
    pub coverage: f32,
    /// The counter-clockwise turn from upright. Default: 0 and 360.
    pub degrees: [f32; 2],
    /// Each tint lies on the line between these two linear colours. Default: white.
    pub first_tint: [f32; 4],
    pub second_tint: [f32; 4],
    /// How deep a sprite's box is, over its longer side. Default: 1.
    pub depth: f32,
    /// As in a TexspriteSpriteDesc.
    pub projector: u32,
    pub projector_parameters: [f32; 4],
    /// Their centres lie in this box. Default: all zero, which is no limit.
    pub bounds_min: [f32; 3],
    pub bounds_max: [f32; 3],
    /// The angles between `up` and the fronts of the triangles that they lie on, in degrees. Defaults: 0 and 180, and +y.
    pub slopes: [f32; 2],
    pub up: [f32; 3],
}

// SAFETY: it holds numbers, and a pointer that may be null.
unsafe impl Growable for TexspriteScatterDesc {}

impl TexspriteScatterDesc {
    fn scatter(&self) -> Outcome<Scatter> {
        let range = |[low, high]: [f32; 2]| low..=high;
        let bounds = Bounds { min: self.bounds_min.into(), max: self.bounds_max.into() };
        Ok(Scatter {
            count: self.count as usize,
            seed: self.seed,
            size: (self.size != [0.0; 2]).then(|| range(self.size)),
            coverage: self.coverage,
            degrees: range(self.degrees),
            tint: [self.first_tint.into(), self.second_tint.into()],
            depth: self.depth,
            projector: projector(self.projector, self.projector_parameters)?,
            parts: self.parts.into(),
            bounds: ([self.bounds_min, self.bounds_max] != [[0.0; 3]; 2]).then_some(bounds),
            slopes: range(self.slopes),
            up: self.up.into(),
        })
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_scatter_desc_init(desc: *mut TexspriteScatterDesc, size: usize) -> TexspriteResult {
    let Scatter { seed, coverage, degrees, tint, depth, slopes, up, .. } = Scatter::new(0);
    let made = TexspriteScatterDesc {
        seed,
        coverage,
        degrees: degrees.into_inner().into(),
        first_tint: tint[0].into(),
        second_tint: tint[1].into(),
        depth,
        projector: Projector::Parallel.to_numbers().0,
        slopes: slopes.into_inner().into(),
        up: up.into(),
        ..Default::default()
    };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, made) })
}

/// Adds the description's `count` sprites to a layer on a mesh, as texsprite_sprite_add_all does. `sprites` gets as many
/// handles, or may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_scatter(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteScatterDesc,
    sprites: *mut TexspriteSprite,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    in_steps(context, |shared| unsafe {
        let desc = read("desc", desc)?;
        let (mut scatter, handles) = (desc.scatter()?, slice("patterns", desc.patterns, desc.pattern_count)?);
        let (mesh, patterns, choices) = shared.lock(|context| {
            let (_, layer) = context.sprite_layer(layer.id)?;
            let mesh = layer.surface().cloned().ok_or_else(|| invalid("scattering needs a layer on a mesh".into()))?;
            if scatter.parts == Parts::ALL {
                scatter.parts = layer.options().parts;
            }
            let choices = handles.iter().map(|&handle| context.pattern(handle)).collect::<Outcome<Vec<_>>>()?;
            Ok((mesh, context.patterns.fork(), choices))
        })?;
        shared.add_all(layer, scatter.place(&mesh, &patterns, &choices)?, sprites)
    })
}
