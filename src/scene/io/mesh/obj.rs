use std::borrow::Cow;
use std::fmt::Write;

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::limits::{MAX_VERTICES, check_cloud, check_counts};
use super::lines::LineByLine;
use super::mtl::Uses;
use super::numbers::{before_comment, standard};
use super::obj_parts::ObjParts;
use super::{Folder, Soup};
use crate::scene::io::files::ascii_lines;

pub(super) fn read(bytes: &[u8], folder: Folder<'_>) -> Result<Soup, String> {
    let Geometry { text, faces, colored, uses, parts } = Geometry::new(&ascii_lines(bytes))?;
    let mut lines = LineByLine::new(&text);
    let (models, _) = tobj::load_obj_buf(&mut lines, &tobj::LoadOptions::default(), |_| Ok(Default::default()))
        .map_err(|error| match error {
            // These come when all lines are read.
            tobj::LoadError::FaceVertexOutOfBounds => "a face uses a vertex that the file does not have".to_owned(),
            tobj::LoadError::FaceNormalOutOfBounds => "a face uses a normal that the file does not have".to_owned(),
            tobj::LoadError::FaceTexCoordOutOfBounds => "a face uses a UV that the file does not have".to_owned(),
            _ => format!("line {}: {error}", lines.line()),
        })?;
    let mesh = &models.first().ok_or("it has no vertices")?.mesh;

    let mut soup = Soup::default();
    soup.parts = parts.list;
    parts.warning.into_iter().for_each(|warning| soup.look.warn(warning));
    soup.positions.extend(mesh.positions.chunks_exact(3).map(DVec3::from_slice));
    if colored {
        soup.set_srgb_colors(mesh.vertex_color.chunks_exact(3).map(|rgb| DVec3::from_slice(rgb).as_vec3()).collect());
    }
    let normal = |corner: usize| mesh.normals.as_chunks().0.get(*mesh.normal_indices.get(corner)? as usize);
    let uv = |corner: usize| mesh.texcoords.as_chunks().0.get(*mesh.texcoord_indices.get(corner)? as usize);
    let mapped = !mesh.texcoords.is_empty() && faces.iter().any(|face| face.has_uvs);
    let (mut start, mut has_lost_uvs) = (0, false);
    for face in faces {
        let range = start..start + face.corners as usize;
        let corner = |(number, &vertex): (usize, &u32)| {
            (vertex, normal(number).filter(|_| face.has_normals).map_or(Vec3::ZERO, |&xyz| DVec3::from(xyz).as_vec3()))
        };
        let vertices = mesh.indices.get(range.clone()).ok_or("a face is broken")?;
        let corners: Vec<_> = range.clone().zip(vertices).map(corner).collect();
        let own =
            |number: usize| uv(number).filter(|_| face.has_uvs).map_or(Vec2::ZERO, |&uv| DVec2::from(uv).as_vec2());
        match corners[..] {
            [(_, normal)] => soup.point_normals.push(normal),
            _ => soup.mapped_polygon(&corners, &range.clone().filter(|_| mapped).map(own).collect::<Vec<_>>())?,
        }
        start = range.end;
    }
    for uv in soup.look.corner_uvs.as_flattened_mut().iter_mut().filter(|uv| !uv.is_finite()) {
        (*uv, has_lost_uvs) = (Vec2::ZERO, true);
    }
    if has_lost_uvs {
        soup.look.warn("some faces have UVs that are not numbers, and get 0".into());
    }
    uses.read(soup.triangle_count(), folder, &mut soup.look);
    Ok(soup)
}

/// What the parser forgets of a face: it gives one without normals or UVs those of another.
struct Face {
    corners: u32,
    has_uvs: bool,
    has_normals: bool,
}

/// A file's vertices and faces alone, in the one form of each that the parser reads well. It then makes one model,
/// and no material or polyline can fail it. Lines keep their numbers.
struct Geometry {
    text: String,
    faces: Vec<Face>,
    colored: bool,
    uses: Uses,
    parts: ObjParts,
}

