//! Copies of a document, for work on another thread or under another method.

use texsprite::scene::Document;

/// A copy in which the same handles are valid. [`Document::fork`] makes one without the layers.
pub fn snapshot(document: &Document) -> Document {
    let mut copy = document.fork();
    copy.scene.layers.clone_from(&document.scene.layers);
    copy.scene.flows.clone_from(&document.scene.flows);
    copy
}
