//! The user's model, as a bake gives some of its triangles new materials.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use glam::Mat3;
use serde_json::{Value, json};

use super::channels::{pointed_at, pointing_at, replace_channels};
use super::document::{Glb, index_of, remove_extension};
use super::material::{self, Repaint, TextureIndices};
use super::primitive::{FileFace, FilePrimitive, NewAttributes};
use super::prune::{Uses, for_path};
use super::{convert, geometry, instances};
use crate::scene::io::files::read;
use crate::scene::io::mesh::{Attributes, Original, PlacedPrimitive, is_gltf, load_original};
use crate::scene::io::{Document, Loading};
use crate::scene::{BakedMaps, Rig, Scene};
use crate::surface::Mesh;
use crate::{Error, Result};

const VARIANTS: &str = "KHR_materials_variants";
/// Where primitives name their materials.
const MATERIAL_REFERENCES: [&str; 2] =
    ["meshes/*/primitives/*/material", "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/material"];

/// A part that gets new textures.
struct Part {
    primitive: FilePrimitive,
    /// Its primitive as the file has it, and those that have taken some of its triangles.
    json: Value,
    pieces: Vec<Value>,
    is_taken: Vec<bool>,
}

struct NewMaterial {
    json: Value,
    /// The one that it is made from.
    original: Option<usize>,
    maps: BakedMaps,
    set_name: String,
}

pub(in crate::scene::io) struct Model {
    glb: Glb,
    uses: Uses,
    parts: BTreeMap<u32, Part>,
    instances: BTreeMap<usize, Attributes>,
    /// Until the end, they are numbered on from the file's own.
    materials: Vec<NewMaterial>,
    warnings: Vec<String>,
}

impl Model {
    /// `parts` has the triangles of each part that is to be repainted.
    pub(in crate::scene::io) fn open(document: &Document, rig: &Rig, parts: &BTreeMap<u32, &[usize]>) -> Result<Self> {
        let (mesh, file) = (&*document.scene.mesh, document.mesh_source().file().filter(|path| is_gltf(path)));
        let Original { mut root, views, primitives, instances, warnings } = match file {
            Some(path) => {
                load_original(path, &read(path)?, document.mesh_loading(), &|part, _| parts.contains_key(&part))?
            }
            None => {
                let (bytes, numbers) = convert::to_glb(&document.scene, rig)?;
                let is_wanted = |_, place: [usize; 2]| parts.contains_key(&numbers[&place]);
                let mut own = load_original(Path::new("the converted mesh"), &bytes, Loading::version_2(), &is_wanted)?;
                own.primitives = own
                    .primitives
                    .into_values()
                    .map(|placed| (numbers[&[placed.mesh, placed.index]], placed))
                    .collect();
                own
            }
        };
        let changed =
            || Error::file(file.unwrap_or(Path::new("the mesh")), "it has changed since the scene was opened");
        let (mut primitives, world) = (primitives, rig.world(&rig.nodes));
        let part = |(&number, triangles): (&u32, &&[usize])| {
            let mut placed =
                primitives.remove(&number).filter(|own| own.triangles.len() == triangles.len()).ok_or_else(changed)?;
            let to_rest = to_rest(rig, &world, file.map(|_| number));
            let (own, json) = (
                std::mem::take(&mut placed.triangles),
                root["meshes"][placed.mesh]["primitives"][placed.index].clone(),
            );
            let is_reversed = |(&triangle, own): (&usize, &[u32; 3])| match file {
                Some(_) => is_reversed(mesh, triangle, own),
                None => geometry::is_turned(mesh, triangle),
            };
            let is_reversed = triangles.iter().zip(&own).map(is_reversed).collect();
            let (is_taken, primitive) =
                (vec![false; own.len()], FilePrimitive { placed, triangles: own, is_reversed, to_rest });
            Ok((number, Part { primitive, json, pieces: Vec::new(), is_taken }))
        };
        let parts = parts.iter().map(part).collect::<Result<_>>()?;
        Ok(Self {
            uses: Uses::of(&mut root),
            glb: Glb { root, views },
            parts,
            instances,
            materials: Vec::new(),
            warnings,
        })
    }

    /// That of a part that was named when it was opened.
    pub(in crate::scene::io) fn primitive(&self, part: u32) -> &FilePrimitive {
        &self.parts[&part].primitive
    }

