//! The editor, driven as its window drives it.

mod files;
mod history;
mod layers;
mod marks;
mod palette;
mod pointer;
mod selection;

use std::path::PathBuf;

use texsprite::Picture;
use texsprite::glam::{Vec3, uvec2, vec2};
use texsprite::render::{Device, RenderOptions, Renderer};
use texsprite::scene::{Document, TextSource};
use texsprite::sprites::{Ribbon, Sprite};

use super::*;

/// On it, the plane from −1 to 1 fills the picture's 200 points.
const FLAT: &str = r#"{"version": 1, "mesh": "builtin:plane", "shading": "unlit", "base_color": [0, 0, 0, 1],
    "camera": {"position": [0, 0, 2], "target": [0, 0, 0], "ortho_height": 2},
    "patterns": {"square": {"color": "builtin:square"}}, "layers": []}"#;

/// Half the side of a new sprite on the plane.
const HALF: f32 = 0.2;

struct Desk {
    editor: Editor,
    folder: tempfile::TempDir,
}

impl std::ops::Deref for Desk {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl std::ops::DerefMut for Desk {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}

fn validated() -> DeviceOptions {
    let mut options = DeviceOptions::default();
    options.validate = true;
    options
}

fn editor_in(folder: &tempfile::TempDir) -> Editor {
    let mut editor = Editor::new(validated(), u64::MAX, Recovery::new(folder.path().join("recovery"))).unwrap();
    editor.resize(vec2(200.0, 200.0));
    editor.brushes.resolution = 64;
    editor
}

impl Desk {
    fn opening(opening: impl FnOnce(&Self) -> Opening) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut desk = Self { editor: editor_in(&folder), folder };
        let opening = opening(&desk);
        desk.open(opening);
        desk.wait();
        desk
    }

    fn with_scene(text: &str) -> Self {
        Self::opening(|desk| Opening::File(desk.write("scene.json", text)))
    }

    fn with_mesh(name: &str) -> Self {
        Self::opening(|_| Opening::File(format!("builtin:{name}").into()))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    #[track_caller]
    fn wait(&mut self) {
        self.finish_jobs(true);
        assert_eq!(self.errors, [""; 0]);
    }

    /// The one error that the running work ends in.
    #[track_caller]
    fn failure(&mut self) -> String {
        self.finish_jobs(true);
        assert_eq!(self.errors.len(), 1);
        self.errors.remove(0)
    }

    fn take(&mut self, tool: Tool) {
        self.set_tool(tool).unwrap();
        self.wait();
    }

    fn drag(&mut self, points: &[[f32; 2]]) {
        self.press(Press::Tool, points[0].into()).unwrap();
        points[1..].iter().for_each(|&point| self.move_pointer(Some(point.into())).unwrap());
        self.release();
    }

    fn click(&mut self, x: f32, y: f32) {
        self.drag(&[[x, y]]);
    }

    /// Places a sprite of a colour, and lets go of it.
    fn stick(&mut self, x: f32, y: f32, color: Vec3) {
        let swatch = self.swatch;
        self.draft.palette[swatch].tint = color.extend(1.0);
        self.select(None);
        self.click(x, y);
    }

    /// Draws a ribbon, which stays selected.
    fn ribbon(&mut self, points: &[[f32; 2]]) {
        self.take(Tool::Ribbon);
        points.iter().for_each(|&[x, y]| self.click(x, y));
    }

    fn ribbons(&self) -> Vec<Ribbon> {
        self.scene().sprite_layers().flat_map(|layer| layer.ribbons()).map(|(_, ribbon)| ribbon.clone()).collect()
    }

    fn pixel(&mut self, x: u32, y: u32) -> [u8; 4] {
        with_renderer(|renderer| self.picture(renderer)).get(x, y).unwrap()
    }

    fn step(&mut self, tweak: Tweak) {
        self.adjust(tweak).unwrap();
        self.end_step();
    }

    fn sprites(&self) -> Vec<Sprite> {
        self.scene().sprite_layers().flat_map(|layer| layer.sprites()).map(|(_, sprite)| *sprite).collect()
    }

    fn picture(&mut self, renderer: &mut Renderer<'_>) -> Picture {
        renderer.render(&mut self.draft.document.scene).unwrap()
    }

    /// Saves, and draws the file as `render` does.
    fn saved_picture(&mut self) -> Picture {
        let path = self.path("saved.json");
        self.save_as(Some(path.clone()));
        self.wait();
        with_renderer(|renderer| renderer.render(&mut Document::load(&path).unwrap().scene).unwrap())
    }
}

fn with_renderer<T>(work: impl FnOnce(&mut Renderer<'_>) -> T) -> T {
    let device = Device::new(&validated()).unwrap();
    let result = work(&mut Renderer::new(&device, &RenderOptions::new(uvec2(200, 200))).unwrap());
    device.close().unwrap();
    result
}

/// The most that any channel differs by.
fn difference(a: &Picture, b: &Picture) -> u8 {
    a.pixels().as_flattened().iter().zip(b.pixels().as_flattened()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[track_caller]
fn assert_near(got: Vec3, wanted: [f32; 3]) {
    assert!(got.abs_diff_eq(wanted.into(), 1e-3), "{got} is not {wanted:?}");
}
