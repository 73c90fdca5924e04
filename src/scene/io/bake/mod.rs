//! Baking a scene into the user's own model. This plans the sets of textures, and puts what the renderer makes of each into
//! the model's file.

mod density;
mod frames;
mod options;
mod plan;
mod report;
mod survey;

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

use density::Density;
use frames::PartFaces;
use glam::{Vec2, Vec4Swizzles};
pub use options::BakeOptions;
use plan::{Layout, PlannedSet};
use survey::Survey;

use super::Document;
use super::files::write_atomically;
use super::glb::{FileFace, Model, Repaint, Textures};
use crate::Result;
use crate::abi::renderer::MaterialMap;
use crate::base::progress;
use crate::scene::{Baked, BakedMaps, Scene};
use crate::surface::{BakedFace, Face, UvMap, UvTransform};

/// A model with its layers baked in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakedModel {
    /// Its new textures. There are none if no layer shows anywhere.
    pub sets: Vec<TextureSet>,
    /// What will not look as it does in the scene, and what of the model could not be kept as it was.
    pub warnings: Vec<String>,
    glb: Vec<u8>,
}

impl BakedModel {
    /// Writes it as a GLB, whole or not at all.
    pub fn save_glb(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| out.write_all(&self.glb))
    }
}

/// The textures of one material, or of some of its parts or triangles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextureSet {
    /// For people.
    pub name: String,
    /// The side of its textures.
    pub size: u32,
    /// The side of a typical texel where it is painted, in the pose in which each part is largest.
    pub texel_size: f32,
    /// How many of the mesh's triangles it is on.
    pub triangles: usize,
    /// Why it has new UVs. None if it has the model's own.
    pub new_uvs: Option<String>,
    /// Only with [`BakeOptions::one_texture`].
    pub images: Option<Baked>,
}

/// A set that is ready for the renderer.
struct ReadySet {
    summary: TextureSet,
    planned: PlannedSet,
    faces: Vec<BakedFace>,
    /// The same faces as the file gets them, by their parts.
    file_faces: BTreeMap<u32, Vec<FileFace>>,
    rest_texel: f32,
}

/// What the renderer needs of a set.
pub(crate) struct SetToBake<'a> {
    pub(crate) faces: &'a [BakedFace],
    pub(crate) uvs: &'a UvMap,
    pub(crate) size: u32,
    pub(crate) maps: BakedMaps,
    /// The side of a typical texel in the rest pose.
    pub(crate) rest_texel: f32,
}

/// A bake that is under way.
pub(crate) struct ModelBake {
    model: Model,
    waiting: VecDeque<ReadySet>,
    done: Vec<TextureSet>,
    warnings: Vec<String>,
    keeps_images: bool,
}

impl ModelBake {
    pub(crate) fn new(document: &Document, options: &BakeOptions) -> Result<Self> {
        options.check()?;
        let (scene, rig) = (&document.scene, document.rig()?);
        let survey = Survey::new(scene, &rig)?;
        let density = Density::new(scene, &survey, options);
        let planned = plan::plan(density)?;
        let mut is_baked = vec![false; survey.parts.len()];
        planned
            .iter()
            .flat_map(|set| &set.faces)
            .for_each(|face| is_baked[scene.mesh.part_of(face.triangle) as usize] = true);
        let baked_parts = (0..).zip(&survey.parts).filter(|(part, _)| is_baked[*part as usize]);
        let model =
            Model::open(document, &rig, &baked_parts.map(|(part, triangles)| (part, triangles.as_slice())).collect())?;

        let waiting: VecDeque<ReadySet> = planned.into_iter().map(|set| ready(density, &model, set)).collect();
        let warnings =
            waiting.iter().flat_map(|set| report::warnings(density, &set.planned, &set.summary.name)).collect();
        Ok(Self { model, waiting, done: Vec::new(), warnings, keeps_images: options.one_texture })
    }

    /// In all the sets that are still to be baked.
    pub(crate) fn texel_count(&self) -> f64 {
        self.waiting.iter().map(|set| f64::from(set.planned.size).powi(2)).sum()
    }

