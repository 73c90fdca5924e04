//! The editor without its window: what is open, the edits to it, and what the pointer means.
#![forbid(unsafe_code)]

mod brush_settings;
mod brushes;
mod change;
mod draft;
mod edits;
mod files;
mod history;
mod images;
mod input;
mod job_queue;
mod jobs;
mod layer_settings;
mod layers;
mod lengths;
mod lens;
mod map;
mod mark;
mod mirror;
mod outline;
mod palette;
mod parts;
mod pointer;
mod preview;
mod rebuild;
mod recovery;
mod recovery_store;
mod ribbons;
mod selection;
mod sprites;
mod stacking;
mod swatch;
mod symmetry;
#[cfg(test)]
mod tests;
mod timeline;

use std::path::PathBuf;
use std::time::Instant;

pub use brush_settings::{Brushes, Length};
pub use change::{Change, Look};
pub use draft::Draft;
pub use files::{Answer, is_image};
use history::History;
use input::Gesture;
pub use input::{Grip, PartPicking, PartsOf, Press, Selection, Tool, Tweak};
use job_queue::Jobs;
pub use job_queue::Kind;
pub use layer_settings::{layer_name, layer_summary};
pub use layers::Cover;
pub use map::Map;
pub use mark::{Mark, angle_of, turned, widest};
pub use preview::Preview;
pub use recovery_store::Recovery;
pub use swatch::Swatch;
use texsprite::glam::Vec2;
use texsprite::render::DeviceOptions;
use texsprite::scene::{Pick, Scene, Source};
use texsprite::{Error, Result};

use crate::documents::bare_mesh;

