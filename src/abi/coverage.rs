//! The pass that measures how much of a surface each tag or colour covers.

shared! {
    /// Whether the classes are colours. Otherwise they are tags.
    specialization COVERAGE_BY_COLOR: bool = false, id 218;

    /// A point counts as covered from this opacity on.
    const COVERING_OPACITY: f32 = 0.5;
    const MAX_COVERAGE_CLASSES: u32 = 32;
    const MAX_COVERAGE_LAYERS: u32 = 8;
    /// There is a count for each class, and then one for the points that something else covers.
    const COVERAGE_COUNTS: u32 = MAX_COVERAGE_CLASSES + 1;

    /// The bindings of its own set.
    pub(crate) enum CoverageBinding {
        /// A quad for each class, with a tag in x or a colour. Then one for each point, with its position and its packed
        /// normal. Then the points' parts, if the mesh has several.
        Points = 0,
        Counts = 1,
    }

    /// Its push constants.
    block CoverageJob {
        /// Their indices, from the bottom one up.
        layers: [[u32; 4]; MAX_COVERAGE_LAYERS as usize / 4],
        layer_count: u32,
        class_count: u32,
        point_count: u32,
        has_parts: u32,
    }
}
