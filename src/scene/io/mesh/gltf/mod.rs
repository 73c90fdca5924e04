//! glTF and GLB: the triangles of the default scene with their materials and parts, and the rig that moves them.

mod clips;
mod compression;
mod data;
mod deformation;
mod draco;
mod extensions;
mod geometry;
mod hierarchy;
mod materials;
mod omissions;
pub(in crate::scene::io) mod original;
mod parse;
mod uri;

use std::collections::BTreeMap;
use std::ops::Range;

use data::Buffers;
use geometry::Placement;
use hierarchy::{Hierarchy, Placed};
use parse::parse;

use super::{Folder, Soup};
use crate::scene::Rig;
use crate::scene::io::MeshRules;
use crate::surface::PartKind;

/// A name, and the numbers of the parts that it stands for.
type NamedParts<'a> = (&'a str, Vec<Range<u32>>);

/// Each primitive of each placed mesh is a part.
pub(super) fn read(bytes: &[u8], folder: Folder<'_>, rules: MeshRules) -> Result<Soup, String> {
    let follows_spec = rules != MeshRules::Version1;
    let (file, mut pointers) = parse(bytes)?;
    pointers.retain(|_| follows_spec);
    let hierarchy = Hierarchy::new(&file, rules)?;
    let buffers = Buffers::load(&file, folder)?;
    let needs_rig = follows_spec || hierarchy.placed.iter().any(|placed| placed.instance.is_some());
    let (rig, holders) = if needs_rig { hierarchy.rig(&file, &buffers)? } else { Default::default() };
    let world = rig.world(&rig.nodes);

    let (mut soup, mut part) = (Soup::default(), 0);
    // For each placed mesh, and for the end, the number of its first part.
    let mut first_parts = vec![0];
    // The parts of each material and each mesh. A name may be long, and is copied only once.
    let mut named: BTreeMap<(PartKind, usize), NamedParts<'_>> = BTreeMap::new();
    for (number, placed) in hierarchy.placed.iter().enumerate() {
        for primitive in placed.mesh.primitives() {
            soup.start_part(part);
            let added = if follows_spec {
                let weights = &rig.nodes[holders[number]].weights;
                let is_used = |target: usize| weights.get(target).is_some_and(|&weight| weight != 0.0);
                deformation::read(&buffers, holders[number], placed.node.as_ref(), &primitive, is_used).and_then(
                    |own| {
                        geometry::add(
                            &mut soup,
                            &buffers,
                            &primitive,
                            &Placement::Posed(own.posed(weights, &world), own.positions.len()),
                        )
                    },
                )
            } else {
                let transform = if placed.instance.is_some() { world[holders[number]] } else { placed.transform };
                geometry::add(&mut soup, &buffers, &primitive, &Placement::Transform(transform))
            };
            added.map_err(|cause| in_mesh(placed, &cause))?;
            if let Some((index, name)) = primitive.material().index().zip(primitive.material().name()) {
                named.entry((PartKind::Material, index)).or_insert((name, Vec::new())).1.push(part..part + 1);
            }
            part += 1;
        }
        if let Some(name) = placed.mesh.name() {
            let (_, parts) = named.entry((PartKind::Mesh, placed.mesh.index())).or_insert((name, Vec::new()));
            parts.push(first_parts[number]..part);
        }
        first_parts.push(part);
    }
    named.into_iter().for_each(|((kind, _), (name, parts))| soup.parts.name_all(kind, name, parts));
    for (name, placed) in &hierarchy.named {
        soup.parts.name(PartKind::Node, name, first_parts[placed.start]..first_parts[placed.end]);
    }
    let is_cloud = soup.triangle_count() == 0;
    let omitted = omissions::warnings(&hierarchy.placed, &pointers, is_cloud, parse::json_of(bytes));
    for warning in extensions::warnings(file.as_json(), follows_spec).chain(hierarchy.warnings).chain(omitted) {
        soup.look.warn(warning);
    }
    materials::read(&file, &buffers, folder, follows_spec && !is_cloud, &mut soup.look);
    materials::allow_cutoffs(&pointers, &mut soup.look);
    Ok(soup)
}

pub(super) fn read_rig(bytes: &[u8], folder: Folder<'_>, rules: MeshRules) -> Result<Rig, String> {
    let (file, mut pointers) = parse(bytes)?;
    pointers.retain(|_| rules != MeshRules::Version1);
    let hierarchy = Hierarchy::new(&file, rules)?;
    let buffers = Buffers::load(&file, folder)?;
    let (mut rig, holders) = hierarchy.rig(&file, &buffers)?;
    rig.follows_spec = rules != MeshRules::Version1;
    // Without a scene no node holds a mesh, so nothing moves.
    if hierarchy.placed.iter().any(|placed| placed.node.is_none()) {
        return Ok(Rig::default());
    }
    let world = rig.world(&rig.nodes);
    for (placed, &holder) in hierarchy.placed.iter().zip(&holders) {
        for primitive in placed.mesh.primitives() {
            let own = deformation::read(&buffers, holder, placed.node.as_ref(), &primitive, |_| true);
            let own = own.map_err(|cause| in_mesh(placed, &cause))?;
            let is_mirrored =
                if rig.follows_spec { own.posed(&[], &world).is_mirrored() } else { world[holder].determinant() < 0.0 };
            rig.mirrored_at_rest.push(is_mirrored);
            rig.primitives.push(own);
        }
    }
    rig.clips = clips::read(&file, &buffers, &pointers, &rig.nodes)?;
    Ok(rig)
}

fn in_mesh(placed: &Placed<'_>, cause: &str) -> String {
    let node = placed.node.as_ref().map(|node| format!(" of node {}", node.index()));
    format!("mesh {}{}: {cause}", placed.mesh.index(), node.unwrap_or_default())
}
