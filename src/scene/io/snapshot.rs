//! Copies of a document for the tool's editor and benchmarks. They are no part of the library's interface.

use std::path::Path;

use super::Document;
use crate::scene::Scene;
use crate::sprites::PatternId;

#[doc(hidden)]
impl Document {
    /// A copy with the same handles, with or without the layers. If patterns are added to both, the two
    /// must not meet in one renderer.
    pub fn snapshot(&self, with_layers: bool) -> Self {
        let scene = &self.scene;
        Self {
            scene: Scene {
                mesh: scene.mesh.clone(),
                patterns: scene.patterns.fork(),
                layers: if with_layers { scene.layers.clone() } else { Vec::new() },
                flows: if with_layers { scene.flows.clone() } else { Vec::new() },
                instances: scene.instances.clone(),
                playback: scene.playback.clone(),
                pose: scene.pose.clone(),
                ..*scene
            },
            discarded: Vec::new(),
            mesh: self.mesh.clone(),
            origins: self.origins,
            allow_outside: self.allow_outside,
            schema: self.schema.clone(),
            patterns: self.patterns.clone(),
            sample: None,
            octrees: self.octrees.clone(),
            patch_sets: self.patch_sets.clone(),
            omitted: self.omitted.clone(),
        }
    }

    /// Makes saves hold only these patterns, under these names, which all differ. No sprite may use another.
    pub fn save_only(&mut self, kept: &[(PatternId, String)]) {
        let patterns = &mut self.scene.patterns;
        self.omitted = patterns.ids().filter(|id| kept.iter().all(|(own, _)| own != id)).collect();
        patterns.rename(kept);
    }

    /// Keeps patterns other than these off the device, once they take much room there. No sprite may use one.
    /// If it returns true, the scene needs a new renderer.
    pub fn shelve_patterns(&mut self, used: &[PatternId]) -> bool {
        self.scene.patterns.shelve_all_but(used)
    }

    /// Makes saves independent of the paint files in a folder.
    pub fn forget_paint_in(&mut self, folder: &Path) {
        self.octrees.forget_in(folder);
    }
}
