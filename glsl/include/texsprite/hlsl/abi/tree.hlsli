// Generated from src/abi/tree.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_TREE
#define TEXSPRITE_ABI_TREE

// Bits in each integer coordinate: as many as a float holds exactly, and a multiple of 1, 2 and 3.
static const uint TEXSPRITE_ADDRESS_BITS = 24u;

// Set in a cell whose other bits are the first word of a child node, relative to the pool of nodes.
static const uint TEXSPRITE_CHILD = 0x80000000u;

// An empty cell that the surface does not touch. Any other empty cell is 0.
static const uint TEXSPRITE_OFF_SURFACE = 1u;

// A leaf stores its payload plus this. Smaller values are empty cells.
static const uint TEXSPRITE_FIRST_PAYLOAD = 2u;

#endif
