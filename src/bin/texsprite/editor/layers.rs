//! Adding, ordering and deleting layers.

use texsprite::glam::Vec2;
use texsprite::octree::{Fill, Liquid, LiquidLayer, OctreeLayer, OctreeOptions};
use texsprite::patches::PatchOptions;
use texsprite::scene::{Document, MeshRules};
use texsprite::sprites::{Lapping, LayerOptions, Scatter};
use texsprite::{Error, Layer, LayerKind, Result};

use super::job_queue::Progress;
use super::swatch::{Swatch, unused_prefix};
use super::{Change, Editor};
use crate::{demos, lapped};

/// About this many cells make a liquid that is smooth, and still quick to step.
const LIQUID_CELLS: f64 = 70_000.0;

/// The ways to cover the whole mesh with one pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cover {
    Scatter,
    Lap,
    Patches,
}

impl Editor {
    /// The chosen layer if it is of this kind, or else the top one that is. One that can be edited comes first.
    pub fn layer_of(&self, kind: LayerKind) -> Option<usize> {
        let layers = &self.scene().layers;
        let chosen = layers.get(self.layer).is_some_and(|layer| layer.kind() == kind).then_some(self.layer);
        let of_kind = || (0..layers.len()).rev().filter(|&place| layers[place].kind() == kind);
        chosen.or_else(|| of_kind().find(|&place| self.is_editable(place))).or_else(|| of_kind().next())
    }

    /// Puts an empty layer on top. All but one of sprites take a while.
    pub fn add_layer(&mut self, kind: LayerKind) -> Result<()> {
        if kind == LayerKind::Sprites {
            return self.push_layers("Add layer", Vec::new(), vec![self.scene().new_layer(Default::default())?.into()]);
        }
        self.check_surface()?;
        let (mesh, mut options) = (self.scene().mesh.clone(), OctreeOptions::new(self.brushes.resolution));
        let used: usize = self.scene().layers.iter().map(Layer::structure_bytes).sum();
        options.memory_limit = options.memory_limit.min(self.capacity.saturating_sub(used as u64).max(1));
        options.separate_parts = Some(self.draft.document.mesh_rules() != MeshRules::Version1);
        let mut liquid = Liquid::default();
        liquid.gravity = -self.lens().camera.up;
        let work = move |document: &mut Document, _: &Progress| {
            let layer = if kind == LayerKind::Liquid {
                let longest = f64::from((mesh.bounds().max - mesh.bounds().min).max_element());
                options.resolution = (longest * (LIQUID_CELLS / mesh.area()).sqrt()).clamp(16.0, 1024.0) as u32;
                LiquidLayer::new(mesh, options, liquid)?.into()
            } else {
                OctreeLayer::new(mesh, options, Fill::default())?.into()
            };
            document.scene.layers.push(layer);
            Ok(())
        };
        let name = if kind == LayerKind::Liquid { "Building a liquid layer" } else { "Building a paint layer" };
        self.build(name, work, |editor, layers, ()| editor.push_layers("Add layer", Vec::new(), layers))
    }

    /// Puts a layer on top that covers the mesh with the chosen pattern.
    pub fn cover(&mut self, way: Cover) -> Result<()> {
        if way != Cover::Scatter {
            self.check_surface()?;
        }
        let (id, brushes) = (self.pattern(self.swatch)?, self.brushes.clone());
        let Swatch { name, source, tint, .. } = self.draft.palette[self.swatch].clone();
        let (seed, up) = (self.draft.revision + 1, self.lens().camera.up);
        let work = move |document: &mut Document, progress: &Progress| {
            let (known, prefix) = (document.scene.patterns.iter().len(), unused_prefix(&document.scene.patterns));
            match way {
                Cover::Scatter => {
                    let (mut scatter, scene) = (Scatter::new(brushes.count), &mut document.scene);
                    (scatter.seed, scatter.tint, scatter.coverage) = (seed, [tint; 2], brushes.coverage);
                    progress.stage("spreading points");
                    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[id])?;
                    progress.stage("building the tree");
                    scene.add_layer(LayerOptions::default(), &sprites)?;
                }
                Cover::Lap => {
                    let mut lapping = Lapping::new(brushes.count);
                    (lapping.seed, lapping.direction) = (seed, up);
                    lapped::add_layer(document, &[(prefix, source)], (lapped::PATCHES, None), &lapping)?;
                }
                Cover::Patches => {
                    let mut options = PatchOptions::default();
                    options.repeat = Vec2::splat(2.0);
                    document
                        .add_patches(demos::patches::photograph(&source)?, options, &|share| progress.share(share))?;
                }
            }
            let cut = document.scene.patterns.ids().skip(known).enumerate();
            cut.map(|(number, id)| Swatch::of(document, id, &format!("{name}.{number}"))).collect::<Result<Vec<_>>>()
        };
        let title = ["Scattering", "Lapping", "Preparing patches"][way as usize];
        self.build(title, work, |editor, layers, cut| {
            let end = editor.draft.palette.len();
            let changes = cut.into_iter().rev().map(|swatch| editor.insertion(end, swatch)).collect();
            editor.push_layers("Cover the mesh", changes, layers)
        })
    }

    fn check_surface(&self) -> Result<()> {
        match self.scene().slicing {
            Some(_) => Err(Error::Invalid("the scene is a volume, which holds only sprites".into())),
            None => Ok(()),
        }
    }

    pub(super) fn push_layers(
        &mut self,
        step: &'static str,
        mut changes: Vec<Change>,
        layers: Vec<Layer>,
    ) -> Result<()> {
        let top = self.scene().layers.len();
        changes.extend((top..).zip(layers).map(|(place, layer)| Change::Layer(place, Some((layer, None)))));
        self.change_all(step, changes)?;
        self.layer = top;
        Ok(())
    }

    pub fn remove_layer(&mut self, place: usize) -> Result<()> {
        self.change("Delete layer", Change::Layer(place, None))
    }

    /// Moves the chosen layer up or down by one.
    pub fn move_layer(&mut self, up: bool) -> Result<()> {
        let to = if up { self.layer + 1 } else { self.layer.wrapping_sub(1) };
        if to < self.scene().layers.len() {
            self.change("Move layer", Change::Exchange(to.min(self.layer)))?;
            self.layer = to;
        }
        Ok(())
    }
}
