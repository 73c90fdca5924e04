//! The two bars at the bottom: the timeline, and what is going on.

use std::time::Duration;

use egui::{Button, Label, ProgressBar, RichText, Slider, Ui};

use super::colors::WARNING;
use super::fields::{edited, number};
use crate::editor::{Editor, Kind, Mark, Tool};
use crate::output::{cache_warnings, coarse_layer_warnings};
use crate::viewer::stage::Stage;

const BAR_WIDTH: f32 = 150.0;

pub fn timeline(ui: &mut Ui, editor: &mut Editor) {
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        let (mut time, span, playing) = (editor.scene().time(), editor.span(), editor.timeline.playing);
        let mut moved = ui.button("⏮").on_hover_text("To the start").clicked();
        time = if moved { 0.0 } else { time };
        editor.timeline.playing ^= ui
            .add_sized([52.0, 20.0], Button::new(if playing { "Pause" } else { "Play" }))
            .on_hover_text("Space")
            .clicked();
        clips(ui, editor);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let end = |span: &mut f64| {
                drop(number(ui, span, 0.1, 0.1..=1e9, " s").on_hover_text("Where playing starts again"))
            };
            editor.timeline.span = edited(&span, end).or(editor.timeline.span);
            ui.label("of");
            let field = egui::DragValue::new(&mut time).speed(0.01).range(0.0..=1e9).fixed_decimals(2).suffix(" s");
            moved |= ui.add_sized([60.0, 20.0], field.update_while_editing(false)).changed();
            ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(10.0);
            let slider = Slider::new(&mut time, 0.0..=span).clamping(egui::SliderClamping::Edits).smart_aim(false);
            moved |= ui.add(slider.show_value(false).trailing_fill(true)).changed();
        });
        if moved {
            editor.timeline.playing = false;
            editor.attempt(|editor| editor.seek(time));
        }
    });
}

fn clips(ui: &mut Ui, editor: &mut Editor) {
    let names: Vec<Option<&str>> = editor.draft.rig.clips().collect();
    let name = |clip: Option<usize>| {
        clip.map_or("Rest pose".into(), |clip| names[clip].map_or(format!("Clip {clip}"), str::to_owned))
    };
    let chosen = edited(&editor.scene().playback.as_ref().map(|playback| playback.clip()), |chosen| {
        if !names.is_empty() {
            egui::ComboBox::from_id_salt("clip").width(90.0).truncate().selected_text(name(*chosen)).show_ui(
                ui,
                |ui| {
                    for clip in [None].into_iter().chain((0..names.len()).map(Some)) {
                        ui.selectable_value(chosen, clip, name(clip));
                    }
                },
            );
        }
    });
    chosen.into_iter().for_each(|clip| editor.attempt(|editor| editor.set_clip(clip)));
}

fn hint(editor: &Editor) -> &'static str {
    match (editor.tool, editor.active_mark()) {
        _ if editor.opened == 0 => "",
        _ if editor.part_picking.is_some() => {
            "Click parts to add or remove them, and then press Enter. None means all."
        }
        (Tool::Ribbon, _) => "Click along the ribbon's course, and drag any point. Enter ends the ribbon.",
        (_, Some(Mark::Sprite(_))) => "Drag the sprite to move it, a corner to scale it, or the knob to rotate it.",
        (_, Some(Mark::Ribbon(_))) => "Drag the ribbon, or one of its points. The Ribbon tool continues it.",
        (Tool::Place, _) => "Click on the mesh to place the pattern. Drag beside it to orbit.",
        (Tool::Select, _) => {
            "Click a sprite or a ribbon, or drag a box. Shift adds to the selection. A right drag orbits."
        }
        (Tool::Spray, _) => "Drag over the mesh to spray the pattern.",
        (Tool::Paint, _) => "Drag over the mesh to paint.",
        (Tool::Pour, _) => "Hold the button over the mesh to pour.",
    }
}

pub fn line(ui: &mut Ui, editor: &mut Editor, stage: &Stage<'_>) {
    let mut cancelled = false;
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
        ui.horizontal(|ui| {
            ui.set_height(22.0);
            ui.weak("F1 lists the keys");
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                for job in editor.jobs.all() {
                    let (part, share) = job.progress.get();
                    let adds_nothing = part.is_empty() || part.eq_ignore_ascii_case(&job.name);
                    let part = if adds_nothing { String::new() } else { format!(": {part}") };
                    progress(ui, &format!("{}{part}, {} s", job.name, job.started.elapsed().as_secs()), share);
                    cancelled |= job.kind == Kind::Build && ui.button("Cancel").clicked();
                }
                stage.work().into_iter().for_each(|(name, share)| progress(ui, &name, share));
                if let Some(warning) = coarse_layer_warnings(editor.scene()).next() {
                    ui.label(RichText::new("Coarse MIP levels").color(WARNING)).on_hover_text(warning);
                }
                let warnings =
                    stage.cache().map(|(stats, _)| cache_warnings(editor.scene(), stats)).unwrap_or_default();
                if !warnings.is_empty() {
                    ui.label(RichText::new("Cache limited").color(WARNING)).on_hover_text(warnings.join("\n"));
                }
                let note = RichText::new(if editor.note.text.is_empty() { hint(editor) } else { &editor.note.text });
                if editor.jobs.all().is_empty() || editor.note.warns {
                    ui.add(
                        Label::new(if editor.note.warns && !editor.note.text.is_empty() {
                            note.color(WARNING)
                        } else {
                            note
                        })
                        .truncate(),
                    );
                }
            });
        });
    });
    if cancelled {
        editor.cancel();
    }
}

/// Without a share, a block runs to and fro.
fn progress(ui: &mut Ui, text: &str, share: Option<f32>) {
    let bar = ui
        .add(
            ProgressBar::new(share.unwrap_or_default())
                .desired_width(BAR_WIDTH)
                .desired_height(10.0)
                .corner_radius(2.0),
        )
        .rect;
    if share.is_none() {
        let along = (ui.input(|input| input.time) * 0.7 % 2.0 - 1.0).abs() as f32;
        let block = egui::Rect::from_min_size(
            bar.min + egui::vec2(0.7 * bar.width() * along, 0.0),
            bar.size() * egui::vec2(0.3, 1.0),
        );
        ui.painter().rect_filled(block, 2.0, super::colors::ACCENT);
    }
    ui.label(share.map_or(text.to_owned(), |share| format!("{:.0}%  {text}", 100.0 * share)));
    // Not in every frame, which on a software driver would take the cores that the work needs.
    ui.ctx().request_repaint_after(Duration::from_millis(120));
}
