//! The string, the alignment and the font of a pattern of text.

use egui::text::{CCursor, CCursorRange};
use egui::{Key, KeyboardShortcut, Modifiers, TextEdit, Ui};
use texsprite::sprites::{PatternId, TextAlign};

use super::dialogs::{Dialogs, Purpose};
use super::fields::{row, section};
use crate::editor::Editor;

const FIRST_STRING: &str = "Text";

#[derive(Default)]
pub struct Text {
    /// Making a pattern is long work, so what is typed for one waits here until the typing ends.
    typed: Option<(PatternId, String)>,
    /// Whether the field takes the keyboard when the new pattern is ready.
    wants_focus: bool,
}

impl Text {
    pub fn add(&mut self, editor: &mut Editor) {
        editor.attempt(|editor| editor.add_text(FIRST_STRING).map(|()| self.wants_focus = true));
    }

    pub fn panel(&mut self, ui: &mut Ui, editor: &mut Editor, dialogs: &mut Dialogs) {
        let (place, is_idle) = (editor.swatch_in_hand(), editor.check_idle().is_ok());
        let takes_focus = is_idle && std::mem::take(&mut self.wants_focus);
        let Some(swatch) = editor.draft.palette.get(place) else { return };
        let (Some(mut text), Some(id)) = (swatch.source.text.clone(), swatch.id) else { return };
        let mut string = self.typed.take().filter(|(own, _)| *own == id).map_or(text.string.clone(), |(_, own)| own);
        let (mut is_typing, mut wants_font) = (false, false);
        section(ui, "Text", true, |ui| {
            let field = TextEdit::multiline(&mut string).desired_rows(2).desired_width(f32::INFINITY);
            let mut field = field.return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter)).show(ui);
            if takes_focus {
                field.response.request_focus();
                let all = CCursorRange::two(CCursor::new(0), CCursor::new(FIRST_STRING.len()));
                field.state.cursor.set_char_range(Some(all));
                field.state.clone().store(ui.ctx(), field.response.id);
            }
            if ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift) {
                field.response.surrender_focus();
            }
            is_typing = field.response.has_focus();
            field.response.response.on_hover_text("Enter applies it, and Shift+Enter adds a line");
            row(ui, "Align", |ui| {
                (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 4.0);
                for (align, name) in
                    [(TextAlign::Left, "Left"), (TextAlign::Center, "Centre"), (TextAlign::Right, "Right")]
                {
                    ui.selectable_value(&mut text.align, align, name);
                }
            });
            row(ui, "Font", |ui| {
                if text.font.is_some() && ui.button("×").on_hover_text("Use the built-in font").clicked() {
                    text.font = None;
                }
                let name = text.font.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
                wants_font = ui.add(egui::Button::new(name.unwrap_or("Choose…".into())).truncate()).clicked();
            });
        });
        if is_typing || !is_idle {
            self.typed = Some((id, string)).filter(|(_, string)| *string != text.string);
        } else {
            text.string = string;
        }
        if swatch.source.text.as_ref() != Some(&text) {
            let mut source = swatch.source.clone();
            source.text = Some(text);
            editor.attempt(|editor| editor.set_material(place, source));
        }
        if wants_font {
            dialogs.ask(Purpose::Font(place), editor);
        }
    }
}
