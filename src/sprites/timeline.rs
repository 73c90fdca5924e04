//! Where each sprite is in its lifetime. Only one that is fading needs the animation pass, so the CPU follows the moments
//! at which a fade starts or ends.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Lifetime;

/// The parts of a lifetime, in order. A sprite without one is always steady.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    NotStarted,
    FadingIn,
    Steady,
    FadingOut,
    Expired,
}

impl Phase {
    const ALL: [Self; 5] = [Self::NotStarted, Self::FadingIn, Self::Steady, Self::FadingOut, Self::Expired];

    pub(super) fn is_hidden(self) -> bool {
        matches!(self, Self::NotStarted | Self::Expired)
    }
}

impl Lifetime {
    pub(super) fn end(&self) -> f64 {
        self.start + f64::from(self.seconds)
    }

    /// When each phase but the first begins. Fades that overlap leave no steady phase.
    fn phase_starts(&self) -> [f64; 4] {
        let faded_in = (self.start + f64::from(self.fade_in)).min(self.end());
        [self.start, faded_in, (self.end() - f64::from(self.fade_out)).max(faded_in), self.end()]
    }

    fn phase_at(&self, time: f64) -> Phase {
        Phase::ALL[self.phase_starts().partition_point(|&start| start <= time)]
    }

    /// As texsprite_fade in animate.glsl.
    pub(super) fn opacity_at(&self, time: f64) -> f32 {
        if self.phase_at(time).is_hidden() {
            return 0.0;
        }
        let ramp = |elapsed: f64, fade: f32| if fade > 0.0 { (elapsed as f32 / fade).min(1.0) } else { 1.0 };
        ramp(time - self.start, self.fade_in).min(ramp(self.end() - time, self.fade_out))
    }
}

/// A time as a key. The bits of a float that is not negative sort as it does.
pub(super) fn time_key(time: f64) -> u64 {
    time.abs().to_bits()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Timeline {
    /// Every sprite's phase is that of this time, but for those that [`Self::due`] lists.
    pub(super) time: f64,
    /// When each sprite's present phase began and when it ends, with its slot. Time may run both ways.
    phase_starts: BTreeSet<(u64, u32)>,
    phase_ends: BTreeSet<(u64, u32)>,
    expired: BTreeSet<u32>,
}

impl Timeline {
    pub(super) fn phase_of(&self, lifetime: Option<Lifetime>) -> Phase {
        lifetime.map_or(Phase::Steady, |lifetime| lifetime.phase_at(self.time))
    }

    /// Lists a sprite, or takes it off the lists again.
    pub(super) fn set(&mut self, slot: u32, lifetime: Option<Lifetime>, phase: Phase, listed: bool) {
        let Some(starts) = lifetime.map(|lifetime| lifetime.phase_starts()) else { return };
        if phase != Phase::NotStarted {
            set_member(&mut self.phase_starts, (time_key(starts[phase as usize - 1]), slot), listed);
        }
        match starts.get(phase as usize) {
            Some(&end) => set_member(&mut self.phase_ends, (time_key(end), slot), listed),
            None => set_member(&mut self.expired, slot, listed),
        }
    }

    /// The slots of the sprites whose phase is not that of the time.
    pub(super) fn due(&self) -> Vec<u32> {
        let now = (time_key(self.time), u32::MAX);
        self.phase_ends.range(..now).chain(self.phase_starts.range(now..)).map(|&(_, slot)| slot).collect()
    }

    pub(super) fn first_expired(&self) -> Option<u32> {
        self.expired.first().copied()
    }

    /// The times at which every sprite has the phase that it has now.
    pub(super) fn quiet_span(&self) -> Range<f64> {
        let time = |&(key, _): &(u64, u32)| f64::from_bits(key);
        self.phase_starts.last().map_or(0.0, time)..self.phase_ends.first().map_or(f64::INFINITY, time)
    }
}

pub(super) fn set_member<T: Ord>(set: &mut BTreeSet<T>, item: T, is_member: bool) {
    if is_member {
        set.insert(item);
    } else {
        set.remove(&item);
    }
}
