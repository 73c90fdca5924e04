//! A colour octree, and its edits.

use std::cell::LazyCell;
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::brick::{Brick, Key};
use super::fill::Filler;
use super::refine::{LINKED, PAINTED, bricks_for, level_for};
use super::survey::Surveyor;
use super::{Fill, OctreeFilter, OctreeOptions, OctreeStats, Shell, Stroke};
use crate::base::color::straighten;
use crate::base::error::ensure;
use crate::base::serial;
use crate::surface::{Changes, Mesh, PartSet, SurfacePoint, allows};
use crate::{LayerSettings, Result};

/// What a layer held before its first stroke.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "io"), allow(dead_code))]
pub(crate) enum Origin {
    Fill(Fill),
    /// A paint file, by its checksum.
    File(u32),
}

/// Colour on a surface without UVs, which can be painted.
#[derive(Clone, Debug)]
pub struct OctreeLayer {
    pub(crate) shell: Shell,
    pub(super) mesh: Arc<Mesh>,
    pub(super) options: OctreeOptions,
    #[cfg_attr(not(feature = "io"), allow(dead_code))]
    pub(crate) origin: Origin,
    /// Those since then.
    pub(crate) strokes: Vec<Stroke>,
    /// Names the paint as it is now.
    state: u64,
    pub(crate) settings: LayerSettings,
}

/// What a stroke changed, for [`OctreeLayer::undo`].
#[derive(Clone, Debug)]
pub struct Edit {
    stroke: Stroke,
    /// The layer's state without the stroke, and with it.
    states: [u64; 2],
    undone: bool,
    /// Each place that changed, in order, with what it holds in the other state.
    bricks: Vec<(Key, Option<Brick>)>,
}

impl OctreeLayer {
    /// Builds the tree round a mesh, and fills it. If it would pass the options' memory limit, the
    /// error says what it needs, and comes before the work.
    pub fn new(mesh: Arc<Mesh>, options: OctreeOptions, fill: Fill) -> Result<Self> {
        let mesh = mesh.splats().cloned().unwrap_or(mesh);
        let filler = Filler::new(&fill, &mesh, options.resolution)?;
        let shell =
            Shell::build(&mesh, &options, 1.0, |shell, key, brick, hits| Ok(filler.values(shell, key, brick, hits)))?;
        Ok(Self::of(shell, mesh, options, Origin::Fill(fill)))
    }

    pub(super) fn of(shell: Shell, mesh: Arc<Mesh>, options: OctreeOptions, origin: Origin) -> Self {
        Self { shell, mesh, options, origin, strokes: Vec::new(), state: serial(), settings: LayerSettings::default() }
    }

    /// Lays a stroke. Its cost, and that of the next update, follow the cells that it touches.
    pub fn paint(&mut self, stroke: &Stroke) -> Result<Edit> {
        stroke.check()?;
        let parts = self.mesh.resolve(stroke.parts)?;
        let (trees, mesh) = (self.trees_under(stroke, parts.as_deref())?, &*self.mesh);
        let shell = &mut self.shell;
        let mut bricks = shell.refine(&bricks_for(stroke, shell, mesh, &self.options, &trees)?);
        let connected = stroke.connected.then(|| {
            let radius = stroke.radius + (PAINTED * shell.cell_side(level_for(stroke, shell, &self.options))) as f32;
            let parts = parts.as_deref().or(shell.forest.layer_parts.as_deref());
            (
                Surveyor::new(mesh, shell, self.options.separate_backs),
                mesh.connected(stroke.center, radius, stroke.facing, parts),
            )
        });
        let mut keys: Vec<Key> =
            trees.iter().flat_map(|&tree| shell.keys_in(tree, |key| stroke.reaches(shell, key, PAINTED))).collect();
        keys.retain(|key| key.level >= shell.base);
        keys.sort_by_key(|key| std::cmp::Reverse(key.level));
        for key in keys {
            // A brick does not keep the triangle behind each of its values, so they are found again.
            let surveyed = LazyCell::new(|| {
                let (surveyor, reached) = connected.as_ref()?;
                let triangles = surveyor.of_brick(&shell.forest, key);
                (!triangles.iter().all(|triangle| reached.contains(triangle)))
                    .then(|| (surveyor.survey(key, &triangles), reached))
            });
            let is_reached = |sample: u32, normal: Vec3| {
                surveyed.as_ref().is_none_or(|((brick, hits), reached)| {
                    brick.shape.find(sample, normal).is_some_and(|value| reached.contains(&hits[value].triangle))
                })
            };
            let Some(mut brick) = shell.get(key) else { continue };
            let is_changed = stroke.apply(shell, key, &mut brick, is_reached);
            drop(surveyed);
            if is_changed {
                bricks.push((key, shell.put(key, Some(&brick))));
            }
        }
        let states = [std::mem::replace(&mut self.state, serial()), self.state];
        self.strokes.push(*stroke);
        Ok(Edit { stroke: *stroke, states, undone: false, bricks })
    }

