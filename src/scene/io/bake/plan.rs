//! Dividing what is painted into sets of textures, and giving each its UVs and its size.
//!
//! Each material takes the first of these that serves: its own UVs; new UVs for its painted parts; new UVs for only their
//! painted triangles.

use std::collections::BTreeMap;

use glam::Vec2;

use super::density::{Density, Region};
use super::options::MAX_SIZE;
use crate::Result;
use crate::abi::store::Feature;
use crate::scene::BakedMaps;
use crate::surface::{Face, Texture, UvMap, UvTransform, Wrapping, typical_span, unwrap};

/// Charts fill about this fraction of a texture.
const PACKED: f64 = 0.6;
/// A texture is taken if it has this fraction of the side that it should have.
const ENOUGH: f64 = 0.8;
const MIN_SIZE: u32 = 64;
/// Parts that would need a larger texture than this give only their painted triangles new UVs, if those need less than this
/// fraction of the texels.
const LARGE_SIZE: u32 = 2048;
const FRACTION_OF_LARGE: f64 = 0.5;
/// The same for smaller ones, where a further draw call must save more.
const MEDIUM_SIZE: u32 = 256;
const FRACTION_OF_MEDIUM: f64 = 0.125;
/// Painted triangles get texels of one size if their needs are within this factor of each other.
const CLASS_RATIO: f32 = 4.0;

/// How a set lies on the model.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Layout {
    OwnUvs,
    /// With why.
    NewUvs(String),
    /// With new UVs. Each triangle becomes two, one for each side.
    BothSides,
}

pub(super) struct PlannedSet {
    pub(super) layout: Layout,
    pub(super) faces: Vec<Face>,
    /// For each of those.
    pub(super) uvs: UvMap,
    pub(super) size: u32,
    pub(super) maps: BakedMaps,
}

pub(super) fn plan(density: Density<'_>) -> Result<Vec<PlannedSet>> {
    let (mesh, survey, mut sets) = (density.mesh(), density.survey, Vec::new());
    let fronts = |triangles: &mut dyn Iterator<Item = usize>| {
        Vec::from_iter(triangles.map(|triangle| Face { triangle, back: false }))
    };
    if density.options.one_texture {
        let parts = survey
            .parts
            .iter()
            .filter(|own| !own.is_empty())
            .map(|own| fronts(&mut own.iter().copied()))
            .collect::<Vec<_>>();
        let set = with_own_uvs(density, &parts).or_else(|cause| {
            with_new_uvs(
                density,
                parts.into_iter().map(|faces| density.region(faces, true)).collect(),
                Layout::NewUvs(cause),
            )
        });
        return Ok(vec![PlannedSet { maps: BakedMaps::ALL, ..set? }]);
    }

    // For each material, the faces of each of its parts that is painted.
    let mut materials: BTreeMap<Option<usize>, (Vec<Vec<Face>>, Vec<_>)> = BTreeMap::new();
    for triangles in survey.parts.iter().filter(|own| own.iter().any(|&triangle| mesh.has_area(triangle))) {
        let (parts, both_sides) = materials.entry(mesh.look.material_number(triangles[0])).or_default();
        let of_kind =
            |back: bool| triangles.iter().copied().filter(move |&triangle| survey.needs[triangle].back == back);
        if of_kind(false).any(|triangle| survey.needs[triangle].front && mesh.has_area(triangle)) {
            parts.push(fronts(&mut of_kind(false)));
        }
        for back in [false, true].into_iter().filter(|_| of_kind(true).any(|triangle| mesh.has_area(triangle))) {
            both_sides.push(density.region(of_kind(true).map(|triangle| Face { triangle, back }).collect(), true));
        }
    }
    for (parts, both_sides) in materials.into_values() {
        if !parts.is_empty() {
            plan_material(density, parts, &mut sets)?;
        }
        if !both_sides.is_empty() {
            sets.push(with_new_uvs(density, both_sides, Layout::BothSides)?);
        }
    }
    Ok(sets)
}

