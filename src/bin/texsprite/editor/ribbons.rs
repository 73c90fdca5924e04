//! Drawing a ribbon point by point, and moving its points.

use texsprite::glam::Vec2;
use texsprite::scene::Pick;
use texsprite::sprites::{Ribbon, RibbonPoint};
use texsprite::{Error, LayerKind, Result};

use super::Editor;
use super::brush_settings::Length;
use super::mark::Mark;

impl Editor {
    /// Continues the active ribbon to a point, or else starts one. The first point waits for the second.
    pub(super) fn add_ribbon_point(&mut self, pick: &Pick) -> Result<()> {
        if let (Some(Mark::Ribbon(mut ribbon)), Some(chosen)) = (self.active_mark(), self.active()) {
            let width = ribbon.points.last().map_or(self.length(Length::Ribbon), |last| last.width);
            ribbon.points.push(self.ribbon_point_at(Some(chosen.layer), pick, width));
            let last = ribbon.points.len() - 1;
            self.replace_active("Extend ribbon", ribbon)?;
            self.ribbon_point = Some(last);
            return Ok(());
        }
        let (layer, width) = (self.layer_of(LayerKind::Sprites), self.length(Length::Ribbon));
        layer.map_or(Ok(()), |layer| self.check_editable(layer))?;
        let Some(start) = self.ribbon_start.filter(|start| start.point.position != pick.point.position) else {
            self.select(None);
            self.ribbon_start = Some(*pick);
            return Ok(());
        };
        let pattern = self.pattern(self.swatch)?;
        let mut ribbon = Ribbon::new(pattern, [&start, pick].map(|own| self.ribbon_point_at(layer, own, width)).into());
        let Vec2 { x: length, y: height } = self.scene().patterns.get(pattern)?.size().as_vec2();
        (ribbon.repeat, ribbon.smooth) = (self.brushes.repeats.then_some(width * length / height), self.brushes.smooth);
        ribbon.sprite = (ribbon.sprite)
            .with_order(self.draft.orders[1])
            .with_tint(self.draft.palette[self.swatch].tint)
            .with_parts(self.parts_moving_with(layer, start.point.part));
        self.place_and_select("Draw ribbon", Mark::Ribbon(ribbon), pick.instance)?;
        self.ribbon_point = Some(1);
        Ok(())
    }

    fn ribbon_point_at(&self, layer: Option<usize>, pick: &Pick, width: f32) -> RibbonPoint {
        RibbonPoint::new(pick.point.position, self.facing(layer, pick, width / 2.0), width)
    }

    pub(super) fn move_ribbon_point(&mut self, number: usize, pick: &Pick) -> Result<()> {
        let Some(Mark::Ribbon(mut ribbon)) = self.active_mark() else { return Ok(()) };
        let Some(point) = ribbon.points.get_mut(number) else { return Ok(()) };
        *point = self.ribbon_point_at(self.active().map(|chosen| chosen.layer), pick, point.width);
        self.replace_active("Move point", ribbon)
    }

    pub fn remove_ribbon_point(&mut self) -> Result<()> {
        let (Some(Mark::Ribbon(mut ribbon)), Some(number)) = (self.active_mark(), self.ribbon_point) else {
            return Ok(());
        };
        if ribbon.points.len() <= 2 {
            return Err(Error::Invalid("a ribbon needs two points: delete the ribbon instead".into()));
        }
        ribbon.points.remove(number);
        self.ribbon_point = None;
        self.replace_active("Remove point", ribbon)
    }

    /// Puts a point halfway along the span after the chosen one, or for the last one along that before it.
    pub fn split_ribbon_span(&mut self) -> Result<()> {
        let (Some(mark @ Mark::Ribbon(_)), Some(number)) = (self.active_mark(), self.ribbon_point) else {
            return Ok(());
        };
        let anchors = mark.anchors();
        let first = number.min(anchors.len().saturating_sub(2));
        let (Mark::Ribbon(mut ribbon), Some(&[mut middle, next])) = (mark, anchors[first..].first_chunk()) else {
            return Ok(());
        };
        middle.position = middle.position.midpoint(next.position);
        middle.normal = (middle.normal + next.normal).normalize_or(next.normal);
        let middle = middle.on_surface(&self.scene().mesh, middle.position.distance(next.position)).unwrap_or(middle);
        ribbon.points.insert(first + 1, RibbonPoint::new(middle.position, middle.normal, middle.radius + next.radius));
        self.replace_active("Add point", ribbon)?;
        self.ribbon_point = Some(first + 1);
        Ok(())
    }

    fn replace_active(&mut self, step: &'static str, ribbon: Ribbon) -> Result<()> {
        let mut marks = self.selected_marks();
        marks.pop();
        marks.push(Mark::Ribbon(ribbon));
        self.replace_selected(step, marks)
    }
}
