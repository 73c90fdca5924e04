//! Numbers in text files as exporters write them.

use std::borrow::Cow;

/// A word with a decimal comma, or with C's or Microsoft's spelling of what is not finite, as Rust reads it. Any other word
/// stays as it is.
pub(super) fn standard(word: &str) -> Cow<'_, str> {
    if !word.bytes().any(|byte| matches!(byte, b',' | b'#' | b'(')) {
        return word.into();
    }
    let unsigned = word.trim_start_matches(['-', '+']).to_ascii_lowercase();
    if unsigned.starts_with("nan(")
        || unsigned.strip_prefix('1').and_then(|rest| rest.get(1..)).is_some_and(is_not_finite)
    {
        return "nan".into();
    }
    let pointed = word.replacen(',', ".", 1);
    // A comma at the end parts a list, and is no decimal one.
    match word.strip_suffix(',') {
        Some(number) if number.parse::<f64>().is_ok() => number.into(),
        _ if pointed.parse::<f64>().is_ok() => pointed.into(),
        _ => word.into(),
    }
}

/// Whether text starts as what follows `1.` in `-1.#IND00` and its like.
fn is_not_finite(text: &str) -> bool {
    let starts = |mark: &&str| text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
    ["#IND", "#INF", "#QNAN", "#SNAN"].iter().any(starts)
}

/// A line up to the `#` that starts its comment.
pub(super) fn before_comment(line: &str) -> &str {
    let is_in_number =
        |at: usize| (line[..at].ends_with("1.") || line[..at].ends_with("1,")) && is_not_finite(&line[at..]);
    line.match_indices('#').find(|&(at, _)| !is_in_number(at)).map_or(line, |(at, _)| &line[..at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exporters_numbers_become_rusts() {
        for (word, expected) in [
            ("0,8", "0.8"),
            ("-1,5e-3", "-1.5e-3"),
            ("0.8,", "0.8"),
            ("-1.#IND00", "nan"),
            ("1,#QNAN0", "nan"),
            ("-nan(ind)", "nan"),
            ("1,2,3", "1,2,3"),
            ("1,234.5", "1,234.5"),
        ] {
            assert_eq!(standard(word), expected);
        }
        assert_eq!(before_comment("vn -1.#IND00 0 1. # up"), "vn -1.#IND00 0 1. ");
        assert_eq!(before_comment("v 0 0 1.#top"), "v 0 0 1.");
    }
}
