//! The maps and strengths of the selected sprite's pattern, or of the chosen one.

use egui::Ui;
use texsprite::scene::{PatternSource, Source};
use texsprite::sprites::{NormalConvention, PatternFilter};

use super::dialogs::{Dialogs, Purpose};
use super::fields::{edited, number, optional, row, section, slider};
use crate::editor::{Editor, Map};

/// Making a pattern is long work, so a slider's values wait here until it is let go.
#[derive(Default)]
pub struct Material(Option<(usize, PatternSource)>);

impl Material {
    pub fn panel(&mut self, ui: &mut Ui, editor: &mut Editor, dialogs: &mut Dialogs) {
        let place = editor.swatch_in_hand();
        let Some(swatch) = editor.draft.palette.get(place) else { return };
        let mut source =
            self.0.take().filter(|(held, _)| *held == place).map_or(swatch.source.clone(), |(_, source)| source);
        let mut wanted = None;
        section(ui, "Material", false, |ui| {
            ui.add(
                egui::Label::new(egui::RichText::new(format!("Of every sprite that shows {}", swatch.name)).weak())
                    .truncate(),
            );
            strengths(ui, &mut source);
            for (map, name) in [
                (Map::Normal, "Normals"),
                (Map::Height, "Heights"),
                (Map::Orm, "ORM"),
                (Map::Emission, "Emission"),
                (Map::Hole, "Hole"),
            ] {
                row(ui, name, |ui| {
                    let file = map.of(&mut source).as_ref().map(|file| match file {
                        Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                        _ => "built in".into(),
                    });
                    if file.is_some() && ui.button("×").on_hover_text("Remove it").clicked() {
                        source = map.with(&source, None);
                    }
                    let button = egui::Button::new(file.unwrap_or("Choose…".into())).truncate();
                    wanted = wanted.or(ui.add(button).clicked().then_some(map));
                });
            }
        });
        if source != swatch.source && ui.input(|input| input.pointer.any_down()) {
            self.0 = Some((place, source));
        } else if source != swatch.source {
            editor.attempt(|editor| editor.set_material(place, source));
        }
        wanted.into_iter().for_each(|map| dialogs.ask(Purpose::Map(place, map), editor));
    }
}

fn strengths(ui: &mut Ui, source: &mut PatternSource) {
    let settings = &mut source.settings;
    let had_numbers = settings.roughness.or(settings.metalness).is_some();
    slider(ui, "Colour", &mut settings.color_strength, 0.0..=1.0).on_hover_text("At 0 it only masks the other maps");
    for (name, value, first) in
        [("Roughness", &mut settings.roughness, 0.3), ("Metalness", &mut settings.metalness, 1.0)]
    {
        optional(ui, name, value, first, |ui, value| drop(number(ui, value, 0.005, 0.0..=1.0, "")));
    }
    slider(ui, "Bumps", &mut settings.normal_strength, -4.0..=4.0);
    if source.orm.is_some() || settings.roughness.or(settings.metalness).is_some() {
        for (name, strength) in [
            ("Occlusion strength", &mut settings.occlusion_strength),
            ("Roughness strength", &mut settings.roughness_strength),
            ("Metalness strength", &mut settings.metalness_strength),
        ] {
            slider(ui, name, strength, 0.0..=1.0);
        }
    } else if had_numbers {
        (settings.occlusion_strength, settings.roughness_strength, settings.metalness_strength) = (1.0, 1.0, 1.0);
    }
    let is_sharp = settings.filter == PatternFilter::Nearest;
    if source.text.is_none()
        && let Some(is_sharp) = edited(&is_sharp, |is_sharp| drop(ui.checkbox(is_sharp, "Sharp texels")))
    {
        settings.filter = if is_sharp { PatternFilter::Nearest } else { PatternFilter::Linear };
    }
    if source.emission.is_some() {
        slider(ui, "Brightness", &mut settings.emission_strength, 0.0..=20.0);
    }
    if source.height.is_some() {
        slider(ui, "Relief", &mut source.height_scale, -1.0..=1.0);
        ui.checkbox(&mut source.parallax, "Parallax");
    }
    if matches!(source.normal, Some(Source::File(_))) {
        let down = settings.normal_convention == NormalConvention::DirectX;
        if let Some(down) = edited(&down, |down| drop(ui.checkbox(down, "Green points down (DirectX)"))) {
            settings.normal_convention = if down { NormalConvention::DirectX } else { NormalConvention::OpenGl };
        }
    }
}
