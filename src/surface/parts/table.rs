//! The sets of a mesh's parts that have been asked for. Sprites and strokes are plain values, so they hold only a handle.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::{PartName, PartSet};
use crate::base::error::ensure;
use crate::base::nearest::nearest_name;
use crate::base::serial;
use crate::{Error, Result};

/// A name that starts with this, and that the mesh does not have, is the number of a part.
const NUMBER_SIGN: char = '#';

/// Which parts of a mesh something keeps to. [`crate::surface::Mesh::parts_named`] and [`crate::surface::Mesh::parts`]
/// make a set of several, which holds only for layers on that mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Parts(Handle);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Handle {
    #[default]
    All,
    One(u32),
    Set {
        table: u32,
        index: u32,
    },
}

impl Parts {
    /// Every part, which is the default.
    pub const ALL: Self = Self(Handle::All);
    /// Parts' numbers are under this.
    pub const LIMIT: u32 = 1 << 21;

    /// The part with this number.
    pub const fn one(part: u32) -> Self {
        Self(Handle::One(part))
    }

    /// Its parts, or none for all. `table` is that of the layer's mesh, if it has one.
    pub(crate) fn resolve(self, table: Option<&PartTable>) -> Result<Option<Arc<PartSet>>> {
        match (self.0, table) {
            (Handle::All, _) => Ok(None),
            (Handle::One(part), _) => {
                check_part(part, table.map_or(Self::LIMIT, |table| table.count))?;
                Ok(PartSet::new(std::iter::once(part..part + 1)).map(Arc::new))
            }
            (Handle::Set { table: identity, index }, Some(table)) => {
                let sets = table.sets();
                let found = sets.list.get(index as usize).filter(|_| identity == table.identity);
                let found = found.ok_or_else(|| Error::Invalid("its parts are those of another mesh".into()))?;
                Ok(Some(found.set.clone()))
            }
            (Handle::Set { .. }, None) => Err(Error::Invalid(
                "a set of a mesh's parts needs a layer on that mesh: in bounds, give one part by its number".into(),
            )),
        }
    }

    /// As the C interface has it: 0 for all, and else a table's identity over an index, or 0 over one more than a part.
    #[cfg(feature = "capi")]
    pub(crate) fn to_bits(self) -> u64 {
        match self.0 {
            Handle::All => 0,
            Handle::One(part) => u64::from(part.min(Self::LIMIT)) + 1,
            Handle::Set { table, index } => u64::from(table) << 32 | u64::from(index),
        }
    }

    #[cfg(feature = "capi")]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self(match ((bits >> 32) as u32, bits as u32) {
            (0, 0) => Handle::All,
            (0, low) => Handle::One(low - 1),
            (table, index) => Handle::Set { table, index },
        })
    }
}

fn check_part(part: u32, count: u32) -> Result<()> {
    ensure!(part < Parts::LIMIT, "there is no part {part}: their numbers are under {}", Parts::LIMIT);
    ensure!(count > 1 || part == 0, "there is no part {part}: the mesh's triangles were given no parts");
    ensure!(part < count, "there is no part {part}: the mesh's last is {}", count - 1);
    Ok(())
}

/// What a set was asked for by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Request {
    Names(Vec<String>),
    Numbers(Arc<PartSet>),
}

#[derive(Debug)]
struct KnownSet {
    request: Request,
    set: Arc<PartSet>,
}

#[derive(Debug, Default)]
struct Sets {
    list: Vec<KnownSet>,
    indices: HashMap<Request, u32>,
}

#[derive(Debug)]
pub(crate) struct PartTable {
    /// Never 0.
    identity: u32,
    /// One more than the greatest part.
    pub(crate) count: u32,
    /// In the order of their names.
    names: Vec<PartName>,
    sets: Mutex<Sets>,
}

impl PartTable {
    pub(crate) fn new(count: u32, mut names: Vec<PartName>) -> Arc<Self> {
        names.sort_unstable_by(|a, b| (&a.name, a.kind).cmp(&(&b.name, b.kind)));
        Arc::new(Self { identity: (serial() as u32).max(1), count, names, sets: Mutex::default() })
    }

    /// Nothing that holds the lock leaves the sets half changed.
    fn sets(&self) -> MutexGuard<'_, Sets> {
        self.sets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn has_several(&self) -> bool {
        self.count > 1
    }

