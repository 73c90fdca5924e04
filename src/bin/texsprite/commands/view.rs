use std::path::PathBuf;

use texsprite::{Error, Result};

use super::DeviceArgs;
use crate::editor::{Editor, Opening, Recovery, is_image};
use crate::{demos, viewer};

#[derive(clap::Args)]
pub struct Args {
    /// A scene file, a mesh, builtin:MESH, or the name of a built-in scene [default: gears]; and any images for the palette
    #[arg(value_name = "SCENE|MESH|IMAGE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let (images, others): (Vec<PathBuf>, Vec<PathBuf>) = args.files.iter().cloned().partition(|path| is_image(path));
    let opening = match others.as_slice() {
        [] => Opening::Demo("gears"),
        [path] if path.exists() || path.to_string_lossy().starts_with("builtin:") => Opening::File(path.clone()),
        [path] => demos::names().find(|name| path.as_os_str() == *name).map(Opening::Demo).ok_or_else(|| {
            let names = demos::names().collect::<Vec<_>>().join(", ");
            Error::file(path, format_args!("there is no such file, and the built-in scenes are {names}"))
        })?,
        [_, second, ..] => return Err(Error::file(second, "the editor opens one scene or mesh at a time")),
    };
    viewer::run(args.device.options(), |capacity| {
        let mut editor = Editor::new(args.device.options(), capacity, Recovery::new(Recovery::usual_folder()))?;
        editor.open(opening.clone());
        editor.add_images(images.clone());
        Ok(editor)
    })
}
