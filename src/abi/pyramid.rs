//! The MIP levels of a layer of sprites (section 8 of the report), and the two passes that compute them.

use super::sprites::DIRECTION_BITS;
use super::store::Feature;

shared! {
    /// A cell has an average for each of the directions +x, +y, +z, -x, -y and -z that its surface faces.
    const SIDES: u32 = 6;
    /// A normal counts for a side if its component along that direction is above this.
    const MIN_ALONG_SIDE: f32 = 0.25;
    /// A leaf is sampled where a lattice of lines pierces the surface. This many lie along each of its sides.
    const SAMPLE_LATTICE: u32 = 2;
    /// The smallest cell that is made for a sprite, as a fraction of the sprite's width.
    const SMALLEST_CELL: f64 = 0.45;
    /// A cell that is more pixels wide than this is too blurred to be used.
    const MAX_CELL_PIXELS: f64 = 1.2;

    /// A cell's bucket and its fingerprint are two hashes of (x, y, z, level), each from a dot product with these
    /// factors. The bucket's then has an xorshift, a multiplication and a second xorshift. The fingerprint's is made odd.
    const BUCKET_FACTORS: [u32; 4] = [0x8da6_b343, 0xd816_3841, 0xcb1a_b31f, 0x9e37_79b1];
    const FINGERPRINT_FACTORS: [u32; 4] = [0x7feb_352d, 0x846c_a68b, 0x5bd1_e995, 0x27d4_eb2f];
    const HASH_SHIFTS: [u32; 2] = [15, 14];
    const HASH_MULTIPLIER: u32 = 0x2c1b_3c6d;

    /// A bucket of the hash table is two words: a fingerprint, which is 0 if it is empty, and one of these.
    bits CellAverages {
        /// One bit for each side that has an average.
        sides: u32 = SIDES,
        /// The index of the first one. The others follow it.
        first: u32 = u32::BITS - SIDES,
    }

    bits CellLevel {
        depth: u32 = 31,
        /// Whether it has children. If not, it has samples.
        is_node: bool = 1,
    }

    record CellRecord {
        /// A `CellAverages`.
        averages: u32,
        /// The range of its children, or of its samples.
        first: u32,
        count: u32,
        /// A `CellLevel`.
        level: u32,
    }

    bits SampleNormal {
        /// A packed direction.
        direction: u32 = 3 * DIRECTION_BITS,
        /// The axis that the lattice's line runs along.
        axis: u32 = 2,
    }

    record SampleRecord {
        position: [f32; 3],
        /// A `SampleNormal`.
        normal: u32,
    }

    /// The mean of a layer's result over the part of a cell's surface that faces one side. Only the device writes it.
    record AverageRecord {
        /// Half floats.
        color: [u16; 4],
        /// In units of the cell's face.
        area: f32,
        /// One over the width of the narrowest sprite that shows, or 0.
        inverse_width: f32,
    }

    /// The features for which a layer's averages need more than colour.
    const AVERAGE_MAP_FEATURES: u32 = Feature::MAPS.union(Feature::CONDITIONAL_VISIBILITY).bits();

    /// The rest of an average, in a layer that needs more than colour.
    record AverageMapsRecord {
        /// These three are half floats, as in ink.glsl. The last has the slopes' mean square in w.
        normal: [u16; 4],
        orm: [u16; 4],
        emission: [u16; 4],
        /// The average is valid for points that have a bit of this mask, and are no further away than this.
        mask: u32,
        distance: f32,
    }

    /// The `list` of a job whose cells follow each other in their pool.
    const EVERY_CELL: u32 = u32::MAX;

    /// Each step of the reduction averages the nodes of this many levels, which halves the barriers that it needs.
    const LEVELS_PER_REDUCTION: u32 = 2;

    /// A job of the pass that averages leaves, or of the one that averages nodes.
    record FilterJob {
        /// The block of the layer's header.
        layer: u32,
        count: u32,
        /// The address of the `CellRecord`s, in quads.
        cells: u32,
        /// The address of a list of cell indices, in words.
        list: u32,
        /// The first cell, if there is no list.
        first: u32,
        /// For leaves: the address of the `SampleRecord`s, in quads.
        samples: u32,
        /// For nodes: the coarser of the two levels.
        level: u32,
    }
}