    /// Gives some faces of some parts the textures of one set.
    pub(in crate::scene::io) fn repaint(
        &mut self,
        scene: &Scene,
        repaint: Repaint<'_>,
        faces: BTreeMap<u32, Vec<FileFace>>,
    ) -> Result<()> {
        let material_of = |part: &Part| index_of(&part.json["material"]);
        let old =
            |glb: &Glb, index: Option<usize>| index.map_or(json!({}), |index| glb.root["materials"][index].clone());
        let originals: BTreeSet<Option<usize>> = faces.keys().map(|part| material_of(&self.parts[part])).collect();
        let is_nearest = !repaint.has_new_uvs
            && originals.iter().all(|&index| material::is_nearest(&self.glb, &old(&self.glb, index)));
        let textures = TextureIndices::new(&mut self.glb, &repaint.textures, is_nearest)?;
        let moved_uvs = faces.keys().map(|part| self.primitive(*part).set_count("TEXCOORD")).fold(1, usize::max);

        let (mut warnings, mut made) = (Vec::new(), BTreeMap::new());
        for original in originals {
            let mut json = old(&self.glb, original);
            let (maps, mut loaded) = (repaint.textures.maps, scene.mesh.look.materials.iter());
            if let Some(loaded) = loaded.find(|own| own.file_index.is_some() && own.file_index == original) {
                warnings.extend(material::unread_maps(&json, loaded, maps));
            }
            if repaint.has_new_uvs {
                material::move_uvs(&mut json, moved_uvs);
            }
            textures.apply(&mut self.glb, &mut json, &repaint.textures);
            warnings.extend(material::adapt(&mut json, &repaint, scene));
            made.insert(
                original,
                (self.glb.list("materials").len() + self.materials.len(), json.get("normalTexture").is_some()),
            );
            self.materials.push(NewMaterial { json, original, maps, set_name: repaint.textures.name.into() });
        }
        for (number, faces) in faces {
            let Some(part) = self.parts.get_mut(&number) else { continue };
            let ((material, has_normal_map), primitive) = (made[&material_of(part)], &part.primitive);
            let new = NewAttributes {
                uvs_move_to: repaint.has_new_uvs.then_some(moved_uvs),
                tangents: has_normal_map
                    && repaint.textures.maps.normal
                    && (repaint.has_new_uvs || !primitive.has_tangents()),
                white: primitive.has("COLOR_0"),
            };
            let mut json = primitive.with_faces(&mut self.glb, &part.json, &faces, new);
            json["material"] = material.into();
            warnings.extend(losses(primitive, &part.json, &mut json, new));
            faces.iter().for_each(|face| part.is_taken[face.number] = true);
            part.pieces.push(json);
        }
        warnings.into_iter().for_each(|warning| self.warn(format!("{}: {warning}", repaint.textures.name)));
        Ok(())
    }

    /// The GLB's bytes, and what of the model could not be kept as it was.
    pub(in crate::scene::io) fn finish(mut self) -> Result<(Vec<u8>, Vec<String>)> {
        self.extract_instances();
        let mut users: BTreeMap<usize, usize> = BTreeMap::new();
        self.glb
            .list("nodes")
            .iter()
            .filter_map(|node| index_of(&node["mesh"]))
            .for_each(|mesh| *users.entry(mesh).or_default() += 1);
        // The parts of each copy of a mesh.
        let mut copies: BTreeMap<(usize, Option<usize>), Vec<Part>> = BTreeMap::new();
        for part in std::mem::take(&mut self.parts).into_values() {
            copies.entry((part.primitive.placed.mesh, part.primitive.placed.node)).or_default().push(part);
        }
        for ((mut mesh, node), parts) in copies {
            // The last node that uses a mesh changes it in place.
            if let Some((node, users)) = node.zip(users.get_mut(&mesh).filter(|users| **users > 1)) {
                *users -= 1;
                mesh = self.glb.push("meshes", self.glb.root["meshes"][mesh].clone());
                self.glb.root["nodes"][node]["mesh"] = mesh.into();
            }
            parts.into_iter().for_each(|part| self.replace_primitive(mesh, part));
        }
        self.place_materials();
        self.uses.prune(&mut self.glb);
        Ok((self.glb.into_bytes()?, self.warnings))
    }

    /// An instance that is painted becomes a node.
    fn extract_instances(&mut self) {
        for (node, attributes) in std::mem::take(&mut self.instances) {
            let mut placed: Vec<&mut PlacedPrimitive> =
                self.parts.values_mut().map(|part| &mut part.primitive.placed).collect();
            placed.retain(|own| own.node == Some(node) && own.instance.is_some());
            let taken = placed.iter().filter_map(|own| own.instance).collect();
            let children = instances::extract(&mut self.glb, node, &attributes, &taken);
            placed.into_iter().for_each(|own| own.node = own.instance.take().map(|instance| children[&instance]));
            self.warn(format!(
                "node {node}: each of its {} painted instances becomes a node, with only its transform",
                taken.len()
            ));
        }
    }

    /// The triangles that no set has taken stay in the primitive's place, and the pieces go to the end of the mesh.
    fn replace_primitive(&mut self, mesh: usize, Part { primitive, json, mut pieces, is_taken }: Part) {
        let rest: Vec<FileFace> =
            (0..is_taken.len()).filter(|&number| !is_taken[number]).map(|number| primitive.face(number)).collect();
        if !rest.is_empty() {
            pieces.insert(0, primitive.with_faces(&mut self.glb, &json, &rest, NewAttributes::default()));
        }
        if let Some(primitives) = self.glb.root["meshes"][mesh]["primitives"].as_array_mut() {
            primitives[primitive.placed.index] = pieces.remove(0);
            primitives.extend(pieces);
        }
    }

