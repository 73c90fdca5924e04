//! A ribbon as the words of a file: its sprite's row, its settings, and then its points.

use bytemuck::{Pod, Zeroable};

use super::row::Row;
use super::tables::Tables;
use crate::abi::store::WORD_BYTES;
use crate::sprites::{Ribbon, RibbonPoint};

/// A length that the ribbon does not have is 0.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Head {
    sprite: Row,
    repeat: f32,
    offset: f32,
    depth: f32,
    max_length: f32,
    smooth: u32,
    flipped: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Point {
    position: [f32; 3],
    normal: [f32; 3],
    width: f32,
}

/// It adds what the ribbon names to `tables`.
pub(super) fn to_words(ribbon: &Ribbon, tables: &mut Tables) -> Vec<u32> {
    // Without `..`, so that a new member cannot be forgotten.
    let Ribbon { ref sprite, ref points, repeat, offset, depth, smooth, flipped, max_length } = *ribbon;
    let [repeat, depth, max_length] = [repeat, depth, max_length].map(Option::unwrap_or_default);
    let head = Head {
        sprite: Row::new(sprite, tables),
        repeat,
        offset,
        depth,
        max_length,
        smooth: smooth.into(),
        flipped: flipped.into(),
    };
    let point =
        |own: &RibbonPoint| Point { position: own.position.into(), normal: own.normal.into(), width: own.width };
    let points: Vec<Point> = points.iter().map(point).collect();
    [bytemuck::cast_slice(&[head]), bytemuck::cast_slice(&points)].concat()
}

/// None if the words are no ribbon.
pub(super) fn from_words(words: &[u32], tables: &Tables) -> Option<Ribbon> {
    let (head, points) = words.split_at_checked(size_of::<Head>() / WORD_BYTES)?;
    let (head, points): (Head, &[Point]) = (bytemuck::cast_slice(head)[0], bytemuck::try_cast_slice(points).ok()?);
    let [repeat, depth, max_length] = [head.repeat, head.depth, head.max_length].map(|own| (own != 0.0).then_some(own));
    Some(Ribbon {
        sprite: head.sprite.sprite(tables)?,
        points: points.iter().map(|own| RibbonPoint::new(own.position.into(), own.normal.into(), own.width)).collect(),
        repeat,
        offset: head.offset,
        depth,
        smooth: head.smooth != 0,
        flipped: head.flipped != 0,
        max_length,
    })
}
