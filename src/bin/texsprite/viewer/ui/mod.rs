//! The panels round the picture.

mod colors;
mod commands;
mod dialogs;
mod fields;
mod keys;
mod layers;
mod material;
mod menu;
mod overlay;
mod palette;
mod parts;
mod profile;
mod ribbon;
mod sprite;
mod status;
mod text;
mod thumbnails;
mod tools;
mod viewport;

use egui::{CentralPanel, Color32, Panel, ScrollArea, Ui};

use super::stage::Stage;
use crate::editor::Editor;

const LEFT_WIDTH: f32 = 236.0;
const RIGHT_WIDTH: f32 = 276.0;

/// What the panels remember for themselves.
#[derive(Default)]
pub struct Panels {
    dialogs: dialogs::Dialogs,
    thumbnails: thumbnails::Thumbnails,
    material: material::Material,
    text: text::Text,
    help: bool,
    /// Whether a menu or a dialog was open before this frame's input.
    covered: bool,
}

pub fn context() -> egui::Context {
    let context = egui::Context::default();
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing.y = 5.0;
        style.spacing.button_padding = egui::vec2(6.0, 3.0);
        style.spacing.slider_width = 82.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.visuals.panel_fill = Color32::from_gray(36);
        style.visuals.window_fill = Color32::from_gray(42);
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
        // Each step of a fade, and each blink, would be a frame of the window.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
    });
    // Input is handled as the panels are laid out, so that must happen once.
    context.options_mut(|options| options.max_passes = std::num::NonZeroUsize::MIN);
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, stage: &mut Stage<'_>) {
        let dropped: Vec<_> =
            ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() {
            self.dialogs.give_way();
            editor.take_files(dropped);
        }
        let typing = ui.ctx().text_edit_focused();

        Panel::top("menu").show(ui, |ui| self.menu(ui, editor, stage));
        Panel::bottom("status").show(ui, |ui| status::line(ui, editor, stage));
        Panel::left("tools").resizable(false).exact_size(LEFT_WIDTH).show(ui, |ui| {
            ui.add_enabled_ui(editor.opened > 0, |ui| self.tools(ui, editor));
        });
        Panel::right("details").resizable(false).exact_size(RIGHT_WIDTH).show(ui, |ui| {
            ui.add_enabled_ui(editor.opened > 0, |ui| self.details(ui, editor, stage));
        });
        Panel::bottom("timeline")
            .show(ui, |ui| ui.add_enabled_ui(editor.opened > 0, |ui| status::timeline(ui, editor)));
        CentralPanel::no_frame().show(ui, |ui| self.viewport(ui, editor, stage, typing));

        let asks = self.dialogs.show(ui.ctx(), editor, stage);
        if self.help {
            commands::help(ui.ctx(), &mut self.help);
        }
        self.covered = asks || egui::Popup::is_any_open(ui.ctx());
        // A slider that is dragged makes one step.
        if !ui.input(|input| input.pointer.any_down()) {
            editor.end_step();
        }
    }

    fn details(&mut self, ui: &mut Ui, editor: &mut Editor, stage: &mut Stage<'_>) {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut stage.profiled, false, "Scene");
            ui.selectable_value(&mut stage.profiled, true, "Profile");
        });
        ui.separator();
        ScrollArea::vertical().id_salt(stage.profiled).auto_shrink(false).show(ui, |ui| {
            if stage.profiled {
                return profile::panel(ui, editor, stage);
            }
            ui.add_enabled_ui(editor.check_idle().is_ok(), |ui| {
                layers::list(ui, editor);
                sprite::panel(ui, editor);
                self.material.panel(ui, editor, &mut self.dialogs);
                layers::settings(ui, editor);
                layers::look(ui, editor);
            });
        });
    }
}
