//! A small Vulkan renderer. Of texsprite it needs a descriptor set, the constants of its fragment shader and one buffer.

mod gpu;
mod memory;
mod pipeline;
mod renderer;
mod screen;
mod swapchain;
mod textures;

pub use gpu::{Frame, Gpu};
pub use renderer::{Renderer, SPARK_GROUPS};
pub use screen::SCREEN_SIZE;
pub use textures::{BADGE, BADGE_BLOCKS, BADGE_LEVELS, BADGE_SIZE, SCREEN};
