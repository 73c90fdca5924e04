//! A run of a mesh's vertices that one node holds, and where its morph targets and its skin put them.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec3};

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Primitive {
    pub(in crate::scene) node: usize,
    /// In the node's own space.
    pub(in crate::scene) positions: Vec<Vec3>,
    /// Likewise. Empty if it is shaded flat.
    pub(in crate::scene) normals: Vec<Vec3>,
    /// For each morph target, how far it moves each vertex. Empty if it moves none.
    pub(in crate::scene) targets: Vec<Vec<Vec3>>,
    /// And what it adds to each normal.
    pub(in crate::scene) target_normals: Vec<Vec<Vec3>>,
    /// Each joint's node and inverse bind matrix. Empty without a skin.
    pub(in crate::scene) joints: Vec<(usize, DMat4)>,
    /// Sets of four joints and weights for each vertex.
    pub(in crate::scene) influences: Vec<Vec<[(u16, f32); 4]>>,
}

/// A primitive in one pose.
pub(in crate::scene) struct Posed<'a> {
    primitive: &'a Primitive,
    /// The morph targets that change anything, with their weights.
    morphs: Vec<(usize, f32)>,
    node_transform: DMat4,
    joints: Vec<DMat4>,
}

impl Primitive {
    /// `weights` are those of its morph targets, and `world` has each node's transform.
    pub(in crate::scene) fn posed(&self, weights: &[f32], world: &[DMat4]) -> Posed<'_> {
        let joints = self.joints.iter().map(|&(node, inverse_bind)| world[node] * inverse_bind).collect();
        let has_data = |target: usize| {
            [&self.targets, &self.target_normals]
                .iter()
                .any(|lists| lists.get(target).is_some_and(|list| !list.is_empty()))
        };
        let morphs = weights.iter().copied().enumerate().filter(|&(target, weight)| weight != 0.0 && has_data(target));
        Posed { primitive: self, morphs: morphs.collect(), node_transform: world[self.node], joints }
    }
}

impl Posed<'_> {
    pub(in crate::scene) fn position(&self, vertex: usize) -> DVec3 {
        let morphed = self.morphed(self.primitive.positions[vertex], &self.primitive.targets, vertex);
        let pull = |(joint, weight): (&DMat4, f64)| joint.transform_point3(morphed).extend(1.0) * weight;
        let skinned: DVec4 = self.pulls(vertex).map(pull).sum();
        // A skinned vertex ignores its own node's transform.
        if skinned.w > 0.0 { skinned.truncate() / skinned.w } else { self.node_transform.transform_point3(morphed) }
    }

    /// A unit vector, or zero if the vertex has none.
    pub(in crate::scene) fn normal(&self, vertex: usize) -> Vec3 {
        let Some(&normal) = self.primitive.normals.get(vertex) else { return Vec3::ZERO };
        let morphed = self.morphed(normal, &self.primitive.target_normals, vertex);
        (self.linear_map(vertex).inverse().transpose() * morphed).normalize_or_zero().as_vec3()
    }

    /// What turns and scales the directions at a vertex, but for a positive factor.
    pub(in crate::scene) fn linear_map(&self, vertex: usize) -> DMat3 {
        let pulls = self.pulls(vertex).map(|(joint, weight)| DMat3::from_mat4(*joint) * weight);
        pulls.reduce(|sum, pull| sum + pull).unwrap_or(DMat3::from_mat4(self.node_transform))
    }

    /// Whether the pose turns it inside out, so that the fronts of its triangles are wound clockwise. Under a skin, most
    /// of its vertices decide.
    pub(in crate::scene) fn is_mirrored(&self) -> bool {
        if self.primitive.influences.is_empty() {
            return self.node_transform.determinant() < 0.0;
        }
        let count = self.primitive.positions.len();
        self.joints.iter().any(|joint| joint.determinant() < 0.0)
            && 2 * (0..count).filter(|&vertex| self.linear_map(vertex).determinant() < 0.0).count() > count
    }

    fn morphed(&self, base: Vec3, targets: &[Vec<Vec3>], vertex: usize) -> DVec3 {
        let moves =
            self.morphs.iter().filter_map(|&(target, weight)| Some(*targets.get(target)?.get(vertex)? * weight));
        (base + moves.sum::<Vec3>()).as_dvec3()
    }

    fn pulls(&self, vertex: usize) -> impl Iterator<Item = (&DMat4, f64)> {
        let pulls = self.primitive.influences.iter().flat_map(move |set| set[vertex]).filter(|pull| pull.1 != 0.0);
        pulls.map(|(joint, weight)| (&self.joints[usize::from(joint)], f64::from(weight)))
    }
}
