use std::fs;
use std::path::{Component, Path, PathBuf};

use super::files::{beside, folder_of, plain};
use crate::surface::Mesh;
use crate::{Error, Result};

const BUILTIN: &str = "builtin:";

/// Where a mesh or a pattern comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// Made by code: written `builtin:NAME`.
    Builtin(String),
    /// A file, whose path is absolute or relative to the working folder.
    File(PathBuf),
}

fn builtin_name(text: &str) -> Option<&str> {
    text.split_at_checked(BUILTIN.len())
        .filter(|(prefix, _)| prefix.eq_ignore_ascii_case(BUILTIN))
        .map(|(_, name)| name)
}

impl<P: AsRef<Path>> From<P> for Source {
    /// Understands `builtin:NAME`, in any letter case. Anything else is a path.
    fn from(text: P) -> Self {
        match text.as_ref().to_str().and_then(builtin_name) {
            Some(name) => Self::Builtin(name.to_ascii_lowercase()),
            None => Self::File(text.as_ref().to_owned()),
        }
    }
}

impl Source {
    /// Makes or reads the mesh.
    pub fn mesh(&self) -> Result<Mesh> {
        match self {
            Self::Builtin(name) => Mesh::builtin(name),
            Self::File(path) => Mesh::load(path),
        }
    }

    pub(super) fn file(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// What `text` means in the scene file at `scene`.
    pub(super) fn in_scene(text: &str, scene: &Path) -> Self {
        match Self::from(text) {
            Self::File(_) => Self::File(beside(scene, text)),
            builtin => builtin,
        }
    }

    /// How a scene file in `folder`, a canonical path, names this source.
    pub(super) fn written_from(&self, folder: &Path) -> Result<String> {
        let path = match self {
            Self::Builtin(name) => return Ok(format!("{BUILTIN}{name}")),
            Self::File(path) => path,
        };
        let parent = fs::canonicalize(folder_of(path)).map_err(|error| Error::file(path, error))?;
        let absolute = parent.join(path.file_name().unwrap_or_default());
        // Two places that share only the root, or a drive, are not moved together.
        let mut shared = absolute.components().zip(folder.components()).take_while(|(a, b)| a == b);
        let related = shared.any(|(step, _)| matches!(step, Component::Normal(_)));
        let written = pathdiff::diff_paths(&absolute, folder).filter(|_| related).unwrap_or_else(|| plain(&absolute));
        let text = written.to_str().ok_or_else(|| Error::file(path, "a scene file can hold only Unicode paths"))?;
        let text = text.replace(std::path::MAIN_SEPARATOR, "/");
        Ok(if builtin_name(&text).is_some() { format!("./{text}") } else { text })
    }
}
