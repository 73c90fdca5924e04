//! Primitives that Draco has compressed.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use crate::scene::io::files::MAX_BYTES;
use crate::scene::io::mesh::limits::{MAX_TRIANGLES, MAX_VERTICES};

/// One primitive's triangles and attributes.
pub(super) struct Decoded(draco_core::Mesh);

impl Decoded {
    pub(super) fn new(bytes: &[u8]) -> Result<Self, String> {
        let limits = DecodeLimits::default()
            .with_max_faces(MAX_TRIANGLES as u64)
            .with_max_points(MAX_VERTICES as u64)
            .with_max_decoded_bytes(MAX_BYTES);
        let mut mesh = draco_core::Mesh::new();
        let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh);
        decoded.map_err(|error| format!("its Draco data cannot be decoded: {error}"))?;
        Ok(Self(mesh))
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.0.num_points()
    }

    /// Three for each triangle.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        self.0.faces().iter().flatten().map(|vertex| vertex.0 as usize)
    }

    pub(super) fn index_count(&self) -> usize {
        3 * self.0.num_faces()
    }

    /// How many numbers it holds, used or not.
    pub(super) fn number_count(&self) -> usize {
        let components =
            (0..self.0.num_attributes()).map(|index| usize::from(self.0.attribute(index).num_components()));
        self.index_count() + self.vertex_count().saturating_mul(components.sum())
    }

    /// The `N` components of an attribute for each vertex, one after another. Integers are not normalized.
    pub(super) fn attribute<const N: usize>(&self, id: u64) -> Result<Vec<f32>, String> {
        let found = id.try_into().ok().and_then(|id| self.0.attribute_by_unique_id(id));
        let found = found.filter(|attribute| usize::from(attribute.num_components()) == N);
        let attribute = found.ok_or_else(|| format!("its Draco data has no attribute {id} of {N} components"))?;
        Ok(attribute.read_f32s(self.vertex_count(), N))
    }
}
