//! Telling where a scene file is wrong, and what was probably meant.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::format::SceneJson;

/// Puts the line and the path before the parser's complaint about `text`.
pub(super) fn explain(text: &str, error: &serde_json::Error) -> String {
    // Tracking the path is slow, so it is left to a second pass.
    let tracked = serde_path_to_error::deserialize::<_, SceneJson>(&mut serde_json::Deserializer::from_str(text));
    let path = tracked.err().map(|error| error.path().to_string()).filter(|path| path != "." && path != "?");
    let place = path.map_or(String::new(), |path| format!("{}: ", path.trim_end_matches(".?")));

    let (line, column, message) = (error.line(), error.column(), error.to_string());
    let message = message.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&message);
    let rest = text.lines().nth(line.saturating_sub(1)).and_then(|own| own.get(column.saturating_sub(1)..));
    let starts = |words: &[&'static str]| words.iter().copied().find(|word| rest.unwrap_or_default().starts_with(word));
    let cause = match (starts(&["NaN", "Infinity"]), starts(&["//", "/*", "#"]), starts(&["'", "“", "”"])) {
        (Some(word), ..) => format!("{word} is not a finite number"),
        (_, Some(_), _) => "JSON has no comments".into(),
        (.., Some(_)) => "JSON needs straight double quotes".into(),
        _ if message == "invalid escape" => "a backslash must be doubled in JSON: in a path, write / instead".into(),
        _ => with_nearest(message).unwrap_or_else(|| message.into()),
    };
    format!("line {line}, column {column}: {place}{cause}")
}

/// Rewords serde's complaint of an unknown key or name.
fn with_nearest(message: &str) -> Option<String> {
    let (kind, rest) = message.strip_prefix("unknown ")?.split_once(" `")?;
    let (wrong, known) = rest.rsplit_once("`, expected ")?;
    let known: Vec<&str> = known.split('`').skip(1).step_by(2).collect();
    let start: String = wrong.chars().take(64).flat_map(char::to_lowercase).collect();
    // The first forgives slips of the fingers, and the second a word that is cut short.
    let likeness = |key: &str| strsim::normalized_damerau_levenshtein(&start, key) + strsim::jaro_winkler(&start, key);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    Some(match kind {
        "field" => format!("unknown key {wrong:?}: the nearest valid key is {nearest:?}"),
        _ => format!("unknown name {wrong:?}: the nearest is {nearest:?}, of {}", known.join(", ")),
    })
}

/// The line of what a message such as `layers[0].sprites[3]: tint is …` is about. The file is entered at each key and
/// index that the message names, in its order.
pub(super) fn line_of(text: &str, message: &str) -> Option<usize> {
    let (mut value, mut rest): (&RawValue, &str) = (serde_json::from_str(text).ok()?, message);
    let mut found = None;
    while let Some((inner, later)) = enter(value, rest) {
        (value, rest, found) = (inner, later, Some(inner));
    }
    let offset = found?.get().as_ptr().addr() - text.as_ptr().addr();
    Some(1 + text[..offset].matches('\n').count())
}

/// The entry of a list or an object that a message names first, and what the message says after that.
fn enter<'a, 'b>(value: &'a RawValue, message: &'b str) -> Option<(&'a RawValue, &'b str)> {
    if let Ok(entries) = serde_json::from_str::<Vec<&RawValue>>(value.get()) {
        let (index, rest) = message.strip_prefix('[')?.split_once(']')?;
        return Some((entries.get(index.parse::<usize>().ok()?)?, rest));
    }
    let entries: HashMap<String, &RawValue> = serde_json::from_str(value.get()).ok()?;
    let named = entries.iter().find_map(|(key, inner)| Some((*inner, message.strip_prefix(&format!("[{key:?}]"))?)));
    let mut words = message.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    named.or_else(|| {
        let word = words.find(|word| entries.contains_key(*word))?;
        Some((entries[word], &message[word.as_ptr().addr() - message.as_ptr().addr() + word.len()..]))
    })
}
