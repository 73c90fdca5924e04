use std::fmt::Display;
use std::path::{Path, PathBuf};

use ash::vk;

/// The result of a texsprite call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A call that fails leaves its object as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is not allowed. The text names it and says why.
    #[error("{0}")]
    Invalid(String),
    /// No pattern goes by this name.
    #[error("there is no pattern {0:?}")]
    MissingPattern(String),
    /// The handle's object was removed, or belongs to something else.
    #[error("the handle is stale: its object was removed, or belongs elsewhere")]
    StaleHandle,
    /// The layer's policy is to refuse, and too many sprites would overlap.
    #[error(
        "more than {max_overlap} sprites would overlap near {near:?}, and the layer's overflow policy is to refuse"
    )]
    #[non_exhaustive]
    Crowded {
        /// The most that the layer allows.
        max_overlap: u32,
        /// A point in the crowded cell, in the rest pose.
        near: [f32; 3],
    },
    /// A limit of the device or of texsprite would be passed. The text gives both numbers.
    #[error("{0}")]
    Limit(String),
    /// A file could not be read, understood or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file at fault.
        path: PathBuf,
        /// The place in it, where there is one, and what is wrong.
        cause: String,
    },
    /// Vulkan is missing, or a call to it failed.
    #[error("{message}")]
    #[non_exhaustive]
    Vulkan {
        /// What could not be done, and why.
        message: String,
        /// What the call returned. An allocator's refusal is `ERROR_OUT_OF_DEVICE_MEMORY`.
        code: Option<vk::Result>,
    },
    /// The validation layers reported something, or memory leaked.
    #[error("Vulkan validation failed:\n{}", .0.join("\n"))]
    Validation(Vec<String>),
}

impl Error {
    /// An error that blames the file at `path`.
    pub fn file(path: &Path, cause: impl Display) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }

    /// A failure that Vulkan has no code for.
    #[doc(hidden)]
    pub fn vulkan(message: String) -> Self {
        Self::Vulkan { message, code: None }
    }

    /// `action` completes "cannot …".
    #[doc(hidden)]
    pub fn failed(action: &str, code: vk::Result) -> Self {
        let cause = match code {
            vk::Result::ERROR_DEVICE_LOST => {
                "the device was lost, as when its driver resets it or a frame takes too long"
            }
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => "the device is out of memory, so try a smaller picture or scene",
            vk::Result::ERROR_OUT_OF_HOST_MEMORY => "the computer is out of memory, so try a smaller picture or scene",
            _ => "Vulkan reports a failure",
        };
        Self::Vulkan { message: format!("cannot {action}: {cause} ({code:?})"), code: Some(code) }
    }

    /// Whether the device can go on with other work.
    #[doc(hidden)]
    pub fn spares_device(&self) -> bool {
        match self {
            Self::Vulkan { code, .. } => *code == Some(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
            other => !matches!(other, Self::Validation(_)),
        }
    }

    /// Says which part of a larger input an invalid value belongs to.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Invalid(text) => Self::Invalid(format!("{place}: {text}")),
            other => other,
        }
    }
}

/// Returns [`Error::Invalid`] with a formatted message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err($crate::Error::Invalid(format!($($message)+)).into()),
        }
    };
}
pub(crate) use ensure;
