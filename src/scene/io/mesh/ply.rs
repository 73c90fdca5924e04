use std::borrow::Cow;
use std::io::Read;

use glam::{DVec3, Vec2, Vec3};
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::Soup;
use super::limits::{MAX_TRIANGLES, check_cloud, check_counts};
use super::numbers::standard;
use crate::scene::io::files::ascii_lines;

/// Elements are read so many at a time, so that a header's count takes no memory.
const BATCH: usize = 4096;
const MAX_HEADER: usize = 1 << 20;
/// Of a list's numbers, and of the words in a line. It holds the most triangles as strips of one each.
const MAX_LIST: usize = 4 * MAX_TRIANGLES;

/// A vertex, a face or a set of strips.
#[derive(Default)]
struct Element {
    position: DVec3,
    normal: Vec3,
    color: Option<Vec3>,
    uv: Option<Vec2>,
    /// In the file's own type, so that a batch takes no more memory than the file.
    indices: Option<Property>,
    corner_uvs: Vec<f32>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let stored = if let Some(axis) = ["x", "y", "z"].iter().position(|axis| *axis == name) {
            scalar(&property).map(|value| self.position[axis] = value)
        } else if let Some(axis) = ["nx", "ny", "nz"].iter().position(|axis| *axis == name) {
            scalar(&property).map(|value| self.normal[axis] = value as f32)
        } else if let Some(channel) =
            ["red", "green", "blue"].iter().position(|channel| *channel == name.trim_start_matches("diffuse_"))
        {
            let full = match property {
                Property::UShort(_) => 65535.0,
                Property::Float(_) | Property::Double(_) => 1.0,
                _ => 255.0,
            };
            scalar(&property).inspect(|value| self.color.get_or_insert_default()[channel] = (value / full) as f32);
            Some(())
        } else if let Some(axis) =
            [["s", "u"], ["t", "v"]].iter().position(|names| names.contains(&name.trim_start_matches("texture_")))
        {
            scalar(&property).inspect(|&value| self.uv.get_or_insert_default()[axis] = value as f32);
            Some(())
        } else if name == "texcoord" {
            self.corner_uvs = match property {
                Property::ListFloat(list) => list,
                Property::ListDouble(list) => list.into_iter().map(|value| value as f32).collect(),
                _ => Vec::new(),
            };
            Some(())
        } else if is_index_list(name) {
            self.indices = Some(property);
            Some(())
        } else {
            return PropertyAccessResult::Ignored;
        };
        stored.map_or(PropertyAccessResult::UnsupportedType, |()| PropertyAccessResult::Set)
    }
}

fn indices(list: Option<Property>) -> Result<Vec<i64>, String> {
    fn widen<T: Into<i64>>(list: Vec<T>) -> Result<Vec<i64>, String> {
        check_list(list.len()).map(|()| list.into_iter().map(T::into).collect())
    }
    match list {
        Some(Property::ListChar(list)) => widen(list),
        Some(Property::ListUChar(list)) => widen(list),
        Some(Property::ListShort(list)) => widen(list),
        Some(Property::ListUShort(list)) => widen(list),
        Some(Property::ListInt(list)) => widen(list),
        Some(Property::ListUInt(list)) => widen(list),
        _ => Err("its vertex_indices are not a list of whole numbers".into()),
    }
}

fn check_list(count: usize) -> Result<(), String> {
    if count > MAX_LIST {
        return Err(format!("an element has {count} numbers, and the limit is {MAX_LIST}"));
    }
    Ok(())
}

fn is_index_list(name: &str) -> bool {
    name == "vertex_indices" || name == "vertex_index"
}

