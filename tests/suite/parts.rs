//! Layers, sprites, strokes and scattering that keep to some of a mesh's parts.

use std::sync::Arc;

use serde_json::{Value, json};
use texsprite::glam::{Vec2, Vec3, Vec4, vec2, vec3};
use texsprite::octree::{Fill, OctreeLayer, OctreeOptions, Stroke};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::{Lapping, LayerOptions, Scatter, Sprite};
use texsprite::surface::{Bounds, Mesh, Parts, SurfacePoint};

use crate::support::model::Model;
use crate::support::tool::assert_refused;
use crate::support::*;

/// A wall and a door that coincide. The clip takes the wall's node up and to the left, and leaves the door.
fn doorway() -> Model {
    let mut model = Model::new();
    for (name, material) in [("Wall", "Brick"), ("Door", "Oak")] {
        let mut square = model.square(0.4);
        let black = json!({"name": material, "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}});
        square["material"] = model.add("materials", black).into();
        model.show(json!({"name": name}), square);
    }
    model.add("nodes", json!({"name": "House", "children": [0, 1], "translation": [0.5, -0.5, 0]}));
    model.json["scenes"][0]["nodes"] = json!([2]);
    model.animate(json!({"node": 0, "path": "translation"}), [[-1.0, 1.0, 0.0]; 2]);
    model
}

const DOOR: Vec2 = vec2(0.5, -0.5);

fn wall_and_door(scene: &mut Scene) -> [[u8; 4]; 2] {
    let picture = draw(scene, [64, 64]);
    [-DOOR, DOOR].map(|place| at(&picture, place.x, place.y))
}

fn sticker(parts: Value) -> Value {
    json!({"pattern": "square", "center": [0.5, -0.5, 0], "l": [0.3, 0, 0], "h": [0, 0.3, 0], "n": [0, 0, 0.3],
        "tint": [1, 0, 0], "parts": parts})
}

#[test]
fn slow_each_kind_of_layer_keeps_to_the_door_when_the_wall_moves_away_and_after_saving() {
    let model = doorway();
    let stroke = json!({"center": [0.5, -0.5, 0], "radius": 0.3, "color": [1, 0, 0], "parts": ["Door"]});
    let mut following = sticker(json!(["Oak"]));
    following["projector"] = json!({"kind": "surface"});
    let pour = json!({"center": [0.5, -0.5, 0], "radius": 0.3, "depth": 4});
    std::fs::copy(samples::fixture("layer.patches"), model.folder.path("layer.patches")).unwrap();
    for layer in [
        json!({"kind": "sprites", "sprites": [sticker(json!(["Door"]))]}),
        json!({"kind": "sprites", "sprites": [following]}),
        json!({"kind": "sprites", "parts": ["Oak"], "sprites": [sticker(json!(["House"]))]}),
        json!({"kind": "octree", "resolution": 16, "fill": [1, 0, 0], "parts": ["Door"]}),
        json!({"kind": "octree", "resolution": 16, "strokes": [stroke]}),
        json!({"kind": "liquid", "resolution": 16, "color": [1, 0, 0], "head_start": 2, "pours": [pour], "parts": ["Door"]}),
        json!({"kind": "patches", "prepared": "layer.patches", "parts": ["Door"]}),
    ] {
        let path = model.folder.path("saved.json");
        model.scene(json!({"clip": 0, "layers": [layer]})).unwrap().save(&path).unwrap();
        let [wall, door] = wall_and_door(&mut Document::load(&path).unwrap().scene);
        assert!(wall == srgb(BLACK) && door[0] > 60, "{layer}: {wall:?} and {door:?}");
    }
}

#[test]
fn a_fill_from_the_mesh_gives_each_part_its_own_colour() {
    let mut model = doorway();
    for (material, color) in [RED, GREEN].into_iter().enumerate() {
        model.json["materials"][material]["pbrMetallicRoughness"]["baseColorFactor"] = json!(color.to_array());
    }
    let layers = json!([{"kind": "octree", "resolution": 16, "fill": "mesh"}]);
    let mut document = model.scene(json!({"clip": 0, "base_color": [0, 0, 0], "layers": layers})).unwrap();
    assert_eq!(wall_and_door(&mut document.scene), [RED, GREEN].map(srgb));
}

/// Sprites far smaller than a pixel, which cover the doorway.
fn specks(scene: &mut Scene, parts: Parts, tint: Vec4) -> Vec<Sprite> {
    let square = builtin(scene, "square");
    let place = |number: u32| DOOR + (vec2((number % 40) as f32, (number / 40) as f32) - 19.5) * 0.02;
    (0..1600).map(place).map(|at| flat(square, at.x, at.y, 0.012).with_tint(tint).with_parts(parts)).collect()
}

#[test]
fn from_afar_no_average_crosses_from_one_part_to_another_through_any_edit() {
    let mut scene = doorway().scene(json!({"clip": 0})).unwrap().scene;
    let [wall, door] = ["Wall", "Door"].map(|name| scene.mesh.parts_named([name]).unwrap());
    let (everywhere, red, white) =
        (specks(&mut scene, Parts::ALL, GREEN), specks(&mut scene, door, RED), specks(&mut scene, wall, WHITE));
    add_layer(&mut scene, LayerOptions::default(), &everywhere);
    with_renderer([16, 16], |renderer| {
        let mut check = |scene: &mut Scene, expected: [Vec4; 2]| {
            let picture = renderer.render(scene).unwrap();
            for (place, color) in [-DOOR, DOOR].into_iter().zip(expected) {
                assert_near(at(&picture, place.x, place.y), color.truncate(), 0.12);
            }
        };
        let add = |scene: &mut Scene, sprites: &[Sprite]| {
            scene.layers[0].as_sprites_mut().unwrap().insert_all(&scene.patterns, sprites).unwrap().id
        };
        check(&mut scene, [GREEN, GREEN]);
        let on_door = add(&mut scene, &red);
        check(&mut scene, [GREEN, RED]);
        let on_wall = add(&mut scene, &white);
        check(&mut scene, [WHITE, RED]);
        for (ids, expected) in [(on_door, [WHITE, GREEN]), (on_wall, [GREEN, GREEN])] {
            for id in ids {
                scene.layers[0].as_sprites_mut().unwrap().remove(id).unwrap();
            }
            check(&mut scene, expected);
        }
    });
}

/// Squares of side 0.4 that lie on each other, each a part of its own.
fn pile(count: u32) -> Mesh {
    let corners =
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|corner| Vec2::from(corner).extend(0.0) * 0.2);
    let triangles = (0..count).flat_map(|part| [[0, 1, 2], [0, 2, 3]].map(|own| own.map(|corner| 4 * part + corner)));
    let mesh = Mesh::new(corners.repeat(count as usize), triangles.collect()).unwrap();
    mesh.with_parts((0..2 * count).map(|triangle| triangle / 2).collect()).unwrap()
}

#[test]
fn thousands_of_parts_in_one_place_each_have_their_own_sprites_and_paint() {
    let mut scene = stage(pile(3000));
    let (square, some) = (builtin(&mut scene, "square"), scene.mesh.parts((0..3000).step_by(7)).unwrap());
    let sprites = [flat(square, 0.0, 0.0, 0.2).with_tint(RED).with_parts(some)];
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    let mut stroke = Stroke::new(Vec3::ZERO, 1.0, GREEN);
    stroke.parts = Parts::one(2999);
    paint_layer(&mut scene, 4, Fill::Color(Vec4::ZERO)).paint(&stroke).unwrap();

    let shown = [(0, -0.75, RED), (1, -0.25, BLACK), (2996, 0.25, RED), (2999, 0.75, GREEN)];
    let place =
        |vertex: usize| shown.iter().find(|own| own.0 == vertex / 4).map_or(Vec3::Y * 0.7, |own| Vec3::X * own.1);
    scene
        .set_pose(scene.mesh.positions().iter().enumerate().map(|(vertex, &at)| at + place(vertex)).collect())
        .unwrap();
    for height in [2.0, 16.0] {
        scene.camera = Some(Camera::new(Vec3::Z * 3.0, Vec3::ZERO, Projection::Orthographic(height)));
        let picture = draw(&mut scene, [256, 256]);
        shown.iter().for_each(|&(_, x, color)| assert_near(at(&picture, x * 2.0 / height, 0.0), color.truncate(), 0.1));
    }
}

#[test]
fn paint_on_separate_parts_is_undone_saved_and_loaded_whole() {
    let mesh = Arc::new(pile(3));
    let mut layer = OctreeLayer::new(mesh.clone(), OctreeOptions::new(8), Fill::Color(BLUE)).unwrap();
    let on = |part: u32| {
        let mut point = SurfacePoint::new(Vec3::ZERO, Vec3::Z);
        point.part = part;
        point
    };
    let colors = |layer: &OctreeLayer| [0, 1, 2].map(|part| srgb(layer.color_on(on(part)).unwrap()));
    let mut stroke = Stroke::new(Vec3::ZERO, 1.0, RED);
    (stroke.parts, stroke.resolution) = (Parts::one(1), Some(32));
    let mut edit = layer.paint(&stroke).unwrap();
    let loaded = OctreeLayer::from_bytes(mesh.clone(), &layer.to_bytes(), OctreeOptions::new(8)).unwrap();
    assert_eq!((colors(&loaded), loaded.to_bytes()), ([BLUE, RED, BLUE].map(srgb), layer.to_bytes()));
    layer.undo(&mut edit).unwrap();
    assert_eq!(colors(&layer), [srgb(BLUE); 3]);

    let mut options = OctreeOptions::new(8);
    options.separate_parts = Some(false);
    let mut shared = OctreeLayer::new(mesh.clone(), options, Fill::Color(BLUE)).unwrap();
    assert!(shared.paint(&stroke).unwrap_err().to_string().contains("separate_parts"));
}

#[test]
fn a_connected_stroke_stays_on_one_leg_until_it_reaches_the_hips() {
    // Two legs, and a bar with T-junctions across their tops.
    let rectangles = [[-0.5, -1.0, -0.1, 0.6], [0.1, -1.0, 0.5, 0.6], [-0.5, 0.6, 0.5, 1.0]];
    let corners = rectangles
        .iter()
        .flat_map(|&[a, b, c, d]| [[a, b], [c, b], [c, d], [a, d]].map(|at| Vec2::from(at).extend(0.0)));
    let triangles =
        (0..3).flat_map(|own| [[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|corner| 4 * own + corner)));
    let legs = Mesh::new(corners.collect(), triangles.collect()).unwrap();
    let is_on_legs =
        |at: &Vec3| rectangles.iter().any(|&[a, b, c, d]| (a..=c).contains(&at.x) && (b..=d).contains(&at.y));
    let points: Vec<Vec3> =
        (0..2500).map(|own| vec3((own % 50) as f32, (own / 50) as f32, 24.5) / 24.5 - 1.0).filter(is_on_legs).collect();
    let cloud = Mesh::from_points(points.clone(), vec![Vec3::Z; points.len()]).unwrap();
    for mesh in [legs, cloud].map(Arc::new) {
        for (y, connected, expected) in [(-0.5, false, RED), (-0.5, true, BLUE), (0.4, true, RED)] {
            let mut layer = OctreeLayer::new(mesh.clone(), OctreeOptions::new(32), Fill::Color(BLUE)).unwrap();
            let mut stroke = Stroke::new(vec3(-0.2, y, 0.0), 0.8, RED);
            stroke.connected = connected;
            layer.paint(&stroke).unwrap();
            let colors = [-0.4, 0.25].map(|x| srgb(layer.color_at(vec3(x, y, 0.0), Vec3::Z).unwrap()));
            assert_eq!(colors, [RED, expected].map(srgb), "at {y}");
        }
    }
}

#[test]
fn scattering_and_lapping_keep_to_parts_a_box_and_slopes() {
    let sphere = Mesh::builtin("sphere").unwrap();
    let is_right =
        |corners: &[u32; 3]| corners.iter().map(|&own| sphere.positions()[own as usize].x).sum::<f32>() > 0.0;
    let parts = sphere.triangles().iter().map(|corners| is_right(corners).into()).collect();
    let mut scene = stage(sphere.with_parts(parts).unwrap());
    let (choices, mut scatter) = ([builtin(&mut scene, "disc")], Scatter::new(200));
    (scatter.parts, scatter.slopes) = (Parts::one(1), 0.0..=60.0);
    scatter.bounds = Some(Bounds { min: vec3(-2.0, -2.0, 0.2), max: Vec3::splat(2.0) });
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &choices).unwrap();
    let is_within =
        |sprite: &Sprite| sprite.center.cmpge(vec3(-0.05, 0.42, 0.199)).all() && sprite.parts == Parts::one(1);
    assert!(sprites.len() == 200 && sprites.iter().all(is_within));
    scatter.slopes = 179.0..=180.0;
    assert!(scatter.place(&scene.mesh, &scene.patterns, &choices).is_err());

    let mut lapping = Lapping::of_size(0.6);
    lapping.parts = Parts::one(0);
    let lapped = lapping.place(&scene.mesh, &scene.patterns, &choices).unwrap();
    assert!(lapped.bare < 0.02 && lapped.sprites.iter().all(|own| own.center.x < 0.05 && own.parts == Parts::one(0)));
}

