//! The driver's statistics of compiled shaders, for `profile` and `bench`.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use texsprite::Result;
use texsprite::render::Renderer;

/// One program that a pass runs.
#[derive(Clone, Deserialize, Serialize)]
pub struct ShaderReport {
    pub pass: String,
    /// The driver's name for it.
    pub program: String,
    /// Under the driver's own names.
    pub statistics: BTreeMap<String, f64>,
}

/// None on a driver that gives no statistics.
pub fn shader_reports(renderer: &Renderer<'_>) -> Result<Vec<ShaderReport>> {
    let report = |(pass, shader): (&str, texsprite::gpu::ShaderStatistics)| ShaderReport {
        pass: pass.into(),
        program: shader.name,
        statistics: shader.values.into_iter().collect(),
    };
    Ok(renderer.shader_statistics()?.into_iter().map(report).collect())
}

impl ShaderReport {
    /// The statistics, on one line.
    pub fn values(&self) -> String {
        self.statistics.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for ShaderReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({}): {}", self.pass, self.program, self.values())
    }
}
