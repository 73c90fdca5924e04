//! Selecting several marks, and editing them together.

use texsprite::glam::Vec4;

use super::*;

/// Red, green and blue squares in a row, under the Select tool.
fn three() -> Desk {
    let mut desk = Desk::with_scene(FLAT);
    desk.brushes.follow = false;
    for (x, color) in [40.0, 100.0, 160.0].into_iter().zip(Vec3::AXES) {
        desk.stick(x, 100.0, color);
    }
    desk.take(Tool::Select);
    desk.select(None);
    desk
}

fn selected_colors(desk: &Desk) -> Vec<Vec3> {
    desk.selected_marks().iter().map(|mark| mark.style().tint.truncate()).collect()
}

fn shift_click(desk: &mut Desk, x: f32, y: f32) {
    desk.press(Press::Extend, vec2(x, y)).unwrap();
    desk.release();
}

#[test]
fn a_box_and_shift_choose_what_is_selected() {
    let mut desk = three();
    desk.drag(&[[5.0, 20.0], [120.0, 180.0]]);
    assert_eq!(selected_colors(&desk), [Vec3::X, Vec3::Y]);
    shift_click(&mut desk, 160.0, 100.0);
    shift_click(&mut desk, 40.0, 100.0);
    assert_eq!(selected_colors(&desk), [Vec3::Y, Vec3::Z]);
    desk.click(100.0, 190.0);
    assert_eq!(desk.selection, []);
}

#[test]
fn a_box_leaves_out_the_far_side() {
    let mut desk = Desk::with_mesh("sphere");
    desk.stick(100.0, 100.0, Vec3::X);
    desk.orbit(vec2(std::f32::consts::PI / 0.008, 0.0));
    desk.stick(100.0, 100.0, Vec3::Y);
    desk.take(Tool::Select);
    desk.drag(&[[1.0, 1.0], [199.0, 199.0]]);
    assert_eq!(selected_colors(&desk), [Vec3::Y]);
}

#[test]
fn several_are_moved_restyled_copied_and_deleted_in_one_step_each() {
    let mut desk = three();
    let start = desk.sprites();
    desk.drag(&[[5.0, 20.0], [120.0, 180.0]]);
    desk.drag(&[[40.0, 100.0], [45.0, 80.0], [50.0, 50.0]]);
    for (sprite, center) in desk.sprites().iter().zip([[-0.5, 0.5, 0.0], [0.1, 0.5, 0.0], [0.6, 0.0, 0.0]]) {
        assert_near(sprite.center, center);
    }

    let mut changed = turned(desk.selected().unwrap(), 90.0);
    (changed.tint.w, changed.l) = (0.5, changed.l / 2.0);
    desk.restyle("Change", Mark::Sprite(changed)).unwrap();
    desk.end_step();
    let green = desk.sprites()[1];
    assert_eq!(green.tint, Vec4::new(0.0, 1.0, 0.0, 0.5));
    assert_near(green.l, [0.0, HALF / 2.0, 0.0]);
    assert_near(green.center, [0.1, 0.5, 0.0]);

    desk.step(Tweak::Duplicate);
    assert_eq!((desk.sprites().len(), selected_colors(&desk)), (5, vec![Vec3::X, Vec3::Y]));
    desk.step(Tweak::Delete);
    assert_eq!(desk.sprites().len(), 3);
    (0..4).for_each(|_| desk.undo().unwrap());
    assert_eq!(desk.sprites(), start);
}

#[test]
fn an_edit_that_fails_for_one_mark_changes_none() {
    let mut desk = three();
    desk.select_all();
    let (before, state, mut marks) = (desk.sprites(), desk.history.state(), desk.selected_marks());
    marks[0].style_mut().center.y = 0.5;
    marks[2].style_mut().l = Vec3::ZERO;
    desk.replace_selected("Change", marks).unwrap_err();
    assert_eq!((desk.sprites(), desk.history.state()), (before, state));
}

#[test]
fn raising_and_lowering_pass_one_mark_at_a_time() {
    let mut desk = Desk::with_scene(FLAT);
    // The white one lies apart from the others, and is no step.
    for (x, color) in [(90.0, Vec3::X), (20.0, Vec3::ONE), (100.0, Vec3::Y), (110.0, Vec3::Z)] {
        desk.stick(x, 100.0, color);
    }
    let stack = |desk: &Desk| -> Vec<Vec3> {
        desk.sprites().iter().map(|sprite| sprite.tint.truncate()).filter(|color| *color != Vec3::ONE).collect()
    };
    let [red, green, blue] = Vec3::AXES;
    for (tweak, wanted) in [
        (Tweak::Lower, [red, blue, green]),
        (Tweak::Lower, [blue, red, green]),
        (Tweak::Lower, [blue, red, green]),
        (Tweak::Raise, [red, blue, green]),
        (Tweak::Raise, [red, green, blue]),
        (Tweak::ToBottom, [blue, red, green]),
        (Tweak::ToTop, [red, green, blue]),
    ] {
        desk.step(tweak);
        assert_eq!(stack(&desk), wanted, "{tweak:?}");
    }
}
