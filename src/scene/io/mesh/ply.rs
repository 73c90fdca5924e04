use glam::{Vec2, Vec3};
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::Soup;

/// A vertex, a face or a set of strips.
#[derive(Default)]
struct Element {
    position: Vec3,
    normal: Vec3,
    color: Option<Vec3>,
    uv: Option<Vec2>,
    indices: Vec<i64>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        fn widen<T: Into<i64>>(list: Vec<T>) -> Option<Vec<i64>> {
            Some(list.into_iter().map(T::into).collect())
        }
        let stored = if let Some(axis) = ["x", "y", "z"].iter().position(|axis| *axis == name) {
            scalar(&property).map(|value| self.position[axis] = value)
        } else if let Some(axis) = ["nx", "ny", "nz"].iter().position(|axis| *axis == name) {
            scalar(&property).map(|value| self.normal[axis] = value)
        } else if let Some(channel) =
            ["red", "green", "blue"].iter().position(|channel| *channel == name.trim_start_matches("diffuse_"))
        {
            let full = match property {
                Property::UShort(_) => 65535.0,
                Property::Float(_) | Property::Double(_) => 1.0,
                _ => 255.0,
            };
            scalar(&property).inspect(|value| self.color.get_or_insert_default()[channel] = value / full);
            Some(())
        } else if let Some(axis) =
            [["s", "u"], ["t", "v"]].iter().position(|names| names.contains(&name.trim_start_matches("texture_")))
        {
            scalar(&property).inspect(|&value| self.uv.get_or_insert_default()[axis] = value);
            Some(())
        } else if is_index_list(name) {
            let indices = match property {
                Property::ListChar(list) => widen(list),
                Property::ListUChar(list) => widen(list),
                Property::ListShort(list) => widen(list),
                Property::ListUShort(list) => widen(list),
                Property::ListInt(list) => widen(list),
                Property::ListUInt(list) => widen(list),
                _ => None,
            };
            indices.map(|indices| self.indices = indices)
        } else {
            return PropertyAccessResult::Ignored;
        };
        stored.map_or(PropertyAccessResult::UnsupportedType, |()| PropertyAccessResult::Set)
    }
}

fn is_index_list(name: &str) -> bool {
    name == "vertex_indices" || name == "vertex_index"
}

fn scalar(property: &Property) -> Option<f32> {
    Some(match *property {
        Property::Char(value) => value.into(),
        Property::UChar(value) => value.into(),
        Property::Short(value) => value.into(),
        Property::UShort(value) => value.into(),
        Property::Int(value) => value as f32,
        Property::UInt(value) => value as f32,
        Property::Float(value) => value,
        Property::Double(value) => value as f32,
        _ => return None,
    })
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    // Only the header of a binary file is text, so the file is decoded only if it says that it is ASCII.
    let text = crate::scene::io::files::ascii_lines(&bytes[..bytes.len().min(4096)]);
    let is_ascii = text.lines().any(|line| line.split_whitespace().take(2).eq(["format", "ascii"]));
    let decoded = is_ascii.then(|| crate::scene::io::files::ascii_lines(bytes));
    let bytes = decoded.as_deref().map_or(bytes, str::as_bytes);

    let (parser, mut reader) = (Parser::<Element>::new(), Reader::new(bytes));
    let header = parser.read_header(&mut reader).map_err(|error| format!("the PLY header is broken: {error}"))?;
    let (mut vertices, mut faces, mut strips) = (Vec::new(), Vec::new(), Vec::new());
    for (name, element) in &header.elements {
        // Every element takes at least a byte.
        if element.count > bytes.len() {
            return Err(format!(
                "the header promises {} of element {name:?}, more than the file can hold",
                element.count
            ));
        }
        let has =
            |wanted: &dyn Fn(&str) -> bool| element.count == 0 || element.properties.keys().any(|key| wanted(key));
        let (list, complete) = match name.as_str() {
            "vertex" => (&mut vertices, ["x", "y", "z"].iter().all(|axis| has(&|key| key == *axis))),
            "face" => (&mut faces, has(&is_index_list)),
            "tristrips" => (&mut strips, has(&is_index_list)),
            _ => (&mut Vec::new(), true),
        };
        if !complete {
            return Err(format!("element {name:?} lacks its x, y and z or its vertex_indices"));
        }
        *list = parser
            .read_payload_for_element(&mut reader, element, &header)
            .map_err(|error| format!("element {name:?}: {error}"))?;
    }

    let mut soup = Soup::default();
    soup.positions = vertices.iter().map(|vertex| vertex.position).collect();
    soup.point_normals = vertices.iter().map(|vertex| vertex.normal).collect();
    soup.set_srgb_colors(vertices.iter().filter_map(|vertex| vertex.color).collect());
    let mut add = |indices: &[i64]| {
        let corner = |&index: &i64| match usize::try_from(index).ok().and_then(|index| vertices.get(index)) {
            Some(vertex) => Ok((index as u32, vertex.normal)),
            None => Err(format!("a face uses vertex {index}, but there are only {}", vertices.len())),
        };
        let corners = indices.iter().map(corner).collect::<Result<Vec<_>, _>>()?;
        let uvs: Vec<Vec2> = corners.iter().filter_map(|corner| vertices[corner.0 as usize].uv).collect();
        soup.mapped_polygon(&corners, &uvs)
    };
    faces.iter().try_for_each(|face| add(&face.indices))?;
    for strip in strips.iter().flat_map(|strips| strips.indices.split(|&index| index == -1)) {
        for (number, &[a, b, c]) in strip.array_windows().enumerate() {
            // A strip repeats a vertex to turn a corner.
            if a != b && b != c && a != c {
                add(&if number % 2 == 0 { [a, b, c] } else { [b, a, c] })?;
            }
        }
    }
    Ok(soup)
}
