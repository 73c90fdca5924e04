//! Results on standard output, messages on standard error, and where files may be written.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use texsprite::scene::{replace_file, write_atomically};
use texsprite::{Error, Result};

/// Writes a result. A reader that has gone away, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    print_whole((plain(text) + "\n").as_bytes())
}

/// Likewise, for text of our own.
pub fn print_whole(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::file(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value).map_err(|error| Error::Invalid(error.to_string()))?)
}

/// Writes a message, such as a `note` or an `error`.
pub fn tell(kind: &str, message: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{kind}: {}", plain(message));
}

/// Does some work with a bar on standard error, if that is a terminal and the work reports a share.
pub fn with_progress<T>(work: impl FnOnce(&(dyn Fn(f32) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{wide_bar} preparing patches, {percent}%");
    let bar = ProgressBar::new(100).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    let done = work(&|share| bar.set_position((100.0 * share) as u64));
    bar.finish_and_clear();
    done
}

/// Likewise, for work whose stages the library reports.
pub fn with_stages<T>(work: impl FnOnce() -> T) -> T {
    let style = ProgressStyle::with_template("{wide_bar} {msg}, {percent}%");
    let bar = ProgressBar::new(100).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    let shown = bar.clone();
    let show = move |stage: &str, fraction: f32| {
        shown.set_message(stage.to_owned());
        shown.set_position((100.0 * fraction) as u64);
    };
    let done = texsprite::with_progress(show, work);
    bar.finish_and_clear();
    done
}

/// Names from users' files must not steer the terminal.
fn plain(text: impl Display) -> String {
    text.to_string().replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

/// A size in decimal units, as the report's tables have it.
pub fn bytes(count: u64) -> String {
    match count {
        0..1_000 => format!("{count} B"),
        1_000..1_000_000 => format!("{:.1} kB", count as f64 / 1e3),
        _ => format!("{:.1} MB", count as f64 / 1e6),
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Refuses, before any work, an output that cannot be written or that would replace one of the inputs.
pub fn check_output<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if output.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir()) {
        return Err(Error::file(output, "cannot write it: its folder does not exist"));
    }
    if output.is_dir() {
        return Err(Error::file(output, "cannot write it: it is a folder"));
    }
    // A pipe or a device is written directly. A file is made beside the one that it replaces, which a link may lead to.
    if output.is_file() || !output.exists() {
        let folder = output.canonicalize().unwrap_or_else(|_| output.to_owned()).with_file_name(".");
        try_to_write_in(&folder).map_err(|error| Error::file(output, format_args!("cannot write it: {error}")))?;
    }
    check_is_no_input(output, inputs)
}

/// Refuses, before any work, a folder for outputs that cannot be made or written in. It makes nothing that stays.
pub fn check_output_folder(folder: &Path) -> Result<()> {
    let existing = folder.ancestors().find(|own| own.exists()).unwrap_or(Path::new("."));
    let what = if existing == folder { "write in" } else { "make" };
    try_to_write_in(existing).map_err(|error| Error::file(folder, format_args!("cannot {what} the folder: {error}")))
}

/// Only an attempt tells: permissions, a read-only disk and a special file system can each refuse.
fn try_to_write_in(folder: &Path) -> io::Result<()> {
    tempfile::Builder::new().prefix(".texsprite-").make_in(folder, |name| std::fs::File::create_new(name)).map(drop)
}

pub fn check_is_no_input<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::file(output, "it is an input of this command, so it is not overwritten"));
    }
    Ok(())
}

/// Writes files of one folder that are of use only together. None replaces an old one until all are whole.
pub fn write_together(paths: &[&Path], mut write: impl FnMut(usize, &Path) -> Result<()>) -> Result<()> {
    let [first, _, ..] = paths else { return paths.iter().try_for_each(|path| write(0, path)) };
    if let Some(path) = paths.iter().find(|path| path.exists() && !path.is_file()) {
        return Err(Error::file(path, "cannot write it: it is not a file"));
    }
    let cannot = |path: &Path, error: io::Error| Error::file(path, format_args!("cannot write it: {error}"));
    let folder = first.with_file_name(".");
    let aside =
        tempfile::Builder::new().prefix(".texsprite-").tempdir_in(folder).map_err(|error| cannot(first, error))?;
    let draft = |number: usize| aside.path().join(number.to_string());
    for (number, path) in paths.iter().enumerate() {
        write(number, &draft(number)).map_err(|error| match error {
            Error::File { path: own, cause, .. } if own == draft(number) => Error::file(path, cause),
            other => other,
        })?;
    }
    for (number, path) in paths.iter().enumerate() {
        let draft = draft(number);
        let placed = match std::fs::symlink_metadata(path) {
            // It may lead to another disk.
            Ok(old) if old.is_symlink() => {
                write_atomically(path, |out| io::copy(&mut std::fs::File::open(draft)?, out).map(drop))?;
                continue;
            }
            Ok(old) => std::fs::set_permissions(&draft, old.permissions()),
            Err(_) => Ok(()),
        };
        placed.and_then(|()| replace_file(&draft, path)).map_err(|error| cannot(path, error))?;
    }
    Ok(())
}

/// One for each layer whose MIP levels did not fit their budget.
pub fn coarse_layer_warnings(scene: &texsprite::scene::Scene) -> impl Iterator<Item = String> {
    scene.layers.iter().enumerate().filter_map(|(number, layer)| {
        let stats = layer.as_sprites().ok().map(|layer| layer.stats()).filter(|stats| stats.filter_is_coarse)?;
        let kept = bytes(stats.filter_bytes as u64);
        Some(format!("layers[{number}] keeps only {kept} of its MIP levels within their budget, so its sprites may flicker from afar"))
    })
}

/// What a user should know of the surface cache after a frame that asked for it.
pub fn cache_warnings(scene: &texsprite::scene::Scene, stats: Option<texsprite::gpu::CacheStats>) -> Vec<String> {
    let (mut warnings, stats) = (Vec::new(), stats.unwrap_or_default());
    if scene.slicing.is_some() {
        warnings.push("a volume has no surface to cache, so it is looked up live".to_owned());
    } else if let Some(first) = scene.layers.iter().position(|layer| !layer.is_cacheable()) {
        warnings.push(format!(
            "layers[{first}] moves or depends on the viewer, so it and those above it are looked up live"
        ));
    }
    if stats.bias > 0.0 {
        let texels = stats.bias.exp2();
        warnings.push(format!(
            "the view needs more than the cache's {} tiles, so its texels are {texels:.2} times as wide",
            stats.capacity
        ));
    }
    if stats.crowded_cells > 0 {
        let cells = stats.crowded_cells;
        warnings
            .push(format!("{cells} of the cache's cells have too many sheets of surface to keep all of them apart"));
    }
    warnings
}
