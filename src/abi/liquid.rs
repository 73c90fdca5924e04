//! The inputs and the state of a liquid's cellular automaton (1.4 of the chapter).

shared! {
    /// Amounts of liquid are depths in fixed point. This is a depth of 1.
    const LIQUID_UNIT: u32 = 1 << 16;
    /// A unit vector is stored as three signed bytes, in which this stands for 1.
    const LIQUID_DIRECTION_MAX: f32 = 127.0;
    /// The byte that stands for 1 in a cell's resistance to wetting, and in the inverse distance to a neighbour.
    const LIQUID_BYTE_UNIT: f32 = 64.0;
    const LIQUID_NEIGHBOURS: u32 = 8;

    /// One step. All addresses are in quads.
    record LiquidJob {
        count: u32,
        /// The address of the `LiquidCell`s.
        cells: u32,
        /// The address of the `LiquidState`s before the step, or 0 for a dry surface.
        old_states: u32,
        new_states: u32,
        /// The address of the `LiquidConstants`.
        constants: u32,
        /// The range of addresses of the `LiquidPour`s that are under way.
        first_pour: u32,
        pours_end: u32,
    }

    record LiquidCell {
        /// In units of the octree's cells.
        position: [f32; 3],
        /// In the fourth byte, the cell's resistance to wetting.
        normal: [i8; 4],
        /// Their indices. A slot that is not used has the cell's own.
        neighbours: [u32; LIQUID_NEIGHBOURS as usize],
        /// The direction to each, and in the fourth byte its inverse distance. Zero in a slot that is not used.
        links: [[i8; 4]; LIQUID_NEIGHBOURS as usize],
    }

    record LiquidPour {
        /// The centre and the radius, in units of the octree's cells.
        sphere: [f32; 4],
        /// Only surfaces that face this way are wetted. Zero for all.
        facing: [i8; 4],
        /// What each step adds at the centre.
        amount: u32,
        padding: [u32; 2],
    }

    record LiquidConstants {
        gravity: [i8; 4],
        /// These three are amounts.
        film: u32,
        tension: u32,
        evaporation: u32,
    }

    /// One cell after a step, or a sample of a MIP level. Only the device writes it.
    record LiquidState {
        amount: i32,
        /// The amount that a neighbour needs to run onto this cell while it is dry.
        barrier: i32,
        /// Half floats: the gradient of the visible height in xyz, and that height in w.
        surface: [u16; 4],
    }
}
