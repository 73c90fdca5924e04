//! The swaying crate, and what lies under the cursor.

use texsprite::glam::{Mat4, Vec2, Vec3, Vec4};

pub struct World {
    /// All three are in or from the crate's own space.
    pub to_clip: Mat4,
    pub to_light: Vec3,
    pub eye: Vec3,
    size: Vec2,
}

impl World {
    /// The world at a time, in a window of this size.
    pub fn at(seconds: f64, size: Vec2) -> Self {
        let turn = Mat4::from_rotation_x(0.35) * Mat4::from_rotation_y(0.8 * (0.5 * seconds).sin() as f32);
        // Vulkan's y points down. Depth runs from 0 at a distance of 1 to 1 at infinity.
        let lens = Mat4::from_cols(
            Vec4::X * 2.6 * size.y / size.x,
            Vec4::Y * -2.6,
            Vec4::new(0.0, 0.0, -1.0, -1.0),
            Vec4::NEG_Z,
        );
        let to_light = turn.inverse().transform_vector3(Vec3::new(-0.4, 0.6, 0.7).normalize());
        let to_view = Mat4::from_translation(Vec3::Z * -5.0) * turn;
        Self { to_clip: lens * to_view, to_light, eye: to_view.inverse().w_axis.truncate(), size }
    }

    /// The point of the crate under a pixel, in its own space, and the normal there.
    pub fn pick(&self, pixel: Vec2) -> Option<(Vec3, Vec3)> {
        let [eye, further] = [0.0, 0.5]
            .map(|depth| self.to_clip.inverse().project_point3((2.0 * pixel / self.size - 1.0).extend(depth)));
        let ray = further - eye;
        let (enter, leave) = ((-ray.signum() - eye) / ray, (ray.signum() - eye) / ray);
        let normal = Vec3::AXES[enter.max_position()] * -ray.signum();
        (enter.max_element() <= leave.min_element()).then(|| (eye + ray * enter.max_element(), normal))
    }
}
