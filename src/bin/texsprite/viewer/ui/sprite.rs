//! The active mark's fields. A change to one is made to every selected mark.

use egui::Ui;
use texsprite::glam::Vec3;
use texsprite::sprites::{Animation, Fit, Lifetime, Projector, Sprite};

use super::commands::Command;
use super::fields::{choice, color, edited, length, number, optional, row, section, size, slider, slider_with};
use super::{parts, ribbon};
use crate::editor::{Editor, Mark, PartsOf, Tweak, angle_of, turned};

pub fn panel(ui: &mut Ui, editor: &mut Editor) {
    let Some(mark) = editor.active_mark() else { return };
    let (diagonal, time) = (editor.scene().mesh.bounds().diagonal(), editor.scene().time());
    let (mut tweak, mut pattern, mut frames, mut action) = (None, None, None, None);
    let changed = edited(&mark, |mark| {
        section(ui, "Selection", true, |ui| {
            if editor.selection.len() > 1 {
                ui.weak(format!("{} are selected, and change together", editor.selection.len()));
            }
            tweak = buttons(ui);
            let (palette, place) = (&editor.draft.palette, editor.swatch_in_hand());
            let all = Vec::from_iter(0..palette.len());
            pattern = edited(&place, |place| choice(ui, "Pattern", place, &all, |place| palette[place].title().into()));
            match mark {
                Mark::Sprite(sprite) => {
                    shape(ui, sprite, editor.brushes.snap);
                    projector(ui, sprite, diagonal);
                }
                Mark::Ribbon(own) => action = ribbon::shape(ui, editor, own),
            }
            match editor.selected_fit() {
                Some(Fit::Smoothed) => drop(ui.weak("It follows the broad shape here, and not the detail")),
                Some(Fit::Parallel) => drop(ui.weak("It would be distorted here, so it is parallel")),
                _ => {}
            }
            tint(ui, mark.style_mut());
            parts::field(ui, editor, PartsOf::Selection);
        });
        section(ui, "Fades", false, |ui| fades(ui, mark.style_mut(), diagonal));
        section(ui, "Animation", false, |ui| {
            if let Mark::Sprite(sprite) = mark {
                animation(ui, &mut sprite.animation, time);
            }
            frames = flipbook(ui, editor, mark.style_mut());
        });
    });
    editor.attempt(|editor| match (changed, pattern, frames, tweak) {
        (Some(changed), ..) => {
            // The user wants to see what has just been set in motion.
            let animation = changed.style().animation;
            editor.timeline.playing |= animation != mark.style().animation && !animation.is_still();
            editor.restyle("Change selection", changed)
        }
        (_, Some(place), ..) => {
            let mut changed = mark;
            changed.style_mut().pattern = editor.pattern(place)?;
            editor.restyle("Change selection", changed)
        }
        (_, _, Some(places), _) => editor.set_frames(&places),
        (.., Some(tweak)) => editor.tweak(tweak),
        _ => action.map_or(Ok(()), |action| action(editor)),
    });
}

/// The one that was pressed.
fn buttons(ui: &mut Ui) -> Option<Tweak> {
    let pressed = ui.horizontal(|ui| {
        [Tweak::Raise, Tweak::Lower, Tweak::Duplicate, Tweak::Delete].map(|tweak| {
            let command = Command::Tweak(tweak);
            ui.button(command.name()).on_hover_text(command.key(ui.ctx())).clicked().then_some(tweak)
        })
    });
    pressed.inner.into_iter().flatten().next()
}

/// `snap` is the step of the angle, in degrees.
fn shape(ui: &mut Ui, sprite: &mut Sprite, snap: Option<f32>) {
    row(ui, "Size", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (axis, name) in [(&mut sprite.l, "Width"), (&mut sprite.h, "Height"), (&mut sprite.n, "Depth")] {
            let old = 2.0 * axis.length();
            *axis *= edited(&old, |side| drop(size(ui, side).on_hover_text(name))).map_or(1.0, |new| new / old);
        }
    });
    // Adding 0 turns −0 into 0.
    let old = angle_of(sprite).round() + 0.0;
    let turn = |degrees: &mut f32| {
        drop(slider_with(ui, "Angle", degrees, -180.0..=180.0, |slider| slider.suffix("°").max_decimals(0)))
    };
    if let Some(new) = edited(&old, turn) {
        *sprite = turned(*sprite, snap.map_or(new, |step| (new / step).round() * step) - angle_of(sprite));
    }
    row(ui, "Order", |ui| {
        number(ui, &mut sprite.order, 0.05, i32::MIN..=i32::MAX, "").on_hover_text("Higher is on top");
        if ui.button("Flip").on_hover_text("Left to right").clicked() {
            sprite.l = -sprite.l;
        }
    });
}

fn tint(ui: &mut Ui, sprite: &mut Sprite) {
    let gain = sprite.tint.truncate().max_element().max(1.0);
    let parts = edited(&(sprite.tint / Vec3::splat(gain).extend(1.0), gain), |(tint, gain)| {
        row(ui, "Tint", |ui| {
            color(ui, tint);
            number(ui, gain, 0.02, 1.0..=1000.0, "×").on_hover_text("Brighter than white");
        });
        slider(ui, "Opacity", &mut tint.w, 0.0..=1.0);
    });
    sprite.tint = parts.map_or(sprite.tint, |(tint, gain)| tint * Vec3::splat(gain).extend(1.0));
}

