//! The tab for profiling: methods, views, the passes' times and memory.

use clap::ValueEnum;
use egui::{Color32, Ui};
use egui_plot::{GridMark, Line, Plot, Points};
use texsprite::render::{DeviceKind, FrameStats};

use super::colors::WARNING;
use super::fields::{choice, edited, section};
use crate::editor::{Editor, layer_name};
use crate::methods::Method;
use crate::output::bytes;
use crate::viewer::stage::{HISTORY, Stage};
use crate::views::{View, scale_color};

pub fn view_name(view: View) -> &'static str {
    ["Shaded", "Tree cells", "Tree depth", "Sprites visited", "MIP level", "Ground truth", "Cache tiles"][view as usize]
}

pub fn panel(ui: &mut Ui, editor: &Editor, stage: &mut Stage<'_>) {
    let settings = &mut stage.settings;
    // Each view is of one method.
    if let Some(method) =
        edited(&settings.method, |own| choice(ui, "Method", own, Method::value_variants(), Method::name))
    {
        (settings.method, settings.view) = (method, View::Shaded);
    }
    if let Some(view) =
        edited(&settings.view, |own| choice(ui, "View", own, View::value_variants(), |own| view_name(own).into()))
    {
        (settings.method, settings.view) = (view.method(), view);
    }
    ui.checkbox(&mut stage.continuous, "Keep drawing")
        .on_hover_text("Otherwise a frame is drawn only when something changes");
    section(ui, "Passes, in milliseconds", true, |ui| passes(ui, stage));
    section(ui, "Memory", true, |ui| memory(ui, editor, stage));
}

/// A name on the left, and a figure on the right.
fn figure(ui: &mut Ui, name: impl Into<egui::WidgetText>, value: impl Into<egui::WidgetText>) {
    egui::Sides::new().height(14.0).show(ui, |ui| ui.label(name), |ui| ui.label(value));
}

fn passes(ui: &mut Ui, stage: &Stage<'_>) {
    let device = stage.device();
    ui.weak(&device.name);
    if device.kind == DeviceKind::Software {
        ui.colored_label(WARNING, "A software driver: these are not a GPU's times.");
    }
    if let Some(cause) = &stage.untimed {
        ui.colored_label(WARNING, cause);
        return;
    }
    let mut names = vec!["frame"];
    for (name, _) in stage.frames.iter().flat_map(|frame| &frame.timings).flat_map(|timings| &timings.passes) {
        names.extend((!names.contains(name)).then_some(name));
    }
    let time = |frame: &FrameStats, name: &str| -> f64 {
        let passes = frame.timings.iter().flat_map(|timings| &timings.passes);
        passes.filter(|(own, _)| name == "frame" || *own == name).fold(0.0, |sum, (_, ms)| sum + ms)
    };
    let series: Vec<(&str, Color32, Vec<f64>)> = names
        .iter()
        .zip([12, 2, 7, 4, 11, 9, 3, 6, 1, 8].map(scale_color).into_iter().cycle())
        .map(|(name, [r, g, b])| {
            (*name, Color32::from_rgb(r, g, b), stage.frames.iter().map(|frame| time(frame, name)).collect())
        })
        .collect();
    let sorted = |times: &[f64]| {
        let mut times = times.to_vec();
        times.sort_by(f64::total_cmp);
        times
    };
    // A frame in which the driver compiled a pipeline would flatten all the others.
    let top = 1.5 * sorted(&series[0].2).get(stage.frames.len().saturating_sub(1) * 9 / 10).copied().unwrap_or(1.0);
    let top = top.max(1e-3);
    let unit = 10f64.powf((top / 4.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|times| times * unit).into_iter().find(|step| 5.0 * step > top).unwrap_or(10.0 * unit);
    let plot = Plot::new("passes")
        .height(130.0)
        .show_axes([false, true])
        .show_grid([false, true])
        .show_x(false)
        .y_axis_min_width(30.0)
        .y_grid_spacer(|_| {
            (0..5)
                .map(|mark| GridMark { value: f64::from(mark) * step, step_size: top })
                .filter(|mark| mark.value < top)
                .collect()
        })
        .y_axis_formatter(|mark, _| format!("{}", mark.value as f32));
    plot.allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false).show(ui, |plot| {
        plot.set_plot_bounds_x(0.0..=HISTORY as f64 + 2.0);
        plot.set_plot_bounds_y(0.0..=top);
        for (name, color, times) in &series {
            let points: Vec<[f64; 2]> =
                (HISTORY + 1 - times.len()..).zip(times).map(|(frame, ms)| [frame as f64, *ms]).collect();
            plot.points(Points::new(*name, Vec::from_iter(points.last().copied())).radius(2.5).color(*color));
            plot.line(Line::new(*name, points).color(*color));
        }
    });
    ui.spacing_mut().item_spacing.y = 2.0;
    figure(ui, egui::RichText::new(format!("Medians where they ran, in the last {}", stage.frames.len())).weak(), "");
    for (name, color, times) in &series {
        let ran: Vec<f64> = sorted(times).into_iter().filter(|ms| *ms > 0.0).collect();
        let median = ran.get(ran.len() / 2).copied().unwrap_or_default();
        figure(ui, egui::RichText::new(*name).color(*color), format!("{median:.3}"));
    }
    figure(ui, "Last upload", bytes(stage.frames.back().map_or(0, |frame| frame.update.uploaded_bytes as u64)));
}

fn memory(ui: &mut Ui, editor: &Editor, stage: &Stage<'_>) {
    ui.spacing_mut().item_spacing.y = 2.0;
    let mut group = |title: String, pools: &[(&str, u64)]| {
        let total = bytes(pools.iter().map(|(_, size)| size).sum());
        figure(ui, egui::RichText::new(title).strong(), egui::RichText::new(total).strong());
        pools.iter().for_each(|(name, size)| figure(ui, format!("    {name}"), bytes(*size)));
    };
    for layer in stage.scene(editor).layers.iter().rev() {
        group(
            layer_name(layer),
            &Vec::from_iter(layer.pool_bytes().into_iter().map(|(name, size)| (name, size as u64))),
        );
    }
    if let Some((memory, mesh)) = stage.memory() {
        let pools = [
            ("all layers' pools", memory.structure),
            ("pattern atlas", memory.patterns),
            ("staging", memory.transient),
            ("mesh", mesh),
        ];
        let cache = stage.cache().map(|(_, size)| ("surface cache", size));
        group("Allocated".into(), &Vec::from_iter(pools.into_iter().chain(cache)));
    }
    if let Some((Some(stats), _)) = stage.cache() {
        figure(ui, "Tiles in view", format!("{} of {}", stats.wanted_tiles, stats.capacity));
        figure(ui, "Tiles last filled", stats.filled_tiles.to_string());
    }
}
