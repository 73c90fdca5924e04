use texsprite::LayerKind;
use texsprite::glam::Vec4;
use texsprite::octree::OctreeFilter;
use texsprite::sprites::{Blend, Projector};

use super::*;

type Step = (&'static str, fn(&mut Desk));

/// Makes each edit, which must change the picture. Then it undoes and redoes them all, and saves.
fn check_steps(mut desk: Desk, steps: &[Step]) {
    let last = with_renderer(|renderer| {
        let mut states = vec![("the start", desk.history.state(), desk.picture(renderer))];
        for (name, edit) in steps {
            edit(&mut desk);
            desk.wait();
            desk.end_step();
            let picture = desk.picture(renderer);
            assert!(difference(&picture, &states[states.len() - 1].2) > 8, "{name} shows nothing");
            states.push((name, desk.history.state(), picture));
        }
        for (back, order) in [(true, Vec::from_iter(states.iter().rev())), (false, Vec::from_iter(&states))] {
            for (name, state, picture) in order {
                while desk.history.state() != *state {
                    assert!(desk.history.next()[usize::from(!back)].is_some());
                    desk.travel(back).unwrap();
                }
                assert!(difference(&desk.picture(renderer), picture) <= 1, "{name}, going back: {back}");
            }
            assert_eq!(desk.history.is_saved(), back);
        }
        desk.picture(renderer)
    });
    assert!(difference(&desk.saved_picture(), &last) <= 1);
}

fn restyle(desk: &mut Desk, change: impl FnOnce(&mut Sprite)) {
    let mut sprite = desk.selected().unwrap();
    change(&mut sprite);
    desk.restyle("Change", Mark::Sprite(sprite)).unwrap();
}

#[test]
fn every_edit_of_sprites_is_undone_redone_and_saved() {
    let mut desk = Desk::with_scene(FLAT);
    desk.brushes.follow = false;
    desk.seek(0.2).unwrap();
    check_steps(
        desk,
        &[
            ("placing", |desk| desk.stick(90.0, 90.0, Vec3::X)),
            ("placing over it", |desk| desk.stick(115.0, 100.0, Vec3::Y)),
            ("deleting the lower", |desk| {
                desk.take(Tool::Select);
                desk.click(78.0, 78.0);
                desk.step(Tweak::Delete);
            }),
            ("placing in its room", |desk| {
                desk.take(Tool::Place);
                desk.stick(100.0, 120.0, Vec3::Z);
            }),
            ("lowering", |desk| desk.step(Tweak::Lower)),
            ("raising", |desk| desk.step(Tweak::Raise)),
            ("turning", |desk| desk.step(Tweak::Turn(20.0))),
            ("scaling", |desk| desk.step(Tweak::Scale(1.5))),
            ("duplicating", |desk| desk.step(Tweak::Duplicate)),
            ("dragging", |desk| desk.drag(&[desk.outline().unwrap().center.into(), [60.0, 150.0], [50.0, 140.0]])),
            ("a projector", |desk| restyle(desk, |sprite| sprite.projector = Projector::Cylindrical { radius: 0.15 })),
            ("an animation", |desk| restyle(desk, |sprite| sprite.animation.spin_degrees_per_second = 200.0)),
            ("a flipbook", |desk| desk.set_frames(&[0, 1]).unwrap()),
            ("a material", |desk| {
                let mut source = desk.draft.palette[1].source.clone();
                source.settings.color_strength = 0.4;
                desk.set_material(1, source).unwrap();
                desk.wait();
                assert!(desk.selected().unwrap().animation.flipbook.is_some());
            }),
            ("a blend", |desk| desk.set_layer_options(0, Blend::Add.into()).unwrap()),
            ("spraying", |desk| {
                desk.take(Tool::Spray);
                desk.drag(&[[20.0, 30.0], [180.0, 30.0]]);
            }),
            ("scattering", |desk| desk.cover(Cover::Scatter).unwrap()),
            ("moving a layer", |desk| desk.move_layer(false).unwrap()),
            ("the base", |desk| {
                let look = Look { base_color: Some(Vec4::new(0.3, 0.0, 0.0, 1.0)), ..Look::of(desk.scene()) };
                desk.change("Look", Change::Look(look)).unwrap();
            }),
            ("deleting a layer", |desk| desk.remove_layer(0).unwrap()),
        ],
    );
}

#[test]
fn every_edit_of_ribbons_text_and_layer_settings_is_undone_redone_and_saved() {
    fn settings(desk: &mut Desk, change: fn(&mut texsprite::LayerSettings)) {
        let mut settings = desk.scene().layers[0].settings().clone();
        change(&mut settings);
        desk.set_layer_settings(0, settings).unwrap();
    }
    check_steps(
        Desk::with_scene(FLAT),
        &[
            ("a ribbon", |desk| desk.ribbon(&[[20.0, 150.0], [100.0, 130.0]])),
            ("extending it", |desk| desk.click(180.0, 160.0)),
            ("moving a point", |desk| desk.drag(&[[100.0, 130.0], [100.0, 180.0]])),
            ("removing that", |desk| desk.remove_ribbon_point().unwrap()),
            ("widening it", |desk| desk.step(Tweak::Scale(3.0))),
            ("turning it", |desk| desk.step(Tweak::Turn(10.0))),
            ("copying it", |desk| desk.step(Tweak::Duplicate)),
            ("a text", |desk| {
                desk.take(Tool::Place);
                desk.add_text("Ahoy").unwrap();
                desk.wait();
                desk.click(100.0, 50.0);
            }),
            ("other words", |desk| desk.set_material(0, TextSource::new("Land\nin sight").into()).unwrap()),
            ("the opacity", |desk| settings(desk, |own| (own.opacity, own.name) = (0.5, "Signs".into()))),
            ("a blend, which keeps both", |desk| desk.set_layer_options(0, Blend::Multiply.into()).unwrap()),
            ("the blend again", |desk| desk.set_layer_options(0, Blend::Over.into()).unwrap()),
            ("hiding", |desk| settings(desk, |own| own.hidden = true)),
            ("showing", |desk| settings(desk, |own| own.hidden = false)),
            ("deleting all", |desk| {
                desk.select_all();
                assert_eq!((desk.selection.len(), layer_name(&desk.scene().layers[0])), (3, "Signs".into()));
                desk.step(Tweak::Delete);
            }),
        ],
    );
}

#[test]
fn slow_every_edit_of_the_other_layers_is_undone_redone_and_saved() {
    let mut desk = Desk::with_scene(FLAT);
    desk.brushes.count = 12;
    desk.seek(0.3).unwrap();
    check_steps(
        desk,
        &[
            ("lapping", |desk| desk.cover(Cover::Lap).unwrap()),
            ("patches", |desk| {
                let path = desk.path("noise.png");
                Picture::from_fn(uvec2(64, 64), |x, y| [(x * y * 37) as u8, (x * 4) as u8, 90, 255])
                    .save(&path)
                    .unwrap();
                desk.add_images(vec![path]);
                desk.wait();
                desk.cover(Cover::Patches).unwrap();
            }),
            ("their repeat", |desk| {
                let mut options = *desk.scene().layers[1].as_patches().unwrap().options();
                options.repeat *= 2.0;
                desk.change("Options", Change::Patches(1, options)).unwrap();
            }),
            ("painting", |desk| {
                desk.take(Tool::Paint);
                desk.set_length(Length::Brush, Some(0.566));
                desk.drag(&[[20.0, 150.0], [180.0, 150.0]]);
            }),
            ("erasing finely, in more dabs than a scene file lists", |desk| {
                desk.brushes.erase = true;
                desk.set_length(Length::Brush, Some(0.028));
                desk.drag(&[[20.0, 145.0], [180.0, 155.0]]);
            }),
            ("a filter", |desk| desk.change("Options", Change::Filter(2, OctreeFilter::Nearest)).unwrap()),
            ("pouring", |desk| {
                desk.take(Tool::Pour);
                // So that it has run by the time of the pictures.
                desk.seek(0.0).unwrap();
                desk.press(Press::Tool, vec2(100.0, 30.0)).unwrap();
                desk.move_pointer(Some(vec2(40.0, 30.0))).unwrap();
                desk.tick(0.1).unwrap();
                desk.release();
                desk.seek(0.3).unwrap();
                assert_eq!(desk.scene().layers[3].as_liquid().unwrap().pours().len(), 2);
            }),
            ("the liquid", |desk| {
                let layer = desk.scene().layers[3].as_liquid().unwrap();
                let (mut liquid, pours) = (*layer.liquid(), layer.pours().to_vec());
                liquid.gravity = Vec3::X;
                desk.change("Options", Change::Liquid(3, liquid, pours)).unwrap();
            }),
        ],
    );
}

#[test]
fn drops_and_clips_keep_their_layers_through_edits() {
    let drop = |x: f32| {
        format!(
            r#"{{"pattern": "square", "center": [{x}, 0.8, 0], "l": [0.1, 0, 0], "h": [0, 0.1, 0], "n": [0, 0, 0.1]}}"#
        )
    };
    let flow = r#""flow": {"velocity": [0, -1, 0], "seconds": 1.5}"#;
    let layers =
        format!(r#"[{{"kind": "sprites", {flow}, "sprites": [{}, {}, {}]}}]"#, drop(-0.6), drop(0.0), drop(0.6));
    let mut desk = Desk::with_scene(&FLAT.replace("[]", &layers));
    desk.seek(0.5).unwrap();
    desk.brushes.follow = false;
    check_steps(
        desk,
        &[
            ("a new drop", |desk| desk.stick(180.0, 20.0, Vec3::X)),
            ("lowering it, which changes every drop's turn", |desk| desk.step(Tweak::ToBottom)),
            ("moving the drops' layer", |desk| {
                desk.add_layer(LayerKind::Sprites).unwrap();
                desk.stick(100.0, 100.0, Vec3::Y);
                desk.move_layer(false).unwrap();
            }),
            ("rebuilding it", |desk| desk.set_layer_options(1, Blend::Multiply.into()).unwrap()),
            ("deleting what is under it", |desk| desk.remove_layer(0).unwrap()),
        ],
    );
    let mut desk = Desk::with_mesh("snake");
    desk.seek(0.5).unwrap();
    check_steps(desk, &[("the rest pose", |desk| desk.set_clip(None).unwrap())]);
}

#[test]
fn a_crowded_layer_refuses_cleanly_or_gives_back_what_it_discarded() {
    for policy in ["refuse", "discard_weakest"] {
        let layers = format!(r#"[{{"kind": "sprites", "max_overlap": 1, "overflow": "{policy}"}}]"#);
        let mut desk = Desk::with_scene(&FLAT.replace("[]", &layers));
        desk.stick(100.0, 100.0, Vec3::X);
        let (first, state) = (desk.sprites(), desk.history.state());
        desk.select(None);
        let placed = desk.press(Press::Tool, vec2(105.0, 100.0));
        desk.release();
        if policy == "refuse" {
            assert!(placed.unwrap_err().to_string().contains("overlap"));
        } else {
            let second = desk.sprites();
            assert!(second.len() == 1 && second != first);
            [Editor::undo, Editor::redo].iter().for_each(|step| step(&mut desk).unwrap());
            assert_eq!(desk.sprites(), second);
            desk.undo().unwrap();
        }
        assert_eq!((desk.sprites(), desk.history.state()), (first, state));
    }
}

#[test]
fn long_work_blocks_edits_but_not_the_camera_and_can_be_cancelled() {
    let mut desk = Desk::with_scene(FLAT);
    desk.set_tool(Tool::Paint).unwrap();
    assert!(desk.press(Press::Tool, vec2(100.0, 100.0)).unwrap_err().to_string().contains("Building a paint layer"));
    desk.cancel();
    desk.wait();
    assert!(desk.scene().layers.is_empty() && desk.history.is_saved());

    desk.cover(Cover::Scatter).unwrap();
    desk.orbit(vec2(30.0, 0.0));
    desk.seek(2.0).unwrap();
    let camera = desk.scene().camera;
    desk.wait();
    assert_eq!((desk.sprites().len(), desk.scene().camera, desk.scene().time()), (536, camera, 2.0));
}

#[test]
fn among_100_000_sprites_an_edit_shows_in_the_next_frame_and_uploads_little() {
    let mut desk = Desk::with_scene(FLAT);
    desk.brushes.count = 100_000;
    desk.set_length(Length::Sprite, Some(0.085));
    desk.cover(Cover::Scatter).unwrap();
    desk.wait();
    with_renderer(|renderer| {
        let all = renderer.draw(&mut desk.draft.document.scene).unwrap().update.uploaded_bytes;
        desk.stick(60.0, 60.0, Vec3::X);
        assert_eq!(desk.picture(renderer).get(60, 60), Some([255, 0, 0, 255]));
        desk.drag(&[[60.0, 60.0], [140.0, 140.0]]);
        assert!(renderer.draw(&mut desk.draft.document.scene).unwrap().update.uploaded_bytes < all / 50);
        let picture = desk.picture(renderer);
        assert!(picture.get(140, 140) == Some([255, 0, 0, 255]) && picture.get(60, 60).unwrap()[0] < 100);
    });
}

#[test]
fn patterns_that_only_the_history_has_leave_the_device() {
    let mut desk = Desk::with_scene(FLAT);
    let path = desk.path("large.png");
    Picture::from_fn(uvec2(3000, 3000), |_, _| [0, 255, 0, 255]).save(&path).unwrap();
    desk.choose(3);
    let name = desk.draft.palette[3].name.clone();
    desk.remove_swatch(1).unwrap();
    desk.end_step();
    assert_eq!(desk.draft.palette[desk.swatch].name, name);
    desk.add_images(vec![path]);
    desk.wait();
    desk.click(100.0, 100.0);
    // One roll of the wheel is one step.
    for _ in 0..5 {
        desk.roll(Tweak::Scale(1.1)).unwrap();
        desk.end_step();
    }
    let shown =
        |desk: &mut Desk| with_renderer(|renderer| (desk.picture(renderer).get(100, 100), renderer.memory().patterns));
    let (green, bytes) = shown(&mut desk);
    (0..3).for_each(|_| desk.undo().unwrap());
    assert!(shown(&mut desk).1 < bytes / 10);
    (0..3).for_each(|_| desk.redo().unwrap());
    assert_eq!((shown(&mut desk), green), ((green, bytes), Some([0, 255, 0, 255])));
}

#[test]
fn a_change_of_material_keeps_no_old_pattern() {
    let mut desk = Desk::with_scene(FLAT);
    let gear = desk.draft.palette.iter().position(|swatch| swatch.name == "gear").unwrap();
    desk.choose(gear);
    desk.click(100.0, 100.0);
    let held = |desk: &Desk| desk.scene().patterns.iter().map(|(_, pattern)| pattern.cpu_bytes()).collect::<Vec<_>>();
    let plain = held(&desk);
    let with_roughness = [0.2, 0.4, 0.6].map(|roughness| {
        let mut source = desk.draft.palette[gear].source.clone();
        source.settings.roughness = Some(roughness);
        desk.set_material(gear, source).unwrap();
        desk.wait();
        desk.end_step();
        held(&desk)
    });
    assert_eq!(with_roughness[0].len(), plain.len());
    assert_ne!(with_roughness[0], plain);
    assert_eq!(with_roughness[2], with_roughness[0]);
    (0..3).for_each(|_| desk.undo().unwrap());
    assert_eq!(held(&desk), plain);
}
