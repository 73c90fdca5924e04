//! What the pointer can hold and do: the tools, the selection, and the gestures.

use texsprite::LayerKind;
use texsprite::glam::Vec2;
use texsprite::sprites::{Sprite, SpriteId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Place,
    Select,
    Spray,
    Paint,
    Pour,
}

impl Tool {
    pub const ALL: [Self; 5] = [Self::Place, Self::Select, Self::Spray, Self::Paint, Self::Pour];

    /// The kind of layer that takes a while to build, if it needs one.
    pub fn needs(self) -> Option<LayerKind> {
        match self {
            Self::Paint => Some(LayerKind::Octree),
            Self::Pour => Some(LayerKind::Liquid),
            Self::Place | Self::Select | Self::Spray => None,
        }
    }
}

/// What a button asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Press {
    /// Off the mesh, it orbits.
    Tool,
    Orbit,
    Pan,
}

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub(super) enum Gesture {
    Orbit,
    Pan,
    /// The selected sprite as it was pressed, and where the press and its centre were in the picture.
    Hold {
        grip: Grip,
        sprite: Sprite,
        press: Vec2,
        center: Vec2,
        moved: bool,
    },
    /// Where the brush last touched, and how far apart its touches are.
    Brush {
        last: Vec2,
        spacing: f32,
    },
    Pour,
}

/// The part of the selected sprite that the pointer is on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    Body,
    Corner,
    Knob,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub layer: usize,
    pub id: SpriteId,
    /// The one that its outline is shown on.
    pub instance: usize,
}
