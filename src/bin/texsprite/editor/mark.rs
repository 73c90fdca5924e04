//! The two things that can be selected in a layer of sprites, and their geometry.

use texsprite::glam::{Quat, Vec3};
use texsprite::sprites::{Ribbon, RibbonId, Sprite, SpriteId};
use texsprite::surface::Mesh;

/// Surfaces whose normal is nearer to ±y than this cosine count as level: on them, an upright sprite's top is toward −z.
const LEVEL: f32 = 0.9;
/// A length or an angle that differs by less than this has only been rounded.
const ROUNDING: f32 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MarkId {
    Sprite(SpriteId),
    Ribbon(RibbonId),
}

impl From<SpriteId> for MarkId {
    /// A ribbon's segment stands for the ribbon.
    fn from(id: SpriteId) -> Self {
        id.ribbon().map_or(Self::Sprite(id), Self::Ribbon)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Sprite(Sprite),
    Ribbon(Ribbon),
}

impl Mark {
    /// Its pattern, tint, order and so on.
    pub fn style(&self) -> &Sprite {
        match self {
            Self::Sprite(sprite) | Self::Ribbon(Ribbon { sprite, .. }) => sprite,
        }
    }

    pub fn style_mut(&mut self) -> &mut Sprite {
        match self {
            Self::Sprite(sprite) | Self::Ribbon(Ribbon { sprite, .. }) => sprite,
        }
    }

    pub(super) fn with_order(mut self, order: i32) -> Self {
        self.style_mut().order = order;
        self
    }

    /// The places at which it is held to the surface.
    pub(super) fn anchors(&self) -> Vec<Anchor> {
        match self {
            Self::Sprite(sprite) => {
                vec![Anchor { position: sprite.center, normal: sprite.n.normalize(), radius: radius_of(sprite) }]
            }
            Self::Ribbon(ribbon) => Vec::from_iter(ribbon.points.iter().map(|point| Anchor {
                position: point.position,
                normal: point.normal.normalize(),
                radius: point.width / 2.0,
            })),
        }
    }

    /// The lowest and the highest corner of a box round it.
    pub(super) fn bounds(&self) -> [Vec3; 2] {
        if let Self::Sprite(Sprite { center, l, h, n, .. }) = *self {
            let reach = l.abs() + h.abs() + n.abs();
            return [center - reach, center + reach];
        }
        self.anchors().iter().fold([Vec3::MAX, Vec3::MIN], |[low, high], anchor| {
            [low.min(anchor.position - anchor.radius), high.max(anchor.position + anchor.radius)]
        })
    }

    /// A ribbon keeps its course, and gets wider.
    pub(super) fn scaled(mut self, times: f32) -> Self {
        match &mut self {
            Self::Sprite(sprite) => {
                [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| axis * times)
            }
            Self::Ribbon(ribbon) => {
                ribbon.points.iter_mut().for_each(|point| point.width *= times);
                ribbon.repeat.iter_mut().chain(&mut ribbon.depth).for_each(|length| *length *= times);
            }
        }
        self
    }

    /// Counter-clockwise about its own middle.
    pub(super) fn turned(self, mesh: &Mesh, degrees: f32) -> Self {
        if let Self::Sprite(sprite) = self {
            return Self::Sprite(turned(sprite, degrees));
        }
        let anchors = self.anchors();
        let middle = anchors.iter().map(|anchor| anchor.position).sum::<Vec3>() / anchors.len() as f32;
        let axis = anchors.iter().map(|anchor| anchor.normal).sum::<Vec3>().normalize_or(Vec3::Y);
        let turn = Quat::from_axis_angle(axis, degrees.to_radians());
        self.moved(mesh, |position| middle + turn * (position - middle))
    }

    /// Takes each anchor to the surface that is nearest to where `to` puts it.
    pub(super) fn moved(mut self, mesh: &Mesh, to: impl Fn(Vec3) -> Vec3) -> Self {
        let landed = self.anchors().into_iter().map(|anchor| {
            let moved = Anchor { position: to(anchor.position), ..anchor };
            moved.on_surface(mesh, moved.position.distance(anchor.position) + anchor.radius).unwrap_or(moved)
        });
        self.set_anchors(&landed.collect::<Vec<_>>());
        self
    }

    pub(super) fn set_anchors(&mut self, anchors: &[Anchor]) {
        match self {
            Self::Sprite(sprite) => {
                *sprite = rotated(*sprite, Quat::from_rotation_arc(sprite.n.normalize(), anchors[0].normal));
                sprite.center = anchors[0].position;
            }
            Self::Ribbon(ribbon) => {
                for (point, anchor) in ribbon.points.iter_mut().zip(anchors) {
                    (point.position, point.normal) = (anchor.position, anchor.normal);
                }
            }
        }
    }

