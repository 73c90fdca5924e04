//! Starting the editor's long work, and taking in its results.

use std::mem::{replace, take};

use texsprite::scene::Document;
use texsprite::{Error, Result};

use super::Editor;
use super::job_queue::{Finish, Job, Kind, Progress};
use crate::output::tell;

pub(super) fn finish(rest: impl FnOnce(&mut Editor) -> Result<()> + Send + 'static) -> Result<Finish<Editor>> {
    Ok(Box::new(rest))
}

impl Editor {
    /// Lets go of what is being built. Its thread runs out unseen.
    pub fn cancel(&mut self) {
        self.jobs.0.retain(|job| job.kind != Kind::Build);
    }

    /// Takes in the jobs that have ended, or waits for all. It says whether there were any.
    pub(super) fn finish_jobs(&mut self, wait: bool) -> bool {
        let mut any = false;
        loop {
            self.start_waiting_images();
            let Some(place) = self.jobs.0.iter().position(|job| wait || job.thread.is_finished()) else { return any };
            self.finish_job(place);
            any = true;
        }
    }

    /// Saves run one at a time, and whatever comes next depends on how the last has ended.
    pub(super) fn finish_saves(&mut self) {
        let after = self.after_save.take();
        while let Some(place) = self.jobs.0.iter().position(|job| job.kind == Kind::Save) {
            self.finish_job(place);
        }
        self.after_save = after;
    }

    fn finish_job(&mut self, place: usize) {
        let Job { name, kind, thread, .. } = self.jobs.0.remove(place);
        let made = thread.join().unwrap_or_else(|_| Err(Error::Invalid("its thread has crashed".into())));
        if let Err(error) = made.and_then(|finish| finish(self)) {
            tell("error", &error);
            self.errors.push(format!("{name} failed.\n\n{error}"));
            (self.after_save, self.closing) = (None, false);
        }
        self.close_if_done();
        if kind == Kind::Build {
            self.history.close();
        }
    }

    /// Starts work on a copy of the document that has no layers. When it ends, the draft takes on the copy's
    /// patterns and sources, and `rest` is given the layers that were put in it.
    pub(super) fn build<T: Send + 'static>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Document, &Progress) -> Result<T> + Send + 'static,
        rest: impl FnOnce(&mut Self, Vec<texsprite::Layer>, T) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.check_idle()?;
        self.gesture = None;
        let mut copy = self.draft.document.fork();
        self.jobs.start((name.to_owned(), Kind::Build), move |progress| {
            let made = work(&mut copy, progress)?;
            copy.scene.layers.iter_mut().for_each(super::draft::make_ready);
            finish(move |editor| {
                let layers = take(&mut copy.scene.layers);
                let (mut old, patterns) = (replace(&mut editor.draft.document, copy), Default::default());
                // The camera and the time may have moved meanwhile, so the scene stays but for its patterns.
                let new = &mut editor.draft.document.scene;
                old.scene.patterns = replace(&mut new.patterns, patterns);
                *new = old.scene;
                rest(editor, layers, made)
            })
        });
        Ok(())
    }
}
