//! Which triangles a layer's sprites lie on.

use glam::{DVec3, Vec2, Vec3};
use hashbrown::HashMap;

use super::SpriteLayer;
use crate::base::{parallel, progress};
use crate::sprites::entry::Entry;
use crate::sprites::{PatternId, Patterns};
use crate::surface::{Imprint, Mesh, SurfacePoint};

/// A pattern shows well while it keeps the first fraction of its variance, and can be made out with the second.
const KEPT_VARIANCE: [f64; 2] = [0.96, 0.7];
/// However plain its pattern is, a sprite needs so many texels across for those two.
const MIN_TEXELS: [f32; 2] = [12.0, 2.5];
/// Sprites are looked at in batches of this many, and each takes about as long as this many units of [`parallel::map`].
const BATCH: usize = 1 << 12;
const SPRITE_COST: usize = 100;
/// In a layer of up to this many, sprites get the tests that take milliseconds. Otherwise some triangles that they only come
/// near count as theirs.
const MAX_EXAMINED: usize = 2000;
/// A sprite that follows the surface is looked for at points that are this fraction of its half extent apart.
const SAMPLE_SPACING: f32 = 0.25;
/// A sprite was put on a back if that is within this fraction of its n of the centre, and nearer than any front by the second.
const BACK_REACH: f32 = 0.25;
const BACK_MARGIN: f32 = 0.01;

impl SpriteLayer {
    /// Calls `visit` for each sprite and each segment of a ribbon.
    pub(crate) fn for_imprints(&self, patterns: &Patterns, mesh: &Mesh, mut visit: impl FnMut(Imprint)) {
        let (entries, mut reductions) = (Vec::from_iter(self.table.iter()), HashMap::<PatternId, [f32; 2]>::new());
        for id in entries.iter().map(|entry| entry.look.model.pattern) {
            let reduction = |kept: f64| patterns.get(id).map_or(f32::INFINITY, |pattern| pattern.max_reduction(kept));
            reductions.entry(id).or_insert_with(|| KEPT_VARIANCE.map(reduction));
        }
        for (number, batch) in entries.chunks(BATCH).enumerate() {
            progress::report("finding what is painted", (number * BATCH) as f32 / entries.len() as f32);
            let imprint = |entry: &&Entry| {
                let pattern = entry.look.model.pattern;
                let size = patterns.get(pattern).map_or(Vec2::ONE, |own| own.size().as_vec2());
                self.imprint(entry, mesh, texel_sides(entry, size, reductions[&pattern]))
            };
            parallel::map(batch, SPRITE_COST * batch.len(), imprint).into_iter().for_each(&mut visit);
        }
    }