    /// A new material takes the place of its original if nothing uses that any more, and otherwise goes to the end.
    fn place_materials(&mut self) {
        let (count, mut used) = (self.glb.list("materials").len(), BTreeSet::new());
        for path in MATERIAL_REFERENCES {
            for_path(&mut self.glb.root, path, &mut |reference| used.extend(index_of(reference)));
        }
        let mut places = Vec::new();
        for NewMaterial { json, original, .. } in &mut self.materials {
            let json = json.take();
            match original.filter(|&index| used.insert(index)) {
                Some(index) => self.glb.root["materials"][*places.push_mut(index)] = json,
                None => places.push(self.glb.push("materials", json)),
            }
        }
        for path in MATERIAL_REFERENCES {
            for_path(&mut self.glb.root, path, &mut |reference| {
                let place = index_of(reference).and_then(|index| places.get(index.checked_sub(count)?));
                place.into_iter().for_each(|&place| *reference = place.into());
            });
        }
        self.animate_materials(&places);
    }

    /// A new material gets its original's channels, but for those whose property is now in its textures. `places` has the
    /// index of each.
    fn animate_materials(&mut self, places: &[usize]) {
        let mut warnings = Vec::new();
        replace_channels(&mut self.glb, |channel| {
            let Some((index, path)) = pointed_at(&channel, "materials") else { return vec![channel] };
            let mut channels = if places.contains(&index) { Vec::new() } else { vec![channel.clone()] };
            for (new, &place) in self.materials.iter().zip(places).filter(|(new, _)| new.original == Some(index)) {
                if material::is_baked(&path, new.maps) {
                    let name = &new.set_name;
                    warnings.push(format!(
                        "{name}: clips no longer animate its {path}, which is baked as it is at the scene's time"
                    ));
                } else {
                    channels.push(pointing_at(&channel, "materials", place, &path));
                }
            }
            channels
        });
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// What a new primitive lacks of the old one. It also mends the new one's variants.
fn losses(primitive: &FilePrimitive, old: &Value, json: &mut Value, new: NewAttributes) -> Vec<String> {
    let mut warnings = Vec::new();
    if new.uvs_move_to.is_some() && remove_extension(json, VARIANTS).is_some() {
        warnings.push("its other material variants are lost, since they need the old UVs".into());
    } else if json["extensions"].get(VARIANTS).is_some() {
        let material = json["material"].clone();
        for_path(json, "extensions/KHR_materials_variants/mappings/*/material", &mut |own| {
            *own = if *own == old["material"] { material.clone() } else { own.take() };
        });
        warnings.push("its other material variants are kept, and do not show the layers".into());
    }
    if let Some(set) = new.uvs_move_to.filter(|_| primitive.has("TEXCOORD_0")) {
        warnings.push(format!("it has new UVs in TEXCOORD_0, and its own are now TEXCOORD_{set}"));
    }
    if new.white {
        warnings.push(format!(
            "its vertex colours are in the texture, so COLOR_0 is white, and they are now COLOR_{}",
            primitive.set_count("COLOR")
        ));
    }
    let morphs = |attribute: &str| primitive.placed.targets.iter().any(|target| target.contains_key(attribute));
    if new.tangents && morphs("TANGENT") {
        warnings.push("its morph targets no longer move its tangents, which are new".into());
    }
    if new.tangents && !primitive.has("NORMAL") && morphs("POSITION") {
        warnings.push("it had no normals, and its morph targets do not move those that its normal map needs".into());
    }
    if json["indices"] != old["indices"] {
        let names =
            old["extensions"].as_object().into_iter().flat_map(|keys| keys.keys()).filter(|name| *name != VARIANTS);
        warnings.extend(names.map(|name| match json["extensions"].get(name) {
            Some(_) => format!("its vertices are numbered anew, which the extension {name} may not follow"),
            None => format!("it is written without {name}"),
        }));
    }
    warnings
}

/// Whether the mesh has a triangle's last two corners the other way round than its file, in which it has these vertices.
fn is_reversed(mesh: &Mesh, triangle: usize, own: &[u32; 3]) -> bool {
    let corners = mesh.triangles()[triangle];
    corners[1].wrapping_sub(corners[0]) != own[1].wrapping_sub(own[0])
}

/// As in a [`FilePrimitive`], for a part of a glTF. A mesh of another kind has no part here.
fn to_rest(rig: &Rig, world: &[glam::DMat4], part: Option<u32>) -> Vec<Mat3> {
    let Some(own) = part.and_then(|part| rig.primitives.get(part as usize)) else { return vec![Mat3::IDENTITY] };
    if rig.follows_spec && !own.influences.is_empty() {
        let posed = own.posed(&[], world);
        (0..own.positions.len()).map(|vertex| posed.linear_map(vertex).as_mat3()).collect()
    } else {
        vec![Mat3::from_mat4(world[own.node].as_mat4())]
    }
}
