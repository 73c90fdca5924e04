//! Labelled rows of widgets. None changes a value that the user has not touched, however far out of range.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{CollapsingHeader, ComboBox, DragValue, Response, RichText, Slider, SliderClamping, Ui};
use texsprite::glam::Vec4;

const LABEL_WIDTH: f32 = 68.0;

pub fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = ui.horizontal(|ui| {
        let size = egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(egui::Label::new(label).truncate());
        });
        add(ui)
    });
    shown.inner
}

pub fn section(ui: &mut Ui, title: &str, open: bool, add: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(title).strong()).default_open(open).show_unindented(ui, add);
    ui.add_space(2.0);
}

pub fn slider<N: Numeric>(ui: &mut Ui, label: &str, value: &mut N, range: RangeInclusive<N>) -> Response {
    slider_with(ui, label, value, range, |slider| slider)
}

pub fn slider_with<N: Numeric>(
    ui: &mut Ui,
    label: &str,
    value: &mut N,
    range: RangeInclusive<N>,
    style: impl for<'a> FnOnce(Slider<'a>) -> Slider<'a>,
) -> Response {
    let mut copy = *value;
    let slider = Slider::new(&mut copy, range).clamping(SliderClamping::Edits).update_while_editing(false);
    let response = row(ui, label, |ui| ui.add(style(slider)));
    if response.changed() {
        *value = copy;
    }
    response
}

/// A length in the mesh's units, to three digits.
pub fn length(ui: &mut Ui, value: &mut f32) -> Response {
    let speed = value.abs() * 0.005;
    ui.add(
        DragValue::new(value).speed(speed).custom_formatter(|value, _| three_digits(value)).update_while_editing(false),
    )
}

/// The same for one that must stay above 0.
pub fn size(ui: &mut Ui, value: &mut f32) -> Response {
    let mut copy = *value;
    let response = length(ui, &mut copy);
    if response.changed() && copy > 0.0 {
        *value = copy;
    }
    response
}

pub fn three_digits(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 12.0) };
    format!("{value:.*}", decimals as usize)
}

/// A number to drag or type, which moves by `speed` for each point.
pub fn number<N: Numeric>(ui: &mut Ui, value: &mut N, speed: f64, range: RangeInclusive<N>, suffix: &str) -> Response {
    let field = DragValue::new(value).speed(speed).range(range).clamp_existing_to_range(false);
    ui.add(field.suffix(suffix).update_while_editing(false))
}

/// Linear RGBA with straight alpha.
pub fn color(ui: &mut Ui, value: &mut Vec4) -> Response {
    let mut parts = value.min(Vec4::ONE).to_array();
    let response = ui.color_edit_button_rgba_unmultiplied(&mut parts);
    if response.changed() {
        *value = Vec4::from(parts).clamp(Vec4::ZERO, Vec4::ONE);
    }
    response
}

/// A value that may be missing, and starts as `first`.
pub fn optional<T>(ui: &mut Ui, label: &str, value: &mut Option<T>, first: T, add: impl FnOnce(&mut Ui, &mut T)) {
    row(ui, label, |ui| {
        let mut on = value.is_some();
        if ui.checkbox(&mut on, "").changed() {
            *value = on.then_some(first);
        }
        if let Some(value) = value {
            add(ui, value);
        }
    });
}

pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: &mut T, all: &[T], name: impl Fn(T) -> String) {
    row(ui, label, |ui| {
        ComboBox::from_id_salt(label).width(132.0).truncate().selected_text(name(*value)).show_ui(ui, |ui| {
            for &item in all {
                ui.selectable_value(value, item, name(item));
            }
        });
    });
}

/// Shows the widgets for a copy of a value, and returns that if they have changed it.
pub fn edited<T: Clone + PartialEq>(value: &T, add: impl FnOnce(&mut T)) -> Option<T> {
    let mut copy = value.clone();
    add(&mut copy);
    (copy != *value).then_some(copy)
}
