//! The picture's place among the panels: the input that reaches it, and the marks that are drawn over it.

use egui::{
    Align2, Color32, CursorIcon, Event, FontId, MouseWheelUnit, Painter, PointerButton, Pos2, Rect, Shape, Stroke, Ui,
    pos2, vec2,
};
use texsprite::glam::{UVec2, Vec2};

use super::Panels;
use super::colors::{ACCENT, WARNING};
use super::commands::Command;
use super::profile::view_name;
use crate::editor::{Editor, Grip, Press, Tweak};
use crate::methods::Method;
use crate::viewer::stage::Stage;
use crate::views::{View, scale_color};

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
        marks(&painter, editor);
        legend(&painter, stage);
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
                    // Space presses the button that Tab has reached.
                    let taken = key == egui::Key::Space && context.egui_wants_keyboard_input();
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
            Some(Grip::Corner | Grip::Knob) => context.set_cursor_icon(CursorIcon::Grab),
            None if hovered && editor.jobs.builder().is_some() => context.set_cursor_icon(CursorIcon::Progress),
            None => {}
        }
    }
}

fn marks(painter: &Painter, editor: &Editor) {
    let place = |at: Vec2| painter.clip_rect().min + vec2(at.x, at.y);
    // Dark under light, so that it shows on any colour.
    let strokes = |color: Color32| [Stroke::new(3.0, Color32::from_black_alpha(170)), Stroke::new(1.2, color)];
    if let Some(ring) = editor.ring() {
        painter.extend(
            strokes(Color32::WHITE).map(|stroke| Shape::closed_line(ring.iter().copied().map(place).collect(), stroke)),
        );
    }
    if let Some(outline) = editor.outline() {
        let (corners, knob) = (outline.corners.map(place), place(outline.knob));
        for stroke in strokes(ACCENT) {
            painter.extend((0..4).map(|side| Shape::line_segment([corners[side], corners[(side + 1) % 4]], stroke)));
            painter.line_segment([corners[0].lerp(corners[1], 0.5), knob], stroke);
        }
        let rim = Stroke::new(1.0, Color32::BLACK);
        for corner in corners {
            painter.rect(
                Rect::from_center_size(corner, vec2(7.0, 7.0)),
                1.0,
                Color32::WHITE,
                rim,
                egui::StrokeKind::Outside,
            );
        }
        painter.circle(knob, 5.0, ACCENT, rim);
    }
}

/// Says what is shown, unless that is the scene itself.
fn legend(painter: &Painter, stage: &Stage<'_>) {
    let (settings, corner, step) = (stage.settings, painter.clip_rect().min + vec2(14.0, 12.0), vec2(26.0, 12.0));
    let title = match (settings.method, settings.view) {
        (Method::Tree, View::Shaded) => return,
        (method, View::Shaded) => format!("Method: {}", method.name()),
        (_, view) => view_name(view).to_owned(),
    };
    let (title, scale) =
        (painter.layout_no_wrap(title, FontId::proportional(14.0), Color32::WHITE), settings.view.scale());
    let size = title.size().max(vec2(step.x * scale.len() as f32, if scale.is_empty() { 0.0 } else { 48.0 }));
    painter.rect_filled(Rect::from_min_size(corner, size).expand(6.0), 4.0, Color32::from_black_alpha(225));
    painter.galley(corner, title, Color32::WHITE);
    for (number, (label, [r, g, b])) in scale.iter().zip((0..).map(scale_color)).enumerate() {
        let patch = Rect::from_min_size(corner + vec2(step.x * number as f32, 21.0), step);
        painter.rect_filled(patch, 0.0, Color32::from_rgb(r, g, b));
        painter.text(
            patch.center_bottom() + vec2(0.0, 2.0),
            Align2::CENTER_TOP,
            label,
            FontId::proportional(11.0),
            Color32::WHITE,
        );
    }
}
