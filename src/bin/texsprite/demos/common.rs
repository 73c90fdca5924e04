//! What several built-in scenes use.

use texsprite::Result;
use texsprite::glam::{Vec4, vec4};
use texsprite::scene::{Document, Source};
use texsprite::sprites::PatternId;

pub const BACKGROUND: Vec4 = vec4(0.018, 0.02, 0.026, 1.0);

pub fn patterns(document: &mut Document, builtins: &[&str]) -> Result<Vec<PatternId>> {
    builtins.iter().map(|&name| document.add_pattern(name, Source::Builtin(name.into()))).collect()
}

/// Numbers from 0 to 1 that never bunch: the golden ratio's sequence.
pub fn spread(number: usize) -> f32 {
    (number as f32 * 0.618_034).fract()
}