/// Adds the sets for the painted parts of one material.
fn plan_material(density: Density<'_>, parts: Vec<Vec<Face>>, sets: &mut Vec<PlannedSet>) -> Result<()> {
    /// With more parts than this, one texture for each would be too many.
    const MAX_SEPARATE_PARTS: usize = 16;
    let (is_separable, mut unmapped) = ((2..=MAX_SEPARATE_PARTS).contains(&parts.len()), Vec::new());
    let cause = match with_own_uvs(density, &parts) {
        Ok(set) => {
            sets.push(set);
            return Ok(());
        }
        Err(cause) => cause,
    };
    for faces in parts {
        match is_separable.then(|| with_own_uvs(density, std::slice::from_ref(&faces))) {
            Some(Ok(set)) => sets.push(set),
            _ => unmapped.push(faces),
        }
    }

    let limit = density.options.size.unwrap_or(density.options.max_size);
    let whole: Vec<Vec<Region>> = unmapped.iter().map(|faces| vec![density.region(faces.clone(), true)]).collect();
    let most_painted = match ENOUGH * side_for(whole.iter().flatten()) {
        side if side > limit.min(LARGE_SIZE).into() => FRACTION_OF_LARGE,
        side if side > MEDIUM_SIZE.into() && !density.options.unwrap => FRACTION_OF_MEDIUM,
        _ => 0.0,
    };
    let smaller = |(whole, faces): (Vec<Region>, &Vec<Face>)| {
        let painted = painted_regions(density, faces);
        let count = |regions: &[Region]| regions.iter().map(Region::texel_count).sum::<f64>();
        if count(&painted) < most_painted * count(&whole) { painted } else { whole }
    };
    let parts: Vec<Vec<Region>> = whole.into_iter().zip(&unmapped).map(smaller).collect();
    let needs_several = is_separable && ENOUGH * side_for(parts.iter().flatten()) > limit.into();
    let groups = if needs_several { parts } else { vec![parts.into_iter().flatten().collect()] };
    for regions in groups.into_iter().filter(|regions| !regions.is_empty()) {
        sets.push(with_new_uvs(density, regions, Layout::NewUvs(cause.clone()))?);
    }
    Ok(())
}

/// The painted ones of a part's faces, divided by how fine their paint is.
fn painted_regions(density: Density<'_>, faces: &[Face]) -> Vec<Region> {
    let need = |face: &Face| density.survey.needs[face.triangle];
    let finest = faces.iter().map(|face| need(face).texel).fold(f32::INFINITY, f32::min);
    let mut classes: BTreeMap<u8, Vec<Face>> = BTreeMap::new();
    for face in faces.iter().filter(|face| need(face).front) {
        classes.entry((need(face).texel / finest).log(CLASS_RATIO) as u8).or_default().push(*face);
    }
    classes.into_values().map(|faces| density.region(faces, true)).collect()
}

/// About the side of the texture that some regions need together.
fn side_for<'a>(regions: impl Iterator<Item = &'a Region>) -> f64 {
    (regions.map(Region::texel_count).sum::<f64>() / PACKED).sqrt()
}

/// The size for a texture that should have this side, and at least the second.
fn size_for(density: Density<'_>, side: f64, least: u32) -> u32 {
    let chosen = ((ENOUGH * side).min(MAX_SIZE.into()) as u32).next_power_of_two().max(MIN_SIZE);
    density.options.size.unwrap_or(chosen.min(density.options.max_size).max(least.min(MAX_SIZE)))
}

/// The side that a texture should have, for a region to get its texels in these UVs.
fn side_in(density: Density<'_>, region: &Region, uvs: &[[Vec2; 3]]) -> f64 {
    let has_paint = region.faces.iter().any(|face| density.survey.needs[face.triangle].front);
    let counted =
        region.faces.iter().zip(uvs).filter(|(face, _)| !has_paint || density.survey.needs[face.triangle].front);
    let span = typical_span(counted.map(|(face, uvs)| (density.survey.seen_area(density.mesh(), face.triangle), uvs)));
    f64::from(span / region.texel)
}