    /// The trees that a stroke may change, in order. `parts` are its own.
    fn trees_under(&self, stroke: &Stroke, parts: Option<&PartSet>) -> Result<Vec<u32>> {
        let forest = &self.shell.forest;
        parts.map_or(Ok(()), |parts| forest.check_can_keep_to(parts))?;
        if !forest.is_separate {
            return Ok(vec![0]);
        }
        let (center, reach) =
            (stroke.center.as_dvec3(), f64::from(stroke.radius) + LINKED * self.shell.cell_side(self.shell.base));
        let near = self.mesh.parts_meeting(center - reach, center + reach).into_iter();
        let mut trees: Vec<u32> =
            near.filter(|&part| allows(parts, part)).filter_map(|part| forest.tree_of(part)).collect();
        trees.sort_unstable();
        Ok(trees)
    }

    /// Takes back the latest edit that stands, bit for bit, with any refinement.
    pub fn undo(&mut self, edit: &mut Edit) -> Result<()> {
        ensure!(!edit.undone && self.state == edit.states[1], "only the layer's latest edit can be undone");
        self.swap(edit);
        self.strokes.pop();
        Ok(())
    }

    /// Makes the edit that was last undone again.
    pub fn redo(&mut self, edit: &mut Edit) -> Result<()> {
        ensure!(edit.undone && self.state == edit.states[0], "only the edit that was last undone can be redone");
        self.swap(edit);
        self.strokes.push(edit.stroke);
        Ok(())
    }

    fn swap(&mut self, edit: &mut Edit) {
        edit.bricks.reverse();
        for (key, brick) in &mut edit.bricks {
            *brick = self.shell.put(*key, brick.as_ref());
        }
        edit.undone = !edit.undone;
        self.state = edit.states[usize::from(!edit.undone)];
    }

    /// The colour at a point of the surface, interpolated, with straight alpha. `normal` says which
    /// side is meant. None if the point is over a cell away from the surface. Where parts have trees of their own, the
    /// nearest part is meant.
    pub fn color_at(&self, position: Vec3, normal: Vec3) -> Option<Vec4> {
        let forest = &self.shell.forest;
        let mut part = forest.parts[0];
        if forest.is_separate {
            let reach = 2.0 * self.shell.cell_side(self.shell.base) as f32;
            let is_painted = |triangle: usize| self.mesh.is_in(forest.layer_parts.as_deref(), triangle);
            let nearest = self.mesh.nearest(position, reach, |own| is_painted(own) && self.mesh.faces(own, normal));
            part = self.mesh.part_of(nearest.or_else(|| self.mesh.nearest(position, reach, is_painted))?.0);
        }
        self.color_on(SurfacePoint { position, normal, part, back: false })
    }

    /// The same on the point's own part. None if the layer is not on that.
    pub fn color_on(&self, SurfacePoint { position, normal, part, back }: SurfacePoint) -> Option<Vec4> {
        let normal = if back && !self.options.separate_backs { -normal } else { normal };
        let tree = self.shell.forest.tree_of(part)?;
        let (level, side) = (self.shell.finest(), f64::from(1u32 << self.shell.finest()));
        let point = Some(self.shell.to_cells(level, position))
            .filter(|at| (*at / side - 0.5).abs().cmplt([0.51; 3].into()).all())?;
        self.shell.color(tree, level, point, normal.normalize_or_zero()).map(straighten)
    }

    /// What it was built with.
    pub fn options(&self) -> &OctreeOptions {
        &self.options
    }

    /// Whether each of several parts has a tree of its own.
    pub fn has_separate_parts(&self) -> bool {
        self.shell.has_separate_parts() == Some(true)
    }

    /// Changes how it is looked up.
    pub fn set_filter(&mut self, filter: OctreeFilter) {
        if std::mem::replace(&mut self.options.filter, filter) != filter {
            self.shell.changes.add(Changes::EVERYWHERE);
        }
    }

    /// Changes how far strokes may refine it.
    pub fn set_memory_limit(&mut self, bytes: u64) -> Result<()> {
        let used = self.shell.used_bytes();
        ensure!(bytes >= used as u64, "memory_limit is {bytes}, but the layer already takes {used} bytes");
        let options = OctreeOptions { memory_limit: bytes, ..self.options };
        options.check()?;
        self.options = options;
        Ok(())
    }

    /// Its size.
    pub fn stats(&self) -> OctreeStats {
        self.shell.stats()
    }
}
