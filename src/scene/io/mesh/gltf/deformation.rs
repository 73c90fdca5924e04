//! A primitive's vertices, with the morph targets and the skin that move them.

use glam::{DMat4, DVec3, Vec3};
use gltf::mesh::Semantic;

use super::data::Buffers;
use crate::scene::rig::Primitive;

fn vectors(read: Vec<[f64; 3]>) -> Vec<Vec3> {
    read.into_iter().map(|vector| DVec3::from(vector).as_vec3()).collect()
}

/// `holder` is its node in the rig, and `node` the file's. Only the morph targets that `is_used` accepts are read.
pub(super) fn read(
    buffers: &Buffers<'_>,
    holder: usize,
    node: Option<&gltf::Node<'_>>,
    primitive: &gltf::Primitive<'_>,
    is_used: impl Fn(usize) -> bool,
) -> Result<Primitive, String> {
    let skin = node.and_then(gltf::Node::skin);
    // What a target or a joint takes even without an accessor, in floats.
    buffers.spend(12 * primitive.morph_targets().len() + 34 * skin.as_ref().map_or(0, |skin| skin.joints().count()))?;
    let positions = vectors(buffers.attribute(primitive, &Semantic::Positions)?);
    let normals = vectors(buffers.attribute(primitive, &Semantic::Normals)?);
    let mut own = Primitive { node: holder, positions, normals, ..Primitive::default() };
    for (number, target) in primitive.morph_targets().enumerate() {
        let read = |accessor: Option<gltf::Accessor<'_>>| {
            accessor.filter(|_| is_used(number)).map_or(Ok(Vec::new()), |accessor| buffers.read(&accessor).map(vectors))
        };
        own.targets.push(read(target.positions())?);
        own.target_normals.push(read(target.normals())?);
    }
    if own.targets.iter().any(|target| !target.is_empty() && target.len() != own.positions.len()) {
        return Err("a morph target has another number of vertices than its mesh".into());
    }
    skin.map_or(Ok(()), |skin| add_skin(&mut own, buffers, &skin, primitive)).map(|()| own)
}

fn add_skin(
    own: &mut Primitive,
    buffers: &Buffers<'_>,
    skin: &gltf::Skin<'_>,
    primitive: &gltf::Primitive<'_>,
) -> Result<(), String> {
    let count = skin.joints().count();
    let binds = skin
        .inverse_bind_matrices()
        .map_or(Ok(vec![DMat4::IDENTITY.to_cols_array(); count]), |accessor| buffers.read(&accessor))?;
    if binds.len() < count {
        return Err(format!("skin {} has {count} joints, but {} inverse bind matrices", skin.index(), binds.len()));
    }
    own.joints = skin.joints().zip(&binds).map(|(joint, bind)| (joint.index(), DMat4::from_cols_array(bind))).collect();
    let sets = (0..).map(|set| [Semantic::Joints(set), Semantic::Weights(set)]);
    for [joints, weights] in sets.take_while(|set| set.iter().all(|semantic| primitive.get(semantic).is_some())) {
        let (joints, weights) =
            (buffers.attribute::<4>(primitive, &joints)?, buffers.attribute::<4>(primitive, &weights)?);
        if joints.len().min(weights.len()) < own.positions.len() {
            return Err("some vertices lack their joints or weights".into());
        }
        let pulls = |(joints, weights): (&[f64; 4], &[f64; 4])| {
            std::array::from_fn(|pull| (joints[pull] as u16, weights[pull] as f32))
        };
        let set: Vec<[(u16, f32); 4]> = joints.iter().zip(&weights).map(pulls).collect();
        for (vertex, pulls) in set.iter().enumerate() {
            if let Some((joint, _)) =
                pulls.iter().find(|&&(joint, weight)| weight != 0.0 && usize::from(joint) >= count)
            {
                return Err(format!("vertex {vertex} uses joint {joint}, but skin {} has only {count}", skin.index()));
            }
        }
        own.influences.push(set);
    }
    Ok(())
}
