//! The folders in which unsaved work is kept.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};
use texsprite::scene::write_atomically;
use texsprite::{Error, Result};

use super::Draft;
use super::draft::Snapshot;

pub(super) const VERSION: u32 = 1;

pub(super) const INDEX: &str = "recovery.json";

pub(super) const SCENE: &str = "scene.json";

/// From an edit to its copy.
pub(super) const DELAY: Duration = Duration::from_secs(1);

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Index {
    pub(super) version: u32,
    pub(super) copy: u64,
    pub name: String,
    /// Where a save would go.
    pub(super) path: Option<PathBuf>,
}

/// A folder that no other editor has.
pub struct Slot {
    pub index: Index,
    pub(super) folder: PathBuf,
    pub(super) lock: File,
}

impl Slot {
    pub(super) fn take(folder: PathBuf) -> std::io::Result<Self> {
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { index: Index::default(), folder, lock })
    }

    /// What an editor that is gone has left, and when.
    pub(super) fn left(folder: PathBuf) -> Option<(SystemTime, Self)> {
        let path = folder.join(INDEX);
        let (time, slot) = (fs::metadata(&path).ok()?.modified().ok()?, Self::take(folder).ok()?);
        let index: Index = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        (index.version == VERSION).then_some((time, Self { index, ..slot }))
    }

    pub(super) fn copy(&self, number: u64) -> PathBuf {
        self.folder.join(number.to_string())
    }

    pub(super) fn write(&mut self, snapshot: Snapshot, mut index: Index) -> Result<()> {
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

    pub(super) fn remove(self) {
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
    pub(super) root: PathBuf,
    pub(super) slot: Option<Slot>,
    pub(super) writer: Option<JoinHandle<(Option<Slot>, Result<()>)>>,
    /// The history's state that was last copied.
    pub(super) kept: Option<u64>,
    pub(super) due: Option<Instant>,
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

    pub(super) fn start(&mut self, draft: &Draft, state: u64) {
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

    pub(super) fn wait(&mut self) -> Result<()> {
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

pub(super) fn new_slot(root: &Path) -> Result<Slot> {
    let made = fs::create_dir_all(root).and_then(|()| tempfile::Builder::new().prefix("editor-").tempdir_in(root));
    made.and_then(|folder| Slot::take(folder.keep())).map_err(|error| Error::file(root, error))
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
