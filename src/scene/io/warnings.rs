//! What a scene file says that is valid, and probably not what was meant.

use glam::Vec4;

use crate::base::color::{BYTES_HINT, looks_like_bytes};
use crate::base::parallel;
use crate::scene::Scene;
use crate::sprites::{Fit, SpriteId, SpriteLayer};

/// A warning lists at most this many sprites.
const MAX_LISTED: usize = 8;
/// Looking for a triangle under a sprite takes about as long as this many units of [`parallel::map`].
const SEARCH_COST: usize = 4;

pub(super) fn of_colors(scene: &Scene) -> impl Iterator<Item = String> {
    let describe = |(key, color): (&str, Option<Vec4>)| {
        color.filter(|&color| looks_like_bytes(color)).map(|color| format!("{key} is {color}: {BYTES_HINT}"))
    };
    [("background", Some(scene.background)), ("base_color", scene.base_color)].into_iter().filter_map(describe)
}

/// `ids` has the sprites of layer `number`, in the file's order.
pub(super) fn of_sprites(number: usize, layer: &SpriteLayer, ids: &[SpriteId]) -> Vec<String> {
    let has_byte_tint =
        ids.iter().map(|&id| layer.sprite(id).is_ok_and(|sprite| looks_like_bytes(sprite.tint))).collect();
    let misses =
        parallel::map(ids, SEARCH_COST * ids.len(), |&id| layer.touches_surface(id).is_ok_and(|touches| !touches));
    let fell_back = ids
        .iter()
        .zip(&misses)
        .map(|(&id, misses)| !misses && matches!(layer.fit(id), Ok(Some(Fit::Parallel))))
        .collect();
    let findings: [(Vec<bool>, String); 3] = [
        (has_byte_tint, format!("a tint is far over 1: {BYTES_HINT}")),
        (misses, "no triangle is touched, so nothing shows. Positions are in the mesh's units and rest pose".into()),
        (fell_back, "the surface cannot be followed without distortion, so the projection is parallel".into()),
    ];
    findings
        .into_iter()
        .filter_map(|(found, what)| Some(format!("layers[{number}], {}: {what}", listed(&found)?)))
        .collect()
}

/// The sprites that were found, if there are any.
fn listed(found: &[bool]) -> Option<String> {
    let numbers: Vec<usize> = (0..found.len()).filter(|&number| found[number]).collect();
    let first: Vec<String> = numbers.iter().take(MAX_LISTED).map(usize::to_string).collect();
    Some(match numbers.len() {
        0 => return None,
        1 => format!("sprite {}", first[0]),
        2..=MAX_LISTED => format!("sprites {}", first.join(", ")),
        count => format!("sprites {} and {} more", first.join(", "), count - MAX_LISTED),
    })
}
