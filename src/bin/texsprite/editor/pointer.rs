//! What pressing, dragging and the wheel mean under each tool.

use std::time::{Duration, Instant};

use texsprite::Result;
use texsprite::glam::Vec2;
use texsprite::scene::Pick;

use super::brush_settings::Length;
use super::input::{Gesture, Hold, Press, Tool};
use super::mark::{Mark, angle_of, handedness, turned};
use super::{Editor, Grip, Tweak};

/// A press that moves less than this many points is a click.
const SLOP: f32 = 3.0;
/// A longer pause ends a roll of the wheel.
const ROLL: Duration = Duration::from_secs(1);

impl Editor {
    /// Takes a tool up, and starts building the layer that it lacks.
    pub fn set_tool(&mut self, tool: Tool) -> Result<()> {
        (self.tool, self.gesture, self.part_picking, self.ribbon_start) = (tool, None, None, None);
        let continues_ribbon = tool == Tool::Ribbon && matches!(self.selected_marks()[..], [Mark::Ribbon(_)]);
        if !matches!(tool, Tool::Place | Tool::Select) && !continues_ribbon {
            self.select(None);
        }
        match tool.needs().map(|kind| (kind, self.layer_of(kind))) {
            Some((kind, None)) => return self.add_layer(kind),
            Some((_, Some(layer))) => self.layer = layer,
            None => {}
        }
        Ok(())
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    /// Whether every position of the pointer counts, and not only the latest.
    pub fn is_tracing(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Brush { .. }))
    }

    pub fn press(&mut self, press: Press, at: Vec2) -> Result<()> {
        self.release();
        self.pointer = Some(at);
        self.measure_view();
        let (grip, pick) = (self.grip(at), self.pick(at));
        let selects = self.tool == Tool::Select && self.part_picking.is_none();
        match (press, pick) {
            (Press::Tool, Some(pick)) if self.part_picking.is_some() => self.toggle_part(pick.point.part),
            (Press::Tool | Press::Extend, _) if selects => self.press_to_select(press == Press::Extend, at, grip, pick),
            (Press::Tool, _) if grip.is_some() => self.hold(grip.unwrap_or(Grip::Body), at),
            (Press::Tool, Some(pick)) => self.use_tool(at, &pick)?,
            (Press::Tool | Press::Orbit, _) => self.gesture = Some(Gesture::Orbit),
            (Press::Extend | Press::Pan, _) => self.gesture = Some(Gesture::Pan),
        }
        Ok(())
    }

    fn press_to_select(&mut self, extends: bool, at: Vec2, grip: Option<Grip>, pick: Option<Pick>) {
        // Within the active sprite's frame, one that lies on top of it can still be chosen.
        let found = pick.and_then(|pick| self.mark_at(&pick)).or(self.active().filter(|_| grip.is_some()));
        match (grip, found) {
            (_, Some(mark)) if extends => self.toggle(mark),
            (Some(grip), _) if grip != Grip::Body => self.hold(grip, at),
            (_, Some(mark)) => {
                if self.is_selected(mark) {
                    self.activate(mark)
                } else {
                    self.select([mark])
                }
                self.hold(Grip::Body, at);
            }
            (_, None) => {
                if !extends {
                    self.select(None);
                }
                self.gesture = Some(Gesture::Box(at));
            }
        }
    }

    fn use_tool(&mut self, at: Vec2, pick: &Pick) -> Result<()> {
        self.check_idle()?;
        if self.tool.needs().is_some_and(|kind| self.layer_of(kind).is_none()) {
            return self.set_tool(self.tool);
        }
        self.fix_lengths();
        match self.tool {
            Tool::Spray | Tool::Paint => {
                let spacing = self.touch(at)?.unwrap_or(1.0);
                self.gesture = Some(Gesture::Brush { last: at, spacing });
            }
            Tool::Pour => {
                self.splash()?;
                (self.gesture, self.timeline.playing) = (Some(Gesture::Pour), true);
            }
            Tool::Ribbon => {
                self.add_ribbon_point(pick)?;
                if let Some(number) = self.ribbon_point {
                    self.hold(Grip::Point(number), at);
                }
            }
            Tool::Place | Tool::Select => {
                let sprite = self.new_sprite(pick, self.length(Length::Sprite), self.brushes.degrees)?;
                self.place_and_select("Place", Mark::Sprite(sprite), pick.instance)?;
                self.hold(Grip::Body, at);
            }
        }
        Ok(())
    }

    fn hold(&mut self, grip: Grip, press: Vec2) {
        self.held = self.selected_marks();
        let (center, origin) = match self.held.last() {
            Some(Mark::Sprite(sprite)) => (self.outline().map_or(press, |outline| outline.center), sprite.center),
            _ => (press, self.pick(press).map(|pick| pick.point.position).unwrap_or_default()),
        };
        if let Grip::Point(number) = grip {
            self.ribbon_point = Some(number);
        }
        self.gesture = Some(Gesture::Hold(Hold { grip, press, center, origin, has_moved: false }));
    }

    /// With none, the pointer has left the picture. A drag goes on outside it.
    pub fn move_pointer(&mut self, to: Option<Vec2>) -> Result<()> {
        let from = std::mem::replace(&mut self.pointer, to);
        if to.is_some() && self.gesture.is_none() {
            self.measure_view();
        }
        let (Some(from), Some(at)) = (from, to) else { return Ok(()) };
        match self.gesture {
            None | Some(Gesture::Pour | Gesture::Box(_)) => {}
            Some(Gesture::Orbit) => self.orbit(at - from),
            Some(Gesture::Pan) => self.pan(at - from),
            Some(Gesture::Brush { mut last, mut spacing }) => {
                while last.distance(at) >= spacing {
                    last = last.move_towards(at, spacing);
                    self.gesture = None;
                    spacing = self.touch(last)?.unwrap_or(spacing);
                    self.gesture = Some(Gesture::Brush { last, spacing });
                }
            }
            Some(Gesture::Hold(hold)) if hold.has_moved || hold.press.distance(at) >= SLOP => {
                self.gesture = Some(Gesture::Hold(Hold { has_moved: true, ..hold }));
                self.drag_held(hold, at)?;
            }
            Some(Gesture::Hold(_)) => {}
        }
        Ok(())
    }

    fn drag_held(&mut self, Hold { grip, press, center, origin, .. }: Hold, at: Vec2) -> Result<()> {
        let (before, now, held) = (press - center, at - center, self.held.iter().cloned());
        match grip {
            Grip::Corner => {
                let times = now.length().max(1.0) / before.length().max(1.0);
                self.replace_selected("Scale", held.map(|mark| mark.scaled(times)).collect())
            }
            Grip::Knob => {
                let Some(&Mark::Sprite(sprite)) = self.held.last() else { return Ok(()) };
                // The picture's y points down, and the sprite may be seen from behind or in a mirror.
                let corners = self.outline().map(|outline| outline.corners).unwrap_or_default();
                let side = (corners[1] - corners[0]).perp_dot(corners[3] - corners[0]).signum();
                let free = -before.perp_dot(now).atan2(before.dot(now)).to_degrees() * side * handedness(&sprite);
                let degrees = angle_of(&self.snapped(turned(sprite, free))) - angle_of(&sprite);
                self.replace_selected("Rotate", held.map(|mark| mark.turned(&self.scene().mesh, degrees)).collect())
            }
            Grip::Body => {
                self.pick(at - before).or_else(|| self.pick(at)).map_or(Ok(()), |pick| self.carry(origin, &pick))
            }
            Grip::Point(number) => self.pick(at).map_or(Ok(()), |pick| self.move_ribbon_point(number, &pick)),
        }
    }

    pub fn release(&mut self) {
        if let Some(corners) = self.selecting_box() {
            self.select_within(corners);
        }
        self.gesture = None;
        self.held.clear();
        self.history.close();
    }

    /// Two opposite corners of the box that is being dragged out.
    pub fn selecting_box(&self) -> Option<[Vec2; 2]> {
        let Some(Gesture::Box(from)) = self.gesture else { return None };
        self.pointer.filter(|to| to.distance(from) >= SLOP).map(|to| [from, to])
    }

    /// Calls off the picking of parts, or else ends a ribbon and lets go of the selection.
    pub fn escape(&mut self) {
        if self.part_picking.take().is_none() {
            self.gesture = self.gesture.filter(|gesture| !matches!(gesture, Gesture::Hold(_) | Gesture::Box(_)));
            self.select(None);
        }
    }

    /// As [`Self::adjust`], where one roll of the wheel is one step.
    pub fn roll(&mut self, tweak: Tweak) -> Result<()> {
        let before = self.history.state();
        if !self.selection.is_empty()
            && self.wheeled.is_some_and(|(when, state)| when.elapsed() < ROLL && state == before)
        {
            self.history.reopen();
        }
        self.adjust(tweak)?;
        self.wheeled = Some((Instant::now(), self.history.state())).filter(|(_, state)| *state != before);
        Ok(())
    }

    /// Edits the selected marks, or without any turns or scales the tool's brush.
    pub fn adjust(&mut self, mut tweak: Tweak) -> Result<()> {
        if let (Tweak::Turn(degrees), Some(step)) = (&mut tweak, self.brushes.snap) {
            let off_step = self.selected().map_or(0.0, |sprite| angle_of(&self.snapped(sprite)) - angle_of(&sprite));
            *degrees = step.copysign(*degrees) + off_step;
        }
        if !self.selection.is_empty() {
            self.gesture = self.gesture.filter(|gesture| !matches!(gesture, Gesture::Hold(_)));
            return self.tweak(tweak);
        }
        match (tweak, Length::of(self.tool).first()) {
            (Tweak::Turn(degrees), _) => {
                self.brushes.degrees = (self.brushes.degrees + degrees + 180.0).rem_euclid(360.0) - 180.0
            }
            (Tweak::Scale(times), Some(&which)) => self.set_length(which, Some(self.length(which) * times)),
            _ => {}
        }
        Ok(())
    }
}
