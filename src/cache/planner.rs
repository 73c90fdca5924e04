//! Planning one update of the cache: what edits have dirtied, what is filled, and what fades in.

use std::collections::BTreeMap;

use glam::UVec3;

use super::cell::Cell;
use super::demand::{Demand, View};
use super::geometry::Geometry;
use super::grid::{Key, TileFrame};
use super::residency::{NodeId, Pages, Residency};
use super::selection::{REQUEST_UPDATES, Selected, Selection, Surface};
use super::sheets::{LOOKUP_REACH, Sheet, Sheets};
use crate::abi::cache::{CACHE_FULL_FADE, CACHE_LEVEL_FADE, CACHE_LEVEL_STEPS, CachePlace, CacheSurface};
use crate::abi::cache_fill::CacheTriangle;
use crate::base::pool::Contents;
use crate::surface::{Bounds, Mesh};

/// At this width, a texel's own box and the bilinear filter together blur about as much as the live lookup does.
const TEXEL_IN_PIXELS: f32 = 0.75;
/// The cells that hold no tiles are forgotten once in so many updates.
const PRUNING_UPDATES: u64 = 64;
/// The bias is lowered only when the view takes less than this fraction of what it did when the bias last rose. Otherwise
/// a view at the edge of the budget would keep filling the same tiles.
const LOWERING_FRACTION: f64 = 0.8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// It multiplies the number of texels along a pixel.
    pub(crate) resolution: f32,
    pub(crate) anisotropy: f32,
    /// Over how many updates a tile that was missed fades in.
    pub(crate) fade_updates: u32,
    /// Whether a finished update leaves the same picture whatever came before it. The bias then follows the views at once,
    /// and shaders find no tiles but those that the views want.
    pub(crate) is_repeatable: bool,
}

impl Settings {
    /// As in `CacheConstants`. A level is read alone where its texels are nearest to the ideal.
    pub(crate) fn level_offset(&self) -> f32 {
        (self.resolution / TEXEL_IN_PIXELS).log2() - (1.0 - CACHE_LEVEL_FADE) / 2.0
    }
}

/// A cell that a shader has asked for, and the level that it wanted there.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) key: Key,
    pub(crate) level: f32,
}

/// One update's work.
#[derive(Clone)]
pub(crate) struct Plan {
    /// Each with whether its places are new to it.
    fills: Vec<(NodeId, bool)>,
    pub(crate) wanted_places: usize,
    pub(crate) used_places: usize,
    pub(crate) waiting_cells: usize,
    pub(crate) crowded_cells: usize,
    pub(crate) fading_cells: usize,
    /// In levels.
    pub(crate) bias: f32,
}

/// The tiles of one cell, to be filled.
pub(crate) struct Fill<'a> {
    pub(crate) key: Key,
    pub(crate) frame: TileFrame,
    pub(crate) sheets: &'a [Sheet],
    /// One for each sheet, and then one for every four guides.
    pub(crate) places: &'a [CachePlace],
    /// Whether those hold something else so far.
    pub(crate) is_new: bool,
    geometry: &'a Geometry,
}

impl Fill<'_> {
    /// The triangles that a sheet's texels count.
    pub(crate) fn triangles(&self, sheet: &Sheet) -> impl ExactSizeIterator<Item = CacheTriangle> {
        sheet.triangles.iter().map(|&triangle| self.geometry.record(&self.frame, triangle as usize))
    }
}

pub(crate) struct Planner {
    settings: Settings,
    nodes: Residency,
    surfaces: BTreeMap<u32, Surface>,
    /// The number of the update that is planned next.
    update: u64,
    /// The nodes with tiles that edits have touched.
    dirty: Vec<NodeId>,
    fading: Vec<NodeId>,
    last: Selected,
    /// The places that the view took when the bias last rose.
    places_at_limit: usize,
    /// The update from which no shader's request holds any more.
    requests_end: u64,
    /// The last views and their plan, for as long as the same views would leave nothing to do.
    at_rest: Option<(Vec<View<'static>>, Plan)>,
}

impl Planner {
    pub(crate) fn new(settings: Settings, pages: Pages) -> Self {
        Self {
            settings,
            nodes: Residency::new(pages),
            surfaces: BTreeMap::new(),
            update: 1,
            dirty: Vec::new(),
            fading: Vec::new(),
            last: Selected::default(),
            places_at_limit: 0,
            requests_end: 0,
            at_rest: None,
        }
    }

