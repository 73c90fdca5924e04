//! What must be answered before the work goes on: errors, questions, and the choice of a file.

use std::path::{Path, PathBuf};

use egui::{Key, Modal, Modifiers, Ui};
use egui_file_dialog::{DialogState, FileDialog, Filter};
use texsprite::scene::BakeOptions;

use crate::editor::{Answer, Editor, Leaving, Map, Opening, is_image};
use crate::output::has_extension;
use crate::viewer::stage::Stage;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Images,
    /// For the pattern at a place in the palette.
    Map(usize, Map),
    Font(usize),
    Save,
    Bake,
    Screenshot,
}

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "Open…",
            Self::Images => "Add images…",
            Self::Map(..) => "Choose a map…",
            Self::Font(_) => "Choose a font…",
            Self::Save => "Save as…",
            Self::Bake => "Bake to GLB or PNG…",
            Self::Screenshot => "Screenshot…",
        }
    }
}

#[derive(Default)]
pub struct Dialogs {
    pub bake: BakeOptions,
    chooser: Option<(Purpose, FileDialog)>,
    /// Where an image was last taken from.
    images: Option<PathBuf>,
}

fn can_open(path: &Path) -> bool {
    ["json", "obj", "ply", "stl", "gltf", "glb"].iter().any(|extension| has_extension(path, extension))
}

fn is_font(path: &Path) -> bool {
    ["ttf", "otf", "ttc"].iter().any(|extension| has_extension(path, extension))
}

impl Dialogs {
    pub fn ask(&mut self, purpose: Purpose, editor: &mut Editor) {
        editor.release();
        let ((folder, stem), takes_images) =
            (editor.suggestion(), matches!(purpose, Purpose::Images | Purpose::Map(..)));
        let dialog = FileDialog::new()
            .title(purpose.name().trim_end_matches('…'))
            .initial_directory(self.images.clone().filter(|_| takes_images).unwrap_or(folder))
            .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
            .show_pinned_folders(false);
        let reading = |dialog: FileDialog, name: &str, takes: fn(&Path) -> bool| {
            dialog.add_file_filter(name, Filter::new(move |path: &Path| takes(path))).default_file_filter(name)
        };
        let mut dialog = match purpose {
            Purpose::Open => reading(dialog, "Meshes and scenes", can_open),
            Purpose::Images | Purpose::Map(..) => reading(dialog, "Images", is_image),
            Purpose::Font(_) => reading(dialog, "Fonts", is_font),
            Purpose::Save => dialog.default_file_name(&format!("{stem}.json")),
            Purpose::Bake => dialog.default_file_name(&format!("{stem}-baked.glb")),
            Purpose::Screenshot => dialog.default_file_name(&format!("{stem}-view.png")),
        };
        match purpose {
            Purpose::Images => dialog.pick_multiple(),
            Purpose::Open | Purpose::Map(..) | Purpose::Font(_) => dialog.pick_file(),
            Purpose::Save | Purpose::Bake | Purpose::Screenshot => dialog.save_file(),
        }
        self.chooser = Some((purpose, dialog));
    }

    /// Ends the choice of a file, since what that was for may be about to change. A save still needs its path.
    pub fn give_way(&mut self) {
        self.chooser.take_if(|(purpose, _)| *purpose != Purpose::Save);
    }

