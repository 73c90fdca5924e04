//! Errors of the window's own Vulkan calls.

use egui_ash_renderer::RendererError;
use texsprite::Error;

/// Turns a result of Vulkan's or of the panel's renderer into ours. `action` completes "cannot …".
pub fn cannot<E: Into<RendererError>>(action: &str) -> impl FnOnce(E) -> Error {
    move |cause| match cause.into() {
        RendererError::Vulkan(code) => Error::failed(action, code),
        other => Error::vulkan(format!("cannot {action}: {other}")),
    }
}