fn scalar(property: &Property) -> Option<f64> {
    Some(match *property {
        Property::Char(value) => value.into(),
        Property::UChar(value) => value.into(),
        Property::Short(value) => value.into(),
        Property::UShort(value) => value.into(),
        Property::Int(value) => value.into(),
        Property::UInt(value) => value.into(),
        Property::Float(value) => value.into(),
        Property::Double(value) => value,
        _ => return None,
    })
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    // Only the header of a binary file is text, so the rest is decoded only if the file says that it is ASCII.
    let text = ascii_lines(&bytes[..bytes.len().min(1 << 16)]);
    let is_ascii = text.lines().any(|line| line.split_whitespace().take(2).eq(["format", "ascii"]));
    let (head, body) = if is_ascii { split_text(&ascii_lines(bytes))? } else { split_binary(bytes) };

    let (parser, mut reader) = (Parser::<Element>::new(), Reader::new(head.as_bytes().chain(&*body)));
    let header =
        parser.read_header(&mut reader).map_err(|error| format!("the PLY header is broken: {}", first_line(error)))?;
    let count = |name: &str| header.elements.get(name).map_or(0, |element| element.count);
    check_counts(count("vertex"), count("face"))?;
    check_cloud(if count("face") == 0 && count("tristrips") == 0 { count("vertex") } else { 0 })?;
    let (mut soup, mut colors, mut uvs, mut faces) = (Soup::default(), Vec::new(), Vec::new(), Faces::default());
    for (name, element) in header.elements.iter().filter(|(_, element)| element.count > 0) {
        // Every property takes at least a byte.
        if element.count.saturating_mul(element.properties.len().max(1)) > body.len() {
            return Err(format!(
                "the header promises {} of element {name:?}, more than the file can hold",
                element.count
            ));
        }
        let complete = match name.as_str() {
            "vertex" => ["x", "y", "z"].iter().all(|axis| element.properties.contains_key(*axis)),
            "face" | "tristrips" => element.properties.keys().any(|key| is_index_list(key)),
            _ => true,
        };
        if !complete {
            return Err(format!("element {name:?} lacks its x, y and z or its vertex_indices"));
        }
        let mut batch = element.clone();
        for done in (0..element.count).step_by(BATCH) {
            batch.count = BATCH.min(element.count - done);
            let read = parser.read_payload_for_element(&mut reader, &batch, &header);
            for one in read.map_err(|error| format!("element {name:?}: {}", first_line(error)))? {
                match name.as_str() {
                    "vertex" => {
                        soup.positions.push(one.position);
                        soup.point_normals.push(one.normal);
                        colors.extend(one.color.map(|color| if color.is_finite() { color } else { Vec3::ONE }));
                        uvs.extend(one.uv.map(|uv| if uv.is_finite() { uv } else { Vec2::ZERO }));
                    }
                    "face" => faces.add(&indices(one.indices)?, &one.corner_uvs)?,
                    "tristrips" => indices(one.indices)?
                        .split(|&index| index == -1)
                        .try_for_each(|strip| faces.add_strip(strip))?,
                    _ => {}
                }
            }
        }
    }

    soup.set_srgb_colors(colors);
    let mut start = 0;
    for end in faces.ends {
        let corner = |&index: &u32| (index, soup.point_normals.get(index as usize).copied().unwrap_or_default());
        let corners: Vec<_> = faces.indices[start..end].iter().map(corner).collect();
        let uv = |number: usize| match faces.uvs.is_empty() {
            true => uvs.get(faces.indices[number] as usize).copied(),
            false => Some(faces.uvs.get(number).copied().unwrap_or_default()),
        };
        soup.mapped_polygon(&corners, &(start..end).filter_map(uv).collect::<Vec<_>>())?;
        start = end;
    }
    Ok(soup)
}

/// The parser's further lines quote the file and its own grammar.
fn first_line(error: impl ToString) -> String {
    error.to_string().lines().next().unwrap_or_default().into()
}

/// A header and its body.
type Parts<'a> = (String, Cow<'a, [u8]>);

fn split_text(text: &str) -> Result<Parts<'static>, String> {
    let (head, body) = split_binary(text.as_bytes());
    // The parser takes no empty line.
    let lines = body.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    // Nor the words that scanners write for what they missed. It reads this number as infinite.
    let is_missing = |word: &[u8]| word.iter().any(|letter| letter.eq_ignore_ascii_case(&b'n'));
    let mut mended = Vec::with_capacity(body.len() + 1);
    for line in lines {
        if line.len() > MAX_LIST {
            check_list(line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count())?;
        }
        for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            let number = str::from_utf8(word).map(standard);
            let word = number.as_ref().map_or(word, |number| number.as_bytes());
            let is_number = || number.as_ref().is_ok_and(|number| number.parse::<f32>().is_ok());
            mended.extend(if is_missing(word) && is_number() { b"1e999" } else { word });
            mended.push(b' ');
        }
        mended.pop();
        mended.push(b'\n');
    }
    Ok((head, mended.into()))
}

/// The header's comments may be in any code page.
fn split_binary(bytes: &[u8]) -> Parts<'_> {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        if line.trim_ascii() == b"end_header" || length > MAX_HEADER {
            break;
        }
    }
    let head = ascii_lines(&bytes[..length.min(MAX_HEADER)]);
    let mended = |line: &str| match line.trim() {
        "" => "comment\n".to_owned(),
        // The parser takes fewer characters in a name than CloudCompare writes.
        line if line.starts_with("property") => {
            line.replace(|letter: char| !letter.is_ascii_alphanumeric() && !letter.is_ascii_whitespace(), "_") + "\n"
        }
        line => format!("{line}\n"),
    };
    (head.lines().map(mended).collect(), bytes[length..].into())
}

/// Polygons, which a file may have before their vertices.
#[derive(Default)]
struct Faces {
    indices: Vec<u32>,
    /// For each index up to the last that has one.
    uvs: Vec<Vec2>,
    /// Where each polygon's indices end.
    ends: Vec<usize>,
}

impl Faces {
    fn add(&mut self, indices: &[i64], uvs: &[f32]) -> Result<(), String> {
        if indices.len() < 3 {
            return Ok(());
        }
        check_counts(0, self.indices.len() + indices.len() - 2 * (self.ends.len() + 1))?;
        if uvs.len() == 2 * indices.len() {
            self.uvs.resize(self.indices.len(), Vec2::ZERO);
            self.uvs.extend(uvs.chunks_exact(2).map(Vec2::from_slice));
        }
        for &index in indices {
            self.indices.push(u32::try_from(index).map_err(|_| format!("a face uses vertex {index}"))?);
        }
        self.ends.push(self.indices.len());
        Ok(())
    }

    fn add_strip(&mut self, strip: &[i64]) -> Result<(), String> {
        // A strip repeats a vertex to turn a corner.
        let mut triangles = strip.array_windows().enumerate().filter(|(_, [a, b, c])| a != b && b != c && a != c);
        triangles
            .try_for_each(|(number, &[a, b, c])| self.add(&if number % 2 == 0 { [a, b, c] } else { [b, a, c] }, &[]))
    }
}
