//! Baking a document to files, for `bake` and the editor.

use std::path::{Path, PathBuf};

use texsprite::glam::{UVec2, Vec3};
use texsprite::render::{Device, RenderOptions};
use texsprite::scene::{BakeOptions, Baked, BakedModel, Document, TextureSet};
use texsprite::surface::{Mesh, UvMap};
use texsprite::{Error, Picture, Result};

use crate::methods::Method;
use crate::output::{check_output, has_extension, tell, write_together};

/// What follows the stem in the name of each map's file.
const MAP_NAMES: [&str; 4] = ["", "normal.", "orm.", "emission."];
/// The largest texture has this many MIP levels.
const MAX_LEVELS: usize = 14;

/// As the options of `bake`.
pub struct Baking<'a> {
    pub output: &'a Path,
    pub options: BakeOptions,
    pub levels: bool,
}

/// What a bake has written, and what the user should know of it.
pub struct Written {
    pub paths: Vec<PathBuf>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Baking<'a> {
    /// To one texture of this size for the whole mesh, in new UVs.
    pub fn atlas(output: &'a Path, size: u32) -> Self {
        let mut options = BakeOptions::default();
        (options.size, options.unwrap, options.one_texture) = (Some(size), true, true);
        Self { output, options, levels: false }
    }

    pub fn check(&self) -> Result<()> {
        if !has_extension(self.output, "glb") && !has_extension(self.output, "png") {
            return Err(Error::file(self.output, "the name must end in .png or .glb"));
        }
        for (flag, size) in [("--size", self.options.size.unwrap_or(1)), ("--max-size", self.options.max_size)] {
            if !(1..=8192).contains(&size) {
                return Err(Error::Invalid(format!("{flag} is {size}: it must be from 1 to 8192")));
            }
        }
        match self.options.texel_size.filter(|side| !side.is_normal() || *side < 0.0) {
            Some(side) => Err(Error::Invalid(format!("--texel-size is {side}: it must be a length above 0"))),
            None => Ok(()),
        }
    }

    pub fn draw(&self, document: &mut Document, device: &Device) -> Result<BakedModel> {
        check_output(self.output, document.files())?;
        let mut options = self.options;
        options.one_texture |= has_extension(self.output, "png");
        let setup = Method::Tree.prepare(&mut document.scene, device.info(), RenderOptions::new(UVec2::ONE))?;
        setup.renderer(device)?.bake_model(document, &options)
    }

    pub fn write(&self, document: &Document, model: &BakedModel) -> Result<Written> {
        let first_set = model.sets.first().filter(|_| has_extension(self.output, "png"));
        let one_set = first_set.and_then(|set| Some((set, set.images.as_ref()?)));
        let pictures = one_set.map_or(Vec::new(), |(_, images)| self.pictures(images));
        let glb = match one_set {
            // Pictures are of no use without the UVs that were made for them.
            Some((set, _)) => set.new_uvs.is_some().then(|| self.mesh_path()),
            None => Some(self.output.to_owned()),
        };
        let paths: Vec<&Path> = pictures.iter().map(|(path, _)| path).chain(&glb).map(PathBuf::as_path).collect();
        paths.iter().try_for_each(|path| check_output(path, document.files()))?;
        write_together(&paths, |number, path| match pictures.get(number) {
            Some((_, picture)) => picture.save(path),
            None => model.save_glb(path),
        })?;

        let (mut notes, mut warnings): (Vec<String>, _) =
            (model.sets.iter().map(describe).collect(), model.warnings.clone());
        if model.sets.is_empty() {
            notes.push("no layer shows on the model, so it is written as it was".into());
        }
        if let Some((_, images)) = one_set {
            if images.emission_factor != if images.emission.is_empty() { Vec3::ZERO } else { Vec3::ONE } {
                notes.push(format!("the emission's factor is {}", images.emission_factor));
            }
            let stale = self.companions().filter(|path| path.exists() && !paths.contains(&path.as_path()));
            warnings
                .extend(stale.map(|path| format!("{} is not from this bake, and does not go with it", path.display())));
        }
        Ok(Written { paths: paths.into_iter().map(Path::to_owned).collect(), notes, warnings })
    }

    fn pictures<'b>(&self, images: &'b Baked) -> Vec<(PathBuf, &'b Picture)> {
        let maps = MAP_NAMES.into_iter().zip([&images.color, &images.normal, &images.orm, &images.emission]);
        let levels = |(name, levels): (&'static str, &'b Vec<Picture>)| {
            let wanted = levels.iter().enumerate().take(if self.levels { usize::MAX } else { 1 });
            wanted.map(move |(level, picture)| (self.picture_path(name, level), picture))
        };
        maps.flat_map(levels).collect()
    }

    fn picture_path(&self, map: &str, level: usize) -> PathBuf {
        match (map, level) {
            ("", 0) => self.output.to_owned(),
            (_, 0) => self.output.with_extension(format!("{map}png")),
            _ => self.output.with_extension(format!("{map}{level}.png")),
        }
    }

    fn mesh_path(&self) -> PathBuf {
        self.output.with_extension("mesh.glb")
    }

    /// Every file that some bake to this PNG might write.
    fn companions(&self) -> impl Iterator<Item = PathBuf> {
        let levels = move |map: &'static str| (0..MAX_LEVELS).map(move |level| self.picture_path(map, level));
        MAP_NAMES.into_iter().flat_map(levels).chain([self.mesh_path()])
    }
}

fn describe(TextureSet { name, size, texel_size, triangles, new_uvs, .. }: &TextureSet) -> String {
    let uvs = new_uvs.as_ref().map_or("in their own UVs".into(), |cause| format!("unwrapped, since {cause}"));
    // Three significant digits.
    let decimals = (2.0 - texel_size.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{name}: {size}×{size}, with texels {texel_size:.decimals$} wide, on {triangles} triangles, {uvs}")
}

/// The mesh's own UVs if they will do, or else new ones.
pub fn uvs_for(mesh: &Mesh, size: u32) -> Result<UvMap> {
    UvMap::own(mesh).or_else(|cause| {
        let made = UvMap::unwrap(mesh, size)?;
        tell("note", format_args!("{cause}, so it was unwrapped"));
        Ok(made)
    })
}
