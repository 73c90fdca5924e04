use texsprite::glam::{Vec2, vec3};

use super::*;

#[test]
fn a_sprite_is_placed_dragged_scaled_and_turned_where_the_pointer_says() {
    let mut desk = Desk::with_scene(FLAT);
    desk.click(150.0, 50.0);
    let placed = desk.selected().unwrap();
    assert_near(placed.center, [0.5, 0.5, 0.0]);
    assert_near(placed.l, [HALF, 0.0, 0.0]);
    assert_near(placed.h, [0.0, HALF, 0.0]);

    // It keeps its offset from the pointer, and a tremor is no drag.
    desk.drag(&[[155.0, 55.0], [156.0, 56.0]]);
    assert_eq!(desk.sprites(), [placed]);
    desk.drag(&[[155.0, 55.0], [120.0, 90.0], [105.0, 105.0]]);
    assert_near(desk.selected().unwrap().center, [0.0; 3]);

    let corner = desk.outline().unwrap().corners[1];
    desk.drag(&[corner.into(), (corner * 2.0 - 100.0).into()]);
    assert_near(desk.selected().unwrap().l, [2.0 * HALF, 0.0, 0.0]);
    desk.drag(&[desk.outline().unwrap().knob.into(), [20.0, 100.0]]);
    assert_near(desk.selected().unwrap().h, [-2.0 * HALF, 0.0, 0.0]);
    desk.step(Tweak::Turn(-30.0));
    assert!((angle_of(&desk.selected().unwrap()) - 60.0).abs() < 0.01);

    (0..4).for_each(|_| desk.undo().unwrap());
    assert_eq!(desk.sprites(), [placed]);
}

#[test]
fn a_dragged_sprite_stays_on_a_curved_surface_and_faces_out_of_it() {
    let mut desk = Desk::with_mesh("sphere");
    desk.drag(&[[100.0, 100.0], [130.0, 80.0], [160.0, 60.0]]);
    let sprite = desk.selected().unwrap();
    assert!(sprite.center.x > 0.4 && (sprite.center.length() - 1.0).abs() < 0.01);
    assert!(sprite.n.normalize().dot(sprite.center) > 0.99 && sprite.l.dot(sprite.n).abs() < 1e-6);
    assert!(desk.lens().project(sprite.center).unwrap().distance(vec2(160.0, 60.0)) < 0.1);
}

