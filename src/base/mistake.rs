//! An error together with the path to the value at fault, from which a scene file's reader finds the line.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::error::Error;

/// One step into nested data.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// A field of a struct.
    Key(&'static str),
    /// An entry of a list.
    Index(usize),
    /// An entry of a map, under a name that the user chose.
    #[cfg_attr(not(feature = "io"), expect(dead_code, reason = "only scene files have such maps"))]
    Name(String),
}

/// `?` turns an [`Error`] into a mistake with an empty path, and a mistake back into an error.
#[derive(Debug)]
pub(crate) struct Mistake {
    error: Error,
    /// The way to the object that is wrong. It is shown before the error's message.
    place: Vec<Step>,
    /// The field of that object which is wrong, with dots between nested fields. The message itself names it.
    #[cfg_attr(not(feature = "io"), expect(dead_code, reason = "only scene files have lines"))]
    key: Option<String>,
}

impl Mistake {
    /// The whole path, from the outside in.
    #[cfg(feature = "io")]
    pub(crate) fn path(&self) -> impl Iterator<Item = Step> {
        let keys = self.key.iter().flat_map(|key| key.split('.'));
        self.place.iter().cloned().chain(keys.map(|key| Step::Name(key.into())))
    }

    /// `message` names the field `key`, and says what is wrong with it.
    #[cold]
    pub(crate) fn about(key: impl Display, message: String) -> Self {
        Self { error: Error::Invalid(message), place: Vec::new(), key: Some(key.to_string()) }
    }
}

impl Display for Mistake {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, step) in self.place.iter().enumerate() {
            match step {
                Step::Key(key) if number == 0 => write!(out, "{key}"),
                Step::Key(key) => write!(out, ".{key}"),
                Step::Index(index) => write!(out, "[{index}]"),
                Step::Name(name) => write!(out, "[{name:?}]"),
            }?;
        }
        write!(out, "{}{}", if self.place.is_empty() { "" } else { ": " }, self.error)
    }
}

impl From<Error> for Mistake {
    fn from(error: Error) -> Self {
        Self { error, place: Vec::new(), key: None }
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        match mistake.error {
            Self::Invalid(_) => Self::Invalid(mistake.to_string()),
            other => other,
        }
    }
}

/// Says where a failure happened, from the inside out.
pub(crate) trait Locate<T>: Sized {
    /// It happened inside `step`.
    fn inside(self, step: Step) -> Result<T, Mistake>;

    /// It is about the field `key`, which its message names already.
    #[cfg(feature = "io")]
    fn about(self, key: &str) -> Result<T, Mistake>;

    /// It happened inside the field `key`.
    fn at(self, key: &'static str) -> Result<T, Mistake> {
        self.inside(Step::Key(key))
    }

    /// It happened inside an entry of the list `key`.
    fn at_entry(self, key: &'static str, index: usize) -> Result<T, Mistake> {
        self.inside(Step::Index(index)).at(key)
    }
}

impl<T, E: Into<Mistake>> Locate<T> for Result<T, E> {
    fn inside(self, step: Step) -> Result<T, Mistake> {
        self.map_err(|error| {
            let mut mistake: Mistake = error.into();
            mistake.place.insert(0, step);
            mistake
        })
    }

    #[cfg(feature = "io")]
    fn about(self, key: &str) -> Result<T, Mistake> {
        self.map_err(|error| Mistake { key: Some(key.into()), ..error.into() })
    }
}

/// Unless the condition holds, returns a mistake about the field `key`. Its message is the key, then the formatted text.
macro_rules! require {
    ($condition:expr, $key:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => {
                let message = format!("{} {}", $key, format_args!($($message)+));
                return Err($crate::base::mistake::Mistake::about($key, message).into());
            }
        }
    };
}
pub(crate) use require;

/// Checks that the field or parameter `key` is in its range.
pub(crate) fn within<T: PartialOrd + Display>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Mistake> {
    require!(range.contains(&value), key, "is {value}: it must be from {} to {}", range.start(), range.end());
    Ok(())
}
