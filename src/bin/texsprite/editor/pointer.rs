//! What pressing, dragging and the wheel mean under each tool.

use std::time::{Duration, Instant};

use texsprite::Result;
use texsprite::glam::Vec2;

use super::input::{Gesture, Press, Tool};
use super::sprites::{scaled, turned};
use super::{Editor, Grip, Tweak};

/// A press that moves less than this many points is a click.
const SLOP: f32 = 3.0;
/// A longer pause ends a roll of the wheel.
const ROLL: Duration = Duration::from_secs(1);

impl Editor {
    /// Takes a tool up, and starts building the layer that it lacks.
    pub fn set_tool(&mut self, tool: Tool) -> Result<()> {
        (self.tool, self.gesture) = (tool, None);
        self.selection = self.selection.filter(|_| matches!(tool, Tool::Place | Tool::Select));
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
        let (grip, pick) = (self.grip(at), self.pick(at));
        if press != Press::Tool || grip.is_none() && pick.is_none() {
            self.gesture = Some(if press == Press::Pan { Gesture::Pan } else { Gesture::Orbit });
            return Ok(());
        }
        self.check_idle()?;
        if self.tool.needs().is_some_and(|kind| self.layer_of(kind).is_none()) {
            return self.set_tool(self.tool);
        }
        match (self.tool, grip, pick) {
            (Tool::Spray | Tool::Paint, _, _) => {
                let spacing = self.touch(at)?.unwrap_or(1.0);
                self.gesture = Some(Gesture::Brush { last: at, spacing });
            }
            (Tool::Pour, _, _) => {
                self.splash()?;
                (self.gesture, self.timeline.playing) = (Some(Gesture::Pour), true);
            }
            (Tool::Place, None, Some(pick)) => {
                let sprite = self.new_sprite(&pick, self.brushes.size, self.brushes.degrees)?;
                let placed = self.place("Place", sprite, pick.instance)?;
                self.select(Some(placed));
                self.hold(Grip::Body, at);
            }
            (Tool::Select, None | Some(Grip::Body), Some(pick)) => {
                // Within the selected sprite's frame, one that lies on top of it can still be chosen.
                self.select(self.sprite_at(&pick).or(self.selection.filter(|_| grip.is_some())));
                self.gesture = Some(Gesture::Orbit);
                self.hold(Grip::Body, at);
            }
            (_, grip, _) => self.hold(grip.unwrap_or(Grip::Body), at),
        }
        Ok(())
    }

    fn hold(&mut self, grip: Grip, press: Vec2) {
        if let Some(sprite) = self.selected() {
            let center = self.outline().map_or(press, |outline| outline.center);
            self.gesture = Some(Gesture::Hold { grip, sprite, press, center, moved: false });
        }
    }

    /// With none, the pointer has left the picture. A drag goes on outside it.
    pub fn move_pointer(&mut self, to: Option<Vec2>) -> Result<()> {
        let (Some(from), Some(at)) = (std::mem::replace(&mut self.pointer, to), to) else { return Ok(()) };
        match self.gesture {
            None | Some(Gesture::Pour) => {}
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
            Some(Gesture::Hold { grip, sprite, press, center, moved }) if moved || press.distance(at) >= SLOP => {
                self.gesture = Some(Gesture::Hold { grip, sprite, press, center, moved: true });
                let (before, now) = (press - center, at - center);
                match grip {
                    Grip::Corner => {
                        self.set_selected("Scale", scaled(sprite, now.length().max(1.0) / before.length().max(1.0)))?
                    }
                    Grip::Knob => {
                        // The picture's y points down, and the sprite may be seen from behind or in a mirror.
                        let corners = self.outline().map(|outline| outline.corners).unwrap_or_default();
                        let side = (corners[1] - corners[0]).perp_dot(corners[3] - corners[0]).signum();
                        let hand = sprite.l.cross(sprite.h).dot(sprite.n).signum();
                        let radians = before.perp_dot(now).atan2(before.dot(now));
                        self.set_selected("Rotate", turned(sprite, -radians.to_degrees() * side * hand))?;
                    }
                    Grip::Body => {
                        if let Some(pick) = self.pick(at - before).or_else(|| self.pick(at)) {
                            self.selection.iter_mut().for_each(|chosen| chosen.instance = pick.instance);
                            self.set_selected("Move", self.carried(sprite, &pick))?;
                        }
                    }
                }
            }
            Some(Gesture::Hold { .. }) => {}
        }
        Ok(())
    }

    pub fn release(&mut self) {
        self.gesture = None;
        self.history.close();
    }

    /// As [`Self::adjust`], where one roll of the wheel is one step.
    pub fn roll(&mut self, tweak: Tweak) -> Result<()> {
        let before = self.history.state();
        if self.selection.is_some()
            && self.wheeled.is_some_and(|(when, state)| when.elapsed() < ROLL && state == before)
        {
            self.history.reopen();
        }
        self.adjust(tweak)?;
        self.wheeled = Some((Instant::now(), self.history.state())).filter(|(_, state)| *state != before);
        Ok(())
    }

    /// Turns or scales the selected sprite, or without one the tool's brush.
    pub fn adjust(&mut self, tweak: Tweak) -> Result<()> {
        if self.selection.is_some() {
            self.gesture = self.gesture.filter(|gesture| !matches!(gesture, Gesture::Hold { .. }));
            return self.tweak(tweak);
        }
        match tweak {
            Tweak::Turn(degrees) => {
                self.brushes.degrees = (self.brushes.degrees + degrees + 180.0).rem_euclid(360.0) - 180.0
            }
            Tweak::Scale(times) => {
                let size = self.brushes.size_of(self.tool);
                *size = (*size * times).clamp(*super::Brushes::SIZES.start(), *super::Brushes::SIZES.end());
            }
            _ => {}
        }
        Ok(())
    }
}
