//! Hiding and locking layers, and keeping layers and marks to parts.

use serde_json::json;
use texsprite::surface::Parts;
use texsprite::{LayerKind, LayerSettings};

use super::*;

const BLACK: [u8; 4] = [0, 0, 0, 255];
const RED: [u8; 4] = [255, 0, 0, 255];

type Setting = fn(&mut LayerSettings);

fn set(desk: &mut Desk, place: usize, change: Setting) {
    let mut settings = desk.scene().layers[place].settings().clone();
    change(&mut settings);
    desk.set_layer_settings(place, settings).unwrap();
}

/// The plane's left half is a wall. Its right half is a door that slides up, with a handle that is its child.
fn wall_and_door() -> Desk {
    Desk::opening(|desk| {
        let square = [[-1.0f32, -1.0], [0.0, -1.0], [0.0, 1.0], [-1.0, -1.0], [0.0, 1.0], [-1.0, 1.0]];
        let numbers = square.iter().flat_map(|&[x, y]| [x, y, 0.0]).chain([0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0]);
        std::fs::write(desk.path("a.bin"), numbers.flat_map(f32::to_le_bytes).collect::<Vec<u8>>()).unwrap();
        let accessor = |offset: u32, count: u32, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "count": count, "type": kind, "componentType": 5126});
        let mut positions = accessor(0, 6, "VEC3");
        (positions["min"], positions["max"]) = (json!([-1, -1, 0]), json!([0, 1, 0]));
        let model = json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}],
            "nodes": [{"name": "Wall", "mesh": 0}, {"name": "Door", "mesh": 0, "translation": [1, 0, 0], "children": [2]},
                {"name": "Handle", "mesh": 0, "translation": [-0.1, 0, 0.01], "scale": [0.05, 0.05, 1]}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "animations": [{"samplers": [{"input": 1, "output": 2}],
                "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}]}],
            "accessors": [positions, accessor(72, 2, "SCALAR"), accessor(80, 2, "VEC3")],
            "bufferViews": [{"buffer": 0, "byteLength": 104}], "buffers": [{"uri": "a.bin", "byteLength": 104}]});
        desk.write("a.gltf", &model.to_string());
        let scene = FLAT.replace("builtin:plane", "a.gltf").replace(r#""version": 1"#, r#""version": 2"#);
        Opening::File(desk.write("scene.json", &scene))
    })
}

fn pick_parts(desk: &mut Desk, target: PartsOf, clicks: &[f32]) {
    desk.start_picking_parts(target).unwrap();
    clicks.iter().for_each(|&x| desk.click(x, 20.0));
    desk.finish_picking_parts().unwrap();
    desk.wait();
    desk.end_step();
}

#[test]
fn a_locked_or_hidden_layer_takes_no_edit_and_no_click() {
    let changes: [(Setting, &str); 2] = [(|own| own.locked = true, "locked"), (|own| own.hidden = true, "hidden")];
    for (change, word) in changes {
        let mut desk = Desk::with_scene(FLAT);
        desk.stick(100.0, 100.0, Vec3::X);
        set(&mut desk, 0, change);
        assert_eq!(desk.selection, []);
        assert!(desk.press(Press::Tool, vec2(20.0, 20.0)).unwrap_err().to_string().contains(word));
        desk.take(Tool::Select);
        desk.click(100.0, 100.0);
        desk.drag(&[[1.0, 1.0], [199.0, 199.0]]);
        assert_eq!((desk.selection.len(), desk.sprites().len()), (0, 1));
        assert_eq!(desk.remove_layer(0).is_err(), word == "locked");

        desk.take(Tool::Paint);
        let paint = desk.layer;
        set(&mut desk, paint, change);
        assert!(desk.press(Press::Tool, vec2(20.0, 20.0)).unwrap_err().to_string().contains(word));
    }
}

#[test]
fn solo_hides_the_others_and_then_shows_those_that_showed() {
    let mut desk = Desk::with_scene(FLAT);
    (0..4).for_each(|_| desk.add_layer(LayerKind::Sprites).unwrap());
    set(&mut desk, 3, |own| own.hidden = true);
    let mut hidden_after = |place: usize| {
        desk.toggle_solo(place).unwrap();
        Vec::from_iter(desk.scene().layers.iter().map(|layer| layer.settings().hidden))
    };
    assert_eq!(hidden_after(1), [true, false, true, true]);
    assert_eq!(hidden_after(0), [false, true, true, true]);
    assert_eq!(hidden_after(0), [false, false, false, true]);

    desk.toggle_solo(0).unwrap();
    desk.layer = 0;
    (0..3).for_each(|_| desk.move_layer(true).unwrap());
    desk.toggle_solo(3).unwrap();
    assert!(!desk.scene().layers[3].settings().hidden);
}

