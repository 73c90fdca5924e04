//! Finding the line at which a text parser stopped.

use std::io::{self, BufRead, Read};

/// Hands text to a parser one line at a time, which tells where a parser that counts no lines stopped.
pub(super) struct LineByLine<'a> {
    text: &'a [u8],
    /// The bytes that were handed over.
    pub(super) taken: usize,
}

impl<'a> LineByLine<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), taken: 0 }
    }

    /// The number of the last line that was handed over.
    pub(super) fn line(&self) -> usize {
        1 + self.text[..self.taken.saturating_sub(1)].iter().filter(|&&byte| byte == b'\n').count()
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.taken..]
    }
}

impl Read for LineByLine<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.rest()[..self.rest().len().min(buffer.len())];
        let count = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for LineByLine<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.rest())
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}
