//! What deforms a mesh: nodes, skins and morph targets, and the clips that drive them.
// Only the glTF reader makes some of what is here.
#![cfg_attr(not(feature = "io"), allow(dead_code))]

mod node;
mod snake;
pub(super) mod track;

use glam::{DMat4, Vec3};
pub(super) use node::Node;
use track::Track;

use crate::base::error::ensure;
use crate::sprites::check_time;
use crate::{Error, Result};

/// A run of the mesh's vertices that one node holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Part {
    pub(super) node: usize,
    /// In the node's own space.
    pub(super) positions: Vec<Vec3>,
    /// For each morph target, how far it moves each vertex. Empty if it moves none.
    pub(super) targets: Vec<Vec<Vec3>>,
    /// And its normal, which only an export uses.
    pub(super) target_normals: Vec<Vec<Vec3>>,
    /// Each joint's node and inverse bind matrix. Empty without a skin.
    pub(super) joints: Vec<(usize, DMat4)>,
    /// Sets of four joints and weights for each vertex.
    pub(super) influences: Vec<Vec<[(u16, f32); 4]>>,
}

#[derive(Clone, Debug)]
pub(super) struct Clip {
    pub(super) name: Option<String>,
    pub(super) tracks: Vec<Track>,
}

/// How a mesh's vertices move. Sprites need none of it: they live in the rest pose.
#[derive(Clone, Debug, Default)]
pub struct Rig {
    pub(super) nodes: Vec<Node>,
    /// The nodes, each after its parent.
    pub(super) order: Vec<usize>,
    pub(super) parts: Vec<Part>,
    pub(super) clips: Vec<Clip>,
    /// The point of the nodes' world that poses are measured from.
    pub(super) origin: Vec3,
}

impl Rig {
    /// One node that holds these vertices, which are measured from `origin`.
    pub(super) fn still(positions: Vec<Vec3>, origin: Vec3) -> Self {
        Self {
            nodes: vec![Node { translation: origin, ..Node::PLAIN }],
            origin,
            order: vec![0],
            parts: vec![Part { positions, ..Part::default() }],
            clips: Vec::new(),
        }
    }

    /// Each clip's name, if it has one.
    pub fn clips(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.clips.iter().map(|clip| clip.name.as_deref())
    }

    /// The index of the first clip with this name.
    pub fn clip_named(&self, name: &str) -> Result<usize> {
        self.clips
            .iter()
            .position(|clip| clip.name.as_deref() == Some(name))
            .ok_or_else(|| self.no_clip(format_args!("{name:?}")))
    }

    /// The time of a clip's last key, in seconds.
    pub fn seconds(&self, clip: usize) -> Result<f64> {
        let tracks = &self.clips.get(clip).ok_or_else(|| self.no_clip(clip))?.tracks;
        Ok(tracks.iter().filter_map(|track| track.times.last()).fold(0.0, |most, &time| f64::from(time).max(most)))
    }

    /// Where each of the mesh's vertices is at a time in a clip. After its last key, a clip holds.
    pub fn pose(&self, clip: usize, time: f64) -> Result<Vec<Vec3>> {
        check_time("the time", time)?;
        let mut nodes = self.nodes.clone();
        for track in &self.clips.get(clip).ok_or_else(|| self.no_clip(clip))?.tracks {
            track.apply(time, &mut nodes[track.node]);
        }
        let back = DMat4::from_translation(-self.origin.as_dvec3());
        let world: Vec<DMat4> = self.world(&nodes).into_iter().map(|world| back * world).collect();
        let pose: Vec<Vec3> = self.parts.iter().flat_map(|part| part.pose(&nodes[part.node].weights, &world)).collect();
        ensure!(
            pose.iter().copied().all(crate::surface::is_coordinate),
            "clip {clip} takes a vertex out of range at time {time}"
        );
        Ok(pose)
    }

    /// The transform of each of `nodes`, which are this rig's in some pose.
    pub(super) fn world(&self, nodes: &[Node]) -> Vec<DMat4> {
        let mut world = vec![DMat4::IDENTITY; nodes.len()];
        for &index in &self.order {
            let Node { parent, matrix, translation, rotation, scale, .. } = nodes[index];
            let local = matrix.unwrap_or_else(|| {
                DMat4::from_scale_rotation_translation(scale.as_dvec3(), rotation.as_dquat(), translation.as_dvec3())
            });
            world[index] = parent.map_or(local, |parent| world[parent] * local);
        }
        world
    }

    fn no_clip(&self, wanted: impl std::fmt::Display) -> Error {
        let describe = |(index, clip): (usize, &Clip)| {
            clip.name.as_ref().map_or(index.to_string(), |name| format!("{index} {name:?}"))
        };
        let known: Vec<String> = self.clips.iter().enumerate().map(describe).collect();
        Error::Invalid(format!(
            "there is no clip {wanted}: the mesh has {}",
            if known.is_empty() { "none".into() } else { known.join(", ") }
        ))
    }
}

impl Part {
    fn pose<'a>(&'a self, weights: &'a [f32], world: &'a [DMat4]) -> impl Iterator<Item = Vec3> {
        let joints: Vec<DMat4> = self.joints.iter().map(|&(node, inverse_bind)| world[node] * inverse_bind).collect();
        self.positions.iter().enumerate().map(move |(vertex, &rest)| {
            let moves =
                self.targets.iter().zip(weights).filter_map(|(target, &weight)| Some(*target.get(vertex)? * weight));
            let morphed = (rest + moves.sum::<Vec3>()).as_dvec3();
            let pulls = self.influences.iter().flat_map(|set| set[vertex]).filter(|&(_, weight)| weight != 0.0);
            let pull = |(joint, weight): (u16, f32)| {
                joints[usize::from(joint)].transform_point3(morphed).extend(1.0) * f64::from(weight)
            };
            let skinned: glam::DVec4 = pulls.map(pull).sum();
            // A skinned vertex ignores its own node's transform.
            if skinned.w > 0.0 { skinned.truncate() / skinned.w } else { world[self.node].transform_point3(morphed) }
                .as_vec3()
        })
    }
}
