//! A copy of unsaved work that outlasts a kill or a lost device.
//!
//! Each editor has a folder of its own, and holds a lock in it for as long as it lives. Each copy is a scene
//! in a numbered folder within that, and `recovery.json` names the latest that is whole.

use std::path::PathBuf;
use std::time::Instant;

use texsprite::Result;

use super::job_queue::{Kind, POLL};
use super::jobs::finish;
use super::recovery_store::{DELAY, SCENE};
use super::{Draft, Editor, files};

impl Editor {
    /// Starts or removes the copy if it is time, and says when to look again.
    pub(super) fn keep_recovery(&mut self) -> Option<Instant> {
        let now = Instant::now();
        if self.recovery.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            return Some(now + POLL);
        }
        if let Err(error) = self.recovery.wait() {
            self.warn(format_args!("There is no recovery file for this work: {error}"));
        }
        let (recovery, state) = (&mut self.recovery, self.history.state());
        if self.history.is_saved() {
            recovery.clear();
            return None;
        }
        let due = *recovery.due.get_or_insert(now + DELAY);
        if recovery.kept == Some(state) {
            recovery.due = None;
            return None;
        }
        // Copying a large layer would be felt in a drag.
        if due <= now && self.gesture.is_none() {
            recovery.start(&self.draft, state);
        }
        Some(due.max(now + POLL))
    }

    /// For when the editor cannot go on. It returns the file that holds the unsaved work, if there is any.
    pub fn rescue(&mut self) -> Result<Option<PathBuf>> {
        (self.after_save, self.closing) = (None, false);
        self.cancel();
        self.waiting_images.clear();
        self.finish_saves();
        let kept = self.keep_now();
        // So that no export is left half written.
        self.finish_jobs(true);
        kept
    }

    fn keep_now(&mut self) -> Result<Option<PathBuf>> {
        if self.history.is_saved() || self.closed {
            self.recovery.clear();
            return Ok(None);
        }
        let recovery = &mut self.recovery;
        recovery.wait().ok();
        recovery.start(&self.draft, self.history.state());
        recovery.wait()?;
        Ok(recovery.slot.as_ref().map(|slot| slot.copy(slot.index.copy).join(SCENE)))
    }

    /// Opens the first that was found. If that fails, it stays on the disk.
    pub(super) fn recover(&mut self) {
        let Some(slot) = self.recovery.found.drain(..self.recovery.found.len().min(1)).next() else { return };
        let capacity = self.capacity;
        self.jobs.start((format!("Recovering {}", slot.index.name), Kind::Build), move |progress| {
            let mut document = files::load(&slot.copy(slot.index.copy).join(SCENE), capacity, progress)?;
            document.forget_paint_in(&slot.folder);
            let draft = Draft::new(document, slot.index.name.clone(), slot.index.path.clone())?;
            finish(|editor| {
                editor.install(draft);
                editor.history.mark_saved(None);
                (editor.recovery.slot, editor.recovery.kept) = (Some(slot), Some(editor.history.state()));
                Ok(())
            })
        });
    }
}
