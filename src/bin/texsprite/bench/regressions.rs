//! A new run against a saved one.

use texsprite::{Error, Result};

use super::report::{Report, Row};
use crate::output::{bytes, tell};

/// Memory and quality do not vary between runs, so they get little room.
const MORE_MEMORY: f64 = 1.02;
const LESS_DB: f64 = 0.5;

impl Report {
    /// Fails unless a new run can be compared with this one.
    pub fn check_setting(&self, new: &Self) -> Result<()> {
        let names = |run: &Self| [run.setting.device.clone(), run.mesh.clone(), run.texture.clone()];
        let differing = ["device", "mesh", "texture"].into_iter().zip(names(self).into_iter().zip(names(new)));
        match differing.into_iter().find(|(_, (saved, new))| saved != new) {
            Some((what, (saved, new))) => {
                Err(Error::Invalid(format!("the saved run's {what} is {saved}, and this one's is {new}")))
            }
            None => Ok(()),
        }
    }
}

/// Says what has become worse under `tree`, and fails if anything has. A time has when even its fastest frame
/// is more than `tolerance` over the saved median, which a busy moment cannot bring about.
pub fn regressions(saved: &Report, new: &Report, tolerance: f64) -> Result<()> {
    let rows = new.rows.iter().filter(|row| row.method == "tree");
    let pairs: Vec<(&Row, &Row)> = rows.filter_map(|row| Some((saved.row(&row.scene, &row.method)?, row))).collect();
    let mut count = 0u32;
    for (old, new) in &pairs {
        let [before, after] = [old, new].map(|row| row.structure_bytes + row.filter_bytes);
        let changes = [
            (new.times.frame_ms_min > old.times.frame_ms * (1.0 + tolerance))
                .then(|| format!("{:.3} ms, from {:.3}", new.times.frame_ms, old.times.frame_ms)),
            (after as f64 > before as f64 * MORE_MEMORY).then(|| format!("{}, from {}", bytes(after), bytes(before))),
            old.psnr
                .zip(new.psnr)
                .filter(|(old, new)| *new < old - LESS_DB)
                .map(|(old, new)| format!("{new:.1} dB, from {old:.1}")),
        ];
        for change in changes.into_iter().flatten() {
            tell("regression", format_args!("{}: {change}", new.scene));
            count += 1;
        }
    }
    match (pairs.len(), count) {
        (0, _) => Err(Error::Invalid("the saved run has none of this one's scenes".into())),
        (scenes, 1..) => {
            Err(Error::Invalid(format!("regressions against the saved run: {count}, in {scenes} scenes compared")))
        }
        (scenes, 0) => {
            tell("note", format_args!("no regression in {scenes} scenes"));
            Ok(())
        }
    }
}
