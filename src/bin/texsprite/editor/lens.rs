//! Between the picture and the scene, and the camera's moves.

use std::f32::consts::PI;

use texsprite::glam::{Mat3, Quat, Vec2, Vec3, vec2};
use texsprite::scene::{Camera, Pick, Projection};

use super::Editor;

/// Radians of orbit for each point that the pointer moves.
const TURN: f32 = 0.008;
/// The camera stays this many radians from its poles.
const POLE: f32 = 0.02;
/// A framed thing has this much room, over its own size.
const MARGIN: f32 = 1.08;

#[derive(Clone, Copy)]
pub struct Lens {
    pub camera: Camera,
    size: Vec2,
}

impl Lens {
    /// Right, up and back.
    pub fn axes(&self) -> Mat3 {
        let back = (self.camera.position - self.camera.target).as_dvec3().normalize().as_vec3();
        let right = self.camera.up.as_dvec3().cross(back.into()).normalize().as_vec3();
        Mat3::from_cols(right, back.cross(right), back)
    }

    /// The length that one point of the picture covers, so far ahead.
    fn unit_at(&self, depth: f32) -> f32 {
        match self.camera.projection {
            Projection::Perspective(degrees) => 2.0 * depth * (degrees / 2.0).to_radians().tan() / self.size.y,
            Projection::Orthographic(height) => height / self.size.y,
            _ => 1.0,
        }
    }

    /// The same at a place in the scene.
    pub fn unit_near(&self, point: Vec3) -> f32 {
        self.unit_at((self.camera.position - point).dot(self.axes().z_axis))
    }

    /// From the camera to what is seen at a position, so far ahead.
    fn offset(&self, at: Vec2, depth: f32) -> Vec3 {
        self.axes() * ((at - self.size / 2.0) * vec2(1.0, -1.0) * self.unit_at(depth)).extend(-depth)
    }

    /// None behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let seen = self.axes().transpose() * (point - self.camera.position);
        (seen.z < 0.0).then(|| seen.truncate() * vec2(1.0, -1.0) / self.unit_at(-seen.z) + self.size / 2.0)
    }

    fn distance(&self) -> f32 {
        self.camera.position.distance(self.camera.target)
    }
}

/// A level is framed from straight above, with another axis as up. An orbit round that would lay the level on its side.
fn with_y_up(mut camera: Camera) -> Camera {
    let back = camera.position - camera.target;
    if back.normalize_or_zero().y > POLE.cos() {
        let tilted = Vec3::Y * POLE.cos() - camera.up.normalize() * POLE.sin();
        (camera.position, camera.up) = (camera.target + tilted * back.length(), Vec3::Y);
    }
    camera
}

impl Editor {
    pub fn lens(&self) -> Lens {
        let camera = self.scene().camera.unwrap_or_else(|| self.scene().framing(self.size.x / self.size.y));
        Lens { camera, size: self.size }
    }

    /// Says how large the picture is, in points.
    pub fn resize(&mut self, size: Vec2) {
        let size = size.max(Vec2::ONE);
        let scene = &mut self.draft.document.scene;
        if scene.camera.is_none() || self.framed && size != self.size {
            let mut camera = scene.framing(size.x / size.y);
            camera.position += (camera.position - camera.target) * (MARGIN - 1.0);
            scene.camera = Some(with_y_up(camera));
        }
        if std::mem::replace(&mut self.size, size) != size {
            self.measure_view();
        }
    }

    pub fn pick(&self, at: Vec2) -> Option<Pick> {
        let lens = self.lens();
        let (near, far) = (lens.offset(at, 0.0), lens.offset(at, lens.distance()));
        self.scene().pick(lens.camera.position + near, (far - near) / lens.distance())
    }

    /// Turns the camera round its target, as on a turntable.
    pub fn orbit(&mut self, by: Vec2) {
        let lens = self.lens();
        let (Camera { position, target, up, .. }, axes) = (lens.camera, lens.axes());
        let polar = axes.z_axis.angle_between(up);
        let tilt = (polar - by.y * TURN).clamp(POLE, PI - POLE) - polar;
        let turn = Quat::from_axis_angle(up.normalize(), -by.x * TURN) * Quat::from_axis_angle(axes.x_axis, tilt);
        self.look(target + turn * (position - target), target, 1.0);
    }

