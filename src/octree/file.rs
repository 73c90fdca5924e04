//! The paint file, as docs/octrees.md describes it.

use std::sync::Arc;

use hashbrown::HashMap;

use super::brick::{Axis, Brick, Key, Shape, Site};
use super::build::Budget;
use super::layer::Origin;
use super::options::MAX_LEVEL;
use super::survey::Surveyor;
use super::{OctreeLayer, OctreeOptions, Shell};
use crate::base::error::ensure;
use crate::base::packed::{Format, Opened};
use crate::base::progress;
use crate::surface::{Mesh, Parts};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "paint file", magic: *b"TXSPAINT", version: 1 };
/// The same with a tree for each part. Its header ends with their count, and its body starts with their numbers.
const SEPARATE_PARTS: Format = Format { version: 2, ..FORMAT };
const SEPARATE_BACKS: u32 = 1;

/// A file's bricks, in the order of [`Shell::keys`].
type Bricks = Vec<(Key, Shape, Vec<u32>)>;

struct Stored {
    /// The part of each tree, in order. Empty if there is one tree for all.
    parts: Vec<u32>,
    bricks: Bricks,
    unstored: Unstored,
}

/// What becomes of surface that a file has no paint for.
#[derive(Clone, Copy, PartialEq)]
enum Unstored {
    Refused,
    Clear,
}

impl OctreeLayer {
    /// The paint as a file's bytes: compressed, with a version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (shell, keys) = (&self.shell, self.shell.keys(|_| true));
        let children =
            |key: &Key| (0..8).filter(|&n| shell.shape(key.child(n)).is_some()).fold(0u8, |bits, n| bits | 1 << n);
        let parts = if shell.forest.is_separate { &shell.forest.parts[..] } else { &[] };
        let mut body: Vec<u8> =
            parts.iter().flat_map(|part| part.to_le_bytes()).chain(keys.iter().map(children)).collect();
        let (mut shapes, mut values) = (Vec::new(), Vec::new());
        for brick in keys.iter().filter(|key| key.level >= shell.base).filter_map(|&key| shell.get(key)) {
            shapes.push(brick.shape);
            values.extend(brick.values);
        }
        body.extend(shapes.iter().map(|shape| shape.axis.code()));
        body.extend(shapes.iter().flat_map(|shape| shape.mask.to_le_bytes()));
        let mut last = [0; 4];
        let steps: Vec<[u8; 4]> = values.iter().map(|value| difference(value.to_le_bytes(), &mut last)).collect();
        body.extend((0..4).flat_map(|plane| steps.iter().map(move |step| step[plane])));

