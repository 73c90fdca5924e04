//! Evenly spread points of the surface in a sprite's bounding sphere, and which are neighbours.

use std::f32::consts::TAU;

use glam::{IVec3, Vec2, Vec3};

use super::ground::{Ground, Point, Seed};

/// Points within this many spacings are neighbours. On a slant the lattice is √2 wider.
const NEIGHBOURHOOD: f32 = 1.9;
/// Where two triangles take lines along different axes, twice that may lie between their points.
pub(super) const WIDEST_GAP: f32 = 3.2;
/// The cosine of the sharpest turn that is followed. Beyond it lies the other side of a wall.
pub(super) const SHARPEST_TURN: f32 = -0.75;

/// Two points within half a spacing count as one if the cosine between their triangles' normals is above this.
const SAME_FACE: f32 = 0.7;
/// A point beyond a gap is no neighbour if the sine of its elevation is above this: it is on another sheet.
const MAX_ELEVATION: f32 = 0.6;
/// A line's place in its square of the lattice. Exactly in the middle, it would run through the edges of regular meshes.
const LINE_OFFSET: Vec2 = Vec2::new(0.513, 0.471);

pub(super) struct Cloud {
    /// The first is the one nearest the sprite's centre.
    pub(super) points: Vec<Point>,
    pub(super) spacing: f32,
    side: i32,
    cells: Vec<Vec<u32>>,
}

impl Cloud {
    /// Each triangle is pierced by a lattice of lines along the axis that it faces most.
    pub(super) fn new(ground: &Ground<'_>, seed: Seed) -> Self {
        let spacing = ground.spacing;
        let side = (2.0 / (NEIGHBOURHOOD * spacing)).ceil() as i32;
        let mut cloud = Self { points: Vec::new(), spacing, side, cells: vec![Vec::new(); side.pow(3) as usize] };
        cloud.add(ground.point(seed.triangle, seed.weights.y.into(), seed.weights.z.into()));
        for &(triangle, [a, b, c]) in &ground.triangles {
            let axis = (b - a).cross(c - a).abs().max_position();
            let [a, b, c] = [a, b, c].map(|at| glam::DVec2::new(at[(axis + 1) % 3], at[(axis + 2) % 3]));
            let (step, shift) = (f64::from(spacing), LINE_OFFSET.as_dvec2());
            let low = (a.min(b).min(c).max(glam::DVec2::NEG_ONE) / step - shift).ceil().as_ivec2();
            let high = (a.max(b).max(c).min(glam::DVec2::ONE) / step - shift).floor().as_ivec2();
            for line in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| glam::IVec2::new(x, y))) {
                let (at, area) = ((line.as_dvec2() + shift) * step - a, (b - a).perp_dot(c - a));
                let (s, t) = (at.perp_dot(c - a) / area, (b - a).perp_dot(at) / area);
                if s >= 0.0 && t >= 0.0 && s + t <= 1.0 {
                    cloud.add(ground.point(triangle, s, t));
                }
            }
        }
        cloud
    }

    /// Adds a point, unless it is outside the sphere or too like one that is there already.
    fn add(&mut self, point: Point) {
        let mut crowded = false;
        self.for_near(point.at, 0.5 * self.spacing, |other| {
            crowded |= self.points[other].face.dot(point.face) > SAME_FACE
        });
        if self.points.is_empty() || !crowded && point.at.length() <= 1.0 {
            let cell = self.index(self.cell(point.at));
            self.cells[cell].push(self.points.len() as u32);
            self.points.push(point);
        }
    }

    /// The points that the surface leads to from this one.
    pub(super) fn neighbours(&self, index: usize) -> Vec<usize> {
        let own = self.points[index];
        let (u, v) = own.face.any_orthonormal_pair();
        let sector = |chord: Vec3| (chord.dot(u).atan2(chord.dot(v)) / TAU * 6.0 + 3.0) as usize % 6;
        let leads = |other: usize| other != index && self.points[other].face.dot(own.face) > SHARPEST_TURN;
        let (mut found, mut seen) = (Vec::with_capacity(16), [false; 6]);
        self.for_near(own.at, NEIGHBOURHOOD * self.spacing, |other| {
            if leads(other) {
                found.push(other);
                seen[sector(self.points[other].at - own.at)] = true;
            }
        });
        // Two neighbouring sectors without a point mean a gap. Each empty sector then takes the nearest point beyond it.
        if (0..6).any(|sector| !seen[sector] && !seen[(sector + 1) % 6]) {
            let mut nearest = [(f32::MAX, None); 6];
            self.for_near(own.at, WIDEST_GAP * self.spacing, |other| {
                let (chord, upward) =
                    (self.points[other].at - own.at, (own.face + self.points[other].face).normalize_or_zero());
                let (place, length) = (sector(chord), chord.length());
                if leads(other)
                    && !seen[place]
                    && length < nearest[place].0
                    && chord.dot(upward).abs() < MAX_ELEVATION * length
                {
                    nearest[place] = (length, Some(other));
                }
            });
            found.extend(nearest.into_iter().filter_map(|(_, other)| other));
        }
        found
    }

    fn cell(&self, at: Vec3) -> IVec3 {
        ((at + 1.0) / (NEIGHBOURHOOD * self.spacing)).as_ivec3().clamp(IVec3::ZERO, IVec3::splat(self.side - 1))
    }

    fn index(&self, cell: IVec3) -> usize {
        (cell.x + self.side * (cell.y + self.side * cell.z)) as usize
    }

    fn for_near(&self, at: Vec3, distance: f32, mut visit: impl FnMut(usize)) {
        let (low, high) = (self.cell(at - distance), self.cell(at + distance));
        for (y, z) in (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (y, z))) {
            let row = self.index(IVec3::new(low.x, y, z))..=self.index(IVec3::new(high.x, y, z));
            for other in self.cells[row].iter().flatten().map(|&other| other as usize) {
                if self.points[other].at.distance_squared(at) <= distance * distance {
                    visit(other);
                }
            }
        }
    }
}
