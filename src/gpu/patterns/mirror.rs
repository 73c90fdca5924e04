//! What the device has of a set of patterns, and what an update must copy to bring that up to date.
#![forbid(unsafe_code)]

use std::ops::Range;

use smallvec::SmallVec;

use super::formats::{AtlasLimits, PerFormat, Support};
use super::free_space::Place;
use super::packing::{Headroom, Packing, Pages, Slot};
use super::pieces::{self, Piece, Texels};
use super::records::{Entry, Layout};
use super::writes::Write;
use crate::Result;
use crate::abi::patterns::{AtlasFormat, LevelRecord, Root};
use crate::base::error::ensure;
use crate::base::pool::{Pool, PoolId};
use crate::base::ranges::RangeAllocator;
use crate::gpu::arena::{Block, Changes, Region};
use crate::gpu::staging::Upload;
use crate::sprites::{Held, Pattern, PatternId, Patterns, Rectangle};

const TABLE: PoolId = PoolId { index: 0, name: "pattern table" };
/// An atlas that grows by little is likely to grow again, so it gets up to 1 over this more than it had in use.
const HEADROOM_DIVISOR: u64 = 8;
/// The RGBA atlas may instead double, by up to this many texels. That costs little, and it is then replaced far less often.
const CHEAP_HEADROOM: u64 = 1 << 19;
/// An atlas is packed into a smaller one once it holds at most this fraction of the most that it has held, if that takes
/// at most this fraction of its bytes.
const SHRINK_FRACTION: f64 = 0.8;

/// One piece in its atlas.
#[derive(Clone, Copy)]
struct Room {
    format: AtlasFormat,
    slot: Slot,
    /// None until the update that brings it has found one.
    place: Option<Place>,
}

impl Room {
    fn of(piece: &Piece<'_>) -> Self {
        Self { format: piece.format, slot: piece.slot, place: None }
    }
}

/// How far a pattern's upload has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The pieces that are complete, and the bytes that were sent of the next.
    pieces: usize,
    bytes: usize,
}

/// A pattern that has room on the device.
#[derive(Clone)]
struct Resident {
    /// These three are as in its [`Held`].
    id: PatternId,
    version: u64,
    replaced: u64,
    rooms: SmallVec<[Room; 2]>,
    /// Its `LevelRecord`s.
    levels: Range<usize>,
    /// None once it is all there.
    upload: Option<Progress>,
}

impl Resident {
    fn places(&self) -> impl Iterator<Item = Place> {
        self.rooms.iter().map(|room| room.place.unwrap_or_default())
    }
}

#[derive(Clone, Default)]
pub(in crate::gpu) struct PatternMirror {
    /// The identity and the revision of the set.
    set: Option<(u64, u64)>,
    /// By index.
    residents: Vec<Option<Resident>>,
    /// How many of them are not all there yet.
    waiting: usize,
    placeholders: Option<Room>,
    packings: PerFormat<Packing>,
    entries: Pool<Entry>,
    levels: Pool<LevelRecord>,
    level_ranges: RangeAllocator,
}

/// Where the store's buffer has the mirror's two tables.
#[derive(Clone, Default)]
pub(in crate::gpu) struct PatternTables {
    entries: Region,
    levels: Region,
    root: Block,
}

/// A piece that goes from an old atlas to the one that replaces it.
pub(super) struct Move {
    pub(super) slot: Slot,
    pub(super) from: Place,
    pub(super) to: Place,
}

/// What an update does to one atlas.
#[derive(Default)]
pub(in crate::gpu) struct AtlasChange<'a> {
    /// Those of an atlas that replaces it. With no pages, none does.
    pub(super) new_pages: Option<Pages>,
    pub(super) moves: Vec<Move>,
    pub(super) writes: Vec<Write<'a>>,
}

pub(in crate::gpu) struct PatternPlan<'a> {
    /// What the mirror will be.
    pub(in crate::gpu) mirror: PatternMirror,
    pub(in crate::gpu) atlases: PerFormat<AtlasChange<'a>>,
    /// Whether an atlas is replaced only to free memory.
    pub(in crate::gpu) shrinks: bool,
}

/// Fails if the device could not hold a pattern even by itself.
pub(in crate::gpu) fn check_fit(pattern: &Pattern, support: &Support) -> Result<()> {
    let pieces = all_pieces(pattern, support);
    support.limits.iter().flatten().try_for_each(|&limits| {
        let slots: Vec<Slot> =
            pieces.iter().filter(|piece| piece.format == limits.format).map(|piece| piece.slot).collect();
        Packing::new(&slots, Headroom::default(), limits).map(drop)
    })
}

fn all_pieces<'a>(pattern: &'a Pattern, support: &Support) -> Vec<Piece<'a>> {
    pattern.maps().iter().flat_map(|map| pieces::of_map(map, support)).collect()
}

impl PatternMirror {
    /// Whether the pattern with this index is not all on the device yet.
    pub(in crate::gpu) fn awaits(&self, index: u32) -> bool {
        self.resident(index).is_some_and(|resident| resident.upload.is_some())
    }

    pub(in crate::gpu) fn awaits_any(&self) -> bool {
        self.waiting > 0
    }