impl Geometry {
    fn new(text: &str) -> Result<Self, String> {
        // Vertices, UVs and normals, in the order of a corner's parts.
        let (mut counts, mut triangles, mut colored) = ([0; 3], 0, false);
        let (mut uses, mut parts) = (Uses::default(), ObjParts::default());
        statements(text, |number, statement| {
            let mut words = statement.split_whitespace();
            match (words.next(), words.clone().count()) {
                (Some("v"), count) => (counts[0], colored) = (counts[0] + 1, colored || count >= 6),
                (Some("vt"), _) => counts[1] += 1,
                (Some("vn"), _) => counts[2] += 1,
                (Some("mtllib" | "usemtl"), _) => {
                    uses.add(statement, triangles);
                    parts.add(statement);
                }
                (Some("o" | "g"), _) => parts.add(statement),
                (_, count) => {
                    if count > 2 {
                        parts.add_face(triangles);
                    }
                    triangles += count.saturating_sub(2);
                    words
                        .try_for_each(|corner| check_corner(corner, counts))
                        .map_err(|cause| format!("line {}: {cause}", number + 1))?;
                }
            }
            check_counts(counts.into_iter().max().unwrap_or(0), triangles)
        })?;
        let [vertices, _, normals] = counts;
        check_cloud(if triangles == 0 { vertices } else { 0 })?;
        if vertices == 0 {
            return Err("it has no vertices".into());
        }

        let mut own = Self { text: String::with_capacity(text.len()), faces: Vec::new(), colored, uses, parts };
        let mut line = 0;
        statements(text, |number, statement| {
            own.text.extend(std::iter::repeat_n('\n', number - std::mem::replace(&mut line, number)));
            let most = if statement.starts_with('f') { usize::MAX } else { 8 };
            own.add(&statement.split_whitespace().take(most).collect::<Vec<_>>());
            Ok(())
        })?;
        // The parser keeps only the vertices that are used, so each point of a cloud becomes a face.
        for point in (1..=vertices).filter(|_| triangles == 0) {
            let has_normals = normals == vertices;
            let _ =
                if has_normals { write!(own.text, "\nf {point}//{point}") } else { write!(own.text, "\nf {point}") };
            own.faces.push(Face { corners: 1, has_uvs: false, has_normals });
        }
        Ok(own)
    }

    fn add(&mut self, words: &[&str]) {
        let (kept, added) = match *words {
            ["v", _, _, _, _, _, _, ..] => (&words[..7], ""),
            // A fourth number is a weight, which only curves use.
            ["v", _, _, _, ..] => (&words[..4], if self.colored { "1 1 1" } else { "" }),
            ["vt", _] => (words, "0"),
            ["f", _, _, _, ..] => {
                let all_have = |part: usize| {
                    words[1..].iter().all(|word| word.split('/').nth(part).is_some_and(|own| !own.is_empty()))
                };
                self.faces.push(Face {
                    corners: words.len() as u32 - 1,
                    has_uvs: all_have(1),
                    has_normals: all_have(2),
                });
                (words, "")
            }
            ["f" | "mtllib" | "usemtl" | "o" | "g", ..] => return,
            _ => (words, ""),
        };
        for &word in kept {
            self.text.push_str(&if words[0] == "f" { Cow::from(word) } else { standard(word) });
            self.text.push(' ');
        }
        self.text.push_str(added);
    }
}

/// Refuses the indices that would overflow in the parser. `counts` are those so far, which negative ones go back from.
fn check_corner(corner: &str, counts: [usize; 3]) -> Result<(), String> {
    for ((part, count), name) in corner.split('/').zip(counts).zip(["vertex", "UV", "normal"]) {
        if let Ok(index) = part.parse::<i64>()
            && !(-(count as i64)..=MAX_VERTICES as i64).contains(&index)
        {
            return Err(format!("a face uses {name} {index}, which the file does not have"));
        }
    }
    Ok(())
}

/// Visits each statement of a vertex, a face, a part or a material, with the index of its first line. Of the first two, comments
/// are left out and continued lines joined. A name may have a `#`, and in Shift JIS may end in the byte of a backslash.
fn statements(text: &str, mut visit: impl FnMut(usize, &str) -> Result<(), String>) -> Result<(), String> {
    let mut lines = text.lines().map(|line| (line, before_comment(line).trim())).enumerate();
    let mut joined = String::new();
    while let Some((number, (whole, mut line))) = lines.next() {
        if matches!(whole.split_ascii_whitespace().next(), Some("mtllib" | "usemtl" | "o" | "g")) {
            visit(number, whole)?;
        } else if matches!(line.split([' ', '\t', '\\']).next(), Some("v" | "vn" | "vt" | "f")) {
            joined.clear();
            while let Some(start) = line.strip_suffix('\\') {
                joined.extend([start, " "]);
                line = lines.next().unwrap_or_default().1.1;
            }
            if !joined.is_empty() {
                joined.push_str(line);
            }
            visit(number, if joined.is_empty() { line } else { &joined })?;
        }
    }
    Ok(())
}
