//! Running the parts of a benchmark.

use texsprite::Result;

use super::{Bench, MESH, Part, Report, depths, targets};

impl Bench<'_> {
    /// Only a failure of the device is an error. Any other is noted, so that it does not lose the other parts.
    pub fn run(&mut self, part: Part) -> Result<()> {
        self.progress.enable_steady_tick(std::time::Duration::from_millis(500));
        self.progress.set_message(format!("{part:?}: building"));
        let done = match part {
            Part::Report | Part::Lit => self.six_scenes(part),
            Part::Depths => depths::check(self.device).map(|depths| self.report.depths = depths),
            Part::Examples => self.examples(),
            Part::Patches => self.patches(),
            Part::Game => self.game(),
            Part::Cache => self.cache(),
            _ => self.sweep(part),
        };
        match done {
            Err(error) if !error.spares_device() => return Err(error),
            other => self.report.failures.extend(other.err().map(|error| error.to_string())),
        }
        Ok(())
    }

    /// With the contents of [`MESH`].
    pub fn finish(mut self) -> Result<(Report, String)> {
        self.report.targets = targets::targets(&self.report);
        Ok((self.report, texsprite::scene::read_text(&self.folder.path().join(MESH))?))
    }
}