    /// Whether the device has all of a pattern as it is now.
    pub(in crate::gpu) fn has(&self, held: &Held) -> bool {
        let state = |resident: &Resident| (resident.version, resident.replaced, resident.upload.is_none());
        self.resident(held.id.index).map(state) == Some((held.version, held.replaced, true))
    }

    fn resident(&self, index: u32) -> Option<&Resident> {
        self.residents.get(index as usize)?.as_ref()
    }

    /// None if there is nothing to do. New patterns get about `upload_limit` bytes.
    pub(in crate::gpu) fn plan<'a>(
        &self,
        patterns: &'a Patterns,
        support: &Support,
        upload_limit: u64,
        may_shrink: bool,
    ) -> Result<Option<PatternPlan<'a>>> {
        ensure!(self.set.is_none_or(|(set, _)| set == patterns.identity()), "the store holds another set of patterns");
        let set = Some((patterns.identity(), patterns.revision()));
        if self.set == set && !self.awaits_any() {
            return Ok(None);
        }
        let mut plan =
            PatternPlan { mirror: Self { set, ..self.clone() }, atlases: Default::default(), shrinks: false };
        let mirror = &mut plan.mirror;
        mirror.entries.mark_clean();
        mirror.levels.mark_clean();
        mirror.placeholders.get_or_insert(Room::of(&Piece::placeholders()));
        mirror.residents.resize(mirror.residents.len().max(patterns.index_count() as usize), None);
        let count = mirror.residents.len() as u32;
        let changed: Vec<u32> = (0..count).filter(|&index| self.is_behind(index, patterns)).collect();
        changed.iter().try_for_each(|&index| mirror.renew(index, patterns.at(index), support))?;

        for limits in support.limits.iter().flatten() {
            let has_lost_room =
                plan.mirror.packings[limits.format as usize].used < self.packings[limits.format as usize].used;
            plan.find_places(*limits, may_shrink && has_lost_room)?;
        }
        if self.placeholders.is_none() {
            let (place, writes) =
                (plan.mirror.placeholder_place(), &mut plan.atlases[AtlasFormat::Rgba as usize].writes);
            Piece::placeholders().send(place, &mut 0, &mut { u64::MAX }, writes);
        }
        let mut budget = upload_limit.max(1);
        for held in changed.iter().filter_map(|&index| patterns.at(index)) {
            // Sprites may be showing what it replaces. Nor would one that changes in every frame ever arrive in parts.
            let is_replacement =
                self.resident(held.id.index).is_some_and(|old| old.id == held.id && held.replaced != old.replaced);
            let mut unlimited = u64::MAX;
            plan.send(held, support, if is_replacement { &mut unlimited } else { &mut budget });
        }

        let is_repacked = plan.atlases.iter().any(|change| change.new_pages.is_some());
        let rewritten = if is_repacked { (0..count).collect() } else { changed };
        plan.mirror.write_entries(&rewritten, patterns, support);
        plan.mirror.waiting = plan.mirror.residents.iter().flatten().filter(|own| own.upload.is_some()).count();
        Ok(Some(plan))
    }

    fn is_behind(&self, index: u32, patterns: &Patterns) -> bool {
        patterns
            .at(index)
            .map_or(self.resident(index).is_some() || index as usize >= self.entries.len(), |held| !self.has(held))
    }

    /// Frees the room of what the set no longer has at an index, and notes what room the pattern there needs.
    fn renew(&mut self, index: u32, held: Option<&Held>, support: &Support) -> Result<()> {
        let resident = &mut self.residents[index as usize];
        if let Some(old) = resident.take_if(|old| held.is_none_or(|held| held.version != old.version)) {
            for (room, place) in old.rooms.iter().zip(old.places()) {
                self.packings[room.format as usize].free(room.slot, place);
            }
            self.level_ranges.free(old.levels);
        }
        let Some(held) = held else { return Ok(()) };
        ensure!(
            held.pattern.has_texels(),
            "the pattern {:?} was dropped from the CPU before this store had it: replace it",
            held.name
        );
        let resident = resident.get_or_insert_with(|| Resident {
            id: held.id,
            version: held.version,
            replaced: held.replaced,
            rooms: all_pieces(&held.pattern, support).iter().map(Room::of).collect(),
            levels: 0..0,
            upload: Some(Progress::default()),
        });
        // A rectangle may have changed the part that was sent.
        if resident.upload.is_some() && resident.replaced != held.replaced {
            (resident.upload, resident.replaced) = (Some(Progress::default()), held.replaced);
        }
        Ok(())
    }

    fn placeholder_place(&self) -> Place {
        self.placeholders.and_then(|room| room.place).unwrap_or_default()
    }

    fn write_entries(&mut self, indices: &[u32], patterns: &Patterns, support: &Support) {
        let page_sizes = self.packings.each_ref().map(|packing| packing.pages.size);
        let layout = Layout { support, page_sizes, placeholders: self.placeholder_place() };
        for &index in indices {
            let shown = self.residents[index as usize].as_mut().filter(|resident| resident.upload.is_none());
            let Some((resident, held)) = shown.zip(patterns.at(index)) else {
                self.entries.update(index as usize, layout.blank_entry());
                continue;
            };
            let (mut entry, levels) = layout.entry(&held.pattern, resident.places(), resident.levels.start);
            if resident.levels.len() != levels.len() {
                resident.levels = self.level_ranges.allocate(levels.len());
                entry = layout.entry(&held.pattern, resident.places(), resident.levels.start).0;
            }
            self.entries.update(index as usize, entry);
            resident.levels.clone().zip(levels).for_each(|(index, record)| self.levels.update(index, record));
        }
    }

    /// Plans the copies that bring the tables in the store's buffer up to date with this mirror, which a plan has just made.
    pub(in crate::gpu) fn mirror_tables<'a>(
        &'a self,
        old: &PatternTables,
        changes: &mut Changes,
        blocks: &mut RangeAllocator,
        upload: &mut Upload<'a>,
    ) -> PatternTables {
        let entries = changes.mirror(&old.entries, &self.entries.contents(TABLE), true, blocks, upload);
        let levels = changes.mirror(&old.levels, &self.levels.contents(TABLE), true, blocks, upload);
        let texel_size = self.packings[AtlasFormat::Rgba as usize].pages.size.as_vec2().recip().into();
        let root = Block::of(&Root { texel_size, patterns: entries.quad(), levels: levels.quad() });
        if root != old.root {
            changes.write_block(0, root, upload);
        }
        PatternTables { entries, levels, root }
    }
}

