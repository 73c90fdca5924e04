//! The undulation of the built-in snake: a wave of bending runs from its head to its tail.

use std::f32::consts::TAU;

use glam::{DMat4, Quat, Vec2, Vec3};

use super::track::{Interpolation, Keys, Property, Track};
use super::{Clip, Node, Primitive, Rig};
use crate::surface::Mesh;

const JOINTS: usize = 161;
const KEYS: usize = 61;
const SECONDS: f32 = 3.0;
/// Waves along the body, and the most that it turns from straight, in radians.
const WAVES: f32 = 1.5;
const SWING: f32 = 0.95;

fn rig() -> Rig {
    let along = |joint: usize| joint as f32 / (JOINTS - 1) as f32;
    let times: Vec<f32> = (0..KEYS).map(|key| SECONDS * key as f32 / (KEYS - 1) as f32).collect();
    // Each joint's place and heading. The spine keeps its length, and its centre of mass stays put.
    let spine = |time: &f32| {
        let heading =
            |along: f32| SWING * (4.0 * (1.0 - along)).min(1.0) * (TAU * (WAVES * along + time / SECONDS)).sin();
        let mut places = vec![Vec2::ZERO];
        for joint in 1..JOINTS {
            places.push(places[joint - 1] + Vec2::from_angle(heading(along(joint) - along(1) / 2.0)) * 2.0 * along(1));
        }
        let middle = places.iter().sum::<Vec2>() / JOINTS as f32;
        (0..JOINTS)
            .map(|joint| ((places[joint] - middle).extend(0.0), Quat::from_rotation_z(heading(along(joint)))))
            .collect::<Vec<_>>()
    };
    let spines: Vec<_> = times.iter().map(spine).collect();
    let tracks = |node: usize| {
        let places = spines.iter().flat_map(|spine| spine[node].0.to_array()).collect();
        let headings = spines.iter().flat_map(|spine| spine[node].1.to_array()).collect();
        [(Property::Translation, places), (Property::Rotation, headings)].map(|(property, values)| Track {
            node,
            property,
            keys: Keys {
                interpolation: Interpolation::Linear,
                is_rotation: property == Property::Rotation,
                times: times.clone(),
                values,
            },
        })
    };

    let positions = Mesh::builtin("snake").map(|mesh| mesh.positions().to_vec()).unwrap_or_default();
    let influence = |position: &Vec3| {
        let at = (position.x + 1.0) / 2.0 * (JOINTS - 1) as f32;
        let joint = (at as u16).min(JOINTS as u16 - 2);
        [(joint, 1.0 - (at - f32::from(joint))), (joint + 1, at - f32::from(joint)), (0, 0.0), (0, 0.0)]
    };
    let bind = |joint: usize| (joint, DMat4::from_translation(glam::DVec3::X * f64::from(1.0 - 2.0 * along(joint))));
    Rig {
        nodes: vec![Node::PLAIN; JOINTS + 1],
        order: (0..=JOINTS).collect(),
        primitives: vec![Primitive {
            node: JOINTS,
            influences: vec![positions.iter().map(influence).collect()],
            joints: (0..JOINTS).map(bind).collect(),
            positions,
            ..Primitive::default()
        }],
        clips: vec![Clip {
            name: Some("slither".into()),
            tracks: (0..JOINTS).flat_map(tracks).collect(),
            material_tracks: Vec::new(),
        }],
        ..Rig::default()
    }
}

impl Rig {
    /// The rig of a built-in mesh. Only `snake` has a clip.
    pub fn builtin(name: &str) -> Self {
        if name == "snake" { rig() } else { Self::default() }
    }
}