    /// Forgets every tile, and goes on with an atlas of this shape.
    pub(crate) fn reset(&mut self, pages: Pages) {
        let surfaces = std::mem::replace(self, Self::new(self.settings, pages)).surfaces;
        for (index, Surface { geometry, separates_parts, .. }) in surfaces {
            self.add_surface(index, geometry, separates_parts);
        }
    }

    pub(crate) fn add_surface(&mut self, index: u32, geometry: Geometry, separates_parts: bool) {
        let sides = (0..6).flat_map(|direction| [false, true].map(|back| (direction, back)));
        let keys = sides.map(|(direction, back)| Key { surface: index, level: 0, direction, back, cell: UVec3::ZERO });
        let roots = keys.filter_map(|key| Cell::root(&geometry, key)).map(|cell| self.nodes.add(cell)).collect();
        self.at_rest = None;
        self.surfaces.insert(index, Surface { geometry, roots, separates_parts });
    }

    pub(crate) fn remove_surface(&mut self, index: u32) -> Option<Geometry> {
        let Surface { geometry, roots, .. } = self.surfaces.remove(&index)?;
        for ids in [&mut self.dirty, &mut self.fading, &mut self.last.wanted] {
            ids.retain(|&id| self.nodes.get(id).is_some_and(|node| node.cell.key.surface != index));
        }
        roots.into_iter().for_each(|root| self.nodes.remove(root));
        self.at_rest = None;
        Some(geometry)
    }

    /// From now on, no tile of a surface mixes the colours of two parts.
    pub(crate) fn separate_parts(&mut self, index: u32) {
        let is_due = |surface: &Surface| !surface.separates_parts && surface.geometry.mesh.part_table.has_several();
        if self.surfaces.get(&index).is_some_and(is_due)
            && let Some(geometry) = self.remove_surface(index)
        {
            self.add_surface(index, geometry, true);
        }
    }

    /// The places that always stay filled.
    pub(crate) fn root_places(&self) -> usize {
        self.surfaces.values().map(|surface| surface.roots.len()).sum()
    }

    pub(crate) fn record(&self, index: u32) -> Option<CacheSurface> {
        self.surfaces.get(&index).map(|surface| surface.geometry.grid.record())
    }

    pub(crate) fn mesh(&self, index: u32) -> Option<&Mesh> {
        self.surfaces.get(&index).map(|surface| &*surface.geometry.mesh)
    }

    /// Notes that a surface's look has changed in some boxes.
    pub(crate) fn touch(&mut self, index: u32, boxes: &[Bounds]) {
        let Some(Surface { geometry, roots, .. }) = self.surfaces.get(&index).filter(|_| !boxes.is_empty()) else {
            return;
        };
        let mut pending: Vec<(NodeId, Vec<Bounds>)> = roots.iter().map(|&root| (root, boxes.to_vec())).collect();
        while let Some((id, boxes)) = pending.pop() {
            let node = &self.nodes[id];
            let is_touched = |sheets: &Sheets| boxes.iter().any(|own| own.meets(sheets.reach));
            if node.tiles.is_some() && node.sheets.as_ref().is_some_and(is_touched) {
                self.dirty.push(id);
            }
            for &child in self.nodes.children(id) {
                let reach = self.nodes[child].cell.reach(geometry, LOOKUP_REACH + 1.0);
                let near: Vec<Bounds> = boxes.iter().copied().filter(|own| own.meets(reach)).collect();
                if !near.is_empty() {
                    pending.push((child, near));
                }
            }
        }
    }

    /// Notes a shader's request at its cell and those above it, as far as they are known. Any key will do.
    pub(crate) fn request(&mut self, Request { key, level }: Request) {
        let Some(surface) = self.surfaces.get(&key.surface) else { return };
        (self.requests_end, self.at_rest) = (self.update + REQUEST_UPDATES, None);
        let mut among: &[NodeId] = &surface.roots;
        for depth in 0..=key.level {
            let Some(&id) = among.iter().find(|&&id| self.nodes[id].cell.key == key.ancestor(depth)) else { return };
            let requested = &mut self.nodes[id].requested;
            let earlier = requested.filter(|(update, _)| *update == self.update).map_or(level, |(_, level)| level);
            *requested = Some((self.update, level.max(earlier)));
            among = self.nodes.children(id);
        }
    }

