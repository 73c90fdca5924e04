//! What a ribbon is made from.

use glam::Vec3;

use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require};
use crate::sprites::{PatternId, Projector, Sprite};
use crate::surface::{MAX_COORDINATE, is_coordinate};

/// A point that a ribbon passes through, in the rest pose.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RibbonPoint {
    /// The ribbon passes through the nearest point of the surface, if there is one within its width.
    pub position: Vec3,
    /// Out of the surface, on the side that the ribbon is on.
    pub normal: Vec3,
    /// From one edge of the ribbon to the other. Above 0.
    pub width: f32,
}

impl RibbonPoint {
    /// From its three fields.
    pub fn new(position: Vec3, normal: Vec3, width: f32) -> Self {
        Self { position, normal, width }
    }

    pub(in crate::sprites) fn check(&self) -> Result<(), Mistake> {
        let Self { position, normal, width } = *self;
        require!(is_coordinate(position), "position", "is {position}: it must hold numbers within ±{MAX_COORDINATE:e}");
        require!(normal.try_normalize().is_some(), "normal", "is {normal}: it must be a direction");
        check_length("width", width)
    }
}

/// A pattern laid along a curve on the surface, such as a road line, a seam or a tyre track. The pattern's x runs along the
/// curve, and its top is on the left. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ribbon {
    /// Its pattern, tint, order, fades, parts and so on. The centre, l, h and n are ignored. It has the parallel projector,
    /// and no animation but a flipbook. Of equal orders, ribbons lie under sprites.
    pub sprite: Sprite,
    /// With fewer than two, nothing shows.
    pub points: Vec<RibbonPoint>,
    /// The length of ribbon after which the pattern repeats. Default: none, which stretches the pattern over all of it, as
    /// many times as the sprite's `tiling` says.
    pub repeat: Option<f32>,
    /// How far into a repeated pattern the ribbon starts, as a length. Default: 0.
    pub offset: f32,
    /// How deep it reaches, half of it on each side of the curve. Default: none, which is its width.
    pub depth: Option<f32>,
    /// Whether it curves through its points. Otherwise it has a mitred corner at each. Default: true.
    pub smooth: bool,
    /// Whether the pattern is mirrored, so that its top is on the right. Default: false.
    pub flipped: bool,
    /// As the ribbon is extended, its first points are dropped while the rest is at least this long. Default: none.
    pub max_length: Option<f32>,
}

impl Ribbon {
    /// A smooth ribbon with a stretched pattern.
    pub fn new(pattern: PatternId, points: Vec<RibbonPoint>) -> Self {
        Self {
            sprite: Sprite::new(pattern, Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z),
            points,
            repeat: None,
            offset: 0.0,
            depth: None,
            smooth: true,
            flipped: false,
            max_length: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        Sprite { center: Vec3::ZERO, l: Vec3::X, h: Vec3::Y, n: Vec3::Z, ..self.sprite }.check()?;
        let Sprite { projector, animation, .. } = self.sprite;
        ensure!(projector == Projector::Parallel, "a ribbon follows its curve, so it can have no other projector");
        ensure!(
            animation.keeps_place() && animation.lifetime.is_none(),
            "a ribbon can have no animation but a flipbook"
        );
        for (name, length) in [("repeat", self.repeat), ("depth", self.depth), ("max_length", self.max_length)] {
            length.map_or(Ok(()), |length| check_length(name, length))?;
        }
        let offset = self.offset;
        require!(
            offset.abs() <= MAX_COORDINATE,
            "offset",
            "is {offset}: it must be a number within ±{MAX_COORDINATE:e}"
        );
        self.points.iter().enumerate().try_for_each(|(number, point)| point.check().at_entry("points", number))
    }
}

fn check_length(name: &str, length: f32) -> Result<(), Mistake> {
    require!(
        (MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&length),
        name,
        "is {length}: it must be a length above 0"
    );
    Ok(())
}
