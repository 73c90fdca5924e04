//! A primitive of the user's model, and new primitives of some of its triangles.

use glam::{Mat3, Vec2, Vec3, Vec4};
use hashbrown::HashMap;
use serde_json::Value;

use super::document::{Glb, VERTICES, remove, remove_extension};
use super::vertices::gather;
use crate::scene::io::mesh::{Attributes, PlacedPrimitive};

const DRACO: &str = "KHR_draco_mesh_compression";

/// A primitive as its file has it, with how it relates to its part of the mesh.
pub(in crate::scene::io) struct FilePrimitive {
    pub(super) placed: PlacedPrimitive,
    /// Its vertices for each of the part's triangles, in order.
    pub(in crate::scene::io) triangles: Vec<[u32; 3]>,
    /// Whether the mesh has the last two corners of each the other way round.
    pub(in crate::scene::io) is_reversed: Vec<bool>,
    /// What takes directions to the rest pose: one for all vertices, or one for each.
    pub(super) to_rest: Vec<Mat3>,
}

/// A triangle of a new primitive.
#[derive(Clone, Copy)]
pub(in crate::scene::io) struct FileFace {
    /// Its place among the old primitive's triangles.
    pub(in crate::scene::io) number: usize,
    pub(in crate::scene::io) vertices: [u32; 3],
    /// Whether its normals are the opposite of those of its vertices.
    pub(in crate::scene::io) is_turned: bool,
    pub(in crate::scene::io) uvs: [Vec2; 3],
    pub(in crate::scene::io) normals: [Vec3; 3],
    pub(in crate::scene::io) tangents: [Vec4; 3],
}

/// Which attributes a new primitive gets from its faces.
#[derive(Clone, Copy, Default)]
pub(super) struct NewAttributes {
    /// The set of UVs that the former first one becomes.
    pub(super) uvs_move_to: Option<usize>,
    /// With normals, unless it has some.
    pub(super) tangents: bool,
    /// Whether its vertex colours are in the texture now, so that they must become white.
    pub(super) white: bool,
}

/// A vertex of a new primitive.
#[derive(Clone, Copy)]
struct Vertex {
    source: u32,
    is_turned: bool,
    uv: Vec2,
    normal: Vec3,
    tangent: Vec4,
}

impl FilePrimitive {
    fn element<const N: usize>(&self, name: &str, vertex: u32) -> Option<[f32; N]> {
        let numbers = self.placed.attributes.get(name).filter(|own| own.width == N)?;
        Some(std::array::from_fn(|part| numbers.values[N * vertex as usize + part] as f32))
    }

    pub(in crate::scene::io) fn position(&self, vertex: u32) -> Vec3 {
        self.element("POSITION", vertex).unwrap_or_default().into()
    }

    pub(in crate::scene::io) fn normal(&self, vertex: u32) -> Option<Vec3> {
        Vec3::from(self.element("NORMAL", vertex)?).try_normalize()
    }

    pub(in crate::scene::io) fn tangent(&self, vertex: u32) -> Vec4 {
        self.element("TANGENT", vertex).unwrap_or_default().into()
    }

    /// Tangents count only beside normals.
    pub(in crate::scene::io) fn has_tangents(&self) -> bool {
        self.has("NORMAL") && self.placed.attributes.get("TANGENT").is_some_and(|own| own.width == 4)
    }

    pub(in crate::scene::io) fn to_rest(&self, vertex: u32) -> Mat3 {
        self.to_rest[(vertex as usize).min(self.to_rest.len() - 1)]
    }

    pub(super) fn has(&self, attribute: &str) -> bool {
        self.placed.attributes.contains_key(attribute)
    }

    /// How many sets it has of an attribute such as TEXCOORD.
    pub(super) fn set_count(&self, attribute: &str) -> usize {
        (0..).take_while(|set| self.has(&format!("{attribute}_{set}"))).count()
    }

    /// One of its triangles as it is.
    pub(super) fn face(&self, number: usize) -> FileFace {
        let (uvs, normals, tangents) = Default::default();
        FileFace { number, vertices: self.triangles[number], is_turned: false, uvs, normals, tangents }
    }

