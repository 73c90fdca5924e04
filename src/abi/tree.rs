//! The cells of an N³-tree. A cell is one word: empty, a leaf's payload, or a pointer to a child node.

shared! {
    /// Bits in each integer coordinate: as many as a float holds exactly, and a multiple of 1, 2 and 3.
    const ADDRESS_BITS: u32 = 24;
    /// Set in a cell whose other bits are the first word of a child node, relative to the pool of nodes.
    const CHILD: u32 = 1 << 31;
    /// An empty cell that the surface does not touch. Any other empty cell is 0.
    const OFF_SURFACE: u32 = 1;
    /// A leaf stores its payload plus this. Smaller values are empty cells.
    const FIRST_PAYLOAD: u32 = 2;
}
