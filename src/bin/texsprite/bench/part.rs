//! The parts that a benchmark can be asked for.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The report's Tables 1 and 2: its six scenes, unlit
    Report,
    /// The same, lit
    Lit,
    /// Its Figure 6: the deepest cells that a lookup tells apart
    Depths,
    /// Its octree at 1600×1200, its 2048² atlas, and its snake
    Examples,
    /// The patch paper's Table 1 and scene
    Patches,
    /// From 100 to 1,000,000 sprites
    Sprites,
    /// How many times the sprites cover the mesh
    Overlap,
    /// The tree's N
    NodeSize,
    /// The tree's O_max
    MaxOverlap,
    /// The picture's size
    Resolution,
    /// The camera's distance
    Distance,
    /// A game's impacts, characters and terrain, with MIP levels and without
    Game,
    /// The surface cache, with up to 10,000,000 sprites. It needs 15 GB of memory, and runs only when asked for
    Cache,
}
