//! The pools of a layer of sprites on the device.

use crate::base::pool::pool_ids;

pool_ids! {
    /// A layer has those from `Cells` on only while its tree has MIP levels.
    enum SpritePool {
        Nodes = "nodes",
        Vectors = "leaf vectors",
        Records = "sprites",
        Animations = "animations",
        /// The optional records of animations.
        AnimationExtras = "animations",
        FlipbookFrames = "animations",
        Anchors = "anchors",
        Pose = "pose",
        DetailStarts = "details",
        Details = "details",
        Cells = "MIP cells",
        Samples = "MIP samples",
        Averages = "MIP values",
        AverageMaps = "MIP values",
        Buckets = "MIP cells",
        EditedCells = "MIP cells",
        AnimatedCells = "MIP cells",
    }
}
