//! A brick: the 4³ samples under one node's grandchildren, of which only those near the surface are kept.
//!
//! On the device it is a run of words, which glsl/include/texsprite/bricks.glsl reads:
//! - the number of picks, and seven links to the bricks one further along some axes, so that one descent
//!   serves a whole lookup;
//! - a [`BrickSlice`] for each z;
//! - the values: one for each sample, or two in a brick that has an axis;
//! - in such a brick with children, from the next quad, a pick for each sample: the children's values that each side averages.

use glam::{DVec3, IVec3, UVec3, Vec3};

use crate::abi::octree::{ABSENT, BRICK_SLICES, BRICK_VALUES, BrickSlice, SIDE_AXES, SIDE_THRESHOLD};

/// The words before a brick's slices, and those before its values.
pub(super) const LINKS: usize = BRICK_SLICES as usize;
pub(super) const HEADER: usize = BRICK_VALUES as usize;

/// A brick's place. Level `l` has 2^l samples along each side of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// Which of its layer's trees it is in.
    pub(super) tree: u32,
    pub(super) level: u32,
    pub(super) at: UVec3,
}

/// The corner of a unit cube with this number.
pub(super) fn octant(index: usize) -> UVec3 {
    UVec3::new(index as u32, index as u32 >> 1, index as u32 >> 2) & 1
}

impl Key {
    /// That of the first tree.
    pub(super) const ROOT: Self = Self::root(0);

    pub(super) const fn root(tree: u32) -> Self {
        Self { tree, level: 0, at: UVec3::ZERO }
    }

    /// The brick that holds a sample, and the sample's number in it.
    pub(super) fn of_sample(tree: u32, level: u32, sample: UVec3) -> (Self, u32) {
        (Self { tree, level, at: sample >> 2 }, (sample & 3u32).dot(UVec3::new(1, 4, 16)))
    }

    pub(super) fn child(self, index: usize) -> Self {
        Self { level: self.level + 1, at: self.at * 2 + octant(index), ..self }
    }

    pub(super) fn parent(self) -> Option<Self> {
        Some(Self { level: self.level.checked_sub(1)?, at: self.at >> 1, ..self })
    }

    /// Which cell of its parent's node it is.
    pub(super) fn index(self) -> usize {
        (self.at & 1u32).dot(UVec3::new(1, 2, 4)) as usize
    }

    pub(super) fn moved(self, step: IVec3) -> Self {
        Self { at: self.at.wrapping_add_signed(step), ..self }
    }

    /// Whether it is within the domain.
    pub(super) fn is_inside(self) -> bool {
        self.at.max_element() < ((1u32 << self.level) / 4).max(1)
    }

    pub(super) fn sample(self, number: u32) -> UVec3 {
        self.at * 4 + (UVec3::new(number, number >> 2, number >> 4) & 3)
    }

    /// In its level's cells.
    pub(super) fn center(self) -> DVec3 {
        self.at.as_dvec3() * 4.0 + 2.0
    }
}

/// The point of the surface that a value stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Site {
    normal: [i8; 3],
    /// How far the sample is above it, in 64ths of a cell.
    height: i8,
}

impl Site {
    pub(super) fn new(normal: Vec3, height: f32) -> Self {
        Self { normal: (normal * 127.0).round().as_i8vec3().into(), height: (height * 64.0).round() as i8 }
    }

    pub(super) fn normal(self) -> Vec3 {
        Vec3::from(self.normal.map(f32::from)) / 127.0
    }

    /// In the cells of the sample's level.
    pub(super) fn position(self, sample: UVec3) -> DVec3 {
        sample.as_dvec3() + 0.5 - (self.normal() * f32::from(self.height) / 64.0).as_dvec3()
    }
}

/// What tells the two sides of a thin sheet apart: one of 13 directions, or 0 where there is one side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Axis(u8);

impl Axis {
    /// The cosine beyond which two normals belong to different sides. A box's edge has one.
    const OPPOSED: f32 = -0.25;

    #[cfg(feature = "packed-files")]
    pub(super) fn from_code(code: u8) -> Option<Self> {
        (usize::from(code) < SIDE_AXES.len()).then_some(Self(code))
    }

    pub(super) fn code(self) -> u8 {
        self.0
    }

    /// The axis that best parts these unit normals, if any two are opposed.
    pub(super) fn parting(normals: impl Iterator<Item = Vec3> + Clone) -> Self {
        let opposite = |of: Vec3| normals.clone().min_by(|a, b| a.dot(of).total_cmp(&b.dot(of))).unwrap_or(of);
        let one = opposite(normals.clone().next().unwrap_or_default());
        let other = opposite(one);
        if one.dot(other) > Self::OPPOSED {
            return Self::default();
        }
        // A normal across the axis is parted from its opposite by luck only.
        let score = |axis: &Self| {
            let direction = axis.direction().normalize();
            let clear = |normal: Vec3| normal.dot(direction).abs().min(0.5);
            let parts = axis.side(one) != axis.side(other);
            let (sum, count) = normals.clone().fold((0.0, 0.0), |(sum, count), n| (sum + clear(n), count + 1.0));
            f32::from(parts) + clear(one).min(clear(other)) + sum / count
        };
        let scored = (1..SIDE_AXES.len() as u8).map(|code| (Self(code), score(&Self(code))));
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Self::default(), |best| best.0)
    }

    fn direction(self) -> Vec3 {
        Vec3::from(SIDE_AXES[usize::from(self.0)])
    }

    /// Values for each sample.
    pub(super) fn sides(self) -> usize {
        1 + usize::from(self.0 > 0)
    }

    pub(super) fn side(self, normal: Vec3) -> usize {
        usize::from(self.direction().dot(normal) < SIDE_THRESHOLD)
    }
}

