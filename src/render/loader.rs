//! Finding the Vulkan loader, and what to tell a user who has none.

use std::env;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// How to get a driver on a system, which is named as in [`env::consts::OS`].
fn driver_advice(system: &str) -> &'static str {
    match system {
        "windows" => "Install the driver from your GPU's maker, which has Vulkan in it",
        "macos" => "Install the Vulkan SDK, or Homebrew's packages vulkan-loader and molten-vk",
        _ => "Install your GPU's Vulkan driver, or a software one (Debian, Ubuntu: libvulkan1 and mesa-vulkan-drivers)",
    }
}

/// `what` completes "there is no Vulkan driver".
pub(super) fn no_driver(what: std::fmt::Arguments<'_>) -> Error {
    Error::vulkan(format!("there is no Vulkan driver {what}. {}", driver_advice(env::consts::OS)))
}

pub(super) fn no_validation_layer() -> Error {
    let advice = match env::consts::OS {
        "windows" => "it is in the Vulkan SDK",
        "macos" => "the Vulkan SDK, or Homebrew: vulkan-validationlayers",
        _ => "Debian, Ubuntu: vulkan-validationlayers",
    };
    Error::vulkan(format!("validation is asked for, but its layer is not installed ({advice})"))
}

/// The libraries to try on macOS, whose own search does not look where Vulkan is installed. MoltenVK alone comes last, since
/// it has no layers.
fn macos_libraries(program: Option<&Path>, sdk: Option<&Path>, home: Option<&Path>) -> Vec<PathBuf> {
    let bundled = program.into_iter().flat_map(|path| [path.with_file_name(""), path.with_file_name("../Frameworks")]);
    let packaged = ["/usr/local/lib", "/opt/homebrew/lib", "/opt/local/lib"].map(PathBuf::from);
    // The SDK's installer makes a folder for each version. Without its script, no variable names one.
    let versions = home.and_then(|home| home.join("VulkanSDK").read_dir().ok()).into_iter().flatten().flatten();
    let mut versions: Vec<PathBuf> = versions.map(|entry| entry.path()).collect();
    versions.sort_by_key(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        std::cmp::Reverse(name.split('.').map(|number| number.parse().ok()).collect::<Vec<Option<u32>>>())
    });
    let installed = versions.iter().map(|version| version.join("macOS/lib"));
    let folders: Vec<PathBuf> =
        bundled.chain(sdk.map(|sdk| sdk.join("lib"))).chain(packaged).chain(installed).collect();
    let in_each = |name: &'static str| folders.iter().map(move |folder| folder.join(name));
    ["libvulkan.1.dylib", "libMoltenVK.dylib"].into_iter().flat_map(in_each).collect()
}

/// Opens the system's Vulkan loader, as [`ash::Entry::load`] does. On macOS it also looks beside the program, in its
/// bundle, in the Vulkan SDK, and where Homebrew and MacPorts install it.
///
/// # Safety
/// As for [`ash::Entry::load`]: no Vulkan function may be called once the result and its clones are dropped.
pub unsafe fn load_vulkan() -> Result<ash::Entry> {
    // SAFETY: as the caller promises.
    unsafe { ash::Entry::load() }.or_else(|error| {
        let mut others = Vec::new();
        if cfg!(target_os = "macos") {
            let (program, sdk) = (env::current_exe().ok(), env::var_os("VULKAN_SDK").map(PathBuf::from));
            others = macos_libraries(program.as_deref(), sdk.as_deref(), env::home_dir().as_deref());
        }
        // SAFETY: as above.
        let found = others.into_iter().find_map(|path| unsafe { ash::Entry::load_from(path) }.ok());
        found.ok_or_else(|| no_driver(format_args!("({error})")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macos_is_searched_from_the_bundle_to_the_newest_sdk_and_for_the_loader_first() {
        let home = tempfile::tempdir().unwrap();
        for version in ["1.3.99.0", "1.3.296.0"] {
            std::fs::create_dir_all(home.path().join("VulkanSDK").join(version)).unwrap();
        }
        let found = macos_libraries(Some(Path::new("/A.app/MacOS/a")), Some(Path::new("/sdk")), Some(home.path()));
        let folders = [
            "/A.app/MacOS",
            "/A.app/MacOS/../Frameworks",
            "/sdk/lib",
            "/usr/local/lib",
            "/opt/homebrew/lib",
            "/opt/local/lib",
        ];
        let sdks = ["1.3.296.0", "1.3.99.0"].map(|version| home.path().join(format!("VulkanSDK/{version}/macOS/lib")));
        let loaders = folders.map(PathBuf::from).into_iter().chain(sdks).map(|folder| folder.join("libvulkan.1.dylib"));
        assert_eq!(found[..8], Vec::from_iter(loaders));
        assert_eq!(found[8], Path::new("/A.app/MacOS/libMoltenVK.dylib"));
    }

    #[test]
    fn only_linux_is_told_of_debians_packages() {
        assert_eq!(
            ["linux", "windows", "macos"].map(|system| driver_advice(system).contains("Debian")),
            [true, false, false]
        );
    }
}
