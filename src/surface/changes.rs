//! Where a layer's look has changed.

use glam::Vec3;

use super::Bounds;

/// More boxes than this are merged into one, which bounds the memory of a layer that is edited and never drawn.
const MAX_BOXES: usize = 1024;

/// Boxes in the rest pose, outside which nothing has changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Changes(Vec<Bounds>);

impl Changes {
    pub(crate) const EVERYWHERE: Bounds = Bounds { min: Vec3::MIN, max: Vec3::MAX };

    pub(crate) fn add(&mut self, bounds: Bounds) {
        if self.0.len() == MAX_BOXES {
            self.0 = vec![Bounds::around(self.0.iter().flat_map(|own| [own.min, own.max]))];
        }
        if !self.0.last().is_some_and(|last| last.contains(bounds)) {
            self.0.push(bounds);
        }
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|&bounds| self.add(bounds));
    }

    pub(crate) fn boxes(&self) -> &[Bounds] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_boxes_stays_covered_in_bounded_memory() {
        let unit = |x: usize| Bounds { min: Vec3::X * x as f32, max: Vec3::X * x as f32 + 0.5 };
        let mut changes = Changes::default();
        (0..3000).for_each(|x| changes.add(unit(x)));
        assert!(changes.boxes().len() <= MAX_BOXES);
        assert!((0..3000).all(|x| changes.boxes().iter().any(|own| own.contains(unit(x)))));
    }
}
