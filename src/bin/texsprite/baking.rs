//! Baking a document to files, for `bake` and the editor.

use std::path::{Path, PathBuf};

use texsprite::glam::{UVec2, Vec3};
use texsprite::render::{Device, RenderOptions};
use texsprite::scene::{Baked, Document};
use texsprite::surface::{Mesh, UvMap};
use texsprite::{Error, Picture, Result};

use crate::methods::Method;
use crate::output::{check_output, has_extension, tell, write_together};

/// As the options of `bake`.
pub struct Baking<'a> {
    pub output: &'a Path,
    pub size: u32,
    pub unwrap: bool,
    pub levels: bool,
}

pub struct Textures {
    baked: Baked,
    uvs: UvMap,
    unwrapped: bool,
}

impl Baking<'_> {
    pub fn check(&self) -> Result<()> {
        if !has_extension(self.output, "glb") && !has_extension(self.output, "png") {
            return Err(Error::file(self.output, "the name must end in .png or .glb"));
        }
        if !(1..=8192).contains(&self.size) {
            return Err(Error::Invalid(format!("--size is {}: it must be from 1 to 8192", self.size)));
        }
        Ok(())
    }

    /// `stage` is told the name of each part of the work as it starts.
    pub fn draw(&self, document: &mut Document, device: &Device, stage: &dyn Fn(&str)) -> Result<Textures> {
        check_output(self.output, document.files())?;
        let (scene, size) = (&mut document.scene, self.size);
        stage("laying out UVs");
        let (uvs, unwrapped) =
            if self.unwrap { (UvMap::unwrap(&scene.mesh, size)?, true) } else { uvs_for(&scene.mesh, size)? };
        stage("drawing the textures");
        let setup = Method::Tree.prepare(scene, device.info(), RenderOptions::new(UVec2::ONE))?;
        let baked = setup.renderer(device)?.bake(scene, &uvs, size)?;
        Ok(Textures { baked, uvs, unwrapped })
    }

    /// Writes the files, and returns their paths.
    pub fn write(&self, document: &Document, Textures { baked, uvs, unwrapped }: &Textures) -> Result<Vec<PathBuf>> {
        let (output, is_glb) = (self.output, has_extension(self.output, "glb"));
        let mut pictures: Vec<(PathBuf, &Picture)> = Vec::new();
        let maps =
            [("", &baked.color), ("normal.", &baked.normal), ("orm.", &baked.orm), ("emission.", &baked.emission)];
        for (name, levels) in maps.into_iter().filter(|_| !is_glb) {
            for (level, picture) in levels.iter().enumerate().take(if self.levels { usize::MAX } else { 1 }) {
                let path = match (name, level) {
                    ("", 0) => output.to_owned(),
                    (_, 0) => output.with_extension(format!("{name}png")),
                    _ => output.with_extension(format!("{name}{level}.png")),
                };
                pictures.push((path, picture));
            }
        }
        // Pictures are of no use without the UVs that were made for them.
        let glb = if is_glb { Some(output.to_owned()) } else { unwrapped.then(|| output.with_extension("mesh.glb")) };
        let paths: Vec<&Path> = pictures.iter().map(|(path, _)| path).chain(&glb).map(PathBuf::as_path).collect();
        paths.iter().try_for_each(|path| check_output(path, document.files()))?;
        write_together(&paths, |number, path| match pictures.get(number) {
            Some((_, picture)) => picture.save(path),
            None => baked.save_glb(path, &document.scene, uvs, &document.rig()?),
        })?;
        if !is_glb && baked.emission_factor != if baked.emission.is_empty() { Vec3::ZERO } else { Vec3::ONE } {
            tell("note", format_args!("the emission's factor is {}", baked.emission_factor));
        }
        Ok(paths.into_iter().map(Path::to_owned).collect())
    }
}

/// The mesh's own UVs if they will do, or else new ones, and whether they are new.
pub fn uvs_for(mesh: &Mesh, size: u32) -> Result<(UvMap, bool)> {
    UvMap::own(mesh).map(|own| (own, false)).or_else(|cause| {
        let made = UvMap::unwrap(mesh, size)?;
        tell("note", format_args!("{cause}, so it was unwrapped"));
        Ok((made, true))
    })
}
