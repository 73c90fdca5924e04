//! What is drawn over the picture.

use egui::{Align2, Color32, FontId, Painter, Rect, Shape, Stroke, StrokeKind, vec2};
use texsprite::glam::Vec2;

use super::colors::{ACCENT, WARNING};
use super::profile::view_name;
use crate::editor::Editor;
use crate::methods::Method;
use crate::viewer::stage::Stage;
use crate::views::{View, scale_color};

/// The selection with its handles, the brush's ring, and the label beside the pointer.
pub fn guides(painter: &Painter, editor: &Editor) {
    let place = |at: Vec2| painter.clip_rect().min + vec2(at.x, at.y);
    // Dark under light, so that it shows on any colour.
    let strokes = |color: Color32| [Stroke::new(3.0, Color32::from_black_alpha(170)), Stroke::new(1.2, color)];
    let (label, rim) = (editor.pointer_label(), Stroke::new(1.0, Color32::BLACK));
    for ring in editor.rings() {
        let ring = |stroke: Stroke| Shape::closed_line(ring.iter().copied().map(place).collect(), stroke);
        painter.extend(strokes(if label.is_some() { WARNING } else { Color32::WHITE }).map(ring));
    }
    let (mut lines, outline) = (editor.selection_lines(), editor.outline());
    lines.extend(outline.as_ref().map(|own| [own.corners[0].midpoint(own.corners[1]), own.knob]));
    for stroke in strokes(ACCENT) {
        painter.extend(lines.iter().map(|ends| Shape::line_segment(ends.map(place), stroke)));
    }
    if let Some(outline) = outline {
        for corner in outline.corners.map(place) {
            painter.rect(Rect::from_center_size(corner, vec2(7.0, 7.0)), 1.0, Color32::WHITE, rim, StrokeKind::Outside);
        }
        painter.circle(place(outline.knob), 5.0, ACCENT, rim);
    }
    for (number, handle) in editor.ribbon_handles().into_iter().enumerate() {
        let color = if editor.ribbon_point == Some(number) { ACCENT } else { Color32::WHITE };
        painter.extend(
            handle.map(|at| {
                egui::epaint::CircleShape { center: place(at), radius: 4.5, fill: color, stroke: rim }.into()
            }),
        );
    }
    if let Some([from, to]) = editor.selecting_box() {
        let (rect, edge) = (Rect::from_two_pos(place(from), place(to)), Stroke::new(1.0, ACCENT));
        painter.rect(rect, 0.0, ACCENT.gamma_multiply(0.15), edge, StrokeKind::Middle);
    }
    if let Some((text, at)) = label {
        let text = painter.layout_no_wrap(text, FontId::proportional(13.0), WARNING);
        let rect = Rect::from_min_size(place(at) + vec2(18.0, 18.0), text.size());
        painter.rect_filled(rect.expand(4.0), 3.0, Color32::from_black_alpha(225));
        painter.galley(rect.min, text, WARNING);
    }
}

/// Says what is shown, unless that is the scene itself.
pub fn legend(painter: &Painter, stage: &Stage<'_>) {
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