    /// Slides the camera, so that what is at its target follows the pointer.
    pub fn pan(&mut self, by: Vec2) {
        let lens = self.lens();
        let shift = lens.axes() * (by * vec2(-1.0, 1.0) * lens.unit_at(lens.distance())).extend(0.0);
        self.look(lens.camera.position + shift, lens.camera.target + shift, 1.0);
    }

    /// Magnifies what is under the pointer, which stays there.
    pub fn zoom(&mut self, times: f32) {
        let (lens, at) = (self.lens(), self.pointer.unwrap_or(self.size / 2.0));
        let Camera { position, target, .. } = lens.camera;
        let fixed = self.pick(at).map_or(position + lens.offset(at, lens.distance()), |pick| pick.seen);
        let [position, target] = [position, target].map(|point| fixed + (point - fixed) / times);
        self.look(position, target, times);
    }

    /// Fills the picture with the selection, or without one or with `all` the mesh, from the same side.
    pub fn frame(&mut self, all: bool) {
        let (lens, scene) = (self.lens(), self.scene());
        let selected: Vec<Vec3> = self.selection.iter().flat_map(|&chosen| self.path_of(chosen)).collect();
        let points: Vec<Vec3> = if all || selected.is_empty() {
            let posed = scene.pose().unwrap_or(scene.mesh.positions());
            let placed = scene.instances.iter().map(|own| posed.iter().map(|&at| own.transform.transform_point3(at)));
            placed.flatten().collect()
        } else {
            // With as much again round it.
            let middle = selected.iter().sum::<Vec3>() / selected.len() as f32;
            selected.into_iter().map(|point| point * 2.0 - middle).collect()
        };
        let (low, high) = points.iter().fold((Vec3::MAX, Vec3::MIN), |(low, high), &at| (low.min(at), high.max(at)));
        let (target, inward) = (low.midpoint(high), lens.axes().transpose());
        // For each point, the least length of a unit that shows it, and how far it is before the target.
        let needs = points.iter().map(|&at| inward * (at - target));
        let needs = needs.map(|at| ((at.truncate().abs() * 2.0 * MARGIN / self.size).max_element(), at.z));
        let (distance, times) = match lens.camera.projection {
            Projection::Orthographic(_) => {
                (low.distance(high), lens.unit_at(1.0) / needs.fold(0.0, |most, (unit, _)| unit.max(most)))
            }
            _ => (needs.fold(0.0, |most, (unit, z)| (z + unit / lens.unit_at(1.0)).max(most)), 1.0),
        };
        self.set_camera(target + lens.axes().z_axis * distance, target, times);
    }

    /// An orthographic camera shows nothing behind it, so it never comes nearer.
    fn look(&mut self, position: Vec3, target: Vec3, times: f32) {
        let lens = self.lens();
        let (mut position, mut target, back) = (position, target, lens.axes().z_axis);
        if times != 1.0 && matches!(lens.camera.projection, Projection::Orthographic(_)) {
            position += back * back.dot(lens.camera.position - position);
            target += back * back.dot(lens.camera.target - target);
        }
        self.set_camera(position, target, times);
    }

    /// Refuses a view that floats cannot hold.
    fn set_camera(&mut self, position: Vec3, target: Vec3, times: f32) {
        let (mut lens, diagonal) = (self.lens(), self.scene().mesh.bounds().diagonal());
        (lens.camera.position, lens.camera.target) = (position, target);
        if let Projection::Orthographic(height) = &mut lens.camera.projection {
            *height /= times;
        }
        let least = 1e-5 * diagonal.max(target.abs().max_element());
        let seen = lens.unit_at(lens.distance()) * self.size.y;
        if lens.distance() > least && (least..1e6 * diagonal).contains(&seen) && position.abs().max_element() < 1e15 {
            (self.draft.document.scene.camera, self.framed) = (Some(lens.camera), false);
            self.measure_view();
        }
    }
}
