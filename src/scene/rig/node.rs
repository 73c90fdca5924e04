//! A node of a rig's hierarchy.

use glam::{DMat4, Quat, Vec3};

#[derive(Clone, Debug)]
pub(in crate::scene) struct Node {
    pub(in crate::scene) name: Option<String>,
    pub(in crate::scene) parent: Option<usize>,
    /// A node that is given as a matrix cannot be animated.
    pub(in crate::scene) matrix: Option<DMat4>,
    pub(in crate::scene) translation: Vec3,
    pub(in crate::scene) rotation: Quat,
    pub(in crate::scene) scale: Vec3,
    pub(in crate::scene) weights: Vec<f32>,
}

impl Node {
    /// A root, in place.
    pub(in crate::scene) const PLAIN: Self = Self {
        name: None,
        parent: None,
        matrix: None,
        translation: Vec3::ZERO,
        rotation: Quat::IDENTITY,
        scale: Vec3::ONE,
        weights: Vec::new(),
    };
}
