//! A copy of unsaved work that outlasts a kill or a lost device.
//!
//! Each editor has a folder of its own, and holds a lock in it for as long as it lives. Each copy is a scene
//! in a numbered folder within that, and `recovery.json` names the latest that is whole.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};
use texsprite::scene::write_atomically;
use texsprite::{Error, Result};

use super::draft::Snapshot;
use super::jobs::{Kind, POLL, finish};
use super::{Draft, Editor, files};

const VERSION: u32 = 1;
const INDEX: &str = "recovery.json";
const SCENE: &str = "scene.json";
/// From an edit to its copy.
const DELAY: Duration = Duration::from_secs(1);

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Index {
    version: u32,
    copy: u64,
    pub name: String,
    /// Where a save would go.
    path: Option<PathBuf>,
}

/// A folder that no other editor has.
pub struct Slot {
    pub index: Index,
    folder: PathBuf,
    lock: File,
}

impl Slot {
    fn take(folder: PathBuf) -> std::io::Result<Self> {
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { index: Index::default(), folder, lock })
    }

    /// What an editor that is gone has left, and when.
    fn left(folder: PathBuf) -> Option<(SystemTime, Self)> {
        let path = folder.join(INDEX);
        let (time, slot) = (fs::metadata(&path).ok()?.modified().ok()?, Self::take(folder).ok()?);
        let index: Index = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        (index.version == VERSION).then_some((time, Self { index, ..slot }))
    }

    fn copy(&self, number: u64) -> PathBuf {
        self.folder.join(number.to_string())
    }

    fn write(&mut self, snapshot: Snapshot, mut index: Index) -> Result<()> {
        index.copy = self.index.copy + 1;
        let folder = self.copy(index.copy);
        fs::create_dir_all(&folder).map_err(|error| Error::file(&folder, error))?;
        snapshot.into_document().save(&folder.join(SCENE))?;
        write_atomically(&self.folder.join(INDEX), |out| Ok(serde_json::to_writer(out, &index)?))?;
        // One that stays behind goes with the whole folder.
        fs::remove_dir_all(self.copy(self.index.copy)).ok();
        self.index = index;
        Ok(())
    }

    fn remove(self) {
        // Without its index it is never offered, whatever else stays.
        fs::remove_file(self.folder.join(INDEX)).ok();
        drop(self.lock);
        fs::remove_dir_all(&self.folder).ok();
    }
}

#[derive(Default)]
pub struct Recovery {
    /// What editors that are gone have left, the latest first. Dropping one leaves it for another time.
    pub found: Vec<Slot>,
    root: PathBuf,
    slot: Option<Slot>,
    writer: Option<JoinHandle<(Option<Slot>, Result<()>)>>,
    /// The history's state that was last copied.
    kept: Option<u64>,
    due: Option<Instant>,
}

impl Recovery {
    pub fn usual_folder() -> PathBuf {
        dirs::state_dir().or_else(dirs::data_local_dir).unwrap_or_else(std::env::temp_dir).join("texsprite/recovery")
    }

    pub fn new(root: PathBuf) -> Self {
        let folders = fs::read_dir(&root).into_iter().flatten().flatten();
        let mut found: Vec<_> = folders.filter_map(|entry| Slot::left(entry.path())).collect();
        found.sort_by_key(|(time, _)| std::cmp::Reverse(*time));
        Self { found: found.into_iter().map(|(_, slot)| slot).collect(), root, ..Self::default() }
    }

    pub fn discard_first(&mut self) {
        self.found.drain(..1).for_each(Slot::remove);
    }

    fn start(&mut self, draft: &Draft, state: u64) {
        let (root, mut slot, snapshot) = (self.root.clone(), self.slot.take(), draft.snapshot());
        let path = draft.path.as_ref().and_then(|path| std::path::absolute(path).ok());
        let path = path.filter(|path| path.to_str().is_some());
        let index = Index { version: VERSION, copy: 0, name: draft.name.clone(), path };
        (self.kept, self.due) = (Some(state), None);
        self.writer = Some(thread::spawn(move || {
            let own = slot.take().map_or_else(|| new_slot(&root), Ok);
            let written = own.and_then(|own| slot.insert(own).write(snapshot, index));
            (slot, written)
        }));
    }

    fn wait(&mut self) -> Result<()> {
        let Some(writer) = self.writer.take() else { return Ok(()) };
        let (slot, written) = writer.join().unwrap_or((None, Err(Error::Invalid("its thread has crashed".into()))));
        self.slot = slot;
        written
    }

    /// The work is saved, or was given up.
    pub(super) fn clear(&mut self) {
        self.wait().ok();
        self.slot.take().into_iter().for_each(Slot::remove);
        (self.kept, self.due) = (None, None);
    }
}

fn new_slot(root: &Path) -> Result<Slot> {
    let made = fs::create_dir_all(root).and_then(|()| tempfile::Builder::new().prefix("editor-").tempdir_in(root));
    made.and_then(|folder| Slot::take(folder.keep())).map_err(|error| Error::file(root, error))
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_that_the_first_release_left_is_offered_and_none_that_is_cut() {
        let (root, text) =
            (tempfile::tempdir().unwrap(), include_str!("../../../../tests/data/v1/recovery.json").trim_end());
        let folder = root.path().join("editor");
        fs::create_dir(&folder).unwrap();
        let found =
            |text: &str| fs::write(folder.join(INDEX), text).map(|()| Recovery::new(root.path().into()).found).unwrap();
        assert!((0..text.len()).all(|length| found(&text[..length]).is_empty()));
        let slot = found(text).remove(0);
        assert_eq!(
            (slot.index.name.as_str(), slot.copy(slot.index.copy).join(SCENE)),
            ("scene.json", folder.join("3/scene.json"))
        );
    }
}
