//! From a hit in the world to sprites in the rest pose.

use std::sync::Arc;

use glam::{DMat3, DVec3, Vec2, Vec3};

use super::{PatternId, Projector, Sprite};
use crate::Result;
use crate::base::error::ensure;
use crate::surface::{
    Aim, Contact, MAX_COORDINATE, Mesh, PartSet, Parts, PlacedMesh, Placement, check_reach, triangle_meets_cube,
};

/// A surface faces a mark if the cosine between them is above this. At less, the pattern would be one smear.
const MIN_FACING: f64 = 0.02;
/// `up` is along the mark's own direction, and so says nothing, if the sine between them is under this.
const MIN_UP_SINE: f64 = 1e-3;
/// Two surfaces get a sprite each from a blast if the cosine between their normals is under this.
const OTHER_SIDE_COSINE: f64 = 0.5;
/// A blast that is this fraction of its radius under the nearest surface is still on it.
const BLAST_SLACK: f64 = 0.02;
/// A blast leaves no sprite of under this fraction of the mark's size.
const MIN_BLAST_SCALE: f64 = 0.05;
/// A blast's sprite fades between these angles, which lie round the 60° from which a surface gets a sprite of its own. It
/// then leaves no edge where a round surface turns away, and no smear on another side.
const BLAST_ANGLE_FADE: [f32; 2] = [40.0, 70.0];
/// It fades toward the top and the bottom of its box too, which would cut a slanted surface in a straight line.
const BLAST_DEPTH_FADE: [f32; 2] = [0.7; 2];
/// Newton's iteration finds the rotation in a stretch of a thousand to one within this many steps.
const POLAR_STEPS: usize = 16;

/// What a hit leaves, in the world's units and directions. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// Its pattern, tint, projector, lifetime and so on. The centre, l, h and n are ignored, and a projector's radius or
    /// distance is in the world.
    pub sprite: Sprite,
    /// Its width and its height.
    pub size: Vec2,
    /// How deep its box is, half of it on each side of the surface. Default: its size.
    pub depth: f32,
    /// The pattern's top points as nearly this way as the surface allows. Where the surface faces this way, it points along
    /// −z, or else +y. Default: +y.
    pub up: Vec3,
    /// A further turn, counter-clockwise. Default: 0.
    pub radians: f32,
    /// The direction in which it is projected, so that it stretches on a surface at a slant. Default: none, which is
    /// straight into the surface.
    pub direction: Option<Vec3>,
    /// Whether it keeps to the part that was hit, so that it stays on a door and off the frame. Default: false.
    pub keep_to_part: bool,
}

/// An instance to mark, with what that needs of its layer.
#[derive(Clone)]
pub(crate) struct Target<'a> {
    pub(super) mesh: Arc<Mesh>,
    pub(super) layer_parts: Option<Arc<PartSet>>,
    pub(super) two_sided: bool,
    pub(super) rigid: bool,
    pub(super) allows_fades: bool,
    pub(super) placement: Placement<'a>,
}

/// A sprite's box in the world.
#[derive(Clone, Copy)]
struct WorldBox {
    center: DVec3,
    /// l, h and n.
    axes: DMat3,
}

/// A target whose placement has been checked.
struct Receiver<'a> {
    target: &'a Target<'a>,
    placed: PlacedMesh<'a>,
    /// Those that the mark's own sprite keeps to.
    parts: Option<Arc<PartSet>>,
}

impl Mark {
    /// A square mark that is `size` wide.
    pub fn new(pattern: PatternId, size: f32) -> Self {
        Self {
            sprite: Sprite::new(pattern, Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z),
            size: Vec2::splat(size),
            depth: size,
            up: Vec3::Y,
            radians: 0.0,
            direction: None,
            keep_to_part: false,
        }
    }

