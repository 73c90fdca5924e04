//! The commands that keys and menus share.

use super::Panels;
use super::commands::Command;
use super::dialogs::Purpose;
use crate::editor::{Editor, Leaving, Tool};
use crate::viewer::stage::Stage;
use crate::views::View;

impl Panels {
    pub(super) fn run(&mut self, command: Command, editor: &mut Editor, stage: &mut Stage<'_>) {
        let needs_scene = !matches!(command, Command::Ask(Purpose::Open) | Command::Quit | Command::Help);
        match command {
            _ if needs_scene && editor.opened == 0 => {}
            Command::Ask(purpose) => self.dialogs.ask(purpose, editor),
            Command::Save => editor.save(),
            Command::Quit => editor.leave(Leaving::Close),
            Command::Undo => editor.attempt(Editor::undo),
            Command::Redo => editor.attempt(Editor::redo),
            Command::Tool(tool) => editor.attempt(|editor| editor.set_tool(tool)),
            Command::Tweak(tweak) => editor.attempt(|editor| editor.adjust(tweak)),
            Command::Deselect if self.help => self.help = false,
            Command::Deselect => editor.escape(),
            Command::Finish if editor.part_picking.is_some() => editor.attempt(Editor::finish_picking_parts),
            Command::Finish if editor.tool == Tool::Ribbon => editor.escape(),
            Command::Finish => {}
            Command::SelectAll => {
                editor.attempt(|editor| editor.set_tool(Tool::Select));
                editor.select_all();
            }
            Command::Frame { all } => editor.frame(all),
            Command::Play => editor.timeline.playing ^= true,
            Command::Truth => {
                stage.settings.view = if stage.settings.view == View::Truth { View::Shaded } else { View::Truth };
                stage.settings.method = crate::methods::Method::Tree;
            }
            Command::Help => self.help ^= true,
        }
        editor.end_step();
    }
}
