//! The pools of an octree on the device.

use crate::base::pool::pool_ids;

pool_ids! {
    /// A colour octree has the first six, and a liquid has all.
    enum OctreePool {
        Nodes = "nodes",
        NodeBricks = "nodes",
        Bricks = "bricks",
        Jumps = "jump table",
        /// Each part's tree.
        PartTrees = "jump table",
        /// The nodes that the next update averages.
        WorkList = "work list",
        Cells = "cells",
        /// The liquid's constants, and then its pours.
        Pours = "pours",
        EvenStates = "densities",
        OddStates = "densities",
    }
}

impl OctreePool {
    /// The pool that holds a liquid's state after so many steps.
    pub(crate) fn states_after(steps: u32) -> Self {
        if steps.is_multiple_of(2) { Self::EvenStates } else { Self::OddStates }
    }
}
