//! Finding the part of a mesh that lies in a cube.

use std::ops::ControlFlow;

use glam::DVec3;

use super::Mesh;
use super::slivers::{Piece, Slivers};

impl Mesh {
    /// Calls `visit` with pieces that hold all of the surface in a cube, and some that is only near it, until it breaks.
    /// No capsule has a radius of `max_radius` or more.
    pub(crate) fn for_pieces_near(
        &self,
        center: DVec3,
        half: f64,
        max_radius: f64,
        mut visit: impl FnMut(Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let cube = self.cube_in_unit_box(center, half);
        let slivers = self.slivers.get_or_init(|| {
            let triangles = (0..self.triangles.len()).map(|triangle| self.corners(triangle));
            Slivers::new(triangles, |others| self.bvh_of(others.iter().copied()))
        });
        let Some(slivers) = slivers else {
            return self.bvh().intersect_aabb(&cube).try_for_each(|triangle| visit(Piece::Triangle(triangle as usize)));
        };
        slivers.others_in(&cube).try_for_each(|triangle| visit(Piece::Triangle(triangle)))?;
        slivers.for_pieces_near(center, half, max_radius, visit)
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::surface::{Capsule, segment_in_cube, triangle_meets_cube};

    /// A cone of 4,000 slivers at a slant, on a base of one fat triangle.
    fn cone() -> Mesh {
        let rim = |step: u32| glam::Vec2::from_angle(step as f32 / 4000.0 * std::f32::consts::TAU).extend(0.0);
        let positions = (0..4000).map(rim).chain([Vec3::new(0.7, 0.4, 2.0)]).collect();
        Mesh::new(positions, (0..4000).map(|step| [step, (step + 1) % 4000, 4000]).chain([[0, 1300, 2600]]).collect())
            .unwrap()
    }

    fn pieces(mesh: &Mesh, center: DVec3, half: f64, max_radius: f64) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let _ = mesh.for_pieces_near(center, half, max_radius, |piece| {
            pieces.push(piece);
            ControlFlow::Continue(())
        });
        pieces
    }

    #[test]
    fn a_cube_gets_all_its_triangles_and_few_others_or_far_fewer_capsules_that_hold_them() {
        let (mesh, half) = (cone(), 0.05);
        for triangle in (0..=4000).step_by(250) {
            let center = mesh.corners(triangle).iter().sum::<DVec3>() / 3.0;
            let meeting =
                Vec::from_iter((0..=4000).filter(|&other| triangle_meets_cube(mesh.corners(other), center, half)));
            let exact = pieces(&mesh, center, half, 0.0);
            assert!(exact.len() <= 2 * meeting.len(), "{} for {}", exact.len(), meeting.len());
            let bundled = pieces(&mesh, center, half, half / 4.0);
            assert!(bundled.len() <= meeting.len() / 4 + 1, "{} for {}", bundled.len(), meeting.len());
            for wanted in meeting {
                let holds = |piece: &Piece| match *piece {
                    Piece::Triangle(triangle) => triangle == wanted,
                    Piece::Capsule(Capsule { ends, radius }) => mesh
                        .corners(wanted)
                        .iter()
                        .all(|&corner| segment_in_cube(ends, corner, radius + 1e-12).is_some()),
                };
                assert!(exact.iter().any(holds));
                assert!(bundled.iter().any(holds));
            }
        }
    }
}
