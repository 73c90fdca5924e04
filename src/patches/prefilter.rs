//! Each content's MIP levels against zero (4.2 of the patch paper), with the weights that blend it (4.5).

use glam::{DVec4, IVec2, Vec2, Vec4, Vec4Swizzles};

use super::PatchSet;
use super::field::{Field, places};
use super::tile::{color, maps};
use crate::abi::patches::{PATCH_NORMAL_SCALE, PATCH_NORMAL_ZERO};

/// The first level at which the mean of the contents may stand in for them.
pub(super) const FIRST_DISTANT: usize = 3;

/// One patch at one level.
pub(super) struct Level {
    /// The share of each texel that it has.
    pub(super) weights: Field<f32>,
    /// For colour and for the maps: each content's words, over the same box. None at level 0.
    pub(super) words: [Vec<Vec<u32>>; 2],
    /// For both: the mean of the contents, times the weights.
    pub(super) means: [Field<Vec4>; 2],
    /// For both: the sum over its texels of the contents' variance.
    pub(super) variances: [DVec4; 2],
}

/// The box round each patch, as its first and last texel, where its texels lie together.
pub(super) fn boxes(set: &PatchSet) -> Vec<[IVec2; 2]> {
    let (size, mut boxes) = (set.tiles[0].size, vec![[IVec2::MAX, IVec2::MIN]; set.patches()]);
    for (at, label) in places(IVec2::ZERO, size).zip(&set.labels) {
        let ([low, high], at) = (&mut boxes[usize::from(label.patch)], at + label.lift.as_ivec2() * size);
        (*low, *high) = (low.min(at), high.max(at));
    }
    boxes
}

/// A patch's levels from 0 to `last`. Its border fades over `blend` texels to each side.
pub(super) fn levels(set: &PatchSet, patch: usize, [low, high]: [IVec2; 2], blend: i32, last: usize) -> Vec<Level> {
    // Even, so that level 0 can use the patch map of level 1.
    let (low, end) = ((low - blend) & !1, (high + blend + 2) & !1);
    let own = Field::from_fn(low, end - low, |at| f32::from(set.patch_at(at) == (patch, IVec2::ZERO)));
    // The same blur of every patch leaves weights that add up to 1.
    let passes = [blend / 2, blend - blend / 2].into_iter().flat_map(|radius| [(IVec2::X, radius), (IVec2::Y, radius)]);
    let mut weights = passes.filter(|pass| pass.1 > 0).fold(own, |field, (axis, radius)| field.blurred(axis, radius));
    weights.values.iter_mut().for_each(|weight| *weight = (*weight * 255.0).round() / 255.0);

    let level = |(number, weights): (usize, Field<f32>)| {
        let none = Field::from_fn(weights.low, if number < FIRST_DISTANT { IVec2::ZERO } else { weights.size }, |_| {
            Vec4::ZERO
        });
        Level { weights, words: Default::default(), means: [none.clone(), none], variances: Default::default() }
    };
    let mut levels: Vec<Level> = std::iter::successors(Some(weights), |finer| Some(finer.halved()))
        .take(last + 1)
        .enumerate()
        .map(level)
        .collect();
    let share = 1.0 / set.contents as f32;
    for (content, &offset) in set.offsets(patch).iter().enumerate() {
        let tile = &set.tiles[set.source(content)];
        for (plane, read) in [color, maps].into_iter().enumerate().take(if set.maps.contains(&true) { 2 } else { 1 }) {
            let finest = &levels[0].weights;
            let mut field = Field::from_fn(finest.low, finest.size, |at| read(tile.get(at + offset)) * finest.get(at));
            for level in &mut levels[1..] {
                field = field.halved();
                level.words[plane].push(
                    field
                        .values
                        .iter()
                        .zip(&level.weights.values)
                        .map(|(&sum, &weight)| encode(plane, sum, weight))
                        .collect(),
                );
                for (mean, &value) in level.means[plane].values.iter_mut().zip(&field.values) {
                    *mean += value * share;
                    level.variances[plane] += (value * value * share).as_dvec4();
                }
            }
        }
    }
    for level in &mut levels {
        for (variance, means) in level.variances.iter_mut().zip(&level.means) {
            *variance -= means.values.iter().map(|&mean| (mean * mean).as_dvec4()).sum::<DVec4>();
        }
    }
    levels
}

/// The word of a weighted sum of colours or of maps, as glsl/include/texsprite/exchange.glsl reads it.
/// The sum is divided by its weight, or 8 bits would not hold a small share of a coarse texel.
pub(super) fn encode(plane: usize, sum: Vec4, weight: f32) -> u32 {
    let mean = sum / weight.max(1e-12);
    let parts = match plane {
        0 => mean.truncate().map(f32::sqrt).extend(weight) * 255.0,
        _ => (mean.xy() * PATCH_NORMAL_SCALE + Vec2::splat(PATCH_NORMAL_ZERO))
            .extend(mean.z.sqrt() * 255.0)
            .extend(mean.w * 255.0),
    };
    u32::from_le_bytes((parts + 0.5).as_u8vec4().into())
}
