//! Images that the user adds. Those that are named as the maps of one material become one pattern.

use std::path::{Path, PathBuf};

use texsprite::scene::{PatternSource, Source};
use texsprite::sprites::NormalConvention;

use super::Editor;
use super::map::Map;

/// What an image is in its material.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Color,
    Map(Map),
    /// A normal map whose green points down.
    DirectXNormal,
}

/// The endings of names that texturing tools and libraries write. Longer ones come before those that they end in.
const ENDINGS: &[(&str, Role)] = &[
    ("normal_directx", Role::DirectXNormal),
    ("normaldx", Role::DirectXNormal),
    ("nor_dx", Role::DirectXNormal),
    ("normal_opengl", Role::Map(Map::Normal)),
    ("normalgl", Role::Map(Map::Normal)),
    ("nor_gl", Role::Map(Map::Normal)),
    ("normal", Role::Map(Map::Normal)),
    ("nrm", Role::Map(Map::Normal)),
    ("occlusionroughnessmetallic", Role::Map(Map::Orm)),
    ("orm", Role::Map(Map::Orm)),
    ("arm", Role::Map(Map::Orm)),
    ("height", Role::Map(Map::Height)),
    ("emission", Role::Map(Map::Emission)),
    ("emissive", Role::Map(Map::Emission)),
    ("base_color", Role::Color),
    ("basecolor", Role::Color),
    ("color", Role::Color),
    ("albedo", Role::Color),
    ("diffuse", Role::Color),
    ("diff", Role::Color),
];

/// An image's path, taken apart.
#[derive(Clone)]
struct Named {
    path: PathBuf,
    /// Its name without the ending.
    material: String,
    role: Role,
}

impl Named {
    fn new(path: &Path) -> Self {
        let stem = stem_of(path);
        // As in "rust_nor_gl_2k".
        let is_size = |text: &str| text.strip_suffix(['k', 'K']).is_some_and(|digits| digits.parse::<u8>().is_ok());
        let bare = stem.rsplit_once('_').filter(|(_, last)| is_size(last)).map_or(stem.as_str(), |(bare, _)| bare);
        let found = ENDINGS.iter().find_map(|&(ending, role)| {
            let (start, end) = bare.split_at_checked(bare.len().checked_sub(ending.len())?)?;
            let material = start.strip_suffix(['_', '-', '.', ' ']).filter(|_| end.eq_ignore_ascii_case(ending))?;
            Some((material, role))
        });
        let (material, role) = found.unwrap_or((bare, Role::Color));
        Self { path: path.to_owned(), material: material.to_owned(), role }
    }

    fn is_beside(&self, other: &Self) -> bool {
        self.material.eq_ignore_ascii_case(&other.material) && self.path.parent() == other.path.parent()
    }

    /// Gives a pattern this image, and says whether it had room for it.
    fn join(&self, source: &mut PatternSource) -> bool {
        let (map, convention) = match self.role {
            Role::Color if source.color.is_some() => return false,
            Role::Color => return source.color.replace(Source::File(self.path.clone())).is_none(),
            Role::Map(map) => (map, NormalConvention::OpenGl),
            Role::DirectXNormal => (Map::Normal, NormalConvention::DirectX),
        };
        if map.of(source).is_some() {
            return false;
        }
        *map.of(source) = Some(Source::File(self.path.clone()));
        if map == Map::Normal {
            source.settings.normal_convention = convention;
        }
        // Heights go beside normals only as parallax.
        source.parallax |= source.normal.is_some() && source.height.is_some();
        true
    }
}

fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The image files of a pattern that is made of nothing else.
fn files_of(source: &PatternSource) -> Vec<Named> {
    let sources = [&source.color, &source.normal, &source.height, &source.orm, &source.emission];
    let files = sources.into_iter().flatten().filter_map(|own| match own {
        Source::File(path) if source.cutout.is_none() => Some(Named::new(&path.canonicalize().ok()?)),
        _ => None,
    });
    files.collect()
}

impl Editor {
    /// Puts images at the start of the palette, as soon as nothing else is being built or asked.
    pub fn add_images(&mut self, paths: Vec<PathBuf>) {
        let absolute = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
        self.waiting_images.extend(paths.into_iter().map(absolute));
        self.start_waiting_images();
    }

    pub(super) fn start_waiting_images(&mut self) {
        while self.check_idle().is_ok()
            && self.asking.is_none()
            && self.after_save.is_none()
            && self.recovery.found.is_empty()
            && !self.waiting_images.is_empty()
        {
            self.start_next_material();
        }
    }

    /// Takes the first waiting image, and those that go with it. They join a pattern of the palette if they are its maps.
    fn start_next_material(&mut self) {
        let first = Named::new(&self.waiting_images[0]);
        let real = first.path.canonicalize().map_or(first.clone(), |path| Named::new(&path));
        let has = |source: &PatternSource, test: &dyn Fn(&Named) -> bool| files_of(source).iter().any(test);
        let palette = &self.draft.palette;
        if let Some(place) = palette.iter().position(|own| has(&own.source, &|file| file.path == real.path)) {
            self.waiting_images.remove(0);
            return self.choose(place);
        }
        let owner = palette
            .iter()
            .position(|own| has(&own.source, &|file| file.is_beside(&real)) && first.join(&mut own.source.clone()));
        let mut source = owner.map_or(PatternSource::default(), |place| palette[place].source.clone());
        let mut taken = 0;
        self.waiting_images.retain(|path| {
            let image = Named::new(path);
            let joins = image.is_beside(&first) && image.join(&mut source);
            taken += usize::from(joins);
            !joins
        });
        match owner {
            Some(place) => {
                self.choose(place);
                self.attempt(|editor| editor.set_material(place, source));
            }
            // A picture may well be called "left_arm" or "max_height".
            None if taken == 1 && source.normal.is_none() => {
                self.attempt(|editor| editor.add_swatch(stem_of(&first.path), Source::File(first.path).into()));
            }
            None => self.attempt(|editor| editor.add_swatch(first.material, source)),
        }
    }
}
