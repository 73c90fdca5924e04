//! Results on standard output, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use texsprite::{Error, Result};

/// Writes a result. A reader that has gone away, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{}", plain(text)) {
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
