//! What deforms a mesh: nodes, skins and morph targets, and the clips that drive them.
// Only the glTF reader makes some of what is here.
#![cfg_attr(not(feature = "io"), allow(dead_code))]

mod node;
mod primitive;
mod snake;
pub(super) mod track;

use std::ops::Range;

use glam::{DMat4, Vec3};
pub(super) use node::Node;
pub(super) use primitive::{Posed, Primitive};
use track::{Keys, Property, Track};

use crate::base::error::ensure;
use crate::sprites::check_time;
use crate::surface::MaterialProperty;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Clip {
    pub(super) name: Option<String>,
    pub(super) tracks: Vec<Track>,
    /// Each has the index of a material in the file.
    pub(super) material_tracks: Vec<(usize, MaterialProperty, Keys)>,
}

/// All that a clip changes at some time, besides the positions.
#[derive(Clone, Debug, Default)]
pub(crate) struct PosedLook {
    /// For each vertex: its normal, or zero where that turns as its triangles do. Empty if all do.
    pub(crate) normals: Vec<Vec3>,
    /// The runs of vertices that are mirrored now and not at rest, or the other way round.
    pub(crate) mirrored: Vec<Range<u32>>,
    /// Each has the index of a material in the file, and a value.
    pub(crate) materials: Vec<(usize, MaterialProperty, Vec<f32>)>,
}

impl PosedLook {
    pub(crate) fn mirrors_any(&self) -> bool {
        !self.mirrored.is_empty()
    }

    pub(crate) fn is_mirrored(&self, vertex: u32) -> bool {
        self.mirrored.get(self.mirrored.partition_point(|run| run.end <= vertex)).is_some_and(|run| run.start <= vertex)
    }
}

/// How a mesh's vertices move. Sprites need none of it: they live in the rest pose.
#[derive(Clone, Debug, Default)]
pub struct Rig {
    pub(super) nodes: Vec<Node>,
    /// The nodes, each after its parent.
    pub(super) order: Vec<usize>,
    pub(super) primitives: Vec<Primitive>,
    pub(super) clips: Vec<Clip>,
    /// The point of the nodes' world that poses are measured from.
    pub(super) origin: Vec3,
    /// Whether it goes with a mesh that was read as glTF specifies, whose rest pose has its skins and morph targets in it.
    pub(super) follows_spec: bool,
    /// For each primitive, or for none: whether the mesh has it mirrored at rest.
    pub(super) mirrored_at_rest: Vec<bool>,
}

impl Rig {
    /// One node that holds these vertices, which are measured from `origin`.
    pub(super) fn still(positions: Vec<Vec3>, origin: Vec3) -> Self {
        Self {
            nodes: vec![Node { translation: origin, ..Node::PLAIN }],
            origin,
            order: vec![0],
            primitives: vec![Primitive { positions, ..Primitive::default() }],
            ..Self::default()
        }
    }

    /// Each clip's name, if it has one.
    pub fn clips(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.clips.iter().map(|clip| clip.name.as_deref())
    }

    /// A number for each part of the mesh. Parts that move as one have the same, and those that no clip moves have none. All
    /// skinned parts count as one.
    #[doc(hidden)]
    pub fn moving_groups(&self) -> Vec<Option<usize>> {
        let mut groups: Vec<Option<usize>> = vec![None; self.nodes.len()];
        for track in self.clips.iter().flat_map(|clip| &clip.tracks) {
            if matches!(track.property, Property::Translation | Property::Rotation | Property::Scale) {
                groups[track.node] = Some(track.node);
            }
        }
        for &node in &self.order {
            groups[node] = groups[node].or(self.nodes[node].parent.and_then(|parent| groups[parent]));
        }
        let skinned = Some(self.nodes.len());
        self.primitives.iter().map(|own| if own.joints.is_empty() { groups[own.node] } else { skinned }).collect()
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
        let clip = self.clips.get(clip).ok_or_else(|| self.no_clip(clip))?;
        let keys = clip.tracks.iter().map(|track| &track.keys).chain(clip.material_tracks.iter().map(|track| &track.2));
        Ok(keys.filter_map(|keys| keys.times.last()).fold(0.0, |most, &time| f64::from(time).max(most)))
    }

    /// Where each of the mesh's vertices is at a time in a clip. After its last key, a clip holds.
    pub fn pose(&self, clip: usize, time: f64) -> Result<Vec<Vec3>> {
        let mut pose = Vec::new();
        self.for_posed(clip, time, |primitive, posed| {
            pose.extend((0..primitive.positions.len()).map(|vertex| posed.position(vertex).as_vec3()));
        })?;
        ensure!(
            pose.iter().copied().all(crate::surface::is_coordinate),
            "clip {clip} takes a vertex out of range at time {time}"
        );
        Ok(pose)
    }

    pub(super) fn look(&self, clip: usize, time: f64) -> Result<PosedLook> {
        let (mut look, mut first, mut at_rest) = (PosedLook::default(), 0, self.mirrored_at_rest.iter());
        self.for_posed(clip, time, |primitive, posed| {
            let count = primitive.positions.len();
            if self.follows_spec {
                look.normals.extend((0..count).map(|vertex| posed.normal(vertex)));
            }
            if at_rest.next().is_some_and(|&was| was != posed.is_mirrored()) {
                look.mirrored.push(first..first + count as u32);
            }
            first += count as u32;
        })?;
        let value =
            |(material, property, keys): &(usize, MaterialProperty, Keys)| (*material, *property, keys.sample(time));
        Ok(PosedLook { materials: self.clips[clip].material_tracks.iter().map(value).collect(), ..look })
    }

    fn for_posed(&self, clip: usize, time: f64, mut visit: impl FnMut(&Primitive, Posed<'_>)) -> Result<()> {
        check_time("the time", time)?;
        let mut nodes = self.nodes.clone();
        for track in &self.clips.get(clip).ok_or_else(|| self.no_clip(clip))?.tracks {
            track.apply(time, &mut nodes[track.node]);
        }
        let back = DMat4::from_translation(-self.origin.as_dvec3());
        let world: Vec<DMat4> = self.world(&nodes).into_iter().map(|world| back * world).collect();
        for primitive in &self.primitives {
            visit(primitive, primitive.posed(&nodes[primitive.node].weights, &world));
        }
        Ok(())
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
