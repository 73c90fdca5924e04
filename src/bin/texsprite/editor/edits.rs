//! The edits to the selected marks.

use texsprite::Result;
use texsprite::glam::Vec3;
use texsprite::sprites::Flipbook;

use super::change::Put;
use super::input::{Selection, Tweak};
use super::mark::{Mark, MarkId};
use super::{Change, Editor};

const FLIPBOOK_RATE: f64 = 8.0;
/// A copy of a sprite lies this fraction of its half sides to the right and below, so that both can be seen.
const ASIDE: f32 = 0.6;

impl Editor {
    /// Puts them all in, or none, and returns their handles.
    pub(super) fn put_all(&mut self, step: &'static str, marks: Vec<Put>) -> Result<Vec<MarkId>> {
        self.check_idle()?;
        marks.iter().try_for_each(|put| self.check_editable(put.layer))?;
        let (ids, inverses) = self.draft.put_all(marks)?;
        if !inverses.is_empty() {
            self.record(step, inverses);
        }
        Ok(ids)
    }

    /// Puts other versions of the selected marks in their places. A mirror image follows the active one.
    pub(super) fn replace_selected(&mut self, step: &'static str, marks: Vec<Mark>) -> Result<()> {
        let image =
            self.mirror_image.zip(marks.last()).and_then(|(image, mark)| Some((image, self.mirrored(mark)?.mark)));
        let pairs = self.selection.iter().copied().zip(marks).chain(image);
        let puts = pairs.map(|(chosen, mark)| Put { layer: chosen.layer, id: Some(chosen.id), mark }).collect();
        self.put_all(step, puts).map(drop)
    }

    /// Puts another version of the active mark in its place, and makes the same change to the other selected ones.
    pub fn restyle(&mut self, step: &'static str, after: Mark) -> Result<()> {
        let mut marks = self.selected_marks();
        let Some(before) = marks.pop() else { return Ok(()) };
        let mut marks: Vec<Mark> = marks.into_iter().map(|mark| mark.restyled(&before, &after)).collect();
        marks.push(after);
        self.replace_selected(step, marks)
    }

    pub fn tweak(&mut self, tweak: Tweak) -> Result<()> {
        if self.selection.is_empty() {
            return Ok(());
        }
        let (marks, mesh) = (self.selected_marks().into_iter(), self.scene().mesh.clone());
        match tweak {
            Tweak::Turn(degrees) => {
                self.replace_selected("Rotate", marks.map(|mark| mark.turned(&mesh, degrees)).collect())
            }
            Tweak::Scale(times) => self.replace_selected("Scale", marks.map(|mark| mark.scaled(times)).collect()),
            Tweak::Raise => self.restack_by_one("Raise", true),
            Tweak::Lower => self.restack_by_one("Lower", false),
            Tweak::ToTop => self.restack_to_end("Raise to the top", true),
            Tweak::ToBottom => self.restack_to_end("Lower to the bottom", false),
            Tweak::Duplicate => self.duplicate(),
            Tweak::Delete => {
                let chosen = self.selection.iter().chain(&self.mirror_image);
                self.change_all("Delete", chosen.map(|own| Change::Mark(own.layer, own.id, None)).collect())
            }
        }
    }

    /// Selects the copies, which lie on top, in the originals' order.
    fn duplicate(&mut self) -> Result<()> {
        let aside = match self.active_mark() {
            Some(Mark::Sprite(sprite)) => (sprite.l - sprite.h) * ASIDE,
            Some(ribbon) => match ribbon.anchors()[..] {
                [first, next, ..] => {
                    (next.position - first.position).cross(first.normal).normalize_or_zero() * 4.0 * first.radius
                }
                _ => Vec3::ZERO,
            },
            None => return Ok(()),
        };
        let (originals, mesh, top) = (self.selection_from_bottom(), self.scene().mesh.clone(), self.draft.orders[1]);
        let lowest = originals.iter().map(|(_, mark)| mark.style().order).min().unwrap_or(top);
        let copies = originals.iter().map(|(chosen, mark)| {
            let order = top.saturating_add(mark.style().order.saturating_sub(lowest));
            Put { layer: chosen.layer, id: None, mark: mark.clone().moved(&mesh, |at| at + aside).with_order(order) }
        });
        let ids = self.put_all("Duplicate", copies.collect())?;
        self.select(originals.into_iter().zip(ids).map(|((chosen, _), id)| Selection { id, ..chosen }));
        Ok(())
    }

    /// Makes the selected marks cycle these places of the palette, or with none stop.
    pub fn set_frames(&mut self, places: &[usize]) -> Result<()> {
        let Some(mut mark) = self.active_mark() else { return Ok(()) };
        let frames = places.iter().map(|&place| self.pattern(place)).collect::<Result<Vec<_>>>()?;
        let patterns = &mut self.draft.document.scene.patterns;
        let frames = (!frames.is_empty()).then(|| patterns.flipbook(&frames)).transpose()?;
        let flipbook = &mut mark.style_mut().animation.flipbook;
        let (rate, phase) = flipbook.map_or((FLIPBOOK_RATE, 0.0), |old| (old.frames_per_second, old.phase));
        *flipbook = frames.map(|frames| Flipbook::new(frames, rate, phase));
        self.restyle("Flipbook", mark)
    }
}
