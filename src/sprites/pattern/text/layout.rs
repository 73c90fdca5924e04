//! From a string to the outlines of its letters, in ems, with y up.

use harfrust::{Direction, ShapeOptions, Shaper, ShaperData, UnicodeBuffer};
use kurbo::{Affine, BezPath, Point, Rect, Shape};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use unicode_bidi::ParagraphBidiInfo;

use crate::base::error::ensure;
use crate::{Error, Result};

/// The most bytes in a string, and the most lines and curves in all its letters.
const MAX_BYTES: usize = 16_384;
const MAX_CURVES: usize = 1 << 19;
const TAB: &str = "    ";

/// Where the shorter lines of a text lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextAlign {
    /// All start at the left.
    Left,
    /// Each is in the middle.
    #[default]
    Center,
    /// All end at the right.
    Right,
}

/// The letters, and a box that holds both them and their lines.
pub(super) fn lay_out(string: &str, font: &[u8], align: TextAlign) -> Result<(BezPath, Rect)> {
    if string.len() > MAX_BYTES {
        return Err(Error::Limit(format!("the text has {} bytes, and the limit is {MAX_BYTES}", string.len())));
    }
    let font = FontRef::from_index(font, 0)
        .map_err(|error| Error::Invalid(format!("the font is no TrueType or OpenType file: {error}")))?;
    let metrics = font.metrics(Size::unscaled(), LocationRef::default());
    ensure!(metrics.units_per_em > 0, "the font is damaged: its em has no size");
    let data = ShaperData::new(&font);
    let shaper = data.shaper(&font).build();

    let (mut outline, mut bounds) = (BezPath::new(), Rect::ZERO);
    for (number, line) in string.replace('\t', TAB).lines().enumerate() {
        let (letters, width) = lay_line(line, &font, &shaper)?;
        let left = match align {
            TextAlign::Left => 0.0,
            TextAlign::Center => -width / 2.0,
            TextAlign::Right => -width,
        };
        let baseline = -(number as f64) * f64::from(metrics.ascent - metrics.descent + metrics.leading);
        let [bottom, top] = [metrics.descent, metrics.ascent].map(|height| baseline + f64::from(height));
        bounds = bounds.union(Rect::new(left, bottom, left + width, top).abs());
        outline.extend(Affine::translate((left, baseline)) * letters);
        check_curves(&outline)?;
    }
    ensure!(!outline.is_empty(), "the text has nothing to show: it is empty, or has only spaces");
    let to_ems = f64::from(metrics.units_per_em).recip();
    let bounds = bounds.union(outline.bounding_box()).scale_from_origin(to_ems);
    Ok((Affine::scale(to_ems) * outline, bounds))
}

/// The letters of one line from the left on, and its width, in the font's units.
fn lay_line(line: &str, font: &FontRef<'_>, shaper: &Shaper<'_>) -> Result<(BezPath, f64)> {
    let (mut pen, mut x, glyphs) = (Pen::default(), 0.0, font.outline_glyphs());
    if line.is_empty() {
        return Ok((pen.path, x));
    }
    let (levels, runs) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
    for run in runs {
        let (mut buffer, text) = (UnicodeBuffer::new(), &line[run.clone()]);
        buffer.push_str(text);
        buffer.set_direction(if levels[run.start].is_rtl() { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.guess_segment_properties();
        let shaped = shaper.shape(buffer, ShapeOptions::new());
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            let missing = || {
                let character =
                    text.get(info.cluster as usize..).and_then(|rest| rest.chars().next()).unwrap_or_default();
                Error::Invalid(format!("the font has no outline for {character:?} (U+{:04X})", u32::from(character)))
            };
            // Glyph 0 stands for every character that the font lacks.
            let glyph = glyphs.get(GlyphId::new(info.glyph_id)).filter(|_| info.glyph_id != 0).ok_or_else(missing)?;
            pen.origin = Point::new(x + f64::from(position.x_offset), position.y_offset.into());
            glyph
                .draw(DrawSettings::unhinted(Size::unscaled(), LocationRef::default()), &mut pen)
                .map_err(|_| missing())?;
            check_curves(&pen.path)?;
            x += f64::from(position.x_advance);
        }
    }
    Ok((pen.path, x))
}

fn check_curves(path: &BezPath) -> Result<()> {
    if path.elements().len() > MAX_CURVES {
        return Err(Error::Limit(format!("the text's letters have more than {MAX_CURVES} curves")));
    }
    Ok(())
}

/// Adds a glyph's contours to a path.
#[derive(Default)]
struct Pen {
    path: BezPath,
    origin: Point,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> Point {
        self.origin + (f64::from(x), f64::from(y))
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.at(x, y));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.path.quad_to(self.at(control_x, control_y), self.at(x, y));
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.path.curve_to(self.at(first_x, first_y), self.at(second_x, second_y), self.at(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}
