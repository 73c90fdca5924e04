//! A layer's opacity, and hiding it.

use serde_json::json;
use texsprite::glam::Vec3;
use texsprite::scene::Document;

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

#[test]
fn opacity_fades_a_layer_as_a_whole_and_a_hidden_one_shows_nothing() {
    let folder = Folder::new();
    let square = |x: f32| json!({"pattern": "square", "center": [x, 0, 0], "l": [0.4, 0, 0], "h": [0, 0.4, 0], "n": [0, 0, 1], "tint": [1, 0, 0]});
    let scene = |opacity: f32| {
        json!({"version": 2, "mesh": "builtin:plane", "shading": "unlit", "base_color": [0, 0, 0, 1],
            "camera": {"position": [0, 0, 3], "target": [0, 0, 0], "ortho_height": 2},
            "patterns": {"square": {"color": "builtin:square"}}, "layers": [
            {"kind": "octree", "resolution": 8, "fill": [0, 0, 1], "opacity": 0.5, "locked": true},
            {"kind": "sprites", "name": "Signs", "opacity": opacity, "sprites": [square(-0.2), square(0.2)]},
            {"kind": "octree", "resolution": 8, "fill": [0, 1, 0], "hidden": true}]})
    };
    let path = folder.write("a.json", scene(0.25).to_string());
    Document::load(&path).unwrap().save(&path).unwrap();
    let layers = Document::load(&path).unwrap().scene.layers;
    assert_eq!((layers[0].settings().locked, layers[1].settings().name.as_str()), (true, "Signs"));
    for method in ["tree", "cached"] {
        folder.run(&format!("render a.json -o a.png --size 64x64 --method {method}"));
        let picture = folder.picture("a.png");
        // Where the squares overlap too.
        [-0.4, 0.0].into_iter().for_each(|x| assert_near(at(&picture, x, 0.0), Vec3::new(0.25, 0.0, 0.375), 0.01));
        assert_near(at(&picture, 0.0, 0.8), Vec3::Z * 0.5, 0.01);
    }
    folder.write("a.json", scene(1.5).to_string());
    assert_refused(folder.command("info a.json"), &["layers[1]", "opacity is 1.5"]);
}
