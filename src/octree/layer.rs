//! A colour octree, and its edits.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::brick::{Brick, Key};
use super::fill::Filler;
use super::refine::{PAINTED, bricks_for};
use super::{Fill, OctreeFilter, OctreeOptions, OctreeStats, Shell, Stroke};
use crate::Result;
use crate::base::color::straighten;
use crate::base::error::ensure;
use crate::base::serial;
use crate::surface::Mesh;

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
        Self { shell, mesh, options, origin, strokes: Vec::new(), state: serial() }
    }

    /// Lays a stroke. Its cost, and that of the next update, follow the cells that it touches.
    pub fn paint(&mut self, stroke: &Stroke) -> Result<Edit> {
        stroke.check()?;
        let shell = &mut self.shell;
        let mut bricks = shell.refine(&bricks_for(stroke, shell, &self.mesh, &self.options)?);
        let mut keys = shell.keys(|key| stroke.reaches(shell, key, PAINTED));
        keys.sort_by_key(|key| std::cmp::Reverse(key.level));
        for key in keys {
            if key.level >= shell.base
                && let Some(mut brick) = shell.get(key)
                && stroke.apply(shell, key, &mut brick)
            {
                bricks.push((key, shell.put(key, Some(&brick))));
            }
        }
        let states = [std::mem::replace(&mut self.state, serial()), self.state];
        self.strokes.push(*stroke);
        Ok(Edit { stroke: *stroke, states, undone: false, bricks })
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
    /// side is meant. None if the point is over a cell away from the surface.
    pub fn color_at(&self, position: Vec3, normal: Vec3) -> Option<Vec4> {
        let (level, side) = (self.shell.finest(), f64::from(1u32 << self.shell.finest()));
        let point = Some(self.shell.to_cells(level, position))
            .filter(|at| (*at / side - 0.5).abs().cmplt([0.51; 3].into()).all())?;
        self.shell.color(level, point, normal.normalize_or_zero()).map(straighten)
    }

    /// What it was built with.
    pub fn options(&self) -> &OctreeOptions {
        &self.options
    }

    /// Changes how it is looked up.
    pub fn set_filter(&mut self, filter: OctreeFilter) {
        self.options.filter = filter;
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
