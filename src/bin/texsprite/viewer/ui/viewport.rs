//! The picture's place among the panels, and the input that reaches it.

use egui::{Align2, Color32, CursorIcon, Event, FontId, MouseWheelUnit, PointerButton, Pos2, Rect, Ui, pos2, vec2};
use texsprite::glam::{UVec2, Vec2};

use super::colors::WARNING;
use super::commands::Command;
use super::{Panels, overlay};
use crate::editor::{Editor, Grip, Press, Tweak};
use crate::viewer::stage::Stage;

/// What a notch of the wheel magnifies and turns by, and the points of a touchpad that count as one.
const ZOOM: f32 = 1.15;
const DEGREES: f32 = 5.0;
const NOTCH: f32 = 40.0;

impl Panels {
    /// `typing` says whether a field had the keyboard before this frame's input.
    pub(super) fn viewport(&mut self, ui: &mut Ui, editor: &mut Editor, stage: &mut Stage<'_>, typing: bool) {
        let (rect, scale) = (ui.max_rect(), ui.pixels_per_point());
        let [low, high] = [rect.min, rect.max].map(|corner| (Vec2::new(corner.x, corner.y) * scale).round().as_uvec2());
        stage.area = [low, high.saturating_sub(low).max(UVec2::ONE)];
        let [corner, size] = stage.area.map(|pixels| pixels.as_vec2() / scale);
        let rect = Rect::from_min_size(pos2(corner.x, corner.y), vec2(size.x, size.y));
        editor.resize(size);

        self.input(ui, rect, editor, stage, typing);
        let painter = ui.painter_at(rect);
        if let Some(truth) = stage.truth() {
            painter.image(truth, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        overlay::guides(&painter, editor);
        overlay::legend(&painter, stage);
        let hovering = ui.input(|input| !input.raw.hovered_files.is_empty());
        let message = match (editor.jobs.builder(), &stage.trouble) {
            _ if hovering => Some(("Drop a mesh or a scene to open it, or images to add them".into(), Color32::WHITE)),
            (Some(job), _) if editor.opened == 0 => Some((format!("{}…", job.name), Color32::WHITE)),
            (None, _) if editor.opened == 0 => {
                Some(("Drop a mesh here, or open one from the File menu".into(), Color32::WHITE))
            }
            (_, trouble) => trouble.as_ref().map(|cause| (format!("The scene cannot be drawn: {cause}"), WARNING)),
        };
        if let Some((text, color)) = message {
            let text = painter.layout(text, FontId::proportional(17.0), color, rect.width() - 60.0);
            let place = Align2::CENTER_CENTER.anchor_size(rect.center(), text.size());
            painter.rect_filled(place.expand(12.0), 6.0, Color32::from_black_alpha(230));
            painter.galley(place.min, text, color);
        }
    }

    /// Takes the events in order, since a slow frame may hold a whole click, or a key between two.
    fn input(&mut self, ui: &Ui, rect: Rect, editor: &mut Editor, stage: &mut Stage<'_>, typing: bool) {
        let (context, events) = (ui.ctx(), ui.input(|input| input.events.clone()));
        let live = !self.covered && editor.opened > 0;
        let local = |at: Pos2| Vec2::new(at.x - rect.min.x, at.y - rect.min.y);
        let over =
            |at: Pos2| live && rect.contains(at) && context.layer_id_at(at).is_none_or(|layer| layer == ui.layer_id());
        let hovered = context.pointer_latest_pos().is_some_and(over);
        let wanted = |editor: &Editor, at: Pos2| editor.is_dragging() || over(at) && context.dragged_id().is_none();
        for (number, event) in events.iter().enumerate() {
            match *event {
                Event::PointerMoved(_)
                    if !editor.is_tracing() && matches!(events.get(number + 1), Some(Event::PointerMoved(_))) => {}
                Event::PointerMoved(at) => {
                    editor.attempt(|editor| editor.move_pointer(wanted(editor, at).then(|| local(at))))
                }
                Event::PointerGone if !editor.is_dragging() => editor.attempt(|editor| editor.move_pointer(None)),
                Event::PointerButton { pressed: false, .. } | Event::WindowFocused(false) => editor.release(),
                // One that ends the typing in a field does no more, so that the value goes where it was meant to.
                Event::PointerButton { pos, button, modifiers, .. } if over(pos) && !typing => {
                    let press = match button {
                        PointerButton::Primary if !modifiers.alt && !modifiers.shift => Press::Tool,
                        PointerButton::Primary if !modifiers.alt => Press::Extend,
                        PointerButton::Primary | PointerButton::Secondary if !modifiers.shift => Press::Orbit,
                        _ => Press::Pan,
                    };
                    editor.attempt(|editor| editor.press(press, local(pos)));
                }
                Event::MouseWheel { unit, delta, modifiers, .. } if hovered => {
                    let notches = (delta.x + delta.y) / if unit == MouseWheelUnit::Point { NOTCH } else { 1.0 };
                    match (modifiers.command, modifiers.shift) {
                        (true, _) => editor.attempt(|editor| editor.roll(Tweak::Scale(ZOOM.powf(notches / 2.0)))),
                        (_, true) => editor.attempt(|editor| editor.roll(Tweak::Turn(DEGREES * notches))),
                        _ => editor.zoom(ZOOM.powf(notches)),
                    }
                }
                Event::Zoom(times) if hovered => editor.zoom(times),
                Event::Key { key, physical_key, pressed: true, modifiers, .. } if !self.covered => {
                    // These press the button that Tab has reached.
                    let taken =
                        matches!(key, egui::Key::Space | egui::Key::Enter) && context.egui_wants_keyboard_input();
                    if let Some(command) = Command::of(key, physical_key, modifiers)
                        .filter(|&own| !taken && (!typing || own == Command::Save))
                    {
                        self.run(command, editor, stage);
                    }
                }
                _ => {}
            }
        }
        if !hovered && !editor.is_dragging() {
            editor.attempt(|editor| editor.move_pointer(None));
        }
        match editor.hovered_grip() {
            Some(Grip::Body) => context.set_cursor_icon(CursorIcon::Move),
            Some(Grip::Corner | Grip::Knob | Grip::Point(_)) => context.set_cursor_icon(CursorIcon::Grab),
            None if hovered && editor.jobs.builder().is_some() => context.set_cursor_icon(CursorIcon::Progress),
            None => {}
        }
    }
}
