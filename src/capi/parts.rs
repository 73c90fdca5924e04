//! The parts of a mesh that a layer, a sprite or a stroke keeps to.

use super::call::{Out, Outcome, TexspriteResult, invalid, match_enum, slice};
use super::context::{TexspriteContext, find, with};
use super::mesh::TexspriteMesh;
use crate::surface::Parts;

/// A set of parts. Zero is all of them.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteParts {
    pub id: u64,
}

impl From<TexspriteParts> for Parts {
    fn from(parts: TexspriteParts) -> Self {
        Self::from_bits(parts.id)
    }
}

/// Whether each part has a tree of its own in an octree or a liquid, so that parts which touch share no sample. Strokes that
/// keep to parts need that. A liquid still runs over an edge that two parts share. The first is on for a mesh that was
/// given parts.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteSeparateParts {
    Automatic = 0,
    On = 1,
    Off = 2,
}

pub(super) fn separate_parts(choice: u32) -> Outcome<Option<bool>> {
    match_enum!("separate_parts", choice, TexspriteSeparateParts {
        Automatic => None,
        On => Some(true),
        Off => Some(false),
    })
}

/// Gives the set of `count` of a mesh's parts, by their numbers. It needs no release, and the same numbers give the same set.
/// One of several parts holds only for layers on that mesh. One of a single part holds for any layer, and `mesh` may then be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mesh_parts(
    context: TexspriteContext,
    mesh: TexspriteMesh,
    numbers: *const u32,
    count: usize,
    parts: *mut TexspriteParts,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (numbers, out) = unsafe { (slice("numbers", numbers, count)?, Out::new("parts", parts)?) };
        let made = match (mesh.id, numbers) {
            (0, &[part]) => Parts::one(part).resolve(None).map(|_| Parts::one(part))?,
            (0, _) => return Err(invalid(format!("count is {count}: without a mesh, it must be 1"))),
            (id, _) => find(&context.meshes, "mesh", id)?.parts(numbers.iter().copied())?,
        };
        out.set(TexspriteParts { id: made.to_bits() });
        Ok(())
    })
}
