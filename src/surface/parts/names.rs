//! The names that a mesh's file gives its parts.

use super::PartSet;

/// What a name belongs to in a mesh's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PartKind {
    /// A node of a glTF, with its children.
    Node,
    /// A mesh of a glTF, wherever it is used.
    Mesh,
    /// An object of an OBJ, or a solid of an STL.
    Object,
    /// A group of an OBJ.
    Group,
    /// A material.
    Material,
}

impl PartKind {
    /// As `texsprite info` writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Mesh => "mesh",
            Self::Object => "object",
            Self::Group => "group",
            Self::Material => "material",
        }
    }
}

/// A name in a mesh's file. Things of one kind that have the same name are one entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartName {
    /// As the file has it.
    pub name: String,
    /// What has it.
    pub kind: PartKind,
    /// How many triangles it stands for.
    pub triangles: usize,
    pub(crate) set: PartSet,
}

impl PartName {
    /// The numbers of the parts that it stands for, in order.
    pub fn parts(&self) -> impl Iterator<Item = u32> {
        self.set.iter()
    }
}