impl<'a> PatternPlan<'a> {
    /// Gives a place to each room in one atlas that has none. If they do not fit, or the atlas would be mostly empty, all
    /// its rooms are packed into a new one.
    fn find_places(&mut self, limits: AtlasLimits, may_shrink: bool) -> Result<()> {
        let PatternMirror { residents, placeholders, packings, .. } = &mut self.mirror;
        let (packing, change) = (&mut packings[limits.format as usize], &mut self.atlases[limits.format as usize]);
        let all = residents.iter_mut().flatten().flat_map(|resident| &mut resident.rooms).chain(placeholders);
        let mut rooms: Vec<&mut Room> = all.filter(|room| room.format == limits.format).collect();
        let arriving: Vec<Slot> = rooms.iter().filter(|room| room.place.is_none()).map(|room| room.slot).collect();
        let slots: Vec<Slot> = rooms.iter().map(|room| room.slot).collect();

        let (kept, old_pages) = (packing.used, packing.pages);
        let found = packing.allocate_all(&arriving);
        let repacked = if found.is_none() {
            let row = arriving.iter().map(|slot| slot.size.y).max().unwrap_or(0);
            let cheap = if limits.format == AtlasFormat::Rgba { kept.min(CHEAP_HEADROOM) } else { 0 };
            Some(Packing::new(&slots, Headroom { area: kept + cheap.max(kept / HEADROOM_DIVISOR), row }, limits)?)
        } else if may_shrink && packing.used as f64 <= SHRINK_FRACTION * packing.most_used as f64 {
            let is_smaller =
                |pages: Pages| pages.bytes(limits) as f64 <= SHRINK_FRACTION * old_pages.bytes(limits) as f64;
            let smaller =
                Packing::new(&slots, Headroom::default(), limits).ok().filter(|(new, _)| is_smaller(new.pages));
            smaller.inspect(|_| self.shrinks = true)
        } else {
            None
        };
        if let Some((new, places)) = repacked {
            for (room, to) in rooms.into_iter().zip(places) {
                change.moves.extend(room.place.replace(to).map(|from| Move { slot: room.slot, from, to }));
            }
            (change.new_pages, *packing) = (Some(new.pages), new);
        } else {
            let unplaced = rooms.iter_mut().filter(|room| room.place.is_none());
            unplaced.zip(found.into_iter().flatten()).for_each(|(room, place)| room.place = Some(place));
        }
        Ok(())
    }

    /// Uploads what the device lacks of a pattern, as far as the budget allows.
    fn send(&mut self, held: &'a Held, support: &Support, budget: &mut u64) {
        let Some(resident) = &mut self.mirror.residents[held.id.index as usize] else { return };
        let placed: Vec<(Piece<'a>, Place)> =
            all_pieces(&held.pattern, support).into_iter().zip(resident.places()).collect();
        if let Some(progress) = &mut resident.upload {
            for (piece, place) in &placed[progress.pieces..] {
                if !piece.send(*place, &mut progress.bytes, budget, &mut self.atlases[piece.format as usize].writes) {
                    return;
                }
                *progress = Progress { pieces: progress.pieces + 1, bytes: 0 };
            }
            resident.upload = None;
            return;
        }
        let changed = held.rectangles.iter().filter(|(revision, _)| *revision > resident.replaced);
        for (piece, place) in &placed {
            let Texels::Image(image) = piece.texels else { continue };
            let own: Vec<Rectangle> =
                changed.clone().map(|(_, area)| area.stretched(held.pattern.size(), image.extent)).collect();
            piece.send_rectangles(*place, &own, &mut self.atlases[piece.format as usize].writes);
        }
        resident.replaced = held.replaced;
    }
}
