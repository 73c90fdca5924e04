//! Checking, timing and describing scenes under their methods.

use texsprite::glam::{UVec2, Vec4, uvec2};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, Scene, Shading};
use texsprite::{Error, Layer, Picture, Result};

use super::pictures::{psnr, shows_the_mesh};
use super::report::{Published, Row};
use super::{Bench, Part};
use crate::measure::{Run, interleave};
use crate::methods::Method;
use crate::shader_report::shader_reports;
use crate::snapshot::snapshot;
use crate::views::{View, counts};

/// The report's.
pub const SIZE: UVec2 = uvec2(800, 600);

/// The cache and the live lookup filter in different ways, so their pictures differ by more than two lookups' do.
const MIN_CACHE_AGREEMENT: f64 = 25.0;

pub struct Case {
    pub name: String,
    pub document: Document,
    pub size: UVec2,
    /// The baselines. `tree` is always measured.
    pub methods: Vec<Method>,
    /// The least dB between two lookups' pictures. They differ by an early exit, and by rounding.
    pub agreement: f64,
    pub parameter: Option<f64>,
    pub build_ms: Option<f64>,
    pub published: Option<Published>,
}

impl Case {
    /// Unlit, on a clear background.
    pub fn new(name: impl Into<String>, mut document: Document, methods: &[Method]) -> Self {
        (document.scene.shading, document.scene.background) = (Shading::Unlit, Vec4::ZERO);
        let (name, methods) = (name.into(), methods.to_vec());
        Self { name, document, size: SIZE, methods, agreement: 45.0, parameter: None, build_ms: None, published: None }
    }
}

/// A run whose picture was right.
pub(super) struct Checked<'d> {
    pub run: Run<'d>,
    pub psnr: Option<f64>,
}

impl<'d> Bench<'d> {
    /// Times all the cases in turn. A sweep's growth is from the case at the place `reference`.
    pub(super) fn measure(&mut self, part: Part, cases: Vec<Case>, reference: Option<usize>) -> Result<()> {
        let mut all = cases.iter().map(|case| self.check(part, case)).collect::<Result<Vec<_>>>()?;
        self.progress.set_message(format!("{part:?}: timing"));
        interleave(&mut Vec::from_iter(all.iter_mut().flatten().map(|checked| &mut checked.run)), self.report.frames)?;
        let first = self.report.rows.len();
        for (case, runs) in cases.iter().zip(&all) {
            for checked in runs {
                let growth = reference.map(|place| checked.run.ratio_to(&all[place][0].run));
                self.report.rows.push(Row { growth, ..row(part, case, checked, &runs[0].run) });
            }
        }
        if self.device.statistics_reader().is_some() && matches!(part, Part::Report | Part::Lit) {
            for (row, checked) in self.report.rows[first..].iter_mut().zip(all.iter_mut().flatten()) {
                row.shaders = shader_reports(&checked.run.with_statistics(self.device)?)?;
            }
        }
        let trees = self.report.rows[first..].iter_mut().filter(|row| row.method == "tree");
        for (row, runs) in
            trees.zip(&mut all).filter(|_| !self.report.quick && matches!(part, Part::Report | Part::Sprites))
        {
            row.per_pixel = counts(&mut runs[0].run.scene, self.device, row.size.into())?;
        }
        Ok(())
    }

    /// The runs of a case, `tree` first, if each draws what an independent lookup does.
    pub(super) fn check(&mut self, part: Part, case: &Case) -> Result<Vec<Checked<'d>>> {
        let wrong = |method: Method, cause: String| {
            Error::Invalid(format!(
                "{}: the method {} draws a wrong picture on this device ({cause}), so it is not timed",
                case.name,
                method.name()
            ))
        };
        let start = |method: Method| {
            self.progress.set_message(format!("{}: checking {}", case.name, method.name()));
            let copy = if method == Method::Uv { case.document.fork() } else { snapshot(&case.document) };
            let mut run = Run::new(self.device, copy.scene, method, case.size)?;
            let picture = run.renderer.render(&mut run.scene)?;
            Result::<_>::Ok((run, picture))
        };
        let (mut tree, shown) = start(Method::Tree)?;
        // Baselines have no MIP levels of a sprite tree.
        let mut options = RenderOptions::new(case.size);
        options.filter = false;
        let plain = if tree.filter_bytes() > 0 { self.draw(&mut tree.scene, &options)? } else { shown.clone() };
        let truth = (!self.report.quick).then(|| self.truth(&mut tree.scene, case.size)).transpose()?;
        let quality = |picture: &Picture| truth.as_ref().map(|truth| psnr(picture, truth));
        if !shows_the_mesh(&shown, &plain) || quality(&shown) < quality(&plain).map(|db| db - 1.5) {
            return Err(wrong(Method::Tree, "it is blank, or its MIP levels make it worse".into()));
        }