    /// A primitive like `json`, which is this one's, with only some faces. It keeps the old accessors where it can.
    pub(super) fn with_faces(&self, glb: &mut Glb, json: &Value, faces: &[FileFace], new: NewAttributes) -> Value {
        let (mut json, (mut vertices, indices)) = (json.clone(), self.vertices(faces, new));
        let is_whole = faces.len() == self.triangles.len();
        let is_unchanged = new.uvs_move_to.is_none() && !new.tangents && !new.white;
        let is_compressed = json["extensions"].get(DRACO).is_some();
        if is_whole && is_unchanged {
            return json;
        }
        // Each vertex in its old place, unless one has become two.
        let in_place = self.in_place(&vertices).filter(|_| !is_compressed && (is_whole || is_unchanged));
        if let Some(own) = in_place {
            vertices = own;
            if !is_whole {
                json["indices"] = glb.indices(&Vec::from_iter(faces.iter().flat_map(|face| face.vertices))).into();
                remove(&mut json, "mode");
            }
        } else {
            let mut gathered = |attributes: &Attributes| -> Value {
                let is_replaced = |name: &str| name == "TANGENT" && new.tangents;
                let kept = attributes.iter().filter(|(name, _)| !is_replaced(name));
                let own = kept.map(|(name, numbers)| {
                    let turns = name == "NORMAL" || name == "TANGENT";
                    let sign = |vertex: &Vertex| if vertex.is_turned && turns { -1.0 } else { 1.0 };
                    let elements = vertices.iter().map(|vertex| (vertex.source as usize, sign(vertex)));
                    (name.clone(), gather(glb, numbers, elements, VERTICES))
                });
                own.collect()
            };
            let targets: Vec<Value> = self.placed.targets.iter().map(&mut gathered).collect();
            json["attributes"] = gathered(&self.placed.attributes);
            if !targets.is_empty() {
                json["targets"] = targets.into();
            }
            json["indices"] = glb.indices(&indices).into();
            remove(&mut json, "mode");
            remove_extension(&mut json, DRACO);
        }
        self.add_attributes(glb, &mut json, &vertices, new);
        json
    }

    /// The distinct corners of some faces, and each corner's place among them.
    fn vertices(&self, faces: &[FileFace], new: NewAttributes) -> (Vec<Vertex>, Vec<u32>) {
        let (mut vertices, mut places, mut indices) = (Vec::new(), HashMap::new(), Vec::new());
        for (face, corner) in faces.iter().flat_map(|face| (0..3).map(move |corner| (face, corner))) {
            let vertex = Vertex {
                source: face.vertices[corner],
                is_turned: face.is_turned,
                uv: if new.uvs_move_to.is_some() { face.uvs[corner] } else { Vec2::ZERO },
                normal: if new.tangents && !self.has("NORMAL") { face.normals[corner] } else { Vec3::Z },
                tangent: if new.tangents { face.tangents[corner] } else { Vec4::W },
            };
            let numbers = [vertex.uv.extend(0.0).extend(0.0), vertex.normal.extend(0.0), vertex.tangent];
            let key = (vertex.source, vertex.is_turned, numbers.map(|own| own.to_array().map(f32::to_bits)));
            indices.push(*places.entry(key).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            }));
        }
        (vertices, indices)
    }

    /// One for each of the primitive's own vertices, unless two come from the same or one is turned.
    fn in_place(&self, vertices: &[Vertex]) -> Option<Vec<Vertex>> {
        let mut placed = vec![None; self.placed.attributes.get("POSITION")?.values.len() / 3];
        for vertex in vertices {
            if vertex.is_turned || placed[vertex.source as usize].replace(*vertex).is_some() {
                return None;
            }
        }
        let unused =
            Vertex { source: 0, is_turned: false, uv: Vec2::ZERO, normal: Vec3::Z, tangent: Vec3::X.extend(1.0) };
        Some(placed.into_iter().map(|vertex| vertex.unwrap_or(unused)).collect())
    }

    fn add_attributes(&self, glb: &mut Glb, json: &mut Value, vertices: &[Vertex], new: NewAttributes) {
        let mut floats = |width: usize, of: &dyn Fn(&Vertex) -> Vec4| -> Value {
            let values: Vec<f32> =
                vertices.iter().flat_map(|vertex| of(vertex).to_array().into_iter().take(width)).collect();
            glb.floats(&values, width, VERTICES).into()
        };
        if let Some(set) = new.uvs_move_to {
            displace(json, "TEXCOORD", set, floats(2, &|vertex| vertex.uv.extend(0.0).extend(0.0)));
        }
        if new.white && self.has("COLOR_0") {
            displace(json, "COLOR", self.set_count("COLOR"), floats(3, &|_| Vec4::ONE));
        }
        if !new.tangents {
            return;
        }
        json["attributes"]["TANGENT"] = floats(4, &|vertex| vertex.tangent);
        if !self.has("NORMAL") {
            json["attributes"]["NORMAL"] = floats(3, &|vertex| vertex.normal.extend(0.0));
        }
        for target in targets(json) {
            remove(target, "TANGENT");
            // glTF forbids a target without attributes.
            if target.as_object().is_some_and(|attributes| attributes.is_empty()) {
                target["NORMAL"] = floats(3, &|_| Vec4::ZERO);
            }
        }
    }
}

fn targets(primitive: &mut Value) -> impl Iterator<Item = &mut Value> {
    primitive.get_mut("targets").and_then(Value::as_array_mut).into_iter().flatten()
}

/// Makes an accessor the first set of an attribute. The former first set becomes the set `to`.
fn displace(primitive: &mut Value, attribute: &str, to: usize, accessor: Value) {
    let name = |set: usize| format!("{attribute}_{set}");
    if let Some(old) = remove(&mut primitive["attributes"], &name(0)) {
        // Sets are numbered without gaps.
        for set in 1..=to {
            primitive["attributes"].as_object_mut().map(|sets| sets.entry(name(set)).or_insert(old.clone()));
        }
        for target in targets(primitive) {
            remove(target, &name(0)).into_iter().for_each(|old| target[name(to)] = old);
        }
    }
    primitive["attributes"][name(0)] = accessor;
}
