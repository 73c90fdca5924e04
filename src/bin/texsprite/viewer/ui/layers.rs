//! The list of layers, the chosen one's settings, and what lies under them all.

use egui::{Button, Ui};
use texsprite::glam::Vec4;
use texsprite::octree::{Liquid, OctreeFilter};
use texsprite::patches::{PatchFilter, PatchOptions};
use texsprite::scene::Shading;
use texsprite::sprites::{Blend, LayerOptions, NodeSize};
use texsprite::{Layer, LayerKind};

use super::fields::{choice, color, edited, number, optional, row, section, slider, slider_with};
use super::parts;
use crate::editor::{Change, Editor, Look, PartsOf, layer_name, layer_summary};

pub fn list(ui: &mut Ui, editor: &mut Editor) {
    section(ui, "Layers", true, |ui| {
        let (count, before) = (editor.scene().layers.len(), editor.layer);
        egui::ScrollArea::vertical().id_salt("layers").max_height(132.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(1.0, 1.0);
            for place in (0..count).rev() {
                ui.horizontal(|ui| entry(ui, editor, place));
            }
        });
        if editor.layer != before {
            editor.select(None);
        }
        ui.horizontal(|ui| {
            ui.menu_button("Add", |ui| {
                for (kind, name) in
                    [(LayerKind::Sprites, "Sprites"), (LayerKind::Octree, "Paint"), (LayerKind::Liquid, "Liquid")]
                {
                    if ui.button(name).clicked() {
                        editor.attempt(|editor| editor.add_layer(kind));
                    }
                }
            });
            for (name, up, possible) in [("Up", true, editor.layer + 1 < count), ("Down", false, editor.layer > 0)] {
                if ui.add_enabled(possible, Button::new(name)).clicked() {
                    editor.attempt(|editor| editor.move_layer(up));
                }
            }
            if ui.add_enabled(count > 0, Button::new("Delete")).clicked() {
                editor.attempt(|editor| editor.remove_layer(editor.layer));
            }
        });
    });
}

/// A layer's switches and its name.
fn entry(ui: &mut Ui, editor: &mut Editor, place: usize) {
    let layer = &editor.scene().layers[place];
    let (name, mut is_solo_pressed) = (layer_name(layer), false);
    let switch = |ui: &mut Ui, symbol: &str, is_on: bool, hint: &str| {
        let text = egui::RichText::new(symbol).color(egui::Color32::from_gray(if is_on { 235 } else { 95 }));
        ui.add_sized([22.0, 20.0], Button::new(text).small().frame_when_inactive(false)).on_hover_text(hint).clicked()
    };
    let changed = edited(layer.settings(), |settings| {
        settings.hidden ^= switch(ui, "👁", !settings.hidden, "Show or hide");
        is_solo_pressed = switch(ui, "S", editor.is_solo(place), "Solo: show only this layer");
        settings.locked ^= switch(ui, "🔒", settings.locked, "Lock");
    });
    let button = Button::selectable(editor.layer == place, name).right_text("").truncate();
    if ui
        .add_sized([ui.available_width(), 20.0], button)
        .on_hover_ui(|ui| drop(ui.label(layer_summary(layer))))
        .clicked()
    {
        editor.layer = place;
    }
    if let Some(settings) = changed {
        editor.attempt(|editor| editor.set_layer_settings(place, settings));
    } else if is_solo_pressed {
        editor.attempt(|editor| editor.toggle_solo(place));
    }
}

pub fn settings(ui: &mut Ui, editor: &mut Editor) {
    let place = editor.layer;
    let Some(layer) = editor.scene().layers.get(place) else { return };
    let (settings, default_name) = (layer.settings().clone(), layer_name(layer));
    section(ui, "Layer", true, |ui| {
        ui.add_enabled_ui(!settings.locked, |ui| {
            let changed = edited(&settings, |settings| {
                row(ui, "Name", |ui| name(ui, place, &mut settings.name, &default_name));
                slider(ui, "Opacity", &mut settings.opacity, 0.0..=1.0);
            });
            changed.into_iter().for_each(|own| editor.attempt(|editor| editor.set_layer_settings(place, own)));
            parts::field(ui, editor, PartsOf::Layer(place));
            options(ui, editor, place);
        });
    });
}

/// What is typed becomes the name when the typing ends, so that it is one step.
fn name(ui: &mut Ui, place: usize, name: &mut String, default: &str) {
    let id = ui.id().with(("name", place));
    let mut typed: String = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| name.clone());
    let field = ui.add(egui::TextEdit::singleline(&mut typed).id(id).hint_text(default).desired_width(f32::INFINITY));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    } else {
        *name = typed;
    }
}

