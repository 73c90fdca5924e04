//! Values over a box of texels, which are zero outside it.

use std::ops::{Add, Mul};

use glam::IVec2;

/// The texels of a box, row after row.
pub(super) fn places(low: IVec2, size: IVec2) -> impl Iterator<Item = IVec2> + Clone {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| low + IVec2::new(x, y)))
}

#[derive(Clone)]
pub(super) struct Field<T> {
    pub(super) low: IVec2,
    pub(super) size: IVec2,
    pub(super) values: Vec<T>,
}

impl<T: Copy + Default + Add<Output = T> + Mul<f32, Output = T>> Field<T> {
    pub(super) fn from_fn(low: IVec2, size: IVec2, value: impl FnMut(IVec2) -> T) -> Self {
        Self { low, size, values: places(low, size).map(value).collect() }
    }

    pub(super) fn get(&self, at: IVec2) -> T {
        let at = at - self.low;
        let inside = at.as_uvec2().cmplt(self.size.as_uvec2()).all();
        if inside { self.values[(at.x + at.y * self.size.x) as usize] } else { T::default() }
    }

    /// The next MIP level, by the mean of four.
    pub(super) fn halved(&self) -> Self {
        let (low, last) = (self.low >> 1, (self.low + self.size - 1) >> 1);
        Self::from_fn(low, last - low + 1, |at| {
            let [a, b, c, d] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| self.get(2 * at + step));
            (a + b + c + d) * 0.25
        })
    }

    /// The mean over `radius` texels to both sides along an axis, in the same box.
    pub(super) fn blurred(&self, axis: IVec2, radius: i32) -> Self {
        let sum = |at: IVec2| (-radius..=radius).fold(T::default(), |sum, step| sum + self.get(at + axis * step));
        Self::from_fn(self.low, self.size, |at| sum(at) * (1.0 / (2 * radius + 1) as f32))
    }
}