    pub(crate) fn names(&self) -> &[PartName] {
        &self.names
    }

    pub(crate) fn by_numbers(&self, parts: impl IntoIterator<Item = u32>) -> Result<Parts> {
        let ranges = parts.into_iter().map(|part| check_part(part, self.count).map(|()| part..part + 1));
        let set = Arc::new(PartSet::new(ranges.collect::<Result<Vec<_>>>()?).ok_or_else(no_parts)?);
        if set.span().len() == 1 {
            return Ok(Parts::one(set.span().start));
        }
        self.handle(Request::Numbers(set.clone()), || Ok(set))
    }

    pub(crate) fn by_names(&self, names: Vec<String>) -> Result<Parts> {
        self.handle(Request::Names(names.clone()), || {
            let mut ranges = Vec::new();
            for name in &names {
                let first = self.names.partition_point(|known| known.name < *name);
                let found = self.names[first..].iter().take_while(|known| known.name == *name);
                let before = ranges.len();
                ranges.extend(found.flat_map(|known| known.set.ranges()).cloned());
                if ranges.len() == before {
                    let number = name.strip_prefix(NUMBER_SIGN).and_then(|digits| digits.parse().ok());
                    let part: u32 = number.filter(|&part| part < self.count).ok_or_else(|| self.unknown(name))?;
                    ranges.push(part..part + 1);
                }
            }
            PartSet::new(ranges).map(Arc::new).ok_or_else(no_parts)
        })
    }

    fn unknown(&self, name: &str) -> Error {
        Error::Invalid(match nearest_name(name, self.names.iter().map(|known| known.name.as_str())) {
            Some(nearest) => format!("the mesh has no part {name:?}: the nearest name is {nearest:?}"),
            None => format!("the mesh has no part {name:?}: none of its parts has a name"),
        })
    }

    fn handle(&self, request: Request, make: impl FnOnce() -> Result<Arc<PartSet>>) -> Result<Parts> {
        let mut sets = self.sets();
        let index = match sets.indices.get(&request) {
            Some(&index) => index,
            None => {
                let (set, index) = (make()?, sets.list.len() as u32);
                sets.indices.insert(request.clone(), index);
                sets.list.push(KnownSet { request, set });
                index
            }
        };
        Ok(Parts(Handle::Set { table: self.identity, index }))
    }

    /// Names that give these parts again, or none for all parts. A part that no name of the mesh's stands for has its number.
    pub(crate) fn names_of(&self, parts: Parts) -> Result<Option<Vec<String>>> {
        let Some(set) = parts.resolve(Some(self))? else { return Ok(None) };
        if let Handle::Set { index, .. } = parts.0
            && let Request::Names(names) = &self.sets().list[index as usize].request
        {
            return Ok(Some(names.clone()));
        }
        let is_inside = |known: &PartName| known.set.intersection(&set).as_ref() == Some(&known.set);
        let inside = self.names.chunk_by(|a, b| a.name == b.name).filter(|namesakes| namesakes.iter().all(is_inside));
        let mut inside: Vec<(&str, HashSet<u32>)> = inside
            .map(|namesakes| (namesakes[0].name.as_str(), namesakes.iter().flat_map(PartName::parts).collect()))
            .collect();
        // The widest names come first, and one that adds nothing to them is left out.
        inside.sort_by_key(|(_, parts)| std::cmp::Reverse(parts.len()));
        let (mut covered, mut names) = (HashSet::new(), Vec::new());
        for (name, parts) in inside {
            if !parts.is_subset(&covered) {
                covered.extend(parts);
                names.push(name.to_owned());
            }
        }
        names.extend(set.iter().filter(|part| !covered.contains(part)).map(|part| format!("{NUMBER_SIGN}{part}")));
        Ok(Some(names))
    }

    /// The same, but none also if any part would have its number.
    #[cfg(feature = "packed-files")]
    pub(crate) fn own_names_of(&self, parts: Parts) -> Result<Option<Vec<String>>> {
        let is_own = |name: &String| self.names.binary_search_by(|known| known.name.cmp(name)).is_ok();
        Ok(self.names_of(parts)?.filter(|names| names.iter().all(is_own)))
    }
}

fn no_parts() -> Error {
    Error::Invalid("the list of parts is empty: leave it out to mean all of them".into())
}
