//! A pixel that is far from all sprites costs a descent, and no sprite's record.

use serde_json::{Value, json};

use crate::support::tool::Folder;

/// The mean of each counter over a plane that fills the image, with these sprites on it.
fn counts(folder: &Folder, sprites: Value) -> impl Fn(&str) -> f64 + use<> {
    let camera = json!({"position": [0, 0, 2], "target": [0, 0, 0], "ortho_height": 2});
    let (patterns, layers) =
        (json!({"square": {"color": "builtin:square"}}), json!([{"kind": "sprites", "sprites": sprites}]));
    let scene = json!({"version": 1, "mesh": "builtin:plane", "shading": "unlit", "camera": camera, "patterns": patterns, "layers": layers});
    folder.write("scene.json", scene.to_string());
    let report = folder.json("profile scene.json --json --frames 1 --size 200x200");
    move |name| report["per_pixel"][name]["mean"].as_f64().unwrap()
}

#[test]
fn a_decal_under_a_pixel_wide_costs_only_the_pixels_near_it() {
    let sprite = json!({"pattern": "square", "center": [0.3, 0.2, 0], "l": [0.003, 0, 0], "h": [0, 0.003, 0], "n": [0, 0, 0.003]});
    let mean = counts(&Folder::new(), json!([sprite]));
    // That is 25 pixels, of 40,000.
    assert!(mean("sprites_visited") < 0.000625, "{} sprites", mean("sprites_visited"));
    // The root of the MIP levels has the list, and its box rules out the rest.
    assert_eq!(mean("cells"), 1.0);
}

#[test]
fn a_long_bent_sprite_costs_only_the_pixels_near_it_at_any_slant() {
    let folder = Folder::new();
    for (projector, [x, y]) in
        [(json!({"kind": "surface"}), [0.64, 0.64]), (json!({"kind": "cylindrical", "radius": 50}), [0.0, 0.9])]
    {
        let (l, h) = ([x, y, 0.0], [-y / 30.0, x / 30.0, 0.0]);
        let sprite = json!({"pattern": "square", "center": [0, 0, 0], "l": l, "h": h, "n": [0, 0, 0.03], "projector": projector});
        let mean = counts(&folder, json!([sprite]));
        // The sprite covers 2.7% of the plane, and its bounding sphere over 64%.
        assert!((0.027..0.04).contains(&mean("sprites_sampled")), "{projector}: {} sampled", mean("sprites_sampled"));
        assert!(mean("sprites_visited") < 0.25, "{projector}: {} visited", mean("sprites_visited"));
    }
}
