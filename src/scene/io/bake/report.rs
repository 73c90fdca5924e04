//! What a user should know of a planned bake.

use hashbrown::{HashMap, HashSet};

use super::density::Density;
use super::plan::{Layout, PlannedSet};
use crate::surface::{Face, PartKind, texture_span, typical_span};

/// It is worth a warning if new texels are this many times as wide as those of the model's own maps.
const NOTICEABLE_BLUR: f32 = 2.0;
/// A set's name lists at most this many parts.
const MAX_NAMED_PARTS: usize = 3;

/// That of its material, or else those of its parts.
pub(super) fn name_of(density: Density<'_>, set: &PlannedSet) -> String {
    let parts: HashSet<u32> = set.faces.iter().map(|face| density.mesh().part_of(face.triangle)).collect();
    let named = |kinds: &[PartKind]| {
        let names = density.mesh().part_names().iter().filter(|own| kinds.contains(&own.kind));
        Vec::from_iter(names.filter(|own| own.parts().any(|part| parts.contains(&part))).map(|own| own.name.as_str()))
    };
    let kinds: [&[PartKind]; 3] =
        [&[PartKind::Material], &[PartKind::Mesh, PartKind::Object], &[PartKind::Node, PartKind::Group]];
    let names = kinds.into_iter().map(named).find(|names| !names.is_empty());
    match names.filter(|names| names.len() <= MAX_NAMED_PARTS) {
        Some(names) if set.layout == Layout::BothSides => names.join(", ") + " (both sides)",
        Some(names) => names.join(", "),
        None => "the model".into(),
    }
}

/// The side of a typical texel where a set is painted, on faces with these areas.
pub(super) fn texel_size(density: Density<'_>, set: &PlannedSet, area: impl Fn(usize) -> f64) -> f32 {
    let is_painted = |face: &Face| density.survey.needs[face.triangle].texel.is_finite();
    let has_paint = set.faces.iter().any(is_painted);
    let counted = set.faces.iter().zip(set.uvs.corners()).filter(|(face, _)| !has_paint || is_painted(face));
    typical_span(counted.map(|(face, uvs)| (area(face.triangle), uvs))) / set.size as f32
}

pub(super) fn warnings(density: Density<'_>, set: &PlannedSet, name: &str) -> Vec<String> {
    let (mesh, survey, mut warnings) = (density.mesh(), density.survey, Vec::new());
    let places: HashMap<usize, usize> =
        set.faces.iter().enumerate().map(|(place, face)| (face.triangle, place)).collect();
    let typical = texel_size(density, set, |triangle| mesh.area_vector(triangle).length());
    let shortfalls = survey.marks.iter().filter_map(|&(triangle, coarsest)| {
        let span = texture_span(mesh.area_vector(triangle).length(), &set.uvs.corners()[*places.get(&triangle)?]);
        // One sliver's texels say little about a sprite.
        Some((span / set.size as f32).min(typical) / coarsest).filter(|&times| times > 1.0)
    });
    let (count, worst) = shortfalls.fold((0, 0.0), |(count, worst), times| (count + 1, times.max(worst)));
    if count > 0 {
        let marks = if count == 1 { "1 sprite or ribbon is".into() } else { format!("{count} sprites or ribbons are") };
        warnings.push(format!("{name}: {marks} too fine for its texels, and will be blurred: they would have to be {worst:.1} times as fine"));
    }

    let blur = |faces: &[Face]| {
        let uvs = faces
            .iter()
            .map(|face| (survey.seen_area(mesh, face.triangle), &set.uvs.corners()[places[&face.triangle]]));
        typical_span(uvs) / set.size as f32 / density.own_texel(faces)
    };
    let parts = set.faces.chunk_by(|a, b| mesh.part_of(a.triangle) == mesh.part_of(b.triangle));
    let worst = parts.map(blur).fold(0.0, f32::max);
    if worst > NOTICEABLE_BLUR {
        warnings.push(format!("{name}: its texels are {worst:.1} times as wide as those of the model's own textures"));
    }

    let showing = survey.spared_backs.iter().filter(|triangle| places.contains_key(*triangle)).count();
    if showing > 0 && set.layout != Layout::BothSides {
        warnings.push(format!(
            "{name}: it is two-sided, so {showing} of its sprites and ribbons will show on the back too"
        ));
    }
    if density.options.one_texture && survey.needs.iter().any(|need| need.back) {
        let lost =
            if survey.back_count > 0 { format!("{} sprites and ribbons", survey.back_count) } else { "paint".into() };
        warnings.push(format!("one texture has no room for the backs of triangles: {lost} on them will be missing"));
    }
    warnings
}
