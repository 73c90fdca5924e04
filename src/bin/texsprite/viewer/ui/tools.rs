//! The tools, and the settings of the one that is in hand.

use egui::{Button, ScrollArea, Ui};
use texsprite::LayerKind;

use super::Panels;
use super::commands::Command;
use super::fields::{choice, color, row, section, share, slider, slider_with};
use crate::editor::{Brushes, Cover, Editor, Tool};

impl Panels {
    pub(super) fn tools(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 2.0;
            let width = (ui.available_width() - 8.0) / 5.0;
            for tool in Tool::ALL {
                let button = Button::new(Command::Tool(tool).name()).selected(editor.tool == tool);
                if ui
                    .add_sized([width, 28.0], button)
                    .on_hover_text(format!("Key {}", Command::Tool(tool).key(ui.ctx())))
                    .clicked()
                {
                    editor.attempt(|editor| editor.set_tool(tool));
                }
            }
        });
        ui.separator();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match editor.tool {
            Tool::Paint => paint(ui, editor),
            Tool::Pour => {
                share(ui, "Width", &mut editor.brushes.stream, Brushes::SIZES);
                slider_with(ui, "Flow", &mut editor.brushes.rate, 0.01..=2.0, |slider| slider.logarithmic(true));
                ui.weak("Liquid runs while the scene plays. Its colour and feel are under Layer, on the right.");
            }
            Tool::Place | Tool::Select | Tool::Spray => {
                self.palette(ui, editor);
                sprites(ui, editor);
                ui.add_enabled_ui(editor.check_idle().is_ok(), |ui| {
                    section(ui, "Cover the whole mesh", true, |ui| cover(ui, editor))
                });
            }
        });
    }
}

fn sprites(ui: &mut Ui, editor: &mut Editor) {
    let (brushes, swatch) = (&mut editor.brushes, editor.draft.palette.get_mut(editor.swatch));
    section(ui, "New sprites", true, |ui| {
        if editor.tool == Tool::Spray {
            share(ui, "Size", &mut brushes.spray_size, Brushes::SIZES);
            slider(ui, "Variation", &mut brushes.variation, 0.0..=0.9);
            share(ui, "Spread", &mut brushes.spray_width, Brushes::SIZES);
            slider_with(ui, "Density", &mut brushes.puff, 1..=200, |slider| slider.logarithmic(true));
        } else {
            share(ui, "Size", &mut brushes.size, Brushes::SIZES);
            slider_with(ui, "Angle", &mut brushes.degrees, -180.0..=180.0, |slider| slider.suffix("°").max_decimals(0));
            ui.checkbox(&mut brushes.follow, "Follow the surface")
                .on_hover_text("Wraps round bends and edges, as a sticker does");
        }
        if let Some(swatch) = swatch {
            row(ui, "Tint", |ui| color(ui, &mut swatch.tint));
        }
    });
}

fn cover(ui: &mut Ui, editor: &mut Editor) {
    slider_with(ui, "Count", &mut editor.brushes.count, 1..=1_000_000, |slider| slider.logarithmic(true));
    slider(ui, "Coverage", &mut editor.brushes.coverage, 0.1..=8.0)
        .on_hover_text("Of a scatter: its sprites' area over the mesh's");
    ui.horizontal(|ui| {
        for (way, name, hint) in [
            (Cover::Scatter, "Scatter", "A new layer of evenly spread sprites"),
            (Cover::Lap, "Lap", "A new layer of overlapping patches that leave no gap. It needs an opaque pattern"),
            (Cover::Patches, "Patch texture", "A new layer that never repeats, made from the pattern as a photograph"),
        ] {
            if ui.button(name).on_hover_text(hint).clicked() {
                editor.attempt(|editor| editor.cover(way));
            }
        }
    });
}

fn paint(ui: &mut Ui, editor: &mut Editor) {
    let brushes = &mut editor.brushes;
    ui.scope(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 4.0;
        let mut shown = egui::ecolor::Hsva::from_rgb(brushes.color.truncate().into());
        // Grey has no hue, so the picker's own value is kept for as long as it gives this colour.
        let kept = ui.data(|data| data.get_temp::<egui::ecolor::Hsva>(ui.id()));
        shown = kept.filter(|kept| kept.to_rgb() == brushes.color.truncate().to_array()).unwrap_or(shown);
        if egui::color_picker::color_picker_hsva_2d(ui, &mut shown, egui::color_picker::Alpha::Opaque) {
            brushes.color = texsprite::glam::Vec3::from(shown.to_rgb()).extend(1.0);
            ui.data_mut(|data| data.insert_temp(ui.id(), shown));
        }
    });
    share(ui, "Width", &mut brushes.width, Brushes::SIZES);
    slider(ui, "Softness", &mut brushes.falloff, 0.0..=1.0);
    slider(ui, "Opacity", &mut brushes.opacity, 0.0..=1.0);
    ui.checkbox(&mut brushes.erase, "Erase");
    ui.checkbox(&mut brushes.connected, "Connected only")
        .on_hover_text("Keep to the surface that is joined to the point under the brush");
    section(ui, "Another paint layer", false, |ui| {
        choice(ui, "Resolution", &mut editor.brushes.resolution, &[128, 256, 512, 1024, 2048], |cells| {
            format!("{cells}³")
        });
        ui.weak("A small brush refines any layer where it paints.");
        if ui.button("Add").clicked() {
            editor.attempt(|editor| editor.add_layer(LayerKind::Octree));
        }
    });
}