    /// Gives it whatever differs between two versions of another mark, apart from that one's place.
    pub(super) fn restyled(mut self, before: &Self, after: &Self) -> Self {
        macro_rules! copy_changed {
            ($own:expr, $old:expr, $new:expr; $($($field:ident).+),+) => {
                $(if $old.$($field).+ != $new.$($field).+ { $own.$($field).+ = $new.$($field).+; })+
            };
        }
        let (own, old, new) = (self.style_mut(), before.style(), after.style());
        copy_changed!(own, old, new; pattern, order, angle_fade, depth_fade, distance_fade, parts, animation.flipbook);
        if old.tint.truncate() != new.tint.truncate() {
            own.tint = new.tint.with_w(own.tint.w);
        }
        copy_changed!(own, old, new; tint.w);
        match (&mut self, before, after) {
            (Self::Sprite(own), Self::Sprite(old), Self::Sprite(new)) => {
                copy_changed!(own, old, new; projector, animation.spin_degrees_per_second, animation.pulse);
                copy_changed!(own, old, new; animation.oscillation, animation.lifetime);
                reshape(own, old, new);
            }
            (Self::Ribbon(own), Self::Ribbon(old), Self::Ribbon(new)) => {
                copy_changed!(own, old, new; repeat, depth, smooth, flipped);
                let mut pairs = old.points.iter().zip(&new.points);
                if old.points.len() == new.points.len() && pairs.all(|(old, new)| old.width != new.width) {
                    let times = widest(new) / widest(own);
                    own.points.iter_mut().for_each(|point| point.width *= times);
                }
            }
            _ => {}
        }
        self
    }
}

/// A sprite's centre, or a point of a ribbon.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) position: Vec3,
    /// Of unit length.
    pub(super) normal: Vec3,
    /// Half the mark's width there.
    pub(super) radius: f32,
}

impl Anchor {
    /// The nearest place within `reach` on the surface that faces its way, or else on the back of one that faces away.
    pub(super) fn on_surface(self, mesh: &Mesh, reach: f32) -> Option<Self> {
        let sides = [1.0, -1.0].into_iter();
        let near = sides.filter_map(|side| Some((mesh.closest_point(self.position, self.normal * side, reach)?, side)));
        // The far side of a thin wall is about as near as its front, and must not win.
        let penalty = |side: f32| if side < 0.0 { self.radius } else { 0.0 };
        let cost = |&(point, side): &(texsprite::surface::SurfacePoint, f32)| {
            point.position.distance(self.position) + penalty(side)
        };
        let (point, side) = near.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        Some(Self { position: point.position, normal: mesh.mean_normal(point, self.radius) * side, ..self })
    }
}

/// Gives a sprite the sides, the angle and the mirroring that differ between two versions of another.
fn reshape(own: &mut Sprite, old: &Sprite, new: &Sprite) {
    for (own, old, new) in [(&mut own.l, old.l, new.l), (&mut own.h, old.h, new.h), (&mut own.n, old.n, new.n)] {
        if (new.length() / old.length() - 1.0).abs() > ROUNDING {
            *own *= new.length() / own.length();
        }
    }
    if old.h.normalize().distance(new.h.normalize()) > ROUNDING {
        *own = turned(*own, angle_of(new) - angle_of(own));
    }
    if handedness(old) != handedness(new) {
        own.l = -own.l;
    }
}

pub fn widest(ribbon: &Ribbon) -> f32 {
    ribbon.points.iter().map(|point| point.width).fold(0.0, f32::max)
}

/// Half its longer side.
pub(super) fn radius_of(sprite: &Sprite) -> f32 {
    sprite.l.length().max(sprite.h.length())
}

/// −1 if it is mirrored, and otherwise 1.
pub(super) fn handedness(sprite: &Sprite) -> f32 {
    sprite.l.cross(sprite.h).dot(sprite.n).signum()
}

/// Degrees counter-clockwise from where it is upright.
pub fn angle_of(sprite: &Sprite) -> f32 {
    let normal = sprite.n.normalize();
    let up = if normal.y.abs() > LEVEL { Vec3::NEG_Z } else { Vec3::Y }.reject_from_normalized(normal);
    sprite.h.dot(normal.cross(up)).atan2(sprite.h.dot(up)).to_degrees()
}

pub(super) fn rotated(mut sprite: Sprite, turn: Quat) -> Sprite {
    [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| turn * axis);
    sprite
}

/// Counter-clockwise.
pub fn turned(sprite: Sprite, degrees: f32) -> Sprite {
    let mut turned = rotated(sprite, Quat::from_axis_angle(sprite.n.normalize(), degrees.to_radians()));
    turned.n = sprite.n;
    turned
}