fn projector(ui: &mut Ui, sprite: &mut Sprite, diagonal: f32) {
    let radius = sprite.l.length().max(diagonal / 6.0);
    let all = [
        ("Parallel", Projector::Parallel),
        ("Follows the surface", Projector::SURFACE),
        ("Cylindrical", Projector::Cylindrical { radius }),
        ("Spherical", Projector::Spherical { radius }),
        ("Perspective", Projector::Perspective { distance: 4.0 * sprite.n.length() }),
    ];
    let kind = all.iter().position(|(_, own)| std::mem::discriminant(own) == std::mem::discriminant(&sprite.projector));
    let chosen =
        edited(&kind.unwrap_or(0), |kind| choice(ui, "Projector", kind, &[0, 1, 2, 3, 4], |kind| all[kind].0.into()));
    sprite.projector = chosen.map_or(sprite.projector, |kind| all[kind].1);
    match &mut sprite.projector {
        Projector::Surface { sub_sprites } => drop(slider(ui, "Pieces", sub_sprites, 1..=64)),
        Projector::Cylindrical { radius } | Projector::Spherical { radius } => {
            drop(row(ui, "Radius", |ui| length(ui, radius)))
        }
        Projector::Perspective { distance } => drop(row(ui, "Distance", |ui| length(ui, distance))),
        _ => {}
    }
}

fn fades(ui: &mut Ui, sprite: &mut Sprite, diagonal: f32) {
    let span = |most: f32, speed: f32, suffix: &'static str| {
        move |ui: &mut Ui, [start, end]: &mut [f32; 2]| {
            number(ui, start, speed.into(), 0.0..=*end, suffix).on_hover_text("Where it starts to fade");
            number(ui, end, speed.into(), *start..=most, suffix).on_hover_text("Where it is gone");
        }
    };
    optional(ui, "Angle", &mut sprite.angle_fade, [45.0, 80.0], span(180.0, 0.5, "°"));
    optional(
        ui,
        "Distance",
        &mut sprite.distance_fade,
        [4.0 * diagonal, 6.0 * diagonal],
        span(1e15, 0.02 * diagonal, ""),
    );
    slider(ui, "Box top", &mut sprite.depth_fade[0], 0.0..=1.0);
    slider(ui, "Box bottom", &mut sprite.depth_fade[1], 0.0..=1.0);
}

fn animation(ui: &mut Ui, animation: &mut Animation, time: f64) {
    let Animation { spin_degrees_per_second: spin, pulse, oscillation, lifetime, .. } = animation;
    slider_with(ui, "Spin", spin, -360.0..=360.0, |slider| slider.suffix("°/s").max_decimals(0));
    row(ui, "Pulse", |ui| {
        let swells =
            number(ui, &mut pulse.amplitude, 0.005, 0.0..=0.95, "").on_hover_text("A share of its size").changed();
        number(ui, &mut pulse.hertz, 0.02, 0.0..=60.0, " Hz");
        pulse.hertz = if swells && pulse.hertz == 0.0 { 1.0 } else { pulse.hertz };
    });
    row(ui, "Sway", |ui| {
        let moves = [(&mut oscillation.amplitude.x, "Across"), (&mut oscillation.amplitude.y, "Up")]
            .map(|(part, name)| number(ui, part, 0.02, -8.0..=8.0, "").on_hover_text(name).changed());
        number(ui, &mut oscillation.hertz, 0.02, 0.0..=60.0, " Hz");
        oscillation.hertz = if moves.contains(&true) && oscillation.hertz == 0.0 { 1.0 } else { oscillation.hertz };
    });
    optional(ui, "Lifetime", lifetime, Lifetime::new(time, 3.0, 0.3, 0.3), |ui, life| {
        number(ui, &mut life.start, 0.02, 0.0..=1e9, " s").on_hover_text("When it appears");
        number(ui, &mut life.seconds, 0.02, 0.01..=1e9, " s").on_hover_text("How long it stays");
    });
    if let Some(life) = lifetime {
        row(ui, "In and out", |ui| {
            [&mut life.fade_in, &mut life.fade_out].map(|fade| number(ui, fade, 0.01, 0.0..=life.seconds, " s"))
        });
    }
}

/// The places in the palette of the frames, if the user has changed them.
fn flipbook(ui: &mut Ui, editor: &Editor, sprite: &mut Sprite) -> Option<Vec<usize>> {
    let (palette, patterns) = (&editor.draft.palette, &editor.scene().patterns);
    let ids = sprite.animation.flipbook.and_then(|flipbook| patterns.frames(flipbook.frames).ok()).unwrap_or_default();
    let places = ids.iter().filter_map(|&id| palette.iter().position(|swatch| swatch.id == Some(id)));
    edited(&places.collect::<Vec<_>>(), |places| {
        row(ui, "Flipbook", |ui| {
            ui.menu_button("Add a frame", |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| {
                    places.extend((0..palette.len()).filter(|&place| ui.button(&palette[place].name).clicked()))
                });
            });
            if let Some(flipbook) = &mut sprite.animation.flipbook {
                number(ui, &mut flipbook.frames_per_second, 0.1, -240.0..=240.0, " /s");
            }
        });
        ui.horizontal_wrapped(|ui| {
            places.retain(|&place| !ui.small_button(&palette[place].name).on_hover_text("Remove this frame").clicked())
        });
    })
}