    /// Each view is of a surface that it has, and the roots fit the atlas. `is_settled` says whether all of a surface's layers
    /// have their patterns and their MIP levels.
    pub(crate) fn plan(&mut self, views: &[View<'_>], fill_limit: u64, is_settled: impl Fn(u32) -> bool) -> Plan {
        if let Some((_, plan)) = self.at_rest.as_ref().filter(|(last, _)| self.dirty.is_empty() && last == views) {
            return plan.clone();
        }
        let mut lookups_left = fill_limit;
        let mut refills = self.take_dirty(&mut lookups_left);
        if self.update.is_multiple_of(PRUNING_UPDATES) {
            self.surfaces.values().flat_map(|surface| &surface.roots).for_each(|&root| _ = self.nodes.prune(root));
        }
        let mut selected = self.select(views, lookups_left);
        self.fade();
        self.admit(&selected);
        // A dirty tile that is no longer wanted may just have made room for another.
        refills.retain(|&id| self.nodes[id].tiles.is_some());
        let provisional_left = self.add_provisional(&mut selected, &mut refills, &is_settled);

        let admitted = selected.admitted.iter().map(|&(id, _)| (id, true));
        let fills: Vec<(NodeId, bool)> = refills.into_iter().map(|id| (id, false)).chain(admitted).collect();
        for &(id, _) in &fills {
            let node = &mut self.nodes[id];
            node.tiles.iter_mut().for_each(|tiles| tiles.is_provisional = !is_settled(node.cell.key.surface));
        }
        // Any mesh is crowded in its coarsest cells, which only stand in for finer ones.
        let is_crowded = |id: &&NodeId| {
            let is_finest =
                || self.nodes.children(**id).iter().all(|&child| self.nodes[child].wanted_at != self.update);
            let node = &self.nodes[**id];
            node.cell.key.level > 0 && node.sheets.as_ref().is_some_and(|own| own.is_crowded) && is_finest()
        };
        let plan = Plan {
            fills,
            wanted_places: selected.places,
            used_places: self.nodes.used_places(),
            waiting_cells: selected.waiting + provisional_left,
            crowded_cells: selected.wanted.iter().filter(is_crowded).count(),
            fading_cells: self.fading.len(),
            bias: selected.bias as f32 / CACHE_LEVEL_STEPS as f32,
        };
        let is_done = plan.waiting_cells + plan.fading_cells == 0 && self.update >= self.requests_end;
        (self.last, self.update) = (selected, self.update + 1);
        let is_done = is_done && !self.may_lower_bias() && self.surfaces.keys().all(|&index| is_settled(index));
        let rigid = |view: &View<'_>| view.pose.is_none().then_some(View { pose: None, ..*view });
        let views = if is_done { views.iter().map(rigid).collect() } else { None };
        self.at_rest = views.map(|views| (views, Plan { fills: Vec::new(), ..plan }));
        plan
    }

    fn may_lower_bias(&self) -> bool {
        let Selected { bias, places, waiting, .. } = self.last;
        let has_room = (places as f64) < LOWERING_FRACTION * self.places_at_limit as f64;
        !self.settings.is_repeatable && bias > 0 && waiting == 0 && has_room
    }

    fn lookups(&self, id: NodeId) -> u64 {
        self.nodes[id].sheets.as_ref().map_or(0, Sheets::lookups)
    }

    /// The dirty nodes that are filled again, from the coarsest on. The others lose their tiles, so that nothing out of date
    /// shows: those that are out of view, and those past the limit, whose place a coarser tile takes for now.
    fn take_dirty(&mut self, lookups_left: &mut u64) -> Vec<NodeId> {
        let mut dirty = std::mem::take(&mut self.dirty);
        dirty.sort_unstable_by_key(|&id| (self.nodes[id].cell.key.level, id));
        dirty.dedup();
        dirty.retain(|&id| {
            let node = &mut self.nodes[id];
            let is_in_view = node.wanted_at + 1 == self.update;
            let stays = node.cell.key.level == 0 || is_in_view && *lookups_left > 0;
            if stays {
                *lookups_left = lookups_left.saturating_sub(self.lookups(id));
            } else {
                self.nodes.release(id);
            }
            stays
        });
        dirty
    }

    fn select(&mut self, views: &[View<'_>], lookups_left: u64) -> Selected {
        let min_aspect = f64::from(self.settings.anisotropy).recip();
        let demand = |&view| Demand::new(view, &self.surfaces[&view.surface].geometry, min_aspect);
        let demands: Vec<Demand<'_>> = views.iter().map(demand).collect();
        let last_bias = self.last.bias;
        let min_bias = if self.settings.is_repeatable { 0 } else { last_bias - u32::from(self.may_lower_bias()) };
        let (nodes, surfaces, level_offset) = (&mut self.nodes, &self.surfaces, self.settings.level_offset());
        let selected =
            Selection { nodes, surfaces, demands: &demands, level_offset, update: self.update, min_bias, lookups_left }
                .run();
        if selected.bias > min_bias {
            self.places_at_limit = selected.places;
        } else if selected.bias < last_bias {
            self.places_at_limit = self.nodes.pages.places();
        }
        selected
    }

    fn fade_step(&self) -> u32 {
        CACHE_FULL_FADE.div_ceil(self.settings.fade_updates.max(1))
    }

    fn fade(&mut self) {
        let step = self.fade_step();
        let mut fading = std::mem::take(&mut self.fading);
        fading.retain(|&id| {
            let Some(fade) = self.nodes.get(id).and_then(|node| node.tiles.as_ref()).map(|tiles| tiles.fade) else {
                return false;
            };
            let fade = (fade + step).min(CACHE_FULL_FADE);
            self.nodes[id].tiles.iter_mut().for_each(|tiles| tiles.fade = fade);
            self.nodes.set_listed(id, true);
            fade < CACHE_FULL_FADE
        });
        self.fading = fading;
    }

    /// Gives the admitted nodes their tiles, and brings the table up to date.
    fn admit(&mut self, selected: &Selected) {
        for &(id, was_missed) in &selected.admitted {
            let fade = if was_missed { self.fade_step() } else { CACHE_FULL_FADE };
            self.nodes.allocate(id, fade, self.update);
            self.nodes.set_listed(id, true);
            self.fading.extend((fade < CACHE_FULL_FADE).then_some(id));
        }
        if self.settings.is_repeatable {
            for &id in self.last.wanted.iter().chain(&selected.wanted) {
                let Some(node) = self.nodes.get(id) else { continue };
                let is_wanted = node.wanted_at == self.update;
                if node.tiles.as_ref().is_some_and(|tiles| tiles.is_listed != is_wanted) {
                    self.nodes.set_listed(id, is_wanted);
                }
            }
        }
    }

    /// Adds the wanted tiles that can now be filled better, as far as the limit allows. Returns how many are left.
    fn add_provisional(
        &self,
        selected: &mut Selected,
        refills: &mut Vec<NodeId>,
        is_settled: impl Fn(u32) -> bool,
    ) -> usize {
        refills.sort_unstable();
        let (mut left, dirty_count) = (0, refills.len());
        for &id in &selected.wanted {
            let node = &self.nodes[id];
            let is_due =
                node.tiles.as_ref().is_some_and(|tiles| tiles.is_provisional) && is_settled(node.cell.key.surface);
            if is_due && refills[..dirty_count].binary_search(&id).is_err() {
                if selected.lookups_left == 0 {
                    left += 1;
                } else {
                    selected.lookups_left = selected.lookups_left.saturating_sub(self.lookups(id));
                    refills.push(id);
                }
            }
        }
        left
    }

    /// What the last plan fills.
    pub(crate) fn fills(&self, plan: &Plan) -> impl Iterator<Item = Fill<'_>> {
        plan.fills.iter().filter_map(|&(id, is_new)| {
            let node = &self.nodes[id];
            let (key, sheets, places) = (node.cell.key, &node.sheets.as_ref()?.sheets, &node.tiles.as_ref()?.places);
            let geometry = &self.surfaces[&key.surface].geometry;
            Some(Fill { key, frame: geometry.grid.frame(key), sheets, places, is_new, geometry })
        })
    }

    pub(crate) fn table_shift(&self) -> u32 {
        self.nodes.table.shift()
    }

    pub(crate) fn table(&self) -> Contents<'_> {
        self.nodes.table.contents()
    }

    /// Notes that the device has the table as it is now.
    pub(crate) fn mark_uploaded(&mut self) {
        self.nodes.table.mark_clean();
    }
}
