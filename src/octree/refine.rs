//! Finer levels under a brush, for detail that the rest of the surface need not pay for.

use super::brick::{Brick, Key};
use super::build::{Budget, estimate};
use super::options::MAX_LEVEL;
use super::survey::Surveyor;
use super::{OctreeOptions, Shell, Stroke, color};
use crate::Result;
use crate::base::mistake::within;
use crate::surface::Mesh;

/// In cells beyond the brush: as far as its paint reaches, with the samples that interpolate it.
pub(super) const PAINTED: f64 = 3.5;
/// And as far as every neighbour of those bricks. The neighbours are there, but empty: a lookup
/// starts from the brick of its first corner, and skips the levels that its descent does not reach.
pub(super) const LINKED: f64 = PAINTED + 7.0;

/// In cells beyond the brush: the triangles that the estimate of its memory counts.
const ESTIMATED: f64 = 12.0;

/// The level that a stroke refines the tree to.
pub(super) fn level_for(stroke: &Stroke, shell: &Shell, options: &OctreeOptions) -> u32 {
    shell.base + stroke.resolution.map_or(0, |own| own.div_ceil(options.resolution).next_power_of_two().ilog2())
}

/// The bricks that a stroke needs and the shell lacks, each before its children. They show what
/// the coarser levels do. `trees` has those that it paints, in order.
pub(super) fn bricks_for(
    stroke: &Stroke,
    shell: &Shell,
    mesh: &Mesh,
    options: &OctreeOptions,
    trees: &[u32],
) -> Result<Vec<(Key, Brick)>> {
    let Some(resolution) = stroke.resolution else { return Ok(Vec::new()) };
    within("resolution", resolution, 2..=options.resolution << (MAX_LEVEL - shell.base))?;
    let (finest, surveyor) = (level_for(stroke, shell, options), Surveyor::new(mesh, shell, options.separate_backs));
    let near = surveyor.near(stroke.center.as_dvec3(), f64::from(stroke.radius) + ESTIMATED * shell.cell_side(finest));
    let mut near = shell.forest.split(mesh, near);
    near.retain(|(tree, _)| trees.binary_search(tree).is_ok());
    let budget = Budget {
        what: format!("a stroke of radius {} at a resolution of {resolution}", stroke.radius),
        expected: estimate(&surveyor, &near, finest, |key| stroke.reaches(shell, key, 1.0)),
        limit: options.memory_limit,
    };
    budget.check_estimate()?;

    let (mut made, mut bytes) = (Vec::new(), shell.used_bytes());
    let mut pending: Vec<Key> = trees.iter().map(|&tree| Key::root(tree)).collect();
    while let Some(key) = pending.pop() {
        let (shape, painted) = (shell.shape(key), stroke.reaches(shell, key, PAINTED));
        if key.level <= shell.base && shape.is_none() {
            continue;
        }
        // Only a missing brick needs its triangles. A coarse one of a large level may have thousands.
        if key.level > shell.base && shape.is_none_or(|shape| painted && shape.mask == 0) {
            let triangles = surveyor.of_brick(&shell.forest, key);
            if triangles.is_empty() {
                continue;
            }
            let mut brick = if painted { surveyor.survey(key, &triangles).0 } else { Brick::default() };
            let inherited = brick.shape.owners().zip(&brick.sites).map(|(sample, site)| {
                let point = site.position(key.sample(sample)) / 2.0;
                color::encode(shell.color(key.tree, key.level - 1, point, site.normal()).unwrap_or_default())
            });
            brick.values = inherited.collect();
            // With the node and the picks that its parent may gain.
            bytes += size_of::<u32>() * (brick.words() + 9 + 64 * (brick.shape.axis.sides() - 1));
            budget.check(bytes as f64)?;
            made.push((key, brick));
        }
        let children = (0..8).map(|index| key.child(index)).filter(|child| child.level <= finest);
        pending.extend(children.filter(|&child| child.is_inside() && stroke.reaches(shell, child, LINKED)));
    }
    Ok(made)
}

impl Shell {
    /// Puts such bricks in, and returns each place that changed with what it held, in order.
    pub(super) fn refine(&mut self, bricks: &[(Key, Brick)]) -> Vec<(Key, Option<Brick>)> {
        let mut replaced: Vec<_> = bricks.iter().map(|(key, brick)| (*key, self.put(*key, Some(brick)))).collect();
        let mut parents: Vec<Key> = bricks.iter().filter_map(|(key, _)| key.parent()).collect();
        // A brick that was empty may have children already.
        parents.extend(
            bricks.iter().map(|(key, _)| *key).filter(|key| (0..8).any(|index| self.shape(key.child(index)).is_some())),
        );
        parents.sort_unstable_by_key(|key| (key.level, key.tree, key.at.to_array()));
        parents.dedup();
        // Even a parent that stays as it is gets noted: the device overwrites its values with its
        // children's mean, so an undo must send them again.
        for key in parents {
            if let Some(mut parent) = self.get(key) {
                parent.pick(&std::array::from_fn(|index| self.get(key.child(index))));
                replaced.push((key, self.put(key, Some(&parent))));
            }
        }
        replaced
    }
}
