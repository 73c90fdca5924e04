//! Which layers' sprites use which patterns. A set and its layers are apart, and may be on different threads, so each
//! layer keeps its counts where the set can read them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use hashbrown::HashMap;

use crate::sprites::Features;

#[derive(Clone, Debug, Default)]
struct Counts {
    /// What the layer allows its sprites.
    features: Features,
    /// How many of them use each pattern, by its index.
    sprites: HashMap<u32, usize>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The layers that take their patterns from one set.
#[derive(Clone, Debug, Default)]
pub(in crate::sprites) struct Users(Arc<Mutex<Vec<Weak<Mutex<Counts>>>>>);

impl Users {
    fn add(&self, counts: &Arc<Mutex<Counts>>) {
        let mut layers = lock(&self.0);
        if layers.len() == layers.capacity() {
            layers.retain(|layer| layer.strong_count() > 0);
            let count = layers.len();
            layers.reserve(count);
        }
        layers.push(Arc::downgrade(counts));
    }

    /// For each layer that uses the pattern with this index: how many of its sprites do, and the features that it allows.
    pub(super) fn of(&self, index: u32) -> Vec<(usize, Features)> {
        let of_layer = |layer: &Weak<Mutex<Counts>>| {
            let counts = layer.upgrade()?;
            let counts = lock(&counts);
            Some((*counts.sprites.get(&index)?, counts.features))
        };
        lock(&self.0).iter().filter_map(of_layer).collect()
    }
}

/// One layer's counts. A clone counts as one more layer, and one that is dropped no longer counts.
#[derive(Debug, Default)]
pub(in crate::sprites) struct PatternUses {
    counts: Arc<Mutex<Counts>>,
    users: Option<Users>,
}

impl PatternUses {
    /// Lets a set read the counts of a layer that allows these features. Only the first call has an effect.
    pub(in crate::sprites) fn join(&mut self, users: &Users, features: Features) {
        if self.users.is_none() {
            lock(&self.counts).features = features;
            self.users.insert(users.clone()).add(&self.counts);
        }
    }

    /// Notes that one sprite's patterns have changed. Neither list has an index twice.
    pub(in crate::sprites) fn replace(&mut self, before: &[u32], after: &[u32]) {
        if before == after {
            return;
        }
        let sprites = &mut lock(&self.counts).sprites;
        after.iter().for_each(|&index| *sprites.entry(index).or_default() += 1);
        for &index in before {
            sprites.entry(index).and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
        }
    }

    /// The indices of the patterns in use that pass a test.
    pub(in crate::sprites) fn filter(&self, test: impl Fn(u32) -> bool) -> Vec<u32> {
        lock(&self.counts).sprites.keys().copied().filter(|&index| test(index)).collect()
    }
}

impl Clone for PatternUses {
    fn clone(&self) -> Self {
        let counts = Arc::new(Mutex::new(lock(&self.counts).clone()));
        self.users.iter().for_each(|users| users.add(&counts));
        Self { counts, users: self.users.clone() }
    }
}
