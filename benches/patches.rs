//! The patch paper's Table 1, what preparation takes, and the error of the shortcut for distant pixels.
//! `cargo bench --bench patches -- IMAGE`, with a 1024² image; the default is builtin:bark.

use std::sync::Arc;
use std::time::Instant;

use texsprite::glam::UVec2;
use texsprite::patches::{PatchLayer, PatchOptions, PatchSet, Preparation, Sample};
use texsprite::scene::{PatternSource, Source};
use texsprite::surface::Mesh;
use texsprite::{Picture, Result};

fn main() -> Result<()> {
    let name = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let image = PatternSource::from(Source::from(name.as_deref().unwrap_or("builtin:bark"))).maps()?.color;
    let (image, mesh) = (image.ok_or(texsprite::Error::Invalid("it has no colour".into()))?, Mesh::builtin("plane")?);
    let corner = Picture::from_fn((image.size() / 2).max(UVec2::ONE), |x, y| image.get(x, y).unwrap_or_default());
    println!("tile   P   C  prepare s  prefilter s  contents MB  map MB  total MB  mean from level  its error");
    for (picture, patches, contents) in [
        (&corner, 16, 3),
        (&corner, 16, 6),
        (&image, 16, 3),
        (&image, 16, 6),
        (&image, 16, 12),
        (&image, 32, 6),
        (&image, 64, 6),
    ] {
        let (mut preparation, start) = (Preparation::default(), Instant::now());
        (preparation.patches, preparation.contents) = (patches, contents);
        let set = Arc::new(PatchSet::prepare(&Sample::from(picture.clone()), &preparation, &|_| ())?);
        let (prepared, side) = (start.elapsed().as_secs_f64(), set.size().x);
        let stats = PatchLayer::new(set, &mesh, PatchOptions::default())?.stats();
        let (filtered, level, error) =
            (start.elapsed().as_secs_f64() - prepared, stats.distant_level, 100.0 * stats.distant_error);
        let [own, map, total] =
            [stats.content_bytes, stats.map_bytes, stats.structure_bytes].map(|bytes| bytes as f64 / 1e6);
        println!(
            "{side:>4} {patches:>3} {contents:>3} {prepared:>10.2} {filtered:>12.2} {own:>12.1} {map:>7.2} {total:>9.1} {level:>16} {error:>9.2}%"
        );
    }
    Ok(())
}