        let flags = SEPARATE_BACKS * u32::from(self.options.separate_backs);
        let counts = [keys.len(), shapes.len(), values.len()].map(|count| count as u32);
        let words = [&[self.options.resolution, flags][..], &domain_words(shell), &counts].concat();
        if parts.is_empty() {
            FORMAT.seal(&words, &body)
        } else {
            SEPARATE_PARTS.seal(&[words, vec![parts.len() as u32]].concat(), &body)
        }
    }

    /// The layer that wrote these bytes, bit for bit, on the same surface. The file has its own
    /// resolution and `separate_backs`, and `options` gives the rest. Its parts are kept apart if they were, or if
    /// `options` says so.
    pub fn from_bytes(mesh: Arc<Mesh>, bytes: &[u8], options: OctreeOptions) -> Result<Self> {
        Self::read(mesh, bytes, options, Unstored::Refused)
    }

    /// The same paint on other parts of the mesh. A layer that was made from a fill is made again, with its strokes. One from
    /// a paint file loses the paint on the parts that it leaves, and is clear on those that it gains.
    #[doc(hidden)]
    pub fn with_parts(&self, parts: Parts) -> Result<Self> {
        let (mesh, options) = (self.mesh.clone(), OctreeOptions { parts, ..self.options });
        let mut layer = match &self.origin {
            Origin::Fill(fill) => {
                let mut layer = Self::new(mesh, options, fill.clone())?;
                for (number, stroke) in self.strokes.iter().enumerate() {
                    progress::report("painting", number as f32 / self.strokes.len() as f32);
                    layer.paint(stroke)?;
                }
                layer
            }
            Origin::File(_) => {
                let cleared = Self::read(mesh.clone(), &self.to_bytes(), options, Unstored::Clear)?;
                // Its origin must be a file that has all of its parts.
                Self::from_bytes(mesh, &cleared.to_bytes(), options)?
            }
        };
        layer.settings = self.settings.clone();
        Ok(layer)
    }

    fn read(mesh: Arc<Mesh>, bytes: &[u8], mut options: OctreeOptions, unstored: Unstored) -> Result<Self> {
        if FORMAT.version_of(bytes) == Some(FORMAT.version) {
            options.separate_parts = options.separate_parts.or(mesh.has_hosts_parts.then_some(false));
            return Self::from_file(mesh, &FORMAT.open::<9>(bytes)?, options, unstored);
        }
        let opened = SEPARATE_PARTS.open::<10>(bytes)?;
        ensure!(
            options.separate_parts != Some(false),
            "separate_parts is false, but the paint file has a tree for each part"
        );
        Self::from_file(mesh, &opened, OctreeOptions { separate_parts: Some(true), ..options }, unstored)
    }

    fn from_file<const N: usize>(
        mesh: Arc<Mesh>,
        opened: &Opened<'_, N>,
        mut options: OctreeOptions,
        unstored: Unstored,
    ) -> Result<Self> {
        let [resolution, flags, domain @ .., nodes, bricks, values, trees] =
            std::array::from_fn::<u32, 10, _>(|index| opened.words.get(index).copied().unwrap_or(0));
        if flags > SEPARATE_BACKS {
            return Err(FORMAT.damaged());
        }
        (options.resolution, options.separate_backs) = (resolution, flags == SEPARATE_BACKS);
        let mesh = mesh.splats().cloned().unwrap_or(mesh);
        let empty = Shell::around(&mesh, &options)?;
        if domain_words(&empty) != domain {
            return Err(other_mesh());
        }
        let [nodes, bricks, values, trees] = [nodes, bricks, values, trees].map(u64::from);
        let least = (48 * nodes.max(bricks).max(trees) + 4 * values) as f64;
        let budget = Budget { what: "the paint file".into(), expected: least, limit: options.memory_limit };
        budget.check(least)?;
        let body = opened.body((4 * trees + nodes + 9 * bricks + 4 * values) as usize)?;
        let (parts, body) = body.split_at(4 * trees as usize);
        let parts: Vec<u32> = parts.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let bricks = parse(body, trees.max(1) as u32, nodes as usize, bricks as usize, empty.base)
            .ok_or_else(|| FORMAT.damaged())?;
        let shell = rebuild(&mesh, &options, &Stored { parts, bricks, unstored }, &empty)?;
        budget.check(shell.used_bytes() as f64)?;
        Ok(Self::of(shell, mesh, options, Origin::File(opened.checksum)))
    }
}

fn other_mesh() -> Error {
    Error::Invalid("the paint file was made on another mesh, or on other parts of it".into())
}

fn domain_words(shell: &Shell) -> [u32; 4] {
    shell.domain.origin.extend(shell.domain.scale).to_array().map(f32::to_bits)
}

/// A value's change from the last one, with red and blue relative to green, since they move together.
fn difference(value: [u8; 4], last: &mut [u8; 4]) -> [u8; 4] {
    let [r, g, b, a] = std::array::from_fn(|part| value[part].wrapping_sub(last[part]));
    *last = value;
    [r.wrapping_sub(g), g, b.wrapping_sub(g), a]
}