#[test]
fn an_image_reads_the_right_way_on_a_back_face_and_in_a_mirror() {
    let two_sided = r#""layers": [{"kind": "sprites", "two_sided": true}]"#;
    let behind = FLAT.replace("[0, 0, 2]", "[0, 0, -2]");
    let mirrored = FLAT.replace(r#""layers""#, r#""instances": [{"scale": [-1, 1, 1]}], "layers""#);
    for scene in [FLAT.into(), behind.replace(r#""layers": []"#, two_sided), behind, mirrored] {
        let mut desk = Desk::with_scene(&scene);
        let path = desk.path("corner.png");
        Picture::from_fn(uvec2(16, 16), |x, y| if x > 8 && y < 8 { [255; 4] } else { [0, 0, 255, 255] })
            .save(&path)
            .unwrap();
        desk.add_images(vec![path]);
        desk.wait();
        desk.click(60.0, 100.0);
        let picture = with_renderer(|renderer| desk.picture(renderer));
        assert_eq!([picture.get(72, 90), picture.get(50, 90)], [Some([255; 4]), Some([0, 0, 255, 255])], "{scene}");
    }
}

#[test]
fn slow_picking_follows_a_mesh_in_mid_animation() {
    let mut desk = Desk::with_mesh("snake");
    let size = 0.03 * desk.scene().mesh.bounds().diagonal();
    desk.set_length(Length::Sprite, Some(size));
    desk.swatch = 4;
    desk.draft.document.scene.shading = texsprite::scene::Shading::Unlit;
    desk.seek(0.6).unwrap();
    // Where the body has moved furthest from rest.
    let picks = (0..200).flat_map(|x| (0..200).step_by(3).map(move |y| vec2(x as f32, y as f32) + 0.5));
    let inside = |at: &Vec2| [-3.0, 3.0].iter().all(|&step| desk.pick(*at + vec2(0.0, step)).is_some());
    let moved = |at: Vec2| desk.pick(at).map(|pick| (at, pick.seen.distance(pick.point.position)));
    let (at, moved) = picks.filter(inside).filter_map(moved).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(moved > 0.1);

    desk.stick(at.x, at.y, Vec3::X);
    let placed = desk.active();
    assert!(desk.outline().unwrap().center.distance(at) < 0.1);
    with_renderer(|renderer| {
        assert_eq!(desk.picture(renderer).get(at.x as u32, at.y as u32), Some([255, 0, 0, 255]));
        desk.seek(1.3).unwrap();
        let later = desk.outline().unwrap().center;
        assert!(later.distance(at) > 5.0);
        assert_eq!(desk.picture(renderer).get(later.x as u32, later.y as u32), Some([255, 0, 0, 255]));
        desk.take(Tool::Select);
        desk.select(None);
        desk.click(later.x, later.y);
        assert_eq!(desk.active(), placed);
    });
}

#[test]
fn a_click_selects_what_shows_there_as_it_moves() {
    let sprite = |pattern: &str, rest: &str| {
        format!(
            r#"{{"pattern": "{pattern}", "center": [0, 0, 0], "l": [0.3, 0, 0], "h": [0, 0.3, 0], "n": [0, 0, 1]{rest}}}"#
        )
    };
    let sway = r#", "animation": {"oscillation": {"amplitude": [2, 0], "hertz": 1}}"#;
    let layers = format!(r#"[{{"kind": "sprites", "sprites": [{}, {}]}}]"#, sprite("square", ""), sprite("disc", sway));
    let patterns = r#""patterns": {"disc": {"color": "builtin:disc"}, "#;
    let mut desk = Desk::with_scene(&FLAT.replace("[]", &layers).replace(r#""patterns": {"#, patterns));
    desk.take(Tool::Select);
    let mut chosen = |time: f64, x: f32, y: f32| {
        desk.seek(time).unwrap();
        desk.select(None);
        desk.click(x, y);
        desk.selected().map(|sprite| desk.scene().patterns.name(sprite.pattern).unwrap().to_owned()).unwrap_or_default()
    };
    assert_eq!(
        [chosen(0.0, 100.0, 100.0), chosen(0.0, 127.0, 127.0), chosen(0.0, 160.0, 100.0)],
        ["disc", "square", ""]
    );
    assert_eq!([chosen(0.25, 100.0, 100.0), chosen(0.25, 160.0, 100.0)], ["square", "disc"]);
    assert!(desk.history.is_saved());
}

#[test]
fn the_preview_shows_what_a_click_would_place_and_leaves_nothing() {
    let mut desk = Desk::with_scene(FLAT);
    with_renderer(|renderer| {
        // Without a layer of sprites, and then with one.
        for x in [50, 150] {
            let (before, count) = (desk.picture(renderer), desk.scene().layers.len());
            desk.move_pointer(Some(vec2(x as f32, 100.0))).unwrap();
            let preview = desk.preview();
            let shown = desk.with_preview(preview, |scene| renderer.render(scene).unwrap());
            assert!(shown.get(x, 100).unwrap()[2] > 150 && before.get(x, 100).unwrap()[2] == 0);
            assert!(desk.picture(renderer) == before && desk.scene().layers.len() == count);
            desk.click(x as f32, 100.0);
            let Some(Preview::Placing(sprite, None)) = preview else { panic!("{preview:?}") };
            assert_eq!(desk.selected(), Some(sprite.with_tint(sprite.tint.with_w(1.0))));
        }
    });
}

#[test]
fn a_quick_stroke_has_no_gaps_and_a_thin_one_refines_the_tree() {
    let mut desk = Desk::with_scene(FLAT);
    desk.take(Tool::Paint);
    desk.set_length(Length::Brush, Some(0.014));
    desk.drag(&[[20.0, 100.0], [180.0, 100.0]]);
    let layer = desk.scene().layers[0].as_octree().unwrap();
    let alpha = |x: f32, y: f32| layer.color_at(vec3(x, y, 0.0), Vec3::Z).unwrap().w;
    // The line is half as wide as one of the layer's own cells.
    assert!((-79..79).all(|step| alpha(step as f32 / 100.0, 0.0) > 0.95 && alpha(step as f32 / 100.0, 0.015) < 0.05));
}

#[test]
fn spray_stays_within_its_ring_and_is_one_step() {
    let mut desk = Desk::with_scene(FLAT);
    desk.take(Tool::Spray);
    desk.drag(&[[40.0, 100.0], [160.0, 100.0]]);
    let (sprites, radius) = (desk.sprites(), desk.brush_radius().unwrap());
    assert!(sprites.len() >= 28 && sprites.iter().all(|sprite| sprite.center.y.abs() <= radius));
    assert!(
        sprites.iter().any(|sprite| sprite.center.y > radius / 2.0)
            && sprites.iter().any(|sprite| sprite.center.x > 0.5)
    );
    desk.undo().unwrap();
    assert!(desk.history.is_saved() && desk.scene().layers.is_empty());
}

#[test]
fn the_camera_orbits_pans_zooms_and_frames() {
    for mut desk in [Desk::with_mesh("torus"), Desk::with_scene(FLAT)] {
        let (start, at) = (desk.lens().camera, vec2(160.0, 100.0));
        desk.move_pointer(Some(at)).unwrap();
        let under = desk.pick(at).unwrap().seen;
        let beside = under + Vec3::Y * 0.01;
        let apart = |desk: &Desk| desk.lens().project(beside).unwrap().distance(desk.lens().project(under).unwrap());
        let before = apart(&desk);
        desk.zoom(2.0);
        assert!(desk.lens().project(under).unwrap().distance(at) < 0.05 && (apart(&desk) / before - 2.0).abs() < 0.02);

        let target = desk.lens().camera.target;
        desk.press(Press::Pan, at).unwrap();
        desk.move_pointer(Some(at + vec2(30.0, -10.0))).unwrap();
        assert!(desk.lens().project(target).unwrap().distance(vec2(130.0, 90.0)) < 0.05);

        // However far it is pulled, it neither passes the pole nor leaves what floats can hold.
        desk.press(Press::Orbit, at).unwrap();
        desk.move_pointer(Some(at + vec2(60.0, 5000.0))).unwrap();
        assert!(
            desk.lens().axes().z_axis.y > 0.99
                && desk.lens().axes().z_axis.x < 0.0
                && desk.lens().camera.up == start.up
        );
        for times in [4.0, 0.25] {
            (0..200).for_each(|_| desk.zoom(times));
            desk.saved_picture();
        }
        desk.frame(true);
        let seen = desk.scene().mesh.positions().iter().map(|&point| desk.lens().project(point).unwrap() - 100.0);
        assert!((90.0..100.0).contains(&seen.fold(0.0, |most, at| at.abs().max_element().max(most))));
    }
}

#[test]
fn a_level_that_is_framed_from_above_stays_upright_in_an_orbit() {
    let ground = "v -9 0 -9\nv -9 0 9\nv 9 0.5 9\nv 9 0 -9\nf 1 2 3 4\n";
    let mut desk = Desk::opening(|desk| Opening::File(desk.write("level.obj", ground)));
    assert!(desk.lens().axes().z_axis.y > 0.99);
    desk.orbit(vec2(150.0, -100.0));
    assert!(desk.lens().axes().x_axis.y.abs() < 1e-4 && desk.lens().axes().y_axis.y > 0.5, "{}", desk.lens().axes());
}
