//! What the pointer can hold and do: the tools, the selection, and the gestures.

use std::collections::BTreeSet;

use texsprite::LayerKind;
use texsprite::glam::{Vec2, Vec3};

use super::mark::MarkId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Place,
    Select,
    Spray,
    Paint,
    Pour,
    Ribbon,
}

impl Tool {
    pub const ALL: [Self; 6] = [Self::Place, Self::Select, Self::Spray, Self::Paint, Self::Pour, Self::Ribbon];

    /// The kind of layer that takes a while to build, if it needs one.
    pub fn needs(self) -> Option<LayerKind> {
        match self {
            Self::Paint => Some(LayerKind::Octree),
            Self::Pour => Some(LayerKind::Liquid),
            Self::Place | Self::Select | Self::Spray | Self::Ribbon => None,
        }
    }
}

/// What a button asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Press {
    /// Off the mesh it orbits, but under the Select tool.
    Tool,
    /// Adds to the selection under the Select tool, and pans under the others.
    Extend,
    Orbit,
    Pan,
}

#[derive(Clone, Copy)]
pub(super) enum Gesture {
    Orbit,
    Pan,
    Hold(Hold),
    /// A box that selects, from this corner to the pointer.
    Box(Vec2),
    /// Where the brush last touched, and how far apart its touches are.
    Brush {
        last: Vec2,
        spacing: f32,
    },
    Pour,
}

/// A drag of the selected marks.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    pub(super) grip: Grip,
    /// Where the press was in the picture.
    pub(super) press: Vec2,
    /// The point that is carried, in the picture and in the rest pose: a sprite's centre, or where a ribbon was pressed.
    pub(super) center: Vec2,
    pub(super) origin: Vec3,
    pub(super) has_moved: bool,
}

/// The part of the active mark that the pointer is on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    Body,
    Corner,
    Knob,
    /// Of a ribbon.
    Point(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub layer: usize,
    pub id: MarkId,
    /// The one that its outline is shown on.
    pub instance: usize,
}

impl Selection {
    pub(super) fn is_same_mark(self, other: Self) -> bool {
        (self.layer, self.id) == (other.layer, other.id)
    }
}

/// An edit of the selected marks that a key can make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tweak {
    /// Counter-clockwise, in degrees.
    Turn(f32),
    Scale(f32),
    /// Past the next mark that it overlaps.
    Raise,
    Lower,
    ToTop,
    ToBottom,
    Duplicate,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PartsOf {
    Layer(usize),
    Selection,
}

/// While this lasts, a click adds the part under the pointer, or takes it away.
pub struct PartPicking {
    pub target: PartsOf,
    /// None stands for all.
    pub parts: BTreeSet<u32>,
}
