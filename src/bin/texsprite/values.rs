//! Parsers for the values of options.

use std::ops::{Range, RangeInclusive};

use texsprite::glam::{DVec3, UVec2, Vec3, Vec4};

/// `WxH`.
pub fn size(text: &str) -> Result<UVec2, String> {
    let sides = text.split_once(['x', 'X', '×']).and_then(|(x, y)| Some(UVec2::new(x.parse().ok()?, y.parse().ok()?)));
    sides.filter(|size| size.min_element() > 0).ok_or_else(|| "expected a width and a height, such as 800x600".into())
}

/// `A..B`, or one number for both ends.
pub fn range(text: &str) -> Result<RangeInclusive<f32>, String> {
    let [low, high] = ends(text).map(|end| end.trim().parse::<f32>());
    low.and_then(|low| Ok(low..=high?)).map_err(|_| "expected a number, or a range such as 0.1..0.3".into())
}

/// `A..B`, or `B` for `0..B`.
pub fn frames(text: &str) -> Result<Range<u32>, String> {
    let (first, end) = text.split_once("..").unwrap_or(("0", text));
    let frames = first.parse().ok().zip(end.parse().ok()).map(|(first, end)| first..end);
    frames
        .filter(|frames: &Range<u32>| (1..=1_000_000).contains(&frames.len()))
        .ok_or_else(|| "expected from 1 to 1000000 frames, such as 0..90".into())
}

/// `R,G,B[,A]..R,G,B[,A]`, or one colour for both ends.
pub fn colors(text: &str) -> Result<[Vec4; 2], String> {
    let [first, second] = ends(text).map(color);
    Ok([first?, second?])
}

/// `R,G,B` or `R,G,B,A`.
pub fn color(text: &str) -> Result<Vec4, String> {
    match text.split(',').map(|part| part.trim().parse()).collect::<Result<Vec<f32>, _>>().as_deref() {
        Ok(&[r, g, b]) => Ok(Vec4::new(r, g, b, 1.0)),
        Ok(&[r, g, b, a]) => Ok(Vec4::new(r, g, b, a)),
        _ => Err("expected a linear colour such as 1,0.5,0 or 1,0.5,0,0.8".into()),
    }
}

/// `X,Y,Z`.
pub fn vector(text: &str) -> Result<Vec3, String> {
    let parts = text.split(',').map(|part| part.trim().parse()).collect::<Result<Vec<f32>, _>>().unwrap_or_default();
    <[f32; 3]>::try_from(parts).map(Vec3::from).map_err(|_| "expected three numbers, such as 0,1,0".into())
}

/// `X,Y,Z..X,Y,Z`, or the six numbers between commas.
pub fn bounds(text: &str) -> Result<[DVec3; 2], String> {
    let numbers = text.split("..").flat_map(|corner| corner.split(',')).map(|number| number.trim().parse());
    match numbers.collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(all @ &[a, b, c, x, y, z]) if all.iter().all(|number| !number.is_nan()) => {
            Ok([DVec3::new(a, b, c), DVec3::new(x, y, z)])
        }
        _ => Err("expected two corners, such as -1,0,-1..1,2,1".into()),
    }
}

fn ends(text: &str) -> [&str; 2] {
    text.split_once("..").map_or([text; 2], Into::into)
}
