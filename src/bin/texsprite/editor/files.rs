//! Opening, saving and exporting, and asking before unsaved work is left.

use std::path::{Path, PathBuf};

use texsprite::glam::{Vec4, vec4};
use texsprite::render::Device;
use texsprite::scene::{BakeOptions, Document, Loading, PatternSource, Source};
use texsprite::{Error, Result};

use super::job_queue::{Kind, Progress};
use super::jobs::finish;
use super::{Draft, Editor, Leaving, Opening, Tool};
use crate::baking::{Baking, Written};
use crate::demos;
use crate::documents::bare_mesh;
use crate::methods::Method;
use crate::output::{check_output, has_extension};
use crate::setup::Setup;
use crate::snapshot::snapshot;

/// What lies under the sprites on a mesh that has no colours of its own. Light and dark ones both show on it.
const CLAY: Vec4 = vec4(0.3, 0.3, 0.31, 1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Save,
    Discard,
    Cancel,
}

pub fn is_image(path: &Path) -> bool {
    ["png", "jpg", "jpeg", "webp", "tga", "bmp", "tif", "tiff", "exr", "hdr", "dds", "ktx2"]
        .iter()
        .any(|extension| has_extension(path, extension))
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn bare(mesh: Source) -> Result<Document> {
    let mut document = bare_mesh(mesh)?;
    if document.rig()?.clips().len() > 0 {
        document.play(0, true)?;
    }
    let scene = &mut document.scene;
    (scene.base_color, scene.background) = ((!scene.mesh.has_colors()).then_some(CLAY), demos::BACKGROUND);
    scene.add_layer(Default::default(), &[])?;
    Ok(document)
}

/// Loads a scene file for a device with so many bytes.
pub(super) fn load(path: &Path, capacity: u64, progress: &Progress) -> Result<Document> {
    let (mut loading, share) = (Loading::default(), |share: f32| progress.share(share));
    (loading.capacity, loading.progress) = (capacity, &share);
    Document::load_with(path, loading)
}

impl Editor {
    /// Images join the palette, and anything else is opened.
    pub fn take_files(&mut self, paths: Vec<PathBuf>) {
        let (images, others): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(|path| is_image(path));
        if let Some(first) = others.into_iter().next() {
            self.leave(Leaving::Open(Opening::File(first)));
        }
        self.add_images(images);
    }

    /// Does it at once, unless the user must first be asked.
    pub fn leave(&mut self, leaving: Leaving) {
        self.release();
        self.after_save = None;
        self.finish_saves();
        if self.history.is_saved() { self.go(leaving) } else { self.asking = Some(leaving) }
    }

    pub fn answer(&mut self, answer: Answer) {
        match (self.asking.take(), answer) {
            (Some(leaving), Answer::Discard) => self.go(leaving),
            (leaving, Answer::Save) => {
                self.after_save = leaving;
                self.save();
            }
            _ => {}
        }
    }

    fn go(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Open(opening) => self.open(opening),
            Leaving::Close => {
                self.cancel();
                self.closing = true;
                self.close_if_done();
            }
        }
    }

    /// Closing waits for exports, and is called off if one fails.
    pub(super) fn close_if_done(&mut self) {
        if self.closing && self.jobs.all().is_empty() {
            self.recovery.clear();
            self.closed = true;
        }
    }

    /// Starts loading. The open scene stays until that has worked.
    pub fn open(&mut self, opening: Opening) {
        self.cancel();
        let (capacity, name) = (
            self.capacity,
            match &opening {
                Opening::File(path) => name_of(path),
                Opening::Demo(name) => (*name).to_owned(),
                Opening::Recovered => return self.recover(),
            },
        );
        self.jobs.start((format!("Opening {name}"), Kind::Build), move |progress| {
            let (document, path) = match opening {
                Opening::File(path) if has_extension(&path, "json") => (load(&path, capacity, progress)?, Some(path)),
                Opening::File(path) => (bare(Source::from(path))?, None),
                _ => {
                    let (mesh, sample) = (demos::default_mesh(), PatternSource::from(Source::from("builtin:bark")));
                    (demos::build(&name, &mesh, &sample, &|share| progress.share(share))?, None)
                }
            };
            progress.stage("making the palette");
            let draft = Draft::new(document, name, path)?;
            finish(|editor| {
                editor.install(draft);
                Ok(())
            })
        });
    }

    pub(super) fn install(&mut self, draft: Draft) {
        self.finish_saves();
        self.after_save = None;
        self.recovery.clear();
        let Document { scene, discarded, warnings, has_comments, .. } = &draft.document;
        let comments = has_comments.then(|| "the file has comments, which saving does not keep".to_owned());
        let crowded =
            (!discarded.is_empty()).then(|| format!("crowded layers have discarded {} sprites", discarded.len()));
        let warnings: Vec<String> =
            scene.mesh.warnings().iter().chain(warnings).cloned().chain(crowded).chain(comments).collect();
        (self.framed, self.layer) = (scene.camera.is_none(), scene.layers.len().saturating_sub(1));
        (self.history, self.timeline, self.gesture, self.swatch, self.part_picking) = Default::default();
        (self.brushes.lengths, self.brushes.mirror, self.hidden_before_solo) = Default::default();
        self.select(None);
        (self.draft, self.tool) = (draft, Tool::Place);
        self.opened += 1;
        self.resize(self.size);
        self.measure_view();
        self.warn(warnings.join("; "));
    }

    /// To the draft's own file. Without one, it asks for a path.
    pub fn save(&mut self) {
        self.finish_saves();
        match self.draft.path.clone() {
            Some(path) => self.save_as(Some(path)),
            None => self.wants_path = true,
        }
    }

    /// With none, the user has declined to say where.
    pub fn save_as(&mut self, path: Option<PathBuf>) {
        self.finish_saves();
        (self.wants_path, self.after_save) = (false, self.after_save.take().filter(|_| path.is_some()));
        let Some(path) = path else { return };
        self.history.close();
        let (snapshot, state) = (self.draft.snapshot(), self.history.state());
        self.jobs.start((format!("Saving {}", name_of(&path)), Kind::Save), move |_| {
            let (document, path) = (snapshot.into_document(), with_extension(path, &["json"])?);
            check_output(&path, document.files())?;
            document.save(&path)?;
            finish(move |editor| {
                editor.say(format!("Saved {}", path.display()));
                (editor.draft.name, editor.draft.path) = (name_of(&path), Some(path));
                editor.history.mark_saved(Some(state));
                editor.after_save.take().into_iter().for_each(|leaving| editor.leave(leaving));
                Ok(())
            })
        });
    }

    /// Where a dialog should start, and the stem of the name that it should offer.
    pub fn suggestion(&self) -> (PathBuf, String) {
        let mesh = match self.draft.document.mesh_source() {
            Source::File(mesh) if name_of(mesh) == self.draft.name => Some(mesh),
            _ => None,
        };
        let file = self.draft.path.as_ref().or(mesh).and_then(|file| std::path::absolute(file).ok());
        let folder = file.as_deref().and_then(Path::parent).map(Path::to_owned).or(std::env::current_dir().ok());
        let stem = Path::new(self.draft.name.trim_start_matches("builtin:")).file_stem().unwrap_or("scene".as_ref());
        (folder.unwrap_or_default(), stem.to_string_lossy().into_owned())
    }

    /// Bakes to a GLB or a PNG, as the command does.
    pub fn bake(&mut self, path: PathBuf, options: BakeOptions) {
        self.export("Baking", move |document, device, progress| {
            let output = with_extension(path, &["glb", "png"])?;
            let baking = Baking { output: &output, options, levels: false };
            baking.check()?;
            let model = baking.draw(document, device)?;
            progress.stage("writing");
            baking.write(document, &model)
        });
    }

    /// Writes the picture without the editor's own marks.
    pub fn screenshot(&mut self, path: PathBuf, method: Method, setup: Setup) {
        self.export("Taking a screenshot", move |document, device, _| {
            let path = with_extension(path, &["png"])?;
            check_output(&path, document.files())?;
            let setup = method.prepare(&mut document.scene, device.info(), setup)?;
            setup.renderer(device)?.render(&mut document.scene)?.save(&path)?;
            Ok(Written { paths: vec![path], notes: Vec::new(), warnings: Vec::new() })
        });
    }

    fn export(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Document, &Device, &Progress) -> Result<Written> + Send + 'static,
    ) {
        let (mut document, options) = (snapshot(&self.draft.document), self.device.clone());
        self.jobs.start((name.to_owned(), Kind::Export), move |progress| {
            let device = Device::new(&options)?;
            let Written { paths, notes, warnings } = work(&mut document, &device, progress)?;
            device.close()?;
            finish(move |editor| {
                let paths: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
                let wrote = format!("Wrote {}", paths.join(", "));
                if !notes.is_empty() || !warnings.is_empty() {
                    let title = if warnings.is_empty() { "Written" } else { "Written, with warnings" };
                    let lines = notes.into_iter().chain(warnings.iter().map(|warning| format!("Warning: {warning}")));
                    editor.errors.push(format!("{title}\n\n{wrote}\n\n{}", lines.collect::<Vec<_>>().join("\n\n")));
                }
                editor.say(wrote);
                Ok(())
            })
        });
    }
}

/// Adds the first extension unless the path has one of them. Nobody has agreed to replace that other file.
fn with_extension(path: PathBuf, extensions: &[&str]) -> Result<PathBuf> {
    if extensions.iter().any(|extension| has_extension(&path, extension)) {
        return Ok(path);
    }
    let path = path.with_added_extension(extensions[0]);
    if path.exists() { Err(Error::file(&path, "it exists: to replace it, give its whole name")) } else { Ok(path) }
}
