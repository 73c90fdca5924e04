//! An OBJ's parts: one for each combination of an object, groups and a material that has faces.

use std::collections::HashMap;

use super::mtl::first_word;
use super::part_list::PartList;
use crate::surface::PartKind;

/// Faces of later combinations go to the last part.
const MAX_PARTS: usize = 1 << 20;
/// Later names in one statement are not groups of their own.
const MAX_GROUPS: usize = 16;

/// The rest of the last statement of each kind.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Names {
    object: String,
    groups: String,
    material: String,
}

#[derive(Default)]
pub(super) struct ObjParts {
    current: Names,
    /// Whether a run has been started for the current names.
    is_started: bool,
    numbers: HashMap<Names, u32>,
    pub(super) list: PartList,
    pub(super) warning: Option<String>,
}

impl ObjParts {
    /// Takes an `o`, `g` or `usemtl` statement. Others change nothing.
    pub(super) fn add(&mut self, statement: &str) {
        match first_word(statement) {
            ("o", name) => (self.current.object, self.current.groups) = (name.into(), String::new()),
            ("g", names) => self.current.groups = names.into(),
            ("usemtl", name) => self.current.material = name.into(),
            _ => return,
        }
        self.is_started = false;
    }

    /// Takes a face, which so many triangles come before.
    pub(super) fn add_face(&mut self, triangles: usize) {
        if std::mem::replace(&mut self.is_started, true) {
            return;
        }
        let next = self.numbers.len() as u32;
        let part = match self.numbers.get(&self.current) {
            Some(&known) => known,
            None if self.numbers.len() == MAX_PARTS => {
                self.warning = Some(format!("only its first {MAX_PARTS} parts are told apart"));
                next - 1
            }
            None => {
                self.name(next);
                self.numbers.insert(self.current.clone(), next);
                next
            }
        };
        self.list.start(part, triangles, 0);
    }

    fn name(&mut self, part: u32) {
        let Names { object, groups, material } = &self.current;
        self.list.name(PartKind::Object, object, part..part + 1);
        self.list.name(PartKind::Material, material, part..part + 1);
        // A statement names several groups, but some exporters mean one whose name has spaces.
        for group in groups.split_whitespace().take(MAX_GROUPS).chain([groups.as_str()]) {
            self.list.name(PartKind::Group, group, part..part + 1);
        }
    }
}
