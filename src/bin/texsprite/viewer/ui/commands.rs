//! The commands, their shortcuts, and the window that lists them.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::dialogs::Purpose;
use crate::editor::{Tool, Tweak};

/// The degrees by which a key turns a sprite.
const TURN: f32 = 15.0;
/// The factor by which a key scales one.
const GROWTH: f32 = 1.15;

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Ask(Purpose),
    Save,
    Quit,
    Undo,
    Redo,
    Tool(Tool),
    Tweak(Tweak),
    SelectAll,
    Deselect,
    /// Ends the picking of parts, or a ribbon.
    Finish,
    Frame {
        all: bool,
    },
    Play,
    Truth,
    Help,
}

pub(super) const PLAIN: Modifiers = Modifiers::NONE;

pub(super) const COMMAND: Modifiers = Modifiers::COMMAND;

pub(super) const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Menus and the help show the first key of each.
pub(super) const KEYS: &[(Modifiers, Key, Command)] = &[
    (COMMAND, Key::O, Command::Ask(Purpose::Open)),
    (COMMAND, Key::I, Command::Ask(Purpose::Images)),
    (COMMAND, Key::S, Command::Save),
    (SHIFTED, Key::S, Command::Ask(Purpose::Save)),
    (COMMAND, Key::B, Command::Ask(Purpose::Bake)),
    (PLAIN, Key::F12, Command::Ask(Purpose::Screenshot)),
    (COMMAND, Key::Q, Command::Quit),
    (COMMAND, Key::Z, Command::Undo),
    (SHIFTED, Key::Z, Command::Redo),
    (COMMAND, Key::Y, Command::Redo),
    (PLAIN, Key::Num1, Command::Tool(Tool::Place)),
    (PLAIN, Key::Num2, Command::Tool(Tool::Select)),
    (PLAIN, Key::Num3, Command::Tool(Tool::Spray)),
    (PLAIN, Key::Num4, Command::Tool(Tool::Paint)),
    (PLAIN, Key::Num5, Command::Tool(Tool::Pour)),
    (PLAIN, Key::Num6, Command::Tool(Tool::Ribbon)),
    (PLAIN, Key::Q, Command::Tweak(Tweak::Turn(TURN))),
    (PLAIN, Key::E, Command::Tweak(Tweak::Turn(-TURN))),
    (PLAIN, Key::W, Command::Tweak(Tweak::Scale(GROWTH))),
    (PLAIN, Key::S, Command::Tweak(Tweak::Scale(1.0 / GROWTH))),
    (PLAIN, Key::CloseBracket, Command::Tweak(Tweak::Scale(GROWTH))),
    (PLAIN, Key::OpenBracket, Command::Tweak(Tweak::Scale(1.0 / GROWTH))),
    (PLAIN, Key::PageUp, Command::Tweak(Tweak::Raise)),
    (PLAIN, Key::PageDown, Command::Tweak(Tweak::Lower)),
    (Modifiers::SHIFT, Key::PageUp, Command::Tweak(Tweak::ToTop)),
    (Modifiers::SHIFT, Key::PageDown, Command::Tweak(Tweak::ToBottom)),
    (COMMAND, Key::A, Command::SelectAll),
    (PLAIN, Key::Enter, Command::Finish),
    (COMMAND, Key::D, Command::Tweak(Tweak::Duplicate)),
    (PLAIN, Key::Delete, Command::Tweak(Tweak::Delete)),
    (PLAIN, Key::Backspace, Command::Tweak(Tweak::Delete)),
    (PLAIN, Key::Escape, Command::Deselect),
    (PLAIN, Key::F, Command::Frame { all: false }),
    (PLAIN, Key::Home, Command::Frame { all: true }),
    (PLAIN, Key::Space, Command::Play),
    (PLAIN, Key::T, Command::Truth),
    (PLAIN, Key::F1, Command::Help),
    (PLAIN, Key::H, Command::Help),
];

pub(super) const POINTER: [(&str, &str); 9] = [
    ("Click or drag on the mesh", "Use the tool"),
    ("Select tool: drag a box, Shift + click", "Select several"),
    ("Drag what is selected, or a ribbon's point", "Move it along the surface"),
    ("Drag a sprite's corner, or its knob", "Scale it, or rotate it"),
    ("Ctrl or Shift + wheel", "Scale or rotate it, or the brush"),
    ("Right drag, Alt + drag", "Orbit"),
    ("Middle drag, Shift + right drag", "Pan"),
    ("Wheel, pinch", "Zoom"),
    ("Drop a mesh, a scene or images", "Open, or add to the palette"),
];

impl Command {
    /// A key counts by its letter, or where a layout needs Shift for a digit, by its place.
    pub fn of(key: Key, place: Option<Key>, held: Modifiers) -> Option<Self> {
        let digit = place.filter(|place| place.name().starts_with(|first: char| first.is_ascii_digit()));
        let find = |key: Key| KEYS.iter().find(|(needed, own, _)| *own == key && held.matches_exact(*needed));
        find(key).or_else(|| find(digit?)).map(|(_, _, command)| *command)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Ask(purpose) => purpose.name(),
            Self::Save => "Save",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Tool(tool) => ["Place", "Select", "Spray", "Paint", "Pour", "Ribbon"][tool as usize],
            Self::Tweak(Tweak::Turn(degrees)) => ["Rotate right", "Rotate left"][usize::from(degrees > 0.0)],
            Self::Tweak(Tweak::Scale(times)) => ["Smaller", "Larger"][usize::from(times > 1.0)],
            Self::Tweak(Tweak::Raise) => "Raise",
            Self::Tweak(Tweak::Lower) => "Lower",
            Self::Tweak(Tweak::ToTop) => "Raise to the top",
            Self::Tweak(Tweak::ToBottom) => "Lower to the bottom",
            Self::Tweak(Tweak::Duplicate) => "Duplicate",
            Self::Tweak(Tweak::Delete) => "Delete",
            Self::SelectAll => "Select all",
            Self::Finish => "Finish",
            Self::Deselect => "Deselect",
            Self::Frame { all } => ["Frame the selection", "Frame all"][usize::from(all)],
            Self::Play => "Play or pause",
            Self::Truth => "Ground truth",
            Self::Help => "Keys and mouse",
        }
    }

    pub fn key(self, context: &egui::Context) -> String {
        let first = KEYS.iter().find(|(_, _, command)| *command == self);
        first.map(|&(held, key, _)| context.format_shortcut(&KeyboardShortcut::new(held, key))).unwrap_or_default()
    }
}

pub fn help(context: &egui::Context, open: &mut bool) {
    let mut commands: Vec<Command> = Vec::new();
    for (_, _, command) in KEYS {
        commands.extend((!commands.contains(command)).then_some(*command));
    }
    let pointer = POINTER.map(|(input, effect)| (input.to_owned(), effect));
    let keys: Vec<(String, &str)> = commands.iter().map(|command| (command.key(context), command.name())).collect();
    let window = egui::Window::new("Keys and mouse").open(open).collapsible(false).auto_sized();
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        for (rows, columns) in [(&pointer[..], 1), (&keys, 3)] {
            let height = rows.len().div_ceil(columns);
            egui::Grid::new(columns).striped(true).spacing([18.0, 2.0]).show(ui, |ui| {
                for first in 0..height {
                    for (input, effect) in rows.iter().skip(first).step_by(height) {
                        ui.strong(input);
                        ui.label(*effect);
                    }
                    ui.end_row();
                }
            });
            ui.add_space(10.0);
        }
    });
}
