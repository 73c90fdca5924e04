//! The layers that need no update until one of their sprites starts or stops fading.

use std::collections::HashMap;
use std::ops::Range;

use crate::gpu::LayerId;

const ALWAYS: Range<f64> = 0.0..f64::INFINITY;

#[derive(Debug)]
pub(super) struct Sleepers {
    /// The times through which each sleeps, unless that is all.
    spans: HashMap<LayerId, Range<f64>>,
    /// It lies within all of those, so most frames need not look at them.
    common: Range<f64>,
}

impl Default for Sleepers {
    fn default() -> Self {
        Self { spans: HashMap::new(), common: ALWAYS }
    }
}

impl Sleepers {
    /// Has a layer woken when the time leaves a span, or not at all.
    pub(super) fn set(&mut self, id: LayerId, span: Option<Range<f64>>) {
        match span.filter(|span| *span != ALWAYS) {
            Some(span) => {
                self.common = overlap(&self.common, &span);
                self.spans.insert(id, span);
            }
            None => drop(self.spans.remove(&id)),
        }
    }

    /// Takes out the layers that do not sleep at a time.
    pub(super) fn wake(&mut self, time: f64) -> Vec<LayerId> {
        if self.common.contains(&time) {
            return Vec::new();
        }
        let woken = self.spans.extract_if(|_, span| !span.contains(&time)).map(|(id, _)| id).collect();
        self.common = self.spans.values().fold(ALWAYS, |common, span| overlap(&common, span));
        woken
    }
}

fn overlap(a: &Range<f64>, b: &Range<f64>) -> Range<f64> {
    a.start.max(b.start)..a.end.min(b.end)
}