        let mut runs = vec![Checked { run: tree, psnr: quality(&shown) }];
        let looks_up = |method: &Method| !matches!(method, Method::Uv | Method::Repeat);
        let witness = (!case.methods.iter().any(looks_up)).then_some(Method::Clustered);
        for method in case.methods.iter().copied().chain(witness) {
            let (run, picture) = start(method)?;
            let agreement = psnr(&picture, &plain);
            if !shows_the_mesh(&picture, &plain) {
                return Err(wrong(method, "it is blank, or has another outline".into()));
            } else if looks_up(&method) && agreement < case.agreement {
                return Err(wrong(method, format!("it is {agreement:.1} dB from tree's, so one of the two is")));
            }
            runs.extend(
                (Some(method) != witness)
                    .then(|| Checked { run, psnr: quality(&picture).filter(|_| looks_up(&method)) }),
            );
        }
        if self.adds_cached {
            let (run, picture) = start(Method::Cached)?;
            let agreement = psnr(&picture, &shown);
            if !shows_the_mesh(&picture, &shown) || agreement < MIN_CACHE_AGREEMENT {
                return Err(wrong(Method::Cached, format!("it is blank, or {agreement:.1} dB from tree's")));
            }
            runs.push(Checked { run, psnr: quality(&picture) });
        }
        if !matches!(part, Part::NodeSize | Part::MaxOverlap | Part::Resolution) {
            self.report.pictures.push((part, case.name.clone(), shown));
        }
        Ok(runs)
    }

    pub(super) fn draw(&self, scene: &mut Scene, options: &RenderOptions) -> Result<Picture> {
        let mut options = options.clone();
        crate::methods::choose_reads(scene, self.device.info(), &mut options);
        Renderer::new(self.device, &options)?.render(scene)
    }

    pub(super) fn truth(&self, scene: &mut Scene, size: UVec2) -> Result<Picture> {
        self.draw(scene, &View::Truth.apply(RenderOptions::new(size)).options)
    }
}

pub(super) fn row(part: Part, case: &Case, Checked { run, psnr }: &Checked<'_>, tree: &Run<'_>) -> Row {
    let has_tree = matches!(run.method, Method::Tree | Method::Paper);
    let shape = run.scene.layers.first().filter(|_| has_tree).and_then(|layer| match layer {
        Layer::Sprites(layer) => {
            Some((layer.options().node_size.side(), layer.stats().depth, Some(layer.stats().longest_leaf)))
        }
        Layer::Octree(layer) => Some((2, layer.stats().depth, None)),
        _ => None,
    });
    // The other baselines leave the tree on the device unread, so its size says nothing of them.
    let sized = |bytes: u64| if has_tree { bytes } else { 0 };
    let (memory, own) = (run.renderer.memory(), run.method == Method::Tree);
    Row {
        part,
        scene: case.name.clone(),
        method: run.method.name(),
        parameter: case.parameter,
        size: case.size.into(),
        sprites: run.scene.sprite_layers().map(|layer| layer.stats().sprites).sum(),
        node_size: shape.map(|shape| shape.0),
        depth: shape.map(|shape| shape.1),
        overlap: shape.and_then(|shape| shape.2),
        grid: run.setup.grid.map(|grid| [grid.tile, grid.slices]),
        times: run.times(),
        ratio: run.ratio_to(tree),
        growth: None,
        build_ms: case.build_ms.filter(|_| own),
        structure_bytes: sized(run.scene.layers.iter().map(|layer| layer.structure_bytes() as u64).sum()),
        filter_bytes: run.filter_bytes(),
        allocated_bytes: sized(memory.structure),
        total_bytes: sized(memory.structure + memory.patterns),
        psnr: *psnr,
        per_pixel: Default::default(),
        published: case.published.clone().filter(|_| own),
        shaders: Vec::new(),
    }
}
