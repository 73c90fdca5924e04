//! The paint file, as docs/octrees.md describes it.

use std::sync::Arc;

use hashbrown::HashMap;

use super::brick::{Axis, Brick, Key, Shape};
use super::build::Budget;
use super::layer::Origin;
use super::options::MAX_LEVEL;
use super::survey::Surveyor;
use super::{OctreeLayer, OctreeOptions, Shell};
use crate::base::packed::Format;
use crate::surface::Mesh;
use crate::{Error, Result};

const FORMAT: Format = Format { name: "paint file", magic: *b"TXSPAINT", version: 1 };
const SEPARATE_BACKS: u32 = 1;

/// A file's bricks, in the order of [`Shell::keys`].
type Stored = Vec<(Key, Shape, Vec<u32>)>;

impl OctreeLayer {
    /// The paint as a file's bytes: compressed, with a version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (shell, keys) = (&self.shell, self.shell.keys(|_| true));
        let children =
            |key: &Key| (0..8).filter(|&n| shell.shape(key.child(n)).is_some()).fold(0u8, |bits, n| bits | 1 << n);
        let mut body: Vec<u8> = keys.iter().map(children).collect();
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
        FORMAT.seal(&[&[self.options.resolution, flags][..], &domain_words(shell), &counts].concat(), &body)
    }

    /// The layer that wrote these bytes, bit for bit, on the same surface. The file has its own
    /// resolution and `separate_backs`, and `options` gives the rest.
    pub fn from_bytes(mesh: Arc<Mesh>, bytes: &[u8], mut options: OctreeOptions) -> Result<Self> {
        let opened = FORMAT.open::<9>(bytes)?;
        let [resolution, flags, domain @ .., nodes, bricks, values] = opened.words;
        if flags > SEPARATE_BACKS {
            return Err(FORMAT.damaged());
        }
        (options.resolution, options.separate_backs) = (resolution, flags == SEPARATE_BACKS);
        let mesh = mesh.splats().cloned().unwrap_or(mesh);
        let empty = Shell::around(&mesh, &options)?;
        if domain_words(&empty) != domain {
            return Err(other_mesh());
        }
        let [nodes, bricks, values] = [nodes, bricks, values].map(u64::from);
        let least = (48 * nodes.max(bricks) + 4 * values) as f64;
        let budget = Budget { what: "the paint file".into(), expected: least, limit: options.memory_limit };
        budget.check(least)?;
        let body = opened.body((nodes + 9 * bricks + 4 * values) as usize)?;
        let stored = parse(&body, nodes as usize, bricks as usize, empty.base).ok_or_else(|| FORMAT.damaged())?;
        let shell = rebuild(&mesh, &options, &stored, empty.base)?;
        budget.check(shell.used_bytes() as f64)?;
        Ok(Self::of(shell, mesh, options, Origin::File(opened.checksum)))
    }
}

fn other_mesh() -> Error {
    Error::Invalid("the paint file was made on another mesh".into())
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

fn parse(body: &[u8], nodes: usize, bricks: usize, base: u32) -> Option<Stored> {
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
    let (mut stored, mut pending) = (Vec::new(), vec![Key::ROOT]);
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

/// Surveys the mesh again, which gives back what the file leaves out: where each value lies.
fn rebuild(mesh: &Mesh, options: &OctreeOptions, stored: &Stored, base: u32) -> Result<Shell> {
    let places: HashMap<Key, usize> = stored.iter().enumerate().map(|(index, brick)| (brick.0, index)).collect();
    // By place and side, so that a rounding that parts the sides another way does no harm.
    let values = |key: Key, brick: &Brick| -> Result<Vec<u32>> {
        let (_, shape, values) = &stored[*places.get(&key).ok_or_else(other_mesh)?];
        let value = |(sample, site): (u32, &super::brick::Site)| Some(values[shape.find(sample, site.normal())?]);
        brick.shape.owners().zip(&brick.sites).map(value).collect::<Option<_>>().ok_or_else(other_mesh)
    };
    let mut unused = stored.iter().filter(|brick| brick.0.level == base).count();
    let mut shell = Shell::build(mesh, options, 1.0, |_, key, brick, _| values(key, brick).inspect(|_| unused -= 1))?;
    if unused > 0 {
        return Err(other_mesh());
    }

    let (surveyor, mut finer) = (Surveyor::new(mesh, &shell, options.separate_backs), Vec::new());
    for &(key, shape, _) in stored.iter().filter(|brick| brick.0.level > base) {
        let mut brick = Brick::default();
        if shape.mask != 0 {
            let cell = shell.cell_side(key.level);
            let center = shell.domain.origin.as_dvec3() + key.center() * cell;
            brick = surveyor.survey(key, &surveyor.touching(key, &surveyor.near(center, 3.0 * cell))).0;
        }
        finer.push((key, Brick { values: values(key, &brick)?, ..brick }));
    }
    shell.refine(&finer);
    Ok(shell)
}
