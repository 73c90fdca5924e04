//! A copy of the scene as another method needs it, which is built again after each edit.

use std::thread::{self, JoinHandle};

use texsprite::render::DeviceInfo;
use texsprite::scene::Scene;
use texsprite::{Error, Result};

use crate::editor::Editor;
use crate::methods::Method;
use crate::setup::Setup;
use crate::snapshot::snapshot;

#[derive(Default)]
pub struct Baseline {
    /// It may be an edit behind.
    pub ready: Option<(Scene, Setup)>,
    /// Differs for each that has been ready.
    pub count: u64,
    /// The method and the opened scene, and the revision, of the last that was started.
    started: Option<((Method, u64), u64)>,
    builder: Option<JoinHandle<Result<(Scene, Setup)>>>,
}

impl Baseline {
    pub fn is_building(&self) -> bool {
        self.builder.is_some()
    }

    pub fn follow(&mut self, editor: &Editor, method: Method, device: &DeviceInfo, setup: Setup) -> Result<()> {
        let wanted = ((method, editor.opened), editor.draft.revision);
        if self.started.is_some_and(|(purpose, _)| purpose != wanted.0) {
            *self = Self { count: self.count, ..Self::default() };
        }
        if let Some(builder) = self.builder.take_if(|builder| builder.is_finished()) {
            self.ready = Some(builder.join().map_err(|_| Error::Invalid("its thread has crashed".into()))??);
            self.count += 1;
        }
        if !method.is_product() && self.started != Some(wanted) && self.builder.is_none() && !editor.history.is_open() {
            let (mut scene, device) = (snapshot(&editor.draft.document).scene, device.clone());
            self.started = Some(wanted);
            self.builder =
                Some(thread::spawn(move || method.prepare(&mut scene, &device, setup).map(|setup| (scene, setup))));
        }
        Ok(())
    }
}
