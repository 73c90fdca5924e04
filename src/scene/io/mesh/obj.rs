use glam::{Vec2, Vec3};

use super::{LineByLine, Soup};
use crate::scene::io::files::ascii_lines;

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    let text = geometry_only(&ascii_lines(bytes));
    let mut lines = LineByLine::new(&text);
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let (models, _) =
        tobj::load_obj_buf(&mut lines, &options, |_| Ok(Default::default())).map_err(|error| match error {
            // These come when all lines are read.
            tobj::LoadError::FaceVertexOutOfBounds => "a face uses a vertex that the file does not have".to_owned(),
            tobj::LoadError::FaceNormalOutOfBounds => "a face uses a normal that the file does not have".to_owned(),
            tobj::LoadError::FaceTexCoordOutOfBounds => "a face uses a UV that the file does not have".to_owned(),
            _ => format!("line {}: {error}", lines.line()),
        })?;

    let mut soup = Soup::default();
    for tobj::Model { mesh, .. } in models {
        let first = soup.positions.len() as u32;
        soup.positions.extend(mesh.positions.chunks_exact(3).map(Vec3::from_slice));
        if mesh.vertex_color.len() == mesh.positions.len() && first == 0 {
            soup.set_srgb_colors(mesh.vertex_color.chunks_exact(3).map(Vec3::from_slice).collect());
        }
        let normal = |corner: usize| {
            let index = *mesh.normal_indices.get(corner).filter(|_| mesh.normal_indices.len() == mesh.indices.len())?;
            mesh.normals.as_chunks::<3>().0.get(index as usize).copied().map(Vec3::from)
        };
        let corner = |(number, vertex): (usize, &u32)| (first + vertex, normal(number).unwrap_or_default());
        let corners: Vec<_> = mesh.indices.iter().enumerate().map(corner).collect();
        let uv = |&index: &u32| mesh.texcoords.as_chunks::<2>().0.get(index as usize).copied().map(Vec2::from);
        let uvs: Option<Vec<Vec2>> = mesh.texcoord_indices.iter().map(uv).collect();
        let uvs = uvs.filter(|uvs| uvs.len() == corners.len() && first == 0).unwrap_or_default();
        let (mut rest, mut arities) = (corners.as_slice(), mesh.face_arities.iter());
        while !rest.is_empty()
            && let Some((face, later)) = rest.split_at_checked(arities.next().map_or(3, |&arity| arity as usize))
        {
            let start = corners.len() - rest.len();
            soup.mapped_polygon(face, uvs.get(start..start + face.len()).unwrap_or_default())?;
            rest = later;
        }
    }
    // The parser keeps only the vertices that a face uses.
    if soup.positions.is_empty() { Err("it has no faces".into()) } else { Ok(soup) }
}

/// Keeps only vertices and faces, without comments, with continued lines joined. The parser then
/// makes one model, and no material or polyline can fail it. Lines keep their numbers.
fn geometry_only(text: &str) -> String {
    let (mut kept, mut statement, mut breaks) = (String::with_capacity(text.len()), String::new(), 0);
    for line in text.lines().chain([""]) {
        let line = line.split('#').next().unwrap_or_default().trim();
        statement.push_str(line.strip_suffix('\\').unwrap_or(line));
        statement.push(' ');
        breaks += 1;
        if !line.ends_with('\\') {
            if matches!(statement.split_whitespace().next(), Some("v" | "vn" | "vt" | "f")) {
                kept.push_str(&statement);
            }
            kept.extend(std::iter::repeat_n('\n', std::mem::take(&mut breaks)));
            statement.clear();
        }
    }
    kept
}
