//! The name that a user probably meant.

/// Comparing takes the product of two lengths in time, so only this many characters count.
const COMPARED_CHARACTERS: usize = 64;

/// The one of `known` that is most like `wrong`, whatever their letter case.
pub(crate) fn nearest_name<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let start =
        |name: &str| -> String { name.chars().take(COMPARED_CHARACTERS).flat_map(char::to_lowercase).collect() };
    let wrong = start(wrong);
    // The first measure forgives slips of the fingers, and the second a word that is cut short.
    let likeness = |name: &str| {
        let name = start(name);
        strsim::normalized_damerau_levenshtein(&wrong, &name) + strsim::jaro_winkler(&wrong, &name)
    };
    known.into_iter().map(|name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