/// Those of the layer's own kind.
fn options(ui: &mut Ui, editor: &mut Editor, place: usize) {
    let (mut options, mut change) = (None, None);
    match &editor.scene().layers[place] {
        Layer::Sprites(layer) => options = edited(layer.options(), |options| sprites(ui, options)),
        Layer::Octree(layer) => {
            let all = [OctreeFilter::Nearest, OctreeFilter::Trilinear, OctreeFilter::Mipmap];
            let filter =
                edited(&layer.options().filter, |filter| choice(ui, "Filter", filter, &all, |own| own.name().into()));
            change = filter.map(|filter| Change::Filter(place, filter));
        }
        Layer::Liquid(layer) => {
            let (changed, dried) = (edited(layer.liquid(), |own| liquid(ui, own)), ui.button("Dry it").clicked());
            let pours = || if dried { Vec::new() } else { layer.pours().to_vec() };
            change = changed.or(dried.then_some(*layer.liquid())).map(|own| Change::Liquid(place, own, pours()));
        }
        Layer::Patches(layer) => {
            change = edited(layer.options(), |own| patches(ui, own)).map(|own| Change::Patches(place, own))
        }
        _ => {}
    }
    options.into_iter().for_each(|options| editor.attempt(|editor| editor.set_layer_options(place, options)));
    change.into_iter().for_each(|change| editor.attempt(|editor| editor.change("Layer options", change)));
}

fn sprites(ui: &mut Ui, options: &mut LayerOptions) {
    choice(ui, "Blend", &mut options.blend, Blend::ALL, |blend| blend.name().into());
    ui.horizontal(|ui| {
        ui.checkbox(&mut options.two_sided, "Two-sided")
            .on_hover_text("The back of a triangle shows what its front has");
        ui.checkbox(&mut options.rigid, "Rigid").on_hover_text("Sprites keep their shape as the mesh stretches");
    });
    ui.collapsing("Advanced", |ui| {
        ui.weak("These change the tree's speed and memory, and not the picture.");
        let sizes: Vec<NodeSize> = [2, 4, 8].into_iter().filter_map(|side: u32| side.try_into().ok()).collect();
        choice(ui, "Node size", &mut options.node_size, &sizes, |size| format!("{}³ cells", size.side()));
        choice(ui, "Leaf splits", &mut options.max_overlap, &[2, 4, 8, 16, 32], |most| format!("above {most} sprites"));
    });
}

fn liquid(ui: &mut Ui, liquid: &mut Liquid) {
    row(ui, "Colour", |ui| color(ui, &mut liquid.color));
    slider(ui, "Roughness", &mut liquid.roughness, 0.0..=1.0);
    slider(ui, "Film", &mut liquid.film, 0.0..=2.0).on_hover_text("The depth that stays behind on a wall");
    slider(ui, "Tension", &mut liquid.tension, 0.0..=4.0)
        .on_hover_text("How deep it must stand to run onto dry surface");
    slider(ui, "Drying", &mut liquid.evaporation, 0.0..=0.005);
}

fn patches(ui: &mut Ui, options: &mut PatchOptions) {
    let scale =
        |tiles: &mut f32| drop(slider_with(ui, "Repeat", tiles, 0.1..=1000.0, |slider| slider.logarithmic(true)));
    options.repeat *= edited(&options.repeat.x, scale).map_or(1.0, |tiles| tiles / options.repeat.x);
    row(ui, "Seed", |ui| number(ui, &mut options.seed, 0.05, 0..=u32::MAX, ""));
    let all = [PatchFilter::Nearest, PatchFilter::Bilinear, PatchFilter::Trilinear, PatchFilter::Anisotropic];
    choice(ui, "Filter", &mut options.filter, &all, |filter| filter.name().into());
}

pub fn look(ui: &mut Ui, editor: &mut Editor) {
    let changed = edited(&Look::of(editor.scene()), |look| {
        section(ui, "Mesh and light", false, |ui| {
            let name = |shading: Shading| if shading == Shading::Pbr { "Lit" } else { "Unlit" }.into();
            choice(ui, "Shading", &mut look.shading, &[Shading::Pbr, Shading::Unlit], name);
            row(ui, "Background", |ui| color(ui, &mut look.background));
            ui.weak("In place of the mesh's own:");
            optional(ui, "Colour", &mut look.base_color, Vec4::ONE, |ui, own| drop(color(ui, own)));
            for (name, value, first) in
                [("Roughness", &mut look.roughness, 0.5), ("Metalness", &mut look.metalness, 0.0)]
            {
                optional(ui, name, value, first, |ui, value| drop(number(ui, value, 0.005, 0.0..=1.0, "")));
            }
        });
    });
    changed.into_iter().for_each(|look| editor.attempt(|editor| editor.change("Mesh and light", Change::Look(look))));
}
