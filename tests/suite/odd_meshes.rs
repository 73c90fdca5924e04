//! A mesh's units, place and winding do not change its picture.

use serde_json::{Value, json};
use texsprite::Picture;
use texsprite::glam::{DVec3, Vec3};
use texsprite::scene::Document;
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

const SIZE: [u32; 2] = [128, 96];

/// A built-in mesh as an OBJ without normals, and without any vertex shared.
fn obj(name: &str, place: impl Fn(DVec3) -> DVec3, is_turned: impl Fn(usize) -> bool) -> String {
    let mesh = Mesh::builtin(name).unwrap();
    let face = |(number, triangle): (usize, &[u32; 3])| {
        let corners = triangle.map(|vertex| place(mesh.positions()[vertex as usize].as_dvec3()));
        let vertices: String = corners.iter().map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
        vertices + if is_turned(number) { "f -3 -1 -2\n" } else { "f -3 -2 -1\n" }
    };
    mesh.triangles().iter().enumerate().map(face).collect()
}

/// Every kind of thing that has a position, on a sphere.
fn scene(scale: f64, offset: DVec3) -> Value {
    let at = |x: f64, y: f64, z: f64| json!((DVec3::new(x, y, z) * scale + offset).to_array());
    let side = 0.3 * scale;
    json!({"version": 1, "mesh": "mesh.obj", "time": 0.3, "camera": {"position": at(0.5, 0.0, 4.0), "target": at(0.0, 0.0, 0.0), "fov_y_degrees": 35},
        "patterns": {"gear": {"color": "builtin:gear"}},
        "layers": [
            {"kind": "octree", "resolution": 32, "fill": "marble", "strokes": [{"center": at(-0.6, 0.0, 0.8), "radius": side, "color": [0, 1, 0, 1]}]},
            {"kind": "sprites", "sprites": [
                {"pattern": "gear", "center": at(0.3, 0.0, 0.95), "l": [side, 0, 0], "h": [0, side, 0], "n": [0, 0, side], "tint": [1, 0, 0, 1]}]},
            {"kind": "liquid", "resolution": 32, "pours": [{"center": at(0.0, 0.6, 0.8), "radius": side, "depth": 0.1}]}]})
}

fn picture(folder: &Folder, mesh: &str, scene: &Value) -> Picture {
    folder.write("mesh.obj", mesh);
    // Through a save, which must lose nothing either.
    let path = folder.write("scene.json", scene.to_string());
    Document::load(&path).unwrap().save(&path).unwrap();
    draw(&mut Document::load(&path).unwrap().scene, SIZE)
}

#[test]
fn slow_units_and_distance_from_the_origin_do_not_matter() {
    let (folder, survey) = (Folder::new(), DVec3::new(512_345.678, 4_321_098.765, -1234.5));
    let placed = |scale: f64, offset: DVec3| obj("sphere", move |at| at * scale + offset, |_| false);
    let expected = picture(&folder, &placed(1.0, DVec3::ZERO), &scene(1.0, DVec3::ZERO));
    for (scale, offset) in [(1e-6, DVec3::ZERO), (1e6, DVec3::ZERO), (1.0, DVec3::splat(800.0)), (1.0, survey)] {
        let found = picture(&folder, &placed(scale, offset), &scene(scale, offset));
        assert_psnr(&format!("scale {scale} at {offset}"), &found, &expected, 36.0);
    }
    let top = folder.json("info mesh.obj --json")["bounds"]["max"][1].as_f64().unwrap();
    assert!((top - survey.y - 1.0).abs() < 1e-5);

    // An instance brings the far mesh home.
    let mut home = scene(1.0, survey);
    (home["camera"], home["instances"]) =
        (scene(1.0, DVec3::ZERO)["camera"].take(), json!([{"translation": (-survey).to_array()}]));
    assert_psnr("an instance", &picture(&folder, &placed(1.0, survey), &home), &expected, 36.0);
    folder.run("bake scene.json -o baked.glb --size 128");
    let baked = folder.json("info baked.glb --json")["bounds"]["max"][1].as_f64().unwrap();
    assert!((baked - top).abs() < 1e-5);
}

#[test]
fn winding_and_degenerate_triangles_do_not_matter() {
    let folder = Folder::new();
    let scattered = |mesh: String| {
        folder.write("mesh.obj", mesh);
        folder.run("scatter mesh.obj builtin:disc --count 60 --coverage 0.5 -o scene.json");
        draw(&mut Document::load(&folder.path("scene.json")).unwrap().scene, SIZE)
    };
    let degenerate = "v 0 0 0\nv 0.1 0 0\nv 0.2 0 0\nf -3 -2 -1\nf -1 -1 -1\nf -1 -2 -1\n";
    for (name, period) in [("torus", 2), ("cylinder", 5), ("cube", 3)] {
        let mixed = obj(name, |at| at, |number| number % period == 0);
        let [mixed, plain] = [mixed + degenerate, obj(name, |at| at, |_| false)].map(scattered);
        assert_psnr(name, &mixed, &plain, 45.0);
    }
    // A room is wound inward on purpose, and a sheet has only its majority.
    let inward = Mesh::load(&folder.write("room.obj", obj("cube", |at| at, |_| true))).unwrap();
    assert!(inward.corner_normals()[0][0].dot(inward.positions()[0]) < 0.0);
    let sheet = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv -5 1 0\nvn 0 0 1\nvn 0 0 -1\nf 1//2 3//2 2//2\nf 1//1 3//1 4//1\n";
    assert_eq!(Mesh::load(&folder.write("sheet.obj", sheet)).unwrap().corner_normals(), [[Vec3::Z; 3]; 2]);
}