/// A line for the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Note {
    pub text: String,
    pub warns: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Opening {
    /// A scene if it ends in .json, and otherwise a mesh.
    File(PathBuf),
    Demo(&'static str),
    /// The first that [`super::Recovery::found`] lists.
    Recovered,
}

/// What would lose unsaved work.
#[derive(Clone, Debug, PartialEq)]
pub enum Leaving {
    Open(Opening),
    Close,
}

#[derive(Default)]
pub struct Timeline {
    pub playing: bool,
    /// The seconds that the user has asked for.
    pub span: Option<f64>,
}

pub struct Editor {
    pub draft: Draft,
    pub history: History,
    pub jobs: Jobs<Self>,
    pub recovery: Recovery,
    pub brushes: Brushes,
    pub timeline: Timeline,
    pub tool: Tool,
    /// The last is the active one.
    pub selection: Vec<Selection>,
    /// The chosen point of the active ribbon.
    pub ribbon_point: Option<usize>,
    pub part_picking: Option<PartPicking>,
    /// The layer that tools work on, if it is of their kind.
    pub layer: usize,
    /// The place in the palette that tools take their pattern from.
    pub swatch: usize,
    /// Failures, warnings and results that the user must see, the oldest first.
    pub errors: Vec<String>,
    pub note: Note,
    /// What waits for an answer about unsaved work.
    pub asking: Option<Leaving>,
    /// Whether a save waits to be told where.
    pub wants_path: bool,
    pub closed: bool,
    /// Counts the scenes that were opened. At 0, the draft only stands in for the first.
    pub opened: u64,
    after_save: Option<Leaving>,
    closing: bool,
    /// When the wheel last changed a sprite, and the state that it left.
    wheeled: Option<(Instant, u64)>,
    /// Images that join the palette when nothing is being built.
    waiting_images: Vec<PathBuf>,
    gesture: Option<Gesture>,
    /// The selected marks as they were when the pointer took hold of them.
    held: Vec<Mark>,
    /// What was placed with the active mark, and follows its edits.
    mirror_image: Option<Selection>,
    /// The first point of a ribbon that has no second one yet.
    ribbon_start: Option<Pick>,
    /// The draft's count of restarts then, and a flag for each layer.
    hidden_before_solo: (u64, Vec<bool>),
    /// How much of the mesh the picture's height covers, in the mesh's units.
    view_height: f32,
    /// Where the pointer is in the picture, if it is there. Positions are from its top left, in points.
    pointer: Option<Vec2>,
    size: Vec2,
    /// Whether the camera still frames the mesh by itself.
    framed: bool,
    /// Exports open a device of their own, so that the window's queue stays free.
    device: DeviceOptions,
    capacity: u64,
}

impl Editor {
    /// `capacity` is the bytes that the window's device has for layers.
    pub fn new(device: DeviceOptions, capacity: u64, recovery: Recovery) -> Result<Self> {
        Ok(Self {
            draft: Draft::placeholder(bare_mesh(Source::from("builtin:cube"))?),
            history: History::default(),
            jobs: Jobs::default(),
            recovery,
            brushes: Brushes::default(),
            timeline: Timeline::default(),
            tool: Tool::Place,
            selection: Vec::new(),
            ribbon_point: None,
            part_picking: None,
            layer: 0,
            swatch: 0,
            errors: Vec::new(),
            note: Note::default(),
            asking: None,
            wants_path: false,
            closed: false,
            opened: 0,
            after_save: None,
            closing: false,
            wheeled: None,
            waiting_images: Vec::new(),
            gesture: None,
            held: Vec::new(),
            mirror_image: None,
            ribbon_start: None,
            hidden_before_solo: Default::default(),
            view_height: 1.0,
            pointer: None,
            size: Vec2::ONE,
            framed: true,
            device,
            capacity,
        })
    }

    pub fn scene(&self) -> &Scene {
        &self.draft.document.scene
    }

    pub fn title(&self) -> String {
        let name = self.draft.name.replace(char::is_control, "\u{fffd}");
        format!("{}{name} - texsprite", if self.history.is_saved() { "" } else { "*" })
    }

    /// Takes in the work that has ended, and keeps the recovery file current. It says whether there is
    /// anything new to show, and when it should be called again.
    pub fn poll(&mut self) -> (bool, Option<Instant>) {
        let (ended, note) = (self.finish_jobs(false), self.note.clone());
        let due = self.keep_recovery();
        (ended || note != self.note, due.into_iter().chain(self.jobs.next_poll()).min())
    }

    /// Shows why an edit was refused, and carries on.
    pub fn attempt(&mut self, edit: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = edit(self) {
            self.warn(error);
        }
    }

    pub fn warn(&mut self, cause: impl ToString) {
        self.note = Note { text: cause.to_string(), warns: true };
    }

    fn say(&mut self, text: String) {
        self.note = Note { text, warns: false };
    }

    /// Makes a change, as a part of the step that is open or of a new one.
    pub fn change(&mut self, step: &'static str, change: Change) -> Result<()> {
        self.change_all(step, vec![change])
    }

    /// All of them, or none.
    fn change_all(&mut self, step: &'static str, mut changes: Vec<Change>) -> Result<()> {
        self.check_idle()?;
        changes.iter().filter_map(Change::edited_layer).try_for_each(|layer| self.check_unlocked(layer))?;
        self.keeping_choice(|editor| editor.draft.swap_all(&mut changes))?;
        self.record(step, changes);
        Ok(())
    }

    /// Notes changes that were made, by what undoes them.
    fn record(&mut self, step: &'static str, inverses: Vec<Change>) {
        self.history.record(step, inverses);
        self.settle();
    }

    /// Ends the open step, unless the pointer is still making it.
    pub fn end_step(&mut self) {
        if self.gesture.is_none() {
            self.history.close();
        }
    }

    pub fn undo(&mut self) -> Result<()> {
        self.travel(true)
    }

    pub fn redo(&mut self) -> Result<()> {
        self.travel(false)
    }

    fn travel(&mut self, back: bool) -> Result<()> {
        self.check_idle()?;
        self.gesture = None;
        let step = self.keeping_choice(|editor| editor.history.travel(back, &mut editor.draft))?;
        self.settle();
        let verb = if back { "undo" } else { "redo" };
        self.say(step.map_or(format!("There is nothing to {verb}"), |step| format!("{step}: {verb}ne")));
        Ok(())
    }

    /// A job that builds has a copy of the patterns, and counts on the layers staying as they are.
    pub fn check_idle(&self) -> Result<()> {
        match self.jobs.builder() {
            Some(job) => Err(Error::Invalid(format!("{}: wait for that, or cancel it", job.name))),
            None if self.opened == 0 => Err(Error::Invalid("nothing is open".into())),
            None if self.closing => Err(Error::Invalid("the editor closes when its files are written".into())),
            None => Ok(()),
        }
    }

    /// Lets go of whatever a change has taken away.
    fn settle(&mut self) {
        self.draft.revision += 1;
        let is_there = |own: &Selection| self.is_editable(own.layer) && self.draft.mark(own.layer, own.id).is_some();
        let selection: Vec<Selection> = self.selection.iter().copied().filter(is_there).collect();
        self.mirror_image = self.mirror_image.filter(|image| is_there(image) && selection == self.selection);
        if selection != self.selection {
            // A drag counts on the marks that it took hold of.
            self.gesture.take_if(|gesture| matches!(gesture, Gesture::Hold(_)));
            self.selection = selection;
        }
        let points = self.active_mark().map_or(0, |mark| mark.anchors().len());
        (self.ribbon_point, self.part_picking) = (self.ribbon_point.filter(|&number| number < points), None);
        self.layer = self.layer.min(self.scene().layers.len().saturating_sub(1));
        self.swatch = self.swatch.min(self.draft.palette.len().saturating_sub(1));
        self.note = Note::default();
    }
}
