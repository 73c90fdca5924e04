//! What people type that strict JSON forbids: comments, trailing commas, and `2.0` for a whole number.

/// A double holds every whole number up to this.
const MAX_EXACT: f64 = (1u64 << 53) as f64;

/// A format's width has 16 bits.
const MAX_PADDING: usize = u16::MAX as usize;

/// Strict JSON with the same meaning.
pub(super) struct Strict {
    /// Everything is on the line that it was on.
    pub(super) text: String,
    pub(super) had_comments: bool,
}

pub(super) fn strict(text: &str) -> Strict {
    let mut bytes = text.as_bytes().to_vec();
    // The parser says what is wrong with a lone slash, and where.
    if json_strip_comments::strip_slice(&mut bytes).is_err() {
        let last_blanked = bytes.iter().zip(text.bytes()).rposition(|(now, before)| *now != before && before == b'/');
        last_blanked.inspect(|&at| bytes[at..].copy_from_slice(&text.as_bytes()[at..]));
    }
    let mut had_comments = false;
    for (now, before) in bytes.iter_mut().zip(text.bytes()).filter(|(now, before)| **now != *before) {
        had_comments |= before != b',';
        // The line ends within a block comment have been blanked too.
        *now = if before == b'\n' { before } else { *now };
    }
    // Only whole characters were blanked.
    Strict { text: with_plain_integers(&String::from_utf8_lossy(&bytes)), had_comments }
}

/// Writes each whole number without a fraction or an exponent, which any numeric type can then read.
fn with_plain_integers(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(|letter: char| letter == '"' || letter.is_ascii_digit()) {
        plain.push_str(&rest[..start]);
        rest = &rest[start..];
        let is_in_number = |letter: char| letter.is_ascii_digit() || "+-.eE".contains(letter);
        let length = if rest.starts_with('"') {
            string_length(rest)
        } else {
            rest.find(|letter| !is_in_number(letter)).unwrap_or(rest.len())
        };
        let token;
        (token, rest) = rest.split_at(length);
        let may_change = !token.starts_with('"') && token.contains(['.', 'e', 'E']);
        match may_change.then(|| serde_json::from_str::<f64>(token).ok()).flatten() {
            // The padding keeps the columns that errors give.
            Some(number) if number.fract() == 0.0 && number <= MAX_EXACT => {
                plain.push_str(&format!("{:<1$}", number as u64, length.min(MAX_PADDING)))
            }
            _ => plain.push_str(token),
        }
    }
    plain + rest
}

/// The bytes of the string that `text` starts with, quotes included.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let is_end = |byte: u8| {
        let ends = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    };
    text.bytes().position(is_end).map_or(text.len(), |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_and_fractions_stay_and_so_does_every_line() {
        let typed = "{/* a\n é */\"a\\\"2.0//\": [2.0, -1e3, 2.5, 1e-2,], // b\n}";
        let Strict { text, had_comments } = strict(typed);
        assert!(had_comments);
        assert_eq!(text.lines().count(), 3);
        let expected = serde_json::json!({"a\"2.0//": [2, -1000, 2.5, 1e-2]});
        assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap(), expected);
        assert!(!strict("[1,]").had_comments);
        assert_eq!(strict("[1 / 2]").text, "[1 / 2]");
    }
}
