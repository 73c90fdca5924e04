//! What a scene's layers ask of each triangle.

use glam::Vec3;

use crate::abi::store::Feature;
use crate::patches::Mapping;
use crate::scene::{Rig, Scene};
use crate::surface::{Imprint, Mesh, Parts};
use crate::{Layer, Result};

/// Each clip is looked at so many times, and all of them together at most so many.
const POSES_PER_CLIP: usize = 16;
const MAX_POSES: usize = 256;
/// A part keeps its rest pose unless another gives it this many times the area.
const MIN_GROWTH: f64 = 1.2;
/// A liquid's edge and its highlights need this many texels for each cell.
const TEXELS_PER_LIQUID_CELL: f32 = 3.0;

/// What the layers ask of one triangle.
#[derive(Clone, Copy)]
pub(super) struct Need {
    /// Whether its front differs from the file's, and whether its back shows something of its own.
    pub(super) front: bool,
    pub(super) back: bool,
    /// The side of the texels that show that well, in the rest pose.
    pub(super) texel: f32,
    pub(super) features: Feature,
}

pub(super) struct Survey {
    pub(super) needs: Vec<Need>,
    /// For each sprite and ribbon: a triangle under it, and the side of the coarsest texels in which it can be made out.
    pub(super) marks: Vec<(usize, f32)>,
    /// How many sprites and ribbons lie on backs.
    pub(super) back_count: usize,
    /// The triangles under sprites that leave a visible back clean.
    pub(super) spared_backs: Vec<usize>,
    /// The triangles of each part.
    pub(super) parts: Vec<Vec<usize>>,
    /// Each vertex, in the pose in which its part is largest.
    seen: Vec<Vec3>,
}

impl Survey {
    pub(super) fn new(scene: &Scene, rig: &Rig) -> Result<Self> {
        let (mesh, count) = (&*scene.mesh, scene.mesh.triangles().len());
        let mut parts = vec![Vec::new(); mesh.part_table.count as usize];
        (0..count).for_each(|triangle| parts[mesh.part_of(triangle) as usize].push(triangle));
        let overrides_orm = scene.base_color.is_some() || scene.roughness.or(scene.metalness).is_some();
        let features = if overrides_orm { Feature::ORM } else { Feature::empty() };
        let mut survey = Self {
            needs: vec![Need { front: overrides_orm, back: false, texel: f32::INFINITY, features }; count],
            marks: Vec::new(),
            back_count: 0,
            spared_backs: Vec::new(),
            seen: largest_poses(mesh, rig, &parts)?,
            parts,
        };
        let longest = (mesh.bounds().max - mesh.bounds().min).max_element();
        for layer in scene.layers.iter().filter(|layer| layer.settings().shown_opacity() > 0.0) {
            match layer {
                Layer::Sprites(layer) => layer.for_imprints(&scene.patterns, mesh, |imprint| survey.add(imprint)),
                Layer::Octree(layer) => layer.for_imprints(|imprint| survey.add(imprint)),
                // Only the device knows where these two are.
                Layer::Liquid(layer) => {
                    let texel = longest / layer.options().resolution as f32 / TEXELS_PER_LIQUID_CELL;
                    survey.cover(mesh, layer.options().parts, texel, Feature::NORMALS | Feature::ORM)?;
                }
                Layer::GpuSprites(_) => survey.cover(mesh, Parts::ALL, 0.0, Feature::all())?,
                Layer::Patches(layer) => {
                    let (options, [normals, roughness]) = (layer.options(), layer.maps());
                    let span = if layer.mapping() == Mapping::Uv { mesh.area().sqrt() as f32 } else { longest };
                    let texel = span / (options.repeat * layer.set().size().as_vec2()).max_element();
                    let features = [(normals, Feature::NORMALS), (roughness, Feature::ORM)];
                    survey.cover(
                        mesh,
                        options.parts,
                        texel,
                        features.into_iter().filter(|own| own.0).map(|own| own.1).collect(),
                    )?;
                }
            }
        }
        Ok(survey)
    }

    fn add(&mut self, Imprint { fronts, backs, texel, coarsest_texel, features, spares_a_back }: Imprint) {
        for (triangles, back) in [(&fronts, false), (&backs, true)] {
            for &triangle in triangles {
                let need = &mut self.needs[triangle];
                *if back { &mut need.back } else { &mut need.front } = true;
                (need.texel, need.features) = (need.texel.min(texel), need.features | features);
            }
        }
        let under = if backs.is_empty() { &fronts } else { &backs };
        let middle = under.get(under.len() / 2).copied();
        self.marks.extend(middle.zip(coarsest_texel));
        self.spared_backs.extend(middle.filter(|_| spares_a_back));
        self.back_count += usize::from(!backs.is_empty() && coarsest_texel.is_some());
    }

    fn cover(&mut self, mesh: &Mesh, parts: Parts, texel: f32, features: Feature) -> Result<()> {
        let fronts =
            mesh.numbers_of(parts)?.into_iter().flat_map(|part| self.parts[part as usize].iter().copied()).collect();
        self.add(Imprint { fronts, backs: Vec::new(), texel, coarsest_texel: None, features, spares_a_back: false });
        Ok(())
    }

    /// A triangle in the pose in which its part is largest.
    pub(super) fn seen_corners(&self, mesh: &Mesh, triangle: usize) -> [Vec3; 3] {
        mesh.triangles()[triangle].map(|vertex| self.seen[vertex as usize])
    }

    pub(super) fn seen_area(&self, mesh: &Mesh, triangle: usize) -> f64 {
        area(mesh, &self.seen, triangle)
    }
}

fn area(mesh: &Mesh, pose: &[Vec3], triangle: usize) -> f64 {
    let [a, b, c] = mesh.triangles()[triangle].map(|vertex| pose[vertex as usize].as_dvec3());
    (b - a).cross(c - a).length() / 2.0
}

/// The model keeps every clip, so a part may be seen in any pose of any of them.
fn largest_poses(mesh: &Mesh, rig: &Rig, parts: &[Vec<usize>]) -> Result<Vec<Vec3>> {
    let part_area =
        |pose: &[Vec3], triangles: &[usize]| triangles.iter().map(|&own| area(mesh, pose, own)).sum::<f64>();
    let mut seen = mesh.positions().to_vec();
    let mut most: Vec<f64> = parts.iter().map(|triangles| MIN_GROWTH * part_area(&seen, triangles)).collect();
    let steps = (MAX_POSES / rig.clips().len().max(1)).clamp(1, POSES_PER_CLIP);
    for (clip, step) in (0..rig.clips().len()).flat_map(|clip| (0..=steps).map(move |step| (clip, step))) {
        // A pose that cannot be drawn is not seen.
        let pose = rig.pose(clip, rig.seconds(clip)? * step as f64 / steps as f64);
        let Some(pose) = pose.ok().filter(|pose| pose.len() == seen.len()) else { continue };
        for (triangles, most) in parts.iter().zip(&mut most) {
            let own = part_area(&pose, triangles);
            if own > *most {
                *most = own;
                for vertex in triangles.iter().flat_map(|&triangle| mesh.triangles()[triangle]) {
                    seen[vertex as usize] = pose[vertex as usize];
                }
            }
        }
    }
    Ok(seen)
}
