//! The sizes, the symmetry and the angles of what the tools make.

use texsprite::glam::vec3;

use super::*;

#[test]
fn a_size_follows_the_view_until_it_is_used() {
    let mut desk = Desk::with_scene(FLAT);
    desk.move_pointer(Some(vec2(100.0, 100.0))).unwrap();
    desk.zoom(1000.0);
    desk.click(100.0, 100.0);
    assert!((desk.selected().unwrap().l.length() * 1000.0 / HALF - 1.0).abs() < 1e-3);
    let lengths = |desk: &Desk| [Length::Sprite, Length::Brush].map(|which| desk.length(which));
    let [sprite, brush] = lengths(&desk);
    desk.zoom(0.5);
    assert_eq!(lengths(&desk), [sprite, 2.0 * brush]);
}

#[test]
fn a_stroke_far_finer_than_the_mesh_has_a_straight_edge_on_a_slope() {
    let mut desk = Desk::opening(|desk| {
        desk.write("slope.obj", "v -500 -500 -150\nv 500 -500 50\nv 500 500 150\nv -500 500 -50\nf 1 2 3 4\n");
        Opening::File(desk.write("scene.json", &FLAT.replace("builtin:plane", "slope.obj")))
    });
    desk.take(Tool::Paint);
    desk.drag(&[[20.0, 100.0], [180.0, 100.0]]);
    let layer = desk.scene().layers[0].as_octree().unwrap();
    let alpha = |x: f32, y: f32| layer.color_at(vec3(x, y, 0.2 * x + 0.1 * y), Vec3::Z).unwrap().w;
    let edge = |x: f32| (0..1000).map(|step| step as f32 * 1e-4).find(|&y| alpha(x, y) < 0.5).unwrap();
    let edges: Vec<f32> = (-100..100).map(|step| edge(step as f32 * 0.006)).collect();
    let (low, high) = edges.iter().fold((f32::MAX, 0.0f32), |(low, high), &own| (low.min(own), high.max(own)));
    let radius = desk.brush_radius().unwrap();
    assert!(low > 0.8 * radius, "{low} of {radius}");
    assert!(high - low < 0.05 * radius, "from {low} to {high}, of {radius}");
}

#[test]
fn symmetry_mirrors_sprites_ribbons_and_paint_and_keeps_text_readable() {
    let mut desk = Desk::with_scene(FLAT);
    (desk.brushes.mirror, desk.brushes.degrees) = (Some(desk.mirror_across(0)), 30.0);
    desk.drag(&[[150.0, 50.0], [160.0, 30.0]]);
    let [right, left] = desk.sprites()[..] else { panic!("{:?}", desk.sprites()) };
    assert_near(left.center, [-0.6, 0.7, 0.0]);
    assert_near(left.l, [-right.l.x, right.l.y, 0.0]);
    // One on the plane is its own image.
    desk.stick(100.0, 30.0, Vec3::X);
    assert_eq!(desk.sprites().len(), 3);

    desk.brushes.degrees = 0.0;
    desk.add_text("Port").unwrap();
    desk.wait();
    desk.click(150.0, 100.0);
    assert_near(desk.sprites()[4].center, [-0.5, 0.0, 0.0]);
    assert_near(desk.sprites()[4].l, [HALF, 0.0, 0.0]);

    desk.choose(1);
    desk.ribbon(&[[120.0, 130.0], [150.0, 140.0], [180.0, 130.0]]);
    assert_near(desk.ribbons()[1].points[2].position, [-0.8, -0.3, 0.0]);
    assert!(desk.ribbons()[1].flipped);

    desk.take(Tool::Paint);
    desk.click(170.0, 180.0);
    let paint = desk.scene().layers[1].as_octree().unwrap();
    assert_eq!([-0.7, 0.0, 0.7].map(|x| paint.color_at(vec3(x, -0.8, 0.0), Vec3::Z).unwrap().w), [1.0, 0.0, 1.0]);
}

#[test]
fn angles_snap_on_walls_and_on_floors() {
    for camera in ["[1, 0.4, 3]", "[0.7, 4, 0.5]"] {
        let scene = FLAT.replace("builtin:plane", "builtin:cube").replace("[0, 0, 2]", camera);
        let mut desk = Desk::with_scene(&scene);
        (desk.brushes.snap, desk.brushes.degrees) = (Some(90.0), 20.0);
        let assert_square = |desk: &Desk| {
            let top = desk.selected().unwrap().h.normalize();
            assert!(top.abs().max_element() > 0.9999, "{top}");
            top
        };
        desk.click(100.0, 100.0);
        let first = assert_square(&desk);
        let outline = desk.outline().unwrap();
        let aside = outline.center + texsprite::glam::Vec2::from_angle(1.2).rotate(outline.knob - outline.center);
        desk.drag(&[outline.knob.into(), aside.into()]);
        assert!(assert_square(&desk).dot(first).abs() < 1e-3);
        desk.step(Tweak::Turn(15.0));
        assert!(assert_square(&desk).dot(first) > 0.999);
    }
}

#[test]
fn a_ribbon_is_selected_where_it_shows_and_is_dragged_and_split() {
    let mut desk = Desk::with_scene(FLAT);
    desk.ribbon(&[[20.0, 100.0]]);
    desk.escape();
    assert!(desk.history.is_saved(), "one point is no ribbon");
    desk.ribbon(&[[20.0, 100.0], [180.0, 100.0]]);
    assert!(desk.remove_ribbon_point().unwrap_err().to_string().contains("two points"));
    desk.split_ribbon_span().unwrap();
    desk.take(Tool::Select);
    desk.select(None);
    desk.drag(&[[60.0, 100.0], [60.0, 50.0]]);
    let points = desk.ribbons().remove(0).points;
    assert_eq!(points.len(), 3);
    for (point, x) in points.iter().zip([-0.8, 0.0, 0.8]) {
        assert_near(point.position, [x, 0.5, 0.0]);
    }
    assert!(desk.remove_swatch(0).unwrap_err().to_string().contains("ribbons show it"));
}

#[test]
fn the_pointer_says_when_it_is_on_a_back_face() {
    let labels = [FLAT.to_owned(), FLAT.replace("[0, 0, 2]", "[0, 0, -2]")].map(|scene| {
        let mut desk = Desk::with_scene(&scene);
        desk.move_pointer(Some(vec2(100.0, 100.0))).unwrap();
        desk.pointer_label().map(|(text, _)| text)
    });
    assert_eq!(labels, [None, Some("Back face".into())]);
}
