//! The parts that a layer, a sprite or a stroke keeps to, in the scene file.

use super::bounded::{List, MAX_ENTRIES};
use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::surface::{Mesh, Parts};

pub(super) type PartsJson = List<String, MAX_ENTRIES>;

pub(super) fn read_parts(json: Option<&PartsJson>, mesh: &Mesh) -> Result<Parts, Mistake> {
    json.map_or(Ok(Parts::ALL), |names| mesh.parts_named(names.iter())).at("parts")
}

pub(super) fn parts_json(parts: Parts, mesh: &Mesh) -> Result<Option<PartsJson>> {
    Ok(mesh.part_table.names_of(parts)?.map(PartsJson::from_iter))
}