/// The error says why they do not serve.
fn with_own_uvs(density: Density<'_>, parts: &[Vec<Face>]) -> Result<PlannedSet, String> {
    if density.options.unwrap {
        return Err("new UVs were asked for".into());
    }
    let (faces, needs) = (parts.concat(), &density.survey.needs);
    let materials = || parts.iter().filter_map(|faces| density.material(faces[0].triangle));
    let maps = || materials().flat_map(|material| material.maps.iter().flatten());
    // Triangles that share texels get the same bake only if they are bare, and all that they show comes from those texels.
    let is_direct = |map: &Texture| {
        !map.second_set && map.transform == UvTransform::IDENTITY && map.sampling.wrap == [Wrapping::Repeat; 2]
    };
    let may_share = !density.options.one_texture && maps().all(is_direct) && !density.has_vertex_colors(&faces);
    let triangles: Vec<usize> = faces.iter().map(|face| face.triangle).collect();
    let uvs = UvMap::own_of(density.mesh(), &triangles, |triangle| !may_share || needs[triangle].front)
        .map_err(|error| error.to_string())?;

    let (mut side, mut rest) = (0.0, uvs.corners());
    for faces in parts {
        // Maps that are tiled or moved have another size in these UVs than their own.
        let region = density.region(faces.clone(), !maps().all(is_direct));
        side = side_in(density, &region, rest.split_off(..faces.len()).unwrap_or_default()).max(side);
    }
    let own_side =
        maps().map(|map| map.picture.size().max_element()).max().filter(|_| density.options.texel_size.is_none());
    let size = size_for(density, side, own_side.unwrap_or(1));
    Ok(PlannedSet { layout: Layout::OwnUvs, maps: maps_for(density, &faces, false), faces, uvs, size })
}

fn with_new_uvs(density: Density<'_>, regions: Vec<Region>, layout: Layout) -> Result<PlannedSet> {
    let in_texels = |region: &Region| {
        let corners = |face: &Face| density.survey.seen_corners(density.mesh(), face.triangle);
        let origin = corners(&region.faces[0])[0];
        region.faces.iter().map(|face| corners(face).map(|corner| (corner - origin) / region.texel)).collect()
    };
    let surfaces: Vec<Vec<_>> = regions.iter().map(in_texels).collect();
    let made = unwrap(&surfaces, size_for(density, side_for(regions.iter()), 1))?;
    let sides = regions.iter().zip(&made.corners).map(|(region, uvs)| side_in(density, region, uvs));
    let size = size_for(density, sides.fold(0.0, f64::max), made.page_size.min(density.options.max_size));
    let faces: Vec<Face> = regions.into_iter().flat_map(|region| region.faces).collect();
    Ok(PlannedSet {
        layout,
        maps: maps_for(density, &faces, true),
        faces,
        uvs: UvMap::of_corners(made.corners.concat()),
        size,
    })
}

/// The maps that the layers change, and those that new UVs or the scene's base colour make useless.
fn maps_for(density: Density<'_>, faces: &[Face], new_uvs: bool) -> BakedMaps {
    let features: Feature = faces.iter().map(|face| density.survey.needs[face.triangle].features).collect();
    let own = density.mesh().look.material_of(faces[0].triangle);
    let [_, metal, occlusion, normal, _] = own.map_or([false; 5], |own| own.maps.each_ref().map(Option::is_some));
    let replaces_all = new_uvs || density.scene.base_color.is_some();
    BakedMaps {
        normal: features.contains(Feature::NORMALS) || replaces_all && normal,
        // Bumps that are finer than a texel go into the roughness.
        orm: features.intersects(Feature::ORM | Feature::NORMALS)
            || replaces_all && (metal || occlusion)
            || own.is_none(),
        // Whatever covers the surface hides its glow.
        emission: features.contains(Feature::EMISSION) || own.is_some_and(|own| own.emission != glam::Vec3::ZERO),
    }
}