/// Which samples a brick has, and where their values are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) mask: u64,
    pub(super) axis: Axis,
}

impl Shape {
    pub(super) fn len(self) -> usize {
        self.mask.count_ones() as usize * self.axis.sides()
    }

    /// The index of a sample's first value.
    pub(super) fn first(self, sample: u32) -> Option<usize> {
        let before = Self { mask: self.mask & ((1 << sample) - 1), ..self };
        (self.mask >> sample & 1 == 1).then(|| before.len())
    }

    /// The index of the value that a surface with this normal shows.
    pub(super) fn find(self, sample: u32, normal: Vec3) -> Option<usize> {
        Some(self.first(sample)? + self.axis.side(normal))
    }

    pub(super) fn samples(self) -> impl Iterator<Item = u32> {
        let rest = std::iter::successors(Some(self.mask), |mask| Some(mask & mask.wrapping_sub(1)));
        rest.take_while(|&mask| mask != 0).map(u64::trailing_zeros)
    }

    /// The sample of each value.
    pub(super) fn owners(self) -> impl Iterator<Item = u32> {
        self.samples().flat_map(move |sample| std::iter::repeat_n(sample, self.axis.sides()))
    }

    pub(super) fn encode(self) -> [u32; 4] {
        let (axis, two_sided) = (self.axis.code().into(), self.axis.sides() as u32 - 1);
        [0, 16, 32, 48].map(|start| {
            let before = Self { mask: self.mask & ((1 << start) - 1), ..self };
            let samples = ((self.mask >> start) as u16).into();
            BrickSlice { samples, first_value: before.len() as u32, two_sided, axis }.pack()
        })
    }

    pub(super) fn decode(slices: &[u32]) -> Self {
        let mask =
            slices[..4].iter().rev().fold(0, |mask, &slice| mask << 16 | u64::from(BrickSlice::unpack(slice).samples));
        Self { mask, axis: Axis(BrickSlice::unpack(slices[0]).axis as u8) }
    }
}

/// A brick's contents, outside its tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Brick {
    pub(super) shape: Shape,
    pub(super) values: Vec<u32>,
    pub(super) sites: Vec<Site>,
    /// Empty without an axis or without children. Side `s` has bit `16 s + 2 child + the child's side`.
    pub(super) picks: Vec<u32>,
}

impl Brick {
    /// Its length on the device, in whole quads.
    pub(super) fn words(&self) -> usize {
        HEADER + self.values.len().next_multiple_of(4) + self.picks.len().next_multiple_of(4)
    }

    /// A brick of a MIP level, over its eight children. The device computes its values.
    pub(super) fn above(children: &[Option<Self>; 8], axis: Axis) -> Self {
        let mask = (0..64).filter(|&sample| under(children, sample).next().is_some()).fold(0, |mask, n| mask | 1 << n);
        let mut brick = Self { shape: Shape { mask, axis }, ..Self::default() };
        brick.pick(children);
        for sample in brick.shape.samples() {
            for side in 0..axis.sides() {
                let normals =
                    under(children, sample).map(|(_, normal)| normal).filter(|&normal| axis.side(normal) == side);
                let sum = normals.reduce(|sum, normal| sum + normal);
                brick.values.push(if sum.is_some() { 0 } else { ABSENT });
                brick.sites.push(Site::new(sum.unwrap_or_default().normalize_or_zero(), 0.0));
            }
        }
        brick
    }

    /// Chooses the children's values that each side averages.
    pub(super) fn pick(&mut self, children: &[Option<Self>; 8]) {
        let axis = self.shape.axis;
        let picks = |sample: u32| {
            under(children, sample).fold(0, |picks, (bit, normal)| picks | 1 << (16 * axis.side(normal) + bit))
        };
        self.picks = self.shape.samples().filter(|_| axis.sides() == 2).map(picks).collect();
    }
}

/// The values under a sample: each one's bit in a pick, and its normal.
fn under(children: &[Option<Brick>; 8], sample: u32) -> impl Iterator<Item = (usize, Vec3)> {
    let corner = Key::ROOT.sample(sample) * 2;
    children[Key::of_sample(0, 1, corner).0.index()].iter().flat_map(move |child| {
        let firsts =
            (0..8).filter_map(move |n| Some((n, child.shape.first(Key::of_sample(0, 1, corner + octant(n)).1)?)));
        firsts.flat_map(move |(n, first)| {
            let sides = (0..child.shape.axis.sides()).filter(move |side| child.values[first + side] != ABSENT);
            sides.map(move |side| (2 * n + side, child.sites[first + side].normal()))
        })
    })
}
