//! The parts of a mesh in the making, and their names.

use std::collections::HashMap;
use std::ops::Range;

use crate::surface::{PartKind, PartName, PartSet};

#[derive(Default)]
pub(super) struct PartList {
    runs: Vec<Run>,
    names: HashMap<(PartKind, String), Vec<Range<u32>>>,
}

/// Where a run of one part starts.
struct Run {
    part: u32,
    triangle: usize,
    vertex: usize,
}

impl PartList {
    /// Says that the triangles and the vertices from these on are of a part. Until the first call, they are of part 0.
    pub(super) fn start(&mut self, part: u32, triangle: usize, vertex: usize) {
        self.runs.push(Run { part, triangle, vertex });
    }

    /// Adds some parts to what a name stands for.
    pub(super) fn name(&mut self, kind: PartKind, name: &str, parts: Range<u32>) {
        self.name_all(kind, name, vec![parts]);
    }

    pub(super) fn name_all(&mut self, kind: PartKind, name: &str, parts: Vec<Range<u32>>) {
        if !name.is_empty() {
            let ranges = self.names.entry((kind, name.to_owned())).or_default();
            ranges.extend(parts.into_iter().filter(|range| !range.is_empty()));
        }
    }

    /// The part of each triangle, or of each point if there is none, and the names that stand for any.
    pub(super) fn finish(self, triangles: usize, vertices: usize) -> (Vec<u32>, Vec<PartName>) {
        let (mut parts, mut current) = (Vec::new(), 0);
        for run in &self.runs {
            parts.resize(if triangles > 0 { run.triangle } else { run.vertex }, current);
            current = run.part;
        }
        parts.resize(if triangles > 0 { triangles } else { vertices }, current);

        // For each part, how many items the parts before it have.
        let mut before = vec![0; parts.iter().max().map_or(0, |&last| last as usize) + 2];
        parts.iter().for_each(|&part| before[part as usize + 1] += 1);
        for part in 1..before.len() {
            before[part] += before[part - 1];
        }
        let end = before.len() as u32 - 1;
        let names = self.names.into_iter().filter_map(|((kind, name), ranges)| {
            let set = PartSet::new(ranges.into_iter().map(|range| range.start..range.end.min(end)))?;
            let count: usize =
                set.ranges().iter().map(|range| before[range.end as usize] - before[range.start as usize]).sum();
            (count > 0).then_some(PartName { name, kind, triangles: count.min(triangles), set })
        });
        let names = names.collect();
        (parts, names)
    }
}
