//! The bar at the top.

use egui::{Button, Ui};

use super::Panels;
use super::commands::Command;
use super::dialogs::Purpose;
use crate::demos;
use crate::editor::{Editor, Leaving, Opening, Tweak};
use crate::methods::Method;
use crate::viewer::stage::{Settings, Stage};
use crate::views::View;

const SHAPES: [&str; 7] = ["sphere", "cube", "cylinder", "torus", "knot", "plane", "snake"];

impl Panels {
    pub(super) fn menu(&mut self, ui: &mut Ui, editor: &mut Editor, stage: &mut Stage<'_>) {
        let (mut chosen, mut opening) = (None, None);
        let ([undo, redo], selected, open) = (editor.history.next(), !editor.selection.is_empty(), editor.opened > 0);
        let mut item = |ui: &mut Ui, command: Command, enabled: bool, step: Option<&str>| {
            let name =
                step.map_or(command.name().to_owned(), |step| format!("{} {}", command.name(), step.to_lowercase()));
            let button = Button::new(name).shortcut_text(command.key(ui.ctx()));
            chosen = chosen.or(ui.add_enabled(enabled, button).clicked().then_some(command));
        };
        let mut pressed = None;
        egui::MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| {
                item(ui, Command::Ask(Purpose::Open), true, None);
                ui.menu_button("Open a built-in scene", |ui| {
                    let clicked = demos::names().filter(|name| ui.button(*name).clicked());
                    opening = clicked.last().map(Opening::Demo);
                });
                ui.menu_button("Open a shape", |ui| {
                    let clicked = SHAPES.into_iter().filter(|name| ui.button(*name).clicked()).last();
                    opening = clicked.map(|name| Opening::File(format!("builtin:{name}").into()));
                });
                item(ui, Command::Ask(Purpose::Images), open, None);
                for group in [
                    [Command::Save, Command::Ask(Purpose::Save)],
                    [Purpose::Bake, Purpose::Screenshot].map(Command::Ask),
                ] {
                    ui.separator();
                    group.into_iter().for_each(|command| item(ui, command, open, None));
                }
                ui.menu_button("Size of a bake", |ui| {
                    ui.radio_value(&mut self.dialogs.bake.size, None, "Automatic")
                        .on_hover_text("Each texture is as large as its sprites and its material's own maps need");
                    for size in [512, 1024, 2048, 4096, 8192] {
                        ui.radio_value(&mut self.dialogs.bake.size, Some(size), format!("{size}²"));
                    }
                });
                ui.separator();
                item(ui, Command::Quit, true, None);
            });
            ui.menu_button("Edit", |ui| {
                item(ui, Command::Undo, undo.is_some(), undo);
                item(ui, Command::Redo, redo.is_some(), redo);
                ui.separator();
                item(ui, Command::SelectAll, open, None);
                let tweaks =
                    [Tweak::Duplicate, Tweak::Raise, Tweak::Lower, Tweak::ToTop, Tweak::ToBottom, Tweak::Delete];
                let tweaks = tweaks.map(Command::Tweak);
                tweaks.into_iter().chain([Command::Deselect]).for_each(|command| item(ui, command, selected, None));
            });
            ui.menu_button("View", |ui| {
                [Command::Frame { all: true }, Command::Frame { all: false }, Command::Truth]
                    .into_iter()
                    .for_each(|command| item(ui, command, open, None));
                ui.checkbox(&mut stage.settings.msaa, "Smooth outline (4× MSAA)");
                cache_switches(ui, &mut stage.settings);
            });
            ui.menu_button("Help", |ui| item(ui, Command::Help, true, None));
            ui.separator();
            let buttons = [
                (Command::Ask(Purpose::Open), "Open a mesh or scene…", true),
                (Command::Save, "Save", open),
                (Command::Undo, "Undo", undo.is_some()),
                (Command::Redo, "Redo", redo.is_some()),
            ];
            ui.style_mut().visuals = ui.ctx().global_style().visuals.clone();
            for (command, name, enabled) in buttons {
                let response =
                    ui.add_enabled(enabled, Button::new(format!(" {name} "))).on_hover_text(command.key(ui.ctx()));
                pressed = pressed.or(response.clicked().then_some(command));
            }
        });
        if let Some(command) = chosen.or(pressed) {
            self.run(command, editor, stage);
        }
        if let Some(opening) = opening {
            editor.leave(Leaving::Open(opening));
        }
    }
}

fn cache_switches(ui: &mut egui::Ui, settings: &mut Settings) {
    let (mut is_cached, mut shows_tiles) = (settings.method == Method::Cached, settings.view == View::Tiles);
    let hint = "Draw still layers from tiles, at the same cost however many sprites they have";
    if ui.checkbox(&mut is_cached, "Surface cache").on_hover_text(hint).changed() {
        (settings.method, settings.view) = (if is_cached { Method::Cached } else { Method::Tree }, View::Shaded);
    }
    if ui.checkbox(&mut shows_tiles, "Show its tiles").changed() {
        (settings.method, settings.view) = (Method::Cached, if shows_tiles { View::Tiles } else { View::Shaded });
    }
}
