//! The pools of a layer of sprites on the device.

use crate::base::pool::pool_ids;

pool_ids! {
    /// A layer has those from `Cells` on only while its tree has MIP levels.
    enum SpritePool {
        Nodes = "nodes",
        Vectors = "leaf vectors",
        Records = "sprites",
        Movers = "animations",
        InPlaceAnimations = "animations",
        /// The optional records of animations.
        AnimationExtras = "animations",
        FlipbookFrames = "animations",
        Anchors = "anchors",
        Pose = "pose",
        DetailStarts = "details",
        Details = "details",
        Cells = "MIP cells",
        Lists = "MIP lists",
        Tiles = "MIP cells",
        TileParts = "MIP cells",
        Averages = "MIP values",
        AverageMaps = "MIP values",
        EditedLeaves = "MIP cells",
        EditedNodes = "MIP cells",
        AnimatedLeaves = "MIP cells",
        AnimatedNodes = "MIP cells",
    }
}
