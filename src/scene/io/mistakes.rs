//! Telling where a scene file is wrong, and what was probably meant.

use std::collections::HashMap;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::base::mistake::Step;
use crate::base::nearest::nearest_name;

/// A JSON value within a file.
pub(super) struct Part<'a, 'b> {
    pub(super) file: &'a str,
    /// A slice of `file`.
    pub(super) text: &'a str,
    /// The path to it, which is empty for the whole file.
    pub(super) place: &'b str,
}

impl<'a> Part<'a, '_> {
    pub(super) fn whole(file: &'a str) -> Self {
        Self { file, text: file, place: "" }
    }

    /// An error gives the line, the column and the path in the whole file.
    pub(super) fn parse<T: Deserialize<'a>>(&self) -> Result<T, String> {
        serde_json::from_str(self.text).map_err(|error| {
            // Tracking the path is slow, so it is left to a second pass. Text that is not JSON may be inside a value that
            // `T` takes whole, so it is looked for first.
            let not_json = if error.is_data() { None } else { self.path_of::<AnyValue>(&error) };
            let inner = not_json.or_else(|| self.path_of::<T>(&error)).unwrap_or_default();
            let dot = if self.place.is_empty() || inner.is_empty() { "" } else { "." };
            let path = format!("{}{dot}{inner}", self.place);

            let before = text_before(self.file, self.text);
            let line = before.matches('\n').count() + error.line();
            let indent = if error.line() == 1 { before.rsplit('\n').next().unwrap_or_default().len() } else { 0 };
            let column = indent + error.column();
            let cause = cause(self.text, &error);
            format!("line {line}, column {column}: {path}{}{cause}", if path.is_empty() { "" } else { ": " })
        })
    }

    /// The path at which reading a `T` fails, if it does so on the line of `error`.
    fn path_of<T: Deserialize<'a>>(&self, error: &serde_json::Error) -> Option<String> {
        let mut reader = serde_json::Deserializer::from_str(self.text);
        let tracked = serde_path_to_error::deserialize::<_, T>(&mut reader).err()?;
        // A path shows a step that is not known as "?", and no step at all as ".".
        let path = tracked.path().to_string().trim_end_matches('?').trim_end_matches('.').into();
        (tracked.inner().line() == error.line()).then_some(path)
    }
}

/// What `file` has before `part`, which is a slice of it.
fn text_before<'a>(file: &'a str, part: &str) -> &'a str {
    &file[..part.as_ptr().addr() - file.as_ptr().addr()]
}

/// Rewords the parser's complaint about `text`.
fn cause(text: &str, error: &serde_json::Error) -> String {
    let (line, column, message) = (error.line(), error.column(), error.to_string());
    let message = message.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&message);
    let rest = text.lines().nth(line.saturating_sub(1)).and_then(|own| own.get(column.saturating_sub(1)..));
    let starts = |words: &[&'static str]| words.iter().copied().find(|word| rest.unwrap_or_default().starts_with(word));
    match (starts(&["NaN", "Infinity"]), starts(&["'", "“", "”"])) {
        (Some(word), _) => format!("{word} is not a finite number"),
        (_, Some(_)) => "JSON needs straight double quotes".into(),
        _ if message == "invalid escape" => "a backslash must be doubled in JSON: in a path, write / instead".into(),
        _ => with_nearest(message).unwrap_or_else(|| message.into()),
    }
}

/// Rewords serde's complaint of an unknown key or name.
fn with_nearest(message: &str) -> Option<String> {
    let (kind, rest) = message.strip_prefix("unknown ")?.split_once(" `")?;
    let (wrong, known) = rest.rsplit_once("`, expected ")?;
    let known: Vec<&str> = known.split('`').skip(1).step_by(2).collect();
    let nearest = nearest_name(wrong, known.iter().copied())?;
    Some(match kind {
        "field" => format!("unknown key {wrong:?}: the nearest valid key is {nearest:?}"),
        _ => format!("unknown name {wrong:?}: the nearest is {nearest:?}, of {}", known.join(", ")),
    })
}

/// The line of the value at the end of `path`, or of the last one along it that the file has.
pub(super) fn line_of(text: &str, path: impl IntoIterator<Item = Step>) -> Option<usize> {
    let root: &RawValue = serde_json::from_str(text).ok()?;
    let values = path.into_iter().scan(root, |value, step| {
        *value = enter(value, &step)?;
        Some(*value)
    });
    Some(1 + text_before(text, values.last()?.get()).matches('\n').count())
}

fn enter<'a>(value: &'a RawValue, step: &Step) -> Option<&'a RawValue> {
    let key = match step {
        Step::Index(index) => return serde_json::from_str::<Vec<&RawValue>>(value.get()).ok()?.get(*index).copied(),
        Step::Key(key) => *key,
        Step::Name(name) => name,
    };
    serde_json::from_str::<HashMap<String, &RawValue>>(value.get()).ok()?.get(key).copied()
}

/// Reads any value and keeps nothing. Unlike [`de::IgnoredAny`], it enters each list and object, so a path can be tracked.
struct AnyValue;

impl<'de> Deserialize<'de> for AnyValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($value:ty)?)),+) => {
        $(fn $method<E: de::Error>(self $(, _: $value)?) -> Result<Self, E> { Ok(self) })+
    };
}

impl<'de> Visitor<'de> for AnyValue {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("any value")
    }

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        while entries.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        while entries.next_entry::<String, Self>()?.is_some() {}
        Ok(self)
    }
}
