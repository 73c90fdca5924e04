use std::borrow::Cow;
use std::io::{self, Cursor};

use glam::Vec3;

use super::Soup;
use super::limits::check_counts;
use super::lines::LineByLine;
use super::numbers::standard;
use crate::scene::io::files::ascii_lines;
use crate::surface::{PartKind, Parts};

const HEADER: usize = 80;
const TRIANGLE: u64 = 50;

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    let mut soup = Soup::default();
    // A binary header may begin with "solid" too, so the length decides.
    let count = bytes.get(HEADER..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count));
    let promised = count.map(|count| HEADER as u64 + 4 + TRIANGLE * u64::from(count));
    if promised.is_some_and(|promised| promised <= bytes.len() as u64) {
        check_counts(0, count.unwrap_or(0) as usize)?;
        let blanked = [&[0; HEADER], &bytes[HEADER..]].concat();
        add(&mut soup, &mut Cursor::new(blanked)).map_err(|error| error.to_string())?;
        return Ok(soup);
    }

    let mut text = ascii_lines(bytes).into_owned();
    let name = |line: &str| {
        let (keyword, name) = line.trim().split_at_checked("solid".len())?;
        keyword.eq_ignore_ascii_case("solid").then(|| name.trim().to_owned())
    };
    let mut names = text.lines().filter_map(name).take(Parts::LIMIT as usize).collect::<Vec<_>>().into_iter().zip(0..);
    text.make_ascii_lowercase();
    if !text.trim_start().starts_with("solid") || text.contains('\0') {
        return Err(match count {
            Some(count) => format!("the file is too short for the {count} triangles that its header promises"),
            None => "the file is too short to be STL".to_owned(),
        });
    }
    let mended = |line| match str::trim_start(line) {
        // The parser wants a name after "solid", at the very start of the line.
        own if own.starts_with("solid") => "solid s".into(),
        // It refuses the NaN that a facet without area gets for a normal.
        own if own.split_whitespace().take(2).eq(["facet", "normal"]) && own.split_whitespace().count() == 5 => {
            "facet normal 0 0 0".into()
        }
        own if own.contains(',') => Vec::from_iter(own.split_whitespace().map(standard)).join(" ").into(),
        _ => Cow::from(line),
    };
    let text: String = text.lines().flat_map(|line| [mended(line), "\n".into()]).collect();
    let mut lines = LineByLine::new(&text);
    while !lines.rest().trim_ascii().is_empty() {
        lines.taken = text.len() - lines.rest().trim_ascii_start().len();
        if !lines.rest().starts_with(b"solid") {
            return Err(format!("line {}: there is text after \"endsolid\"", lines.line() + 1));
        }
        if let Some((name, part)) = names.next() {
            soup.start_part(part);
            soup.parts.name(PartKind::Object, &name, part..part + 1);
        }
        let mut solid = Solid { start: lines.taken, lines: &mut lines };
        add(&mut soup, &mut solid).map_err(|error| format!("line {}: {error}", lines.line()))?;
    }
    Ok(soup)
}

fn add(soup: &mut Soup, source: &mut (impl io::Read + io::Seek)) -> io::Result<()> {
    for triangle in stl_io::create_stl_reader(source)? {
        let first = soup.positions.len() as u32;
        soup.positions.extend(triangle?.vertices.map(|vertex| Vec3::from(vertex.0).as_dvec3()));
        // A facet's own normal is often wrong or zero, and never smooth.
        soup.polygon(&[0, 1, 2].map(|corner| (first + corner, Vec3::ZERO))).map_err(io::Error::other)?;
    }
    Ok(())
}

/// One of a text's solids, as a file of its own.
struct Solid<'a, 'b> {
    lines: &'a mut LineByLine<'b>,
    start: usize,
}

impl io::Read for Solid<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.lines.read(buffer)
    }
}

impl io::Seek for Solid<'_, '_> {
    /// The parser only rewinds, after it has looked at the first line.
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        if to != io::SeekFrom::Start(0) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        self.lines.taken = self.start;
        Ok(0)
    }
}
