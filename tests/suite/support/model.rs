//! Small glTF files, made of squares.

use serde_json::{Value, json};
use texsprite::Picture;
use texsprite::scene::{Document, Loading};
use texsprite::surface::Mesh;

use super::samples::embedded;
use super::tool::Folder;

pub struct Model {
    pub json: Value,
    pub folder: Folder,
}

impl Model {
    pub fn new() -> Self {
        Self { json: json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": []}]}), folder: Folder::new() }
    }

    /// Adds to one of the file's lists, and returns the index.
    pub fn add(&mut self, list: &str, entry: Value) -> usize {
        if self.json[list].is_null() {
            self.json[list] = json!([]);
        }
        let list = self.json[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    pub fn accessor<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        let bytes: &[u8] = bytemuck::cast_slice(rows.as_flattened());
        let buffer = self.add("buffers", json!({"byteLength": bytes.len(), "uri": embedded(bytes)}));
        let view = self.add("bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}));
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
        self.add("accessors", json!({"bufferView": view, "componentType": 5126, "count": rows.len(), "type": kind}))
    }

    /// A fan over the square ±`half` that faces +z, with UVs and without normals.
    pub fn square(&mut self, half: f32) -> Value {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let positions = self.accessor(&corners.map(|[x, y]| [x * half, y * half, 0.0]));
        let uvs = self.accessor(&corners.map(|[x, y]| [0.5 + x / 2.0, 0.5 - y / 2.0]));
        json!({"attributes": {"POSITION": positions, "TEXCOORD_0": uvs}, "mode": 6})
    }

    /// Adds a node to the scene, with a mesh of one primitive.
    pub fn show(&mut self, mut node: Value, primitive: Value) -> usize {
        node["mesh"] = self.add("meshes", json!({"primitives": [primitive]})).into();
        let index = self.add("nodes", node);
        self.json["scenes"][0]["nodes"].as_array_mut().unwrap().push(index.into());
        index
    }

    /// Adds a clip that takes one second from one value to the other.
    pub fn animate<const N: usize>(&mut self, target: Value, values: [[f32; N]; 2]) {
        let (input, output) = (self.accessor(&[[0.0], [1.0]]), self.accessor(&values));
        let channels = json!([{"sampler": 0, "target": target}]);
        self.add("animations", json!({"samplers": [{"input": input, "output": output}], "channels": channels}));
    }

    pub fn animate_pointer<const N: usize>(&mut self, pointer: &str, values: [[f32; N]; 2]) {
        self.add("extensionsUsed", "KHR_animation_pointer".into());
        self.animate(json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}}), values);
    }

    pub fn save(&self) -> std::path::PathBuf {
        self.folder.write("m.gltf", self.json.to_string())
    }

    pub fn mesh(&self) -> Mesh {
        Mesh::load_with(&self.save(), Loading::version_2()).unwrap()
    }

    /// An unlit scene of version 2 on blue, in which the square ±1 fills the picture. `keys` are added to it.
    pub fn scene(&self, keys: Value) -> texsprite::Result<Document> {
        self.save();
        let mut scene = json!({"version": 2, "mesh": "m.gltf", "shading": "unlit", "background": [0, 0, 1],
            "camera": {"position": [0, 0, 3], "target": [0, 0, 0], "ortho_height": 2},
            "patterns": {"square": {"color": "builtin:square"}}});
        scene.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        Document::load(&self.folder.write("scene.json", scene.to_string()))
    }

    pub fn draw(&self, keys: Value) -> Picture {
        super::draw(&mut self.scene(keys).unwrap().scene, [64, 64])
    }
}
