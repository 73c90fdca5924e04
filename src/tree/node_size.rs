//! The number of cells in a node.

use crate::abi::tree::ADDRESS_BITS;
use crate::{Error, Result};

/// N, the number of cells along each side of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeSize {
    /// An octree: the deepest descent.
    Two = 2,
    /// The report's choice.
    #[default]
    Four = 4,
    /// The shallowest descent, and the most memory.
    Eight = 8,
}

impl NodeSize {
    /// N itself.
    pub fn side(self) -> u32 {
        self as u32
    }

    /// The depth at which cells are as small as coordinates allow: 2²⁴ to a side.
    pub fn max_depth(self) -> u32 {
        ADDRESS_BITS / self.bits()
    }

    pub(crate) fn bits(self) -> u32 {
        self.side().trailing_zeros()
    }

    pub(crate) fn cells(self) -> usize {
        1 << (3 * self.bits())
    }
}

impl TryFrom<u32> for NodeSize {
    type Error = Error;

    fn try_from(side: u32) -> Result<Self> {
        match side {
            2 => Ok(Self::Two),
            4 => Ok(Self::Four),
            8 => Ok(Self::Eight),
            _ => Err(Error::Invalid(format!("node_size is {side}: it must be 2, 4 or 8"))),
        }
    }
}