#[test]
fn the_tool_lists_parts_scatters_on_them_and_suggests_the_nearest_name() {
    let model = doorway();
    let (_, folder) = (model.save(), &model.folder);
    let listed = folder.json("info m.gltf --json")["parts"].as_array().unwrap().clone();
    assert_eq!(listed.len(), 5);
    for (name, kind, triangles) in [("House", "node", 4), ("Door", "node", 2), ("Oak", "material", 2)] {
        assert!(listed.contains(&json!({"name": name, "kind": kind, "triangles": triangles})), "{listed:?}");
    }
    folder
        .run("scatter m.gltf builtin:square --count 9 --parts Oak --box 0.5,-1,-1..1,1,1 --slope 80..100 -o out.json");
    let scene = Document::load(&folder.path("out.json")).unwrap().scene;
    let oak = scene.mesh.parts_named(["Oak"]).unwrap();
    let layer = scene.layers[0].as_sprites().unwrap();
    assert_eq!((layer.sprites().filter(|(_, own)| own.center.x >= 0.5).count(), layer.options().parts), (9, oak));
    assert_refused(
        folder.command("scatter m.gltf builtin:square --count 9 --parts Dor -o out.json"),
        &["Dor", "\"Door\""],
    );
    let layers = json!([{"kind": "sprites", "sprites": [sticker(json!(["Brik"]))]}]);
    assert!(model.scene(json!({"layers": layers})).unwrap_err().to_string().contains("\"Brick\""));

    folder.write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\no Car\ng Door Left\nusemtl Steel\nf 1 2 3\ng Roof\nf 1 2 3\n");
    let mesh = Mesh::load(&folder.path("m.obj")).unwrap();
    let triangles = |name: &str| mesh.part_names().iter().find(|own| own.name == name).map(|own| own.triangles);
    assert_eq!(["Car", "Left", "Roof", "Steel"].map(triangles), [2, 1, 1, 2].map(Some));
}
