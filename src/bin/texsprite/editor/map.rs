//! The maps of a material that a file can be chosen for.

use std::path::PathBuf;

use texsprite::scene::{PatternSource, Source};
use texsprite::sprites::NormalConvention;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Map {
    Normal,
    Height,
    Orm,
    Emission,
    Hole,
}

impl Map {
    pub fn of(self, source: &mut PatternSource) -> &mut Option<Source> {
        match self {
            Self::Normal => &mut source.normal,
            Self::Height => &mut source.height,
            Self::Orm => &mut source.orm,
            Self::Emission => &mut source.emission,
            Self::Hole => &mut source.hole,
        }
    }

    /// A pattern with this map set or taken away. It has normals or heights, and no setting for what it lacks.
    pub fn with(self, source: &PatternSource, path: Option<PathBuf>) -> PatternSource {
        let (mut source, default) = (source.clone(), PatternSource::default());
        if matches!(self, Self::Normal | Self::Height) {
            (source.normal, source.height, source.height_scale) = (None, None, default.height_scale);
            (source.settings.normal_convention, source.parallax) = (NormalConvention::OpenGl, false);
        }
        *self.of(&mut source) = path.map(Source::File);
        let settings = &mut source.settings;
        if self == Self::Orm && source.orm.is_none() && settings.roughness.or(settings.metalness).is_none() {
            (settings.occlusion_strength, settings.roughness_strength, settings.metalness_strength) = (1.0, 1.0, 1.0);
        }
        source
    }
}
