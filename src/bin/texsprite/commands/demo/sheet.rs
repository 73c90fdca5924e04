use texsprite::Picture;
use texsprite::glam::{UVec2, uvec2};

/// Pictures of one size, in a grid that is about square.
pub fn contact_sheet(pictures: &[Picture]) -> Picture {
    let tile = pictures.first().map_or(UVec2::ONE, Picture::size);
    let columns = (pictures.len() as f32).sqrt().ceil().max(1.0) as u32;
    let rows = (pictures.len() as u32).div_ceil(columns);
    Picture::from_fn(tile * uvec2(columns, rows), |x, y| {
        let picture = pictures.get((y / tile.y * columns + x / tile.x) as usize);
        picture
            .and_then(|picture| picture.get(x % tile.x, y % tile.y))
            .or(pictures.first().and_then(|first| first.get(0, 0)))
            .unwrap_or_default()
    })
}