    fn imprint(&self, entry: &Entry, mesh: &Mesh, [texel, coarsest]: [f32; 2]) -> Imprint {
        let (sprite, volume, is_examined) = (entry.sprite(), entry.volume(), self.table.len() <= MAX_EXAMINED);
        let (parts, (min, max)) = (entry.parts().or(self.parts.as_ref()).map(AsRef::as_ref), volume.bounds());
        let mut near = Vec::new();
        mesh.for_triangles_near(min.midpoint(max), (max - min).max_element() / 2.0, |triangle| {
            if mesh.is_in(parts, triangle) && volume.meets_triangle(mesh.corners(triangle), self.index.rule.tolerance) {
                near.push(triangle);
            }
        });
        near.sort_unstable();

        let any_side = entry.look.details.as_ref().is_some_and(|details| details.any_side);
        let faces = |triangle: usize, side: f32| {
            mesh.corner_normals()[triangle].iter().any(|own| side * own.dot(sprite.n) > 0.0)
        };
        let is_on_front = |&triangle: &usize| match entry.look.wrap {
            Some(_) if is_examined && !entry.moves() => {
                follows(entry, mesh.corners(triangle), mesh.front(triangle).normalize_or_zero().as_vec3())
            }
            _ => any_side || faces(triangle, 1.0),
        };
        let fronts = near.iter().copied().filter(is_on_front).collect();

        let has_own_back = |triangle: usize| !self.options().two_sided && !mesh.look.is_single_sided(triangle);
        let nearest = |side: f32, reach: f32| {
            let is_wanted =
                |triangle: usize| near.binary_search(&triangle).is_ok() && mesh.faces(triangle, side * sprite.n);
            let (triangle, weights) = mesh.nearest(sprite.center, reach * sprite.n.length(), is_wanted)?;
            Some((triangle, mesh.point_in(triangle, weights.y.into(), weights.z.into())))
        };
        let is_open =
            |(triangle, point): (usize, SurfacePoint)| has_own_back(triangle) && mesh.is_back_exposed(triangle, point);
        let front = nearest(1.0, BACK_REACH);
        let gap = |found: Option<(usize, SurfacePoint)>| {
            found.map_or(f32::INFINITY, |own| own.1.position.distance(sprite.center))
        };
        let back =
            nearest(-1.0, BACK_REACH).filter(|&back| gap(Some(back)) + BACK_MARGIN * sprite.n.length() < gap(front));
        let is_on_back = back.is_some_and(is_open);
        near.retain(|&triangle| is_on_back && has_own_back(triangle) && faces(triangle, -1.0));

        let is_first = entry.look.segment.as_ref().is_none_or(|segment| segment.is_first > 0.0);
        Imprint {
            fronts,
            backs: near,
            texel,
            coarsest_texel: is_first.then_some(coarsest),
            features: entry.look.features,
            spares_a_back: is_examined && !is_on_back && is_first && front.is_some_and(is_open),
        }
    }
}

/// The sides of the texels that show a sprite well, and in which it can be made out. `size` is that of its pattern.
fn texel_sides(entry: &Entry, size: Vec2, reductions: [f32; 2]) -> [f32; 2] {
    let sprite = entry.sprite();
    let [left, top, right, bottom] = sprite.region;
    let texels = size * Vec2::new(right - left, bottom - top) * Vec2::from(sprite.tiling);
    let (shorter, own_texel) = match &entry.look.segment {
        Some(segment) => {
            let width = 2.0 * sprite.h.length() / segment.chord_across;
            (width, width / texels.y)
        }
        None => {
            let sides = 2.0 * Vec2::new(sprite.l.length(), sprite.h.length());
            (sides.min_element(), (sides / texels).min_element())
        }
    };
    [0, 1].map(|quality| (own_texel * reductions[quality]).min(shorter / MIN_TEXELS[quality]))
}

/// Whether a sprite that follows the surface comes onto a triangle, or near it.
fn follows(entry: &Entry, corners: [DVec3; 3], normal: Vec3) -> bool {
    let (sprite, volume) = (entry.sprite(), entry.volume());
    // A needle is sampled as if it were this fraction as wide as it is long, which bounds the work.
    const MIN_ASPECT: f32 = 1.0 / 16.0;
    let halves = Vec2::new(sprite.l.length(), sprite.h.length());
    let spacing = SAMPLE_SPACING * halves.min_element().max(MIN_ASPECT * halves.max_element());
    let limit = (1.0 + spacing / halves).extend(1.0 + SAMPLE_SPACING);
    let mut pending = vec![corners];
    while let Some(mut corners) = pending.pop() {
        if !volume.meets_triangle(corners, 0.0) {
            continue;
        }
        let is_within =
            |at: DVec3| entry.locate_within(at.as_vec3(), normal, 0.0, limit).is_some_and(|found| found.cosine > 0.0);
        if is_within(corners.iter().sum::<DVec3>() / 3.0) {
            return true;
        }
        let edge = |from: usize| corners[from].distance(corners[(from + 1) % 3]);
        let longest = (0..3).max_by(|&a, &b| edge(a).total_cmp(&edge(b))).unwrap_or(0);
        if edge(longest) > spacing.into() {
            corners.rotate_left(longest);
            let [a, b, c] = corners;
            pending.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
        }
    }
    false
}