    fn check(&self) -> Result<()> {
        let Self { size, depth, up, radians, direction, .. } = *self;
        ensure!(
            [size.x, size.y, depth].iter().all(|&length| length > 0.0 && length <= MAX_COORDINATE),
            "the mark's size is {size} and its depth is {depth}: each must be a length above 0"
        );
        ensure!(radians.is_finite(), "the mark's radians is {radians}: it must be a number");
        for (name, vector) in [("up", up), ("direction", direction.unwrap_or(Vec3::X))] {
            ensure!(
                vector.as_dvec3().try_normalize().is_some(),
                "the mark's {name} is {vector}: it must be a direction"
            );
        }
        Ok(())
    }

    /// The sprites that it leaves on each target.
    pub(crate) fn sprites(&self, aim: Aim, targets: &[Target<'_>]) -> Result<Vec<Vec<Sprite>>> {
        self.check()?;
        let receivers = targets.iter().map(|target| {
            let placed = PlacedMesh::new(&target.mesh, target.placement)?;
            Ok(Receiver { target, placed, parts: target.mesh.resolve(self.sprite.parts)? })
        });
        let receivers = receivers.collect::<Result<Vec<_>>>()?;
        if let Aim::Blast { center, radius } = aim {
            check_reach(center, radius)?;
            ensure!(radius <= MAX_COORDINATE, "the blast's radius is {radius}: it must be finite");
            return Ok(receivers.iter().map(|receiver| self.blast(receiver, center.into(), radius.into())).collect());
        }
        let aimed_at =
            if matches!(aim, Aim::Triangle { .. }) { &receivers[..receivers.len().min(1)] } else { &receivers };
        let contacts = aimed_at.iter().map(|receiver| receiver.placed.contact(aim)).collect::<Result<Vec<_>>>()?;
        let met = contacts.into_iter().zip(0..).filter_map(|(contact, number)| Some((contact?, number)));
        let Some((contact, first)) = met.min_by(|a, b| a.0.distance.total_cmp(&b.0.distance)) else {
            return Ok(vec![Vec::new(); targets.len()]);
        };
        let placed = &receivers[first].placed;
        let normal = self.direction.map_or(placed.normal(contact), |direction| -direction.as_dvec3().normalize());
        let back =
            if self.direction.is_some() { placed.front(contact.triangle).dot(normal) < 0.0 } else { contact.back };
        let world = self.world_box(placed.position(contact), normal, 1.0);
        let sprites = |(number, receiver): (usize, &Receiver<'_>)| {
            let own = (number == first && receiver.shows(contact.triangle)).then(|| contact.on_side(back));
            Vec::from_iter(
                own.or_else(|| receiver.contact_in(world)).map(|own| self.in_rest_pose(receiver, own, world)),
            )
        };
        Ok(receivers.iter().enumerate().map(sprites).collect())
    }

    /// One sprite for each direction that the surface faces. Each is as wide as the ball's cut through its plane, so that
    /// their outlines meet in a corner.
    fn blast(&self, receiver: &Receiver<'_>, center: DVec3, radius: f64) -> Vec<Sprite> {
        let (placed, mut normals, mut sprites) = (&receiver.placed, Vec::<DVec3>::new(), Vec::<Sprite>::new());
        for (number, contact) in placed.contacts_within(center, radius).into_iter().enumerate() {
            let (front, position) = (placed.front(contact.triangle), placed.position(contact));
            let height = front.dot(center - position);
            let back = height <= if number == 0 { -BLAST_SLACK * radius } else { 0.0 };
            let (normal, scale) = (if back { -front } else { front }, (1.0 - (height / radius).powi(2)).sqrt());
            if receiver.shows(contact.triangle)
                && (!back || receiver.target.two_sided)
                && scale >= MIN_BLAST_SCALE
                && normals.iter().all(|other| other.dot(normal) < OTHER_SIDE_COSINE)
            {
                normals.push(normal);
                let world = self.world_box(center - front * height, normal, scale);
                let sprite = sprites.push_mut(self.in_rest_pose(receiver, contact.on_side(back), world));
                if receiver.target.allows_fades {
                    sprite.angle_fade.get_or_insert(BLAST_ANGLE_FADE);
                    if sprite.depth_fade == [0.0; 2] {
                        sprite.depth_fade = BLAST_DEPTH_FADE;
                    }
                }
            }
        }
        sprites
    }

    /// Its box at a point, facing along a unit normal.
    fn world_box(&self, center: DVec3, normal: DVec3, scale: f64) -> WorldBox {
        let rights = [self.up.as_dvec3().normalize(), DVec3::NEG_Z, DVec3::Y].map(|up| up.cross(normal));
        let right = rights.into_iter().find(|right| right.length() > MIN_UP_SINE).unwrap_or(DVec3::X).normalize();
        let (sine, cosine) = f64::from(self.radians).sin_cos();
        let l = right * cosine + normal.cross(right) * sine;
        let half = (self.size.as_dvec2() * scale).extend(self.depth.into()) / 2.0;
        WorldBox { center, axes: DMat3::from_cols(l * half.x, normal.cross(l) * half.y, normal * half.z) }
    }

    /// The sprite that fills a box of the world where the surface is as it is at `contact`.
    fn in_rest_pose(&self, receiver: &Receiver<'_>, contact: Contact, world: WorldBox) -> Sprite {
        let (placed, point) = (&receiver.placed, receiver.placed.rest_point(contact));
        let deformation = placed.deformation(contact.triangle);
        // A rigid sprite turns with the surface, but its own pass takes the stretch out.
        let deformation = if receiver.target.rigid { rotation_in(deformation) } else { deformation };
        let to_rest = (DMat3::from_mat4(placed.transform) * deformation).inverse();
        let DMat3 { x_axis: l, y_axis: h, z_axis: n } = to_rest * world.axes;
        // A two-sided layer looks the back of a triangle up with the normal of its front.
        let n = if contact.back && receiver.target.two_sided { -n } else { n };
        let mean_scale = to_rest.determinant().abs().cbrt() as f32;
        Sprite {
            center: (point.position.as_dvec3() + to_rest * (world.center - placed.position(contact))).as_vec3(),
            l: l.as_vec3(),
            h: h.as_vec3(),
            n: n.as_vec3(),
            projector: match self.sprite.projector {
                Projector::Perspective { distance } => Projector::Perspective { distance: distance * mean_scale },
                Projector::Cylindrical { radius } => Projector::Cylindrical { radius: radius * mean_scale },
                Projector::Spherical { radius } => Projector::Spherical { radius: radius * mean_scale },
                other => other,
            },
            parts: if self.keep_to_part && placed.mesh.part_table.has_several() {
                Parts::one(point.part)
            } else {
                self.sprite.parts
            },
            ..self.sprite
        }
    }
}

impl Receiver<'_> {
    /// Whether both the layer and the mark may show on a triangle.
    fn shows(&self, triangle: usize) -> bool {
        [&self.target.layer_parts, &self.parts].iter().all(|parts| self.placed.mesh.is_in(parts.as_deref(), triangle))
    }

    /// The point nearest to a box's centre, of the triangles on which a sprite in it would show.
    fn contact_in(&self, world: WorldBox) -> Option<Contact> {
        let (to_box, normal) = (world.axes.inverse(), world.axes.z_axis.normalize());
        let near = self.placed.contacts_within(world.center, (world.axes * DVec3::ONE).length());
        near.into_iter().find_map(|contact| {
            let facing = self.placed.front(contact.triangle).dot(normal);
            let corners = self.placed.corners(contact.triangle).map(|corner| to_box * (corner - world.center));
            let shows = (facing > MIN_FACING || self.target.two_sided && facing < -MIN_FACING)
                && self.shows(contact.triangle)
                && triangle_meets_cube(corners, DVec3::ZERO, 1.0);
            shows.then(|| contact.on_side(facing < 0.0))
        })
    }
}

/// The rotation of a polar decomposition.
fn rotation_in(deformation: DMat3) -> DMat3 {
    (0..POLAR_STEPS).fold(deformation, |estimate, _| (estimate + estimate.inverse().transpose()) * 0.5)
}
