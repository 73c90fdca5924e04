//! What every command and the editor do alike with a scene or a mesh.

use texsprite::Result;
use texsprite::scene::{Document, Loading, Source};

/// A new scene, of the latest version, with only a mesh.
pub fn bare_mesh(mesh: Source) -> Result<Document> {
    Document::new_with(mesh, Loading::version_2())
}
