//! Covering a document's mesh with a lapped texture, for `scatter` and `demo`.

use texsprite::scene::{Document, PatternSource};
use texsprite::sprites::{Cutout, Lapping, LayerOptions};
use texsprite::surface::Parts;
use texsprite::{Error, Result};

use crate::output::tell;

/// How many different patches are cut from a sample, unless the user says.
pub const PATCHES: usize = 6;
/// A patch takes this share of its sample's side, but no fewer texels than this if the sample has them.
const SHARE: f32 = 0.33;
const LEAST_TEXELS: f32 = 200.0;
/// The most texels in all the patches of one sample.
const MAX_TEXELS: f32 = (1 << 26) as f32;
/// More of the surface than this, left bare, is worth a warning.
const NOTICEABLE: f32 = 0.002;

/// Cuts `patches` from each named sample, and adds a layer of them.
pub fn add_layer(
    document: &mut Document,
    samples: &[(String, PatternSource)],
    (patches, share): (usize, Option<f32>),
    lapping: &Lapping,
) -> Result<()> {
    let mut choices = Vec::new();
    for (name, sample) in samples {
        let maps = sample.maps()?.decoded()?.into_owned();
        let side = maps.color.as_ref().map_or(1, |color| color.size().min_element()) as f32;
        let share = share.unwrap_or((LEAST_TEXELS / side).clamp(SHARE, 1.0));
        let cutouts = Cutout::find(&maps, patches, share, lapping.seed)?;
        if patches as f32 * (share * side).powi(2) > MAX_TEXELS {
            let side = (share * side).round();
            return Err(Error::Limit(format!(
                "{patches} patches of {side}×{side} have more than {MAX_TEXELS} texels: cut fewer or smaller ones"
            )));
        }
        for (number, cutout) in cutouts.into_iter().enumerate() {
            let mut patch = sample.clone();
            patch.cutout = Some(cutout);
            choices.push(document.add_pattern(&format!("{name}.{number}"), patch)?);
        }
    }
    let scene = &mut document.scene;
    let mut lapped = lapping.place(&scene.mesh, &scene.patterns, &choices)?;
    if lapped.bare > NOTICEABLE {
        tell("warning", format_args!("{:.1}% of the surface stays bare: it needs more patches", 100.0 * lapped.bare));
    }
    // The inside of an open mesh is covered too.
    let mut options = LayerOptions::default();
    options.two_sided = true;
    // The layer has the parts once for all patches.
    options.parts = lapping.parts;
    lapped.sprites.iter_mut().for_each(|sprite| sprite.parts = Parts::ALL);
    scene.add_layer(options, &lapped.sprites).map(drop)
}