    pub(crate) fn next_set(&self) -> Option<SetToBake<'_>> {
        let ReadySet { planned: PlannedSet { uvs, size, maps, .. }, faces, rest_texel, .. } = self.waiting.front()?;
        Some(SetToBake { faces, uvs, size: *size, maps: *maps, rest_texel: *rest_texel })
    }

    /// Takes the textures of that set.
    pub(crate) fn add(&mut self, scene: &Scene, baked: Baked) -> Result<()> {
        let Some(ReadySet { summary, planned, file_faces, .. }) = self.waiting.pop_front() else { return Ok(()) };
        let textures =
            Textures { name: &summary.name, baked: &baked, maps: planned.maps, repeats: planned.uvs.repeats() };
        let (has_new_uvs, is_one_sided) = (planned.layout != Layout::OwnUvs, planned.layout == Layout::BothSides);
        self.model.repaint(scene, Repaint { textures, has_new_uvs, is_one_sided }, file_faces)?;
        self.done.push(TextureSet { images: self.keeps_images.then_some(baked), ..summary });
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<BakedModel> {
        progress::report("baking", 1.0);
        let (glb, warnings) = self.model.finish()?;
        self.warnings.extend(warnings);
        Ok(BakedModel { sets: self.done, warnings: self.warnings, glb })
    }
}

fn ready(density: Density<'_>, model: &Model, planned: PlannedSet) -> ReadySet {
    let (mesh, survey) = (density.mesh(), density.survey);
    let (mut faces, mut file_faces, mut rest) =
        (Vec::new(), BTreeMap::<u32, Vec<FileFace>>::new(), planned.uvs.corners());
    for own in planned.faces.chunk_by(|a, b| mesh.part_of(a.triangle) == mesh.part_of(b.triangle)) {
        let part = mesh.part_of(own[0].triangle);
        let of_part = PartFaces {
            mesh,
            primitive: model.primitive(part),
            triangles: &survey.parts[part as usize],
            faces: own,
            makes_fronts: planned.layout == Layout::BothSides,
        };
        let frames = of_part.frames(rest.split_off(..own.len()).unwrap_or_default(), planned.layout == Layout::OwnUvs);
        let mut base_tangents = base_tangents(density, of_part).into_iter();
        for (&face, (file_face, tangents)) in own.iter().zip(frames) {
            faces.push(BakedFace { face, tangents, base_tangents: base_tangents.next() });
            file_faces.entry(part).or_default().push(file_face);
        }
    }
    let summary = TextureSet {
        name: report::name_of(density, &planned),
        size: planned.size,
        texel_size: report::texel_size(density, &planned, |triangle| survey.seen_area(mesh, triangle)),
        triangles: planned.faces.iter().filter(|face| !face.back).count(),
        new_uvs: match &planned.layout {
            Layout::OwnUvs => None,
            Layout::NewUvs(cause) => Some(cause.clone()),
            Layout::BothSides => Some("their backs are painted, so each became two triangles with one side".into()),
        },
        images: None,
    };
    let rest_texel = report::texel_size(density, &planned, |triangle| mesh.area_vector(triangle).length());
    ReadySet { summary, planned, faces, file_faces, rest_texel }
}

/// The tangents in which an engine reads the normal map of some faces' material. Empty if the shader is to find them.
fn base_tangents(density: Density<'_>, part: PartFaces<'_>) -> Vec<[glam::Vec4; 3]> {
    let map = density.material(part.faces[0].triangle).and_then(|own| own.maps[MaterialMap::Normal as usize].as_ref());
    if !map
        .is_some_and(|map| part.primitive.has_tangents() || !map.second_set && map.transform == UvTransform::IDENTITY)
    {
        return Vec::new();
    }
    let fronts: Vec<Face> = part.faces.iter().map(|face| Face { back: false, ..*face }).collect();
    let uvs: Vec<[Vec2; 3]> = fronts.iter().map(|face| part.mesh.uvs(face.triangle).map(|uv| uv.xy())).collect();
    let frames = PartFaces { faces: &fronts, makes_fronts: false, ..part }.frames(&uvs, true);
    frames.into_iter().map(|(_, tangents)| tangents).collect()
}
