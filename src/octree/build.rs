//! Building the octree round a surface (1.3.1 of the chapter), and knowing first what it will take.

use super::brick::{Brick, Key};
use super::forest::Forest;
use super::survey::{Hit, Surveyor};
use super::{OctreeOptions, Shell};
use crate::base::error::ensure;
use crate::base::progress;
use crate::surface::Mesh;
use crate::tree::Domain;
use crate::{Error, Result};

/// What a brick of the finest level takes on the device, with its share of all above it. It varies
/// by about a tenth between smooth surfaces.
const BYTES_PER_BRICK: f64 = 208.0;
/// And how many times that with two sides.
const TWO_SIDED: f64 = 1.65;
/// An estimate counts bricks down to the first level that has this many.
const ENOUGH_TO_ESTIMATE: usize = 4000;
/// Several trees share that number, but each counts at least this many. With fewer, most are at the rim of its part.
const ENOUGH_FOR_ONE_TREE: usize = 300;

impl Shell {
    /// An empty shell for a mesh.
    pub(super) fn around(mesh: &Mesh, options: &OctreeOptions) -> Result<Self> {
        options.check()?;
        let forest = Forest::new(mesh, options)?;
        let (bounds, base) = (mesh.bounds(), options.base_level());
        let cells = f64::from(1u32 << base) / f64::from(options.resolution);
        let domain = Domain::stretched(bounds.min.as_dvec3(), bounds.max.as_dvec3(), cells);
        ensure!(domain.scale.is_normal(), "the mesh is too small for an octree: scale it up");
        Ok(Self::new(domain, base, forest))
    }

    /// A shell with every level down to its base. `values` gives a base brick's, and `weight` is how
    /// many times the tree's own bytes its layer takes.
    pub(super) fn build(
        mesh: &Mesh,
        options: &OctreeOptions,
        weight: f64,
        mut values: impl FnMut(&Self, Key, &Brick, &[Hit]) -> Result<Vec<u32>>,
    ) -> Result<Self> {
        let mut shell = Self::around(mesh, options)?;
        let surveyor = Surveyor::new(mesh, &shell, options.separate_backs);
        let trees = shell.forest.split(mesh, surveyor.all());
        let budget = Budget {
            what: format!("a resolution of {}", options.resolution),
            expected: estimate(&surveyor, &trees, shell.base, |_| true) * weight,
            limit: options.memory_limit,
        };
        budget.check_estimate()?;
        for (tree, triangles) in &trees {
            shell.grow(&surveyor, Key::root(*tree), triangles, &mut |shell, key, brick, hits| {
                let bytes = shell.used_bytes() as f64 * weight;
                budget.check(bytes)?;
                progress::report("building the octree", (bytes / budget.expected) as f32);
                values(shell, key, brick, hits)
            })?;
        }
        shell.finish();
        budget.check(shell.used_bytes() as f64)?;
        Ok(shell)
    }

    fn grow(
        &mut self,
        surveyor: &Surveyor<'_>,
        key: Key,
        triangles: &[u32],
        values: &mut impl FnMut(&Self, Key, &Brick, &[Hit]) -> Result<Vec<u32>>,
    ) -> Result<Option<Brick>> {
        let triangles = surveyor.touching(key, triangles);
        if triangles.is_empty() {
            return Ok(None);
        }
        let brick = if key.level == self.base {
            let (brick, hits) = surveyor.survey(key, &triangles);
            Brick { values: values(self, key, &brick, &hits)?, ..brick }
        } else {
            let mut children = [const { None }; 8];
            for (index, child) in children.iter_mut().enumerate() {
                *child = self.grow(surveyor, key.child(index), &triangles, values)?;
            }
            Brick::above(&children, surveyor.axis(&triangles))
        };
        self.put(key, Some(&brick));
        Ok(Some(brick))
    }
}

/// About how many bytes the `wanted` bricks down to `level` take, in some trees with their triangles.
pub(super) fn estimate(
    surveyor: &Surveyor<'_>,
    trees: &[(u32, Vec<u32>)],
    level: u32,
    wanted: impl Fn(Key) -> bool,
) -> f64 {
    let enough = (ENOUGH_TO_ESTIMATE / trees.len().max(1)).max(ENOUGH_FOR_ONE_TREE);
    trees.iter().map(|(_, triangles)| estimate_tree(surveyor, triangles, level, enough, &wanted)).sum()
}

/// A surface has four times as many bricks at each level, so this counts them only until a level has `enough`.
fn estimate_tree(
    surveyor: &Surveyor<'_>,
    triangles: &[u32],
    level: u32,
    enough: usize,
    wanted: impl Fn(Key) -> bool,
) -> f64 {
    let (mut bricks, mut counted) = (vec![(Key::ROOT, triangles.to_vec())], 0);
    while counted < level && bricks.len() < enough {
        let children = bricks.iter().flat_map(|(key, own)| (0..8).map(move |index| (key.child(index), own)));
        let touched = children.filter(|(key, _)| wanted(*key)).map(|(key, own)| (key, surveyor.touching(key, own)));
        bricks = touched.filter(|(_, own)| !own.is_empty()).collect();
        counted += 1;
    }
    let weight = |(_, own): &(Key, Vec<u32>)| if surveyor.axis(own).sides() == 2 { TWO_SIDED } else { 1.0 };
    bricks.iter().map(weight).sum::<f64>() * 4f64.powi((level - counted) as i32) * BYTES_PER_BRICK
}

/// The memory that a build or a refinement may take.
pub(super) struct Budget {
    pub(super) what: String,
    pub(super) expected: f64,
    pub(super) limit: u64,
}

impl Budget {
    /// Refuses what plainly cannot fit. Within the estimate's error, the real count decides.
    pub(super) fn check_estimate(&self) -> Result<()> {
        self.check(self.expected / 1.2)
    }

    pub(super) fn check(&self, bytes: f64) -> Result<()> {
        if bytes <= self.limit as f64 {
            return Ok(());
        }
        let size =
            |bytes: f64| if bytes < 1e10 { format!("{:.1} MB", bytes / 1e6) } else { format!("{:.0} GB", bytes / 1e9) };
        let how = if bytes > self.expected { "more than" } else { "about" };
        let (needed, limit) = (size(self.expected.max(bytes)), size(self.limit as f64));
        Err(Error::Limit(format!("{} needs {how} {needed}, but the memory limit is {limit}", self.what)))
    }
}
