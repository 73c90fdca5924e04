//! A set of a mesh's parts, which a layer or a sprite keeps to.

shared! {
    /// A part is in the set if it is one of the `count` from `first` on, and has its bit.
    record PartSetRecord {
        first: u32,
        count: u32,
        /// How many quads after this record the bits start, with that of `first`. 0 if all of the parts are in the set.
        bits: i32,
        padding: u32,
    }
    const PARTS_PER_QUAD: u32 = 4 * u32::BITS;
}