    /// Shows the most urgent, and says whether there was any.
    pub fn show(&mut self, context: &egui::Context, editor: &mut Editor, stage: &Stage<'_>) -> bool {
        if editor.wants_path && self.chooser.as_ref().is_none_or(|(purpose, _)| *purpose != Purpose::Save) {
            self.ask(Purpose::Save, editor);
        }
        if let Some(error) = editor.errors.first() {
            let (title, text) = error.split_once("\n\n").unwrap_or((error, ""));
            if question(context, title, text, &[("OK", None)]).is_some() {
                editor.errors.remove(0);
            }
        } else if editor.asking.is_some() {
            let title = format!("Save the changes to {}?", editor.draft.name);
            let answers = [("Save", None), ("Don't save", Some(Key::D)), ("Cancel", None)];
            if let Some(answer) = question(context, &title, "They are lost otherwise.", &answers) {
                editor.answer([Answer::Save, Answer::Discard, Answer::Cancel][answer]);
            }
        } else if self.chooser.is_some() {
            self.choose(context, editor, stage);
        } else if let Some(found) = editor.recovery.found.first() {
            let title = format!("Recover the unsaved work on {}?", found.index.name);
            let answers = [("Recover", None), ("Delete it", None), ("Not now", None)];
            match question(context, &title, "An editor ended before that was saved.", &answers) {
                Some(0) => {
                    editor.leave(Leaving::Open(Opening::Recovered));
                    editor.recovery.found.clear();
                }
                Some(1) => editor.recovery.discard_first(),
                Some(_) => drop(editor.recovery.found.remove(0)),
                None => {}
            }
        } else {
            return false;
        }
        true
    }

    fn choose(&mut self, context: &egui::Context, editor: &mut Editor, stage: &Stage<'_>) {
        let Some((purpose, dialog)) = &mut self.chooser else { return };
        let (purpose, paths) = match dialog.update(context).state() {
            DialogState::Open => return,
            DialogState::Picked(path) => (*purpose, vec![path.clone()]),
            DialogState::PickedMultiple(paths) => (*purpose, paths.clone()),
            DialogState::Closed | DialogState::Cancelled => (*purpose, Vec::new()),
        };
        self.chooser = None;
        context.request_repaint();
        let first = paths.first().cloned();
        if let Some(image) = first.as_deref().filter(|_| matches!(purpose, Purpose::Images | Purpose::Map(..))) {
            self.images = image.parent().map(Path::to_owned);
        }
        match (purpose, first) {
            (Purpose::Save, path) => editor.save_as(path),
            (_, None) => {}
            (Purpose::Open, _) => editor.take_files(paths),
            (Purpose::Images, _) => editor.add_images(paths),
            (Purpose::Map(place, map), Some(path)) => {
                if let Some(source) = editor.draft.palette.get(place).map(|swatch| map.with(&swatch.source, Some(path)))
                {
                    editor.attempt(|editor| editor.set_material(place, source));
                }
            }
            (Purpose::Font(place), font) => {
                if let Some(mut source) = editor.draft.palette.get(place).map(|swatch| swatch.source.clone()) {
                    source.text.iter_mut().for_each(|text| text.font.clone_from(&font));
                    editor.attempt(|editor| editor.set_material(place, source));
                }
            }
            (Purpose::Bake, Some(path)) => editor.bake(path, self.bake),
            (Purpose::Screenshot, Some(path)) => editor.screenshot(path, stage.settings.method, stage.setup()),
        }
    }
}

/// The number of the answer, when one is given. Enter is the first, and Escape the last.
fn question(context: &egui::Context, title: &str, text: &str, answers: &[(&str, Option<Key>)]) -> Option<usize> {
    let buttons = |ui: &mut Ui| {
        let mut given = None;
        for (number, &(name, key)) in answers.iter().enumerate() {
            // After Tab, Enter belongs to the button that has the focus.
            let first = (number == 0 && ui.memory(|memory| memory.focused().is_none())).then_some(Key::Enter);
            let mut keys = [first, key, (number + 1 == answers.len()).then_some(Key::Escape)].into_iter().flatten();
            let button = ui.add(egui::Button::new(name).selected(number == 0).min_size([84.0, 24.0].into()));
            if button.clicked() || keys.any(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))) {
                given = Some(number);
            }
        }
        given
    };
    let shown = Modal::new(egui::Id::new(title)).show(context, |ui| {
        ui.set_width(440.0);
        ui.add_space(4.0);
        ui.heading(title);
        egui::ScrollArea::vertical().max_height(240.0).show(ui, |ui| ui.add(egui::Label::new(text).selectable(true)));
        ui.add_space(10.0);
        ui.horizontal(buttons).inner
    });
    shown.inner.inspect(|_| context.request_repaint())
}
