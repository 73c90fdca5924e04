//! Splitting GLSL into tokens. Each keeps the space and the comments before it, so the HLSL keeps them too.

use crate::files::Result;

/// Longer ones come first.
const SYMBOLS: [&str; 21] = [
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "++", "--", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=",
];

struct Token {
    space: String,
    /// A whole line for a directive, and empty at the end of the source.
    text: String,
    line: usize,
}

pub struct Tokens {
    all: Vec<Token>,
    next: usize,
}

fn space_length(source: &str) -> usize {
    let mut rest = source.trim_start();
    while rest.starts_with("//") {
        rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
    }
    source.len() - rest.len()
}

fn token_length(source: &str) -> usize {
    let until = |ends: &dyn Fn(usize, char) -> bool| {
        source.char_indices().find(|&(at, letter)| ends(at, letter)).map_or(source.len(), |(at, _)| at)
    };
    let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    match source.chars().next() {
        None => 0,
        Some('#') => until(&|_, letter| letter == '\n'),
        Some('0'..='9') => until(&|at, letter| {
            let is_exponent_sign = "+-".contains(letter) && source[..at].ends_with('e') && !source.starts_with("0x");
            !(is_in_name(letter) || letter == '.' || is_exponent_sign)
        }),
        Some(first) if is_in_name(first) => until(&|_, letter| !is_in_name(letter)),
        Some(first) => SYMBOLS.iter().find(|symbol| source.starts_with(**symbol)).map_or(first.len_utf8(), |s| s.len()),
    }
}

impl Tokens {
    pub fn new(mut source: &str) -> Self {
        let (mut all, mut line) = (Vec::new(), 1);
        loop {
            let (space, rest) = source.split_at(space_length(source));
            let (text, rest) = rest.split_at(token_length(rest));
            line += space.matches('\n').count();
            all.push(Token { space: space.to_owned(), text: text.to_owned(), line });
            if text.is_empty() {
                return Self { all, next: 0 };
            }
            source = rest;
        }
    }

    /// The token that is this many after the next.
    pub fn ahead(&self, count: usize) -> &str {
        self.all.get(self.next + count).map_or("", |token| &token.text)
    }

    pub fn peek(&self) -> &str {
        self.ahead(0)
    }

    pub fn line(&self) -> usize {
        self.all[self.next].line
    }

    /// Takes the space and the comments before the next token.
    pub fn take_space(&mut self) -> String {
        std::mem::take(&mut self.all[self.next].space)
    }

    /// The line break and the indentation before the next token, or one space if it is on the same line.
    pub fn separator(&self) -> String {
        let space = &self.all[self.next].space;
        space.rfind('\n').map_or(" ", |start| &space[start..]).to_owned()
    }

    pub fn take(&mut self) -> Result<String> {
        if self.peek().is_empty() {
            return Err("the source ends too soon".to_owned());
        }
        self.next += 1;
        Ok(self.all[self.next - 1].text.clone())
    }

    /// Takes the next token if it is this one.
    pub fn take_if(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.next += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take_if(text) { Ok(()) } else { Err(format!("`{text}` was expected, not `{}`", self.peek())) }
    }

    /// Whether the source has these two tokens in a row, anywhere.
    pub fn has_pair(&self, first: &str, second: &str) -> bool {
        self.all.windows(2).any(|pair| pair[0].text == first && pair[1].text == second)
    }
}