#[test]
fn slow_a_sprite_belongs_to_the_moving_part_that_it_is_placed_on() {
    let mut desk = wall_and_door();
    desk.stick(105.0, 50.0, Vec3::X);
    let (mesh, parts) = (&desk.scene().mesh, desk.selected().unwrap().parts);
    assert_eq!(
        mesh.numbers_of(parts).unwrap(),
        mesh.numbers_of(mesh.parts_named(["Door", "Handle"]).unwrap()).unwrap()
    );
    assert_eq!([desk.pixel(95, 50), desk.pixel(110, 50)], [BLACK, RED]);
    assert_eq!(desk.saved_picture().get(95, 50), Some(BLACK));
    desk.drag(&[[105.0, 50.0], [40.0, 50.0]]);
    assert_eq!((desk.selected().unwrap().parts, desk.pixel(40, 50)), (Parts::ALL, RED));

    // Parts that the user has picked stay.
    pick_parts(&mut desk, PartsOf::Selection, &[20.0]);
    desk.drag(&[[40.0, 50.0], [105.0, 50.0]]);
    assert_eq!([desk.pixel(95, 50), desk.pixel(110, 50)], [RED, BLACK]);
}

#[test]
fn picked_parts_are_highlighted_and_named() {
    let mut desk = wall_and_door();
    desk.start_picking_parts(PartsOf::Selection).unwrap();
    desk.click(150.0, 20.0);
    assert_eq!(desk.pointer_label().unwrap().0, "Door");
    let preview = desk.preview();
    let shown = with_renderer(|renderer| desk.with_preview(preview, |scene| renderer.render(scene).unwrap()));
    assert_eq!(shown.get(50, 100), Some(BLACK));
    assert!(shown.get(150, 100).unwrap()[0] > 150);
    desk.escape();
    desk.saved_picture();
    assert_eq!(Document::load(&desk.path("saved.json")).unwrap().scene.patterns.iter().len(), 1);
}

#[test]
fn slow_layers_of_sprites_and_of_paint_keep_to_the_parts_that_are_clicked() {
    let mut desk = wall_and_door();
    desk.stick(95.0, 50.0, Vec3::X);
    desk.take(Tool::Paint);
    (desk.brushes.color, desk.brushes.connected) = (Vec3::X.extend(1.0), false);
    desk.drag(&[[20.0, 150.0], [180.0, 150.0]]);
    for (layer, y) in [(0, 50), (1, 150)] {
        let both = |desk: &mut Desk| [desk.pixel(90, y), desk.pixel(110, y)];
        pick_parts(&mut desk, PartsOf::Layer(layer), &[20.0]);
        assert_eq!(desk.describe_parts(desk.parts_of(PartsOf::Layer(layer))), "Wall");
        assert_eq!(both(&mut desk), [RED, BLACK]);
        pick_parts(&mut desk, PartsOf::Layer(layer), &[20.0, 150.0]);
        assert_eq!(both(&mut desk), [BLACK, RED]);
    }

    // A layer from a paint file gains a clear part, which can be painted.
    desk.set_length(Length::Brush, Some(0.02));
    desk.drag(&[[105.0, 180.0], [195.0, 180.0], [105.0, 185.0]]);
    desk.saved_picture();
    assert!(std::fs::read_to_string(desk.path("saved.json")).unwrap().contains(".paint"));
    let saved = desk.path("saved.json");
    desk.open(Opening::File(saved));
    desk.wait();
    desk.set_parts(PartsOf::Layer(1), Parts::ALL).unwrap();
    desk.wait();
    desk.take(Tool::Paint);
    desk.click(30.0, 100.0);
    let saved = desk.saved_picture();
    assert_eq!([[90, 150], [110, 150], [30, 100]].map(|[x, y]| saved.get(x, y).unwrap()), [BLACK, RED, RED]);
}