fn parse(body: &[u8], trees: u32, nodes: usize, bricks: usize, base: u32) -> Option<Bricks> {
    let (children, rest) = body.split_at(nodes);
    let (axes, rest) = rest.split_at(bricks);
    let (masks, planes) = rest.split_at(8 * bricks);
    let (count, mut last) = (planes.len() / 4, [0u8; 4]);
    let mut values = (0..count).map(|index| {
        let [r, g, b, a] = [0, 1, 2, 3].map(|plane| planes[plane * count + index]);
        let step = [r.wrapping_add(g), g, b.wrapping_add(g), a];
        last = std::array::from_fn(|part| last[part].wrapping_add(step[part]));
        u32::from_le_bytes(last)
    });
    let mut shapes = axes.iter().zip(masks.as_chunks().0);
    let (mut stored, mut pending) = (Vec::new(), Vec::from_iter((0..trees).rev().map(Key::root)));
    for bits in children {
        let key = pending.pop().filter(|key| key.level <= MAX_LEVEL && key.is_inside())?;
        pending.extend((0..8).rev().filter(|index| bits >> index & 1 == 1).map(|index| key.child(index)));
        if key.level >= base {
            let (&axis, &mask) = shapes.next()?;
            let shape = Shape { mask: u64::from_le_bytes(mask), axis: Axis::from_code(axis)? };
            stored.push((key, shape, (0..shape.len()).map(|_| values.next()).collect::<Option<_>>()?));
        }
    }
    (pending.is_empty() && shapes.next().is_none() && values.next().is_none()).then_some(stored)
}

/// Surveys the mesh again, which gives back what the file leaves out: where each value lies. `empty` has the domain and the
/// trees that the result will have.
fn rebuild(mesh: &Mesh, options: &OctreeOptions, stored: &Stored, empty: &Shell) -> Result<Shell> {
    let (forest, base) = (&empty.forest, empty.base);
    let places: HashMap<Key, usize> = stored.bricks.iter().enumerate().map(|(index, brick)| (brick.0, index)).collect();
    let stored_tree = |tree: u32| match stored.parts[..] {
        [] => Some(0),
        _ => stored.parts.binary_search(&forest.parts[tree as usize]).ok().map(|tree| tree as u32),
    };
    // By place and side, so that a rounding that parts the sides another way does no harm.
    let values = |key: Key, brick: &Brick| -> Result<Vec<u32>> {
        let place = stored_tree(key.tree).and_then(|tree| places.get(&Key { tree, ..key }));
        let value = |(sample, site): (u32, &Site)| {
            let found = place.map(|&place| &stored.bricks[place]);
            let found = found.and_then(|(_, shape, values)| Some(values[shape.find(sample, site.normal())?]));
            found.or((stored.unstored == Unstored::Clear).then_some(0))
        };
        brick.shape.owners().zip(&brick.sites).map(value).collect::<Option<_>>().ok_or_else(other_mesh)
    };
    let mut is_used = vec![false; stored.bricks.len()];
    let mut shell = Shell::build(mesh, options, 1.0, |_, key, brick, _| {
        let place = stored_tree(key.tree).and_then(|tree| places.get(&Key { tree, ..key }));
        place.inspect(|&&index| is_used[index] = true);
        values(key, brick)
    })?;
    // A layer that keeps to some parts has no use for the paint of the others.
    let has_unused = stored.bricks.iter().zip(is_used).any(|(brick, is_used)| brick.0.level == base && !is_used);
    if has_unused && forest.layer_parts.is_none() {
        return Err(other_mesh());
    }

    let (surveyor, mut finer) = (Surveyor::new(mesh, &shell, options.separate_backs), Vec::new());
    for &(key, shape, _) in stored.bricks.iter().filter(|brick| brick.0.level > base) {
        let trees = forest.split(mesh, surveyor.touching(key, &surveyor.near_brick(key)));
        for (tree, triangles) in trees.into_iter().filter(|(tree, _)| stored_tree(*tree) == Some(key.tree)) {
            let key = Key { tree, ..key };
            let brick = if shape.mask == 0 { Brick::default() } else { surveyor.survey(key, &triangles).0 };
            finer.push((key, Brick { values: values(key, &brick)?, ..brick }));
        }
    }
    shell.refine(&finer);
    Ok(shell)
}
