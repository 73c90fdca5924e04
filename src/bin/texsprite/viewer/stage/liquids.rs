//! A liquid that is far behind its time catches up over many frames, so that the window stays alive.

use texsprite::Result;
use texsprite::scene::Scene;

/// The most steps in a frame, on a GPU and on a software driver.
const STEPS: [u32; 2] = [400, 40];

#[derive(Default)]
pub struct Liquids {
    /// The share of the steps that the slowest has run, unless all are on time.
    pub behind: Option<f32>,
    /// For each layer, the step that the device has.
    reached: Vec<u32>,
    restarts: u64,
}

impl Liquids {
    /// Runs `draw` with each liquid at a step that is within reach. They start again when `restarts` changes.
    pub fn pace(
        &mut self,
        scene: &mut Scene,
        restarts: u64,
        software: bool,
        draw: impl FnOnce(&mut Scene) -> Result<()>,
    ) -> Result<()> {
        if std::mem::replace(&mut self.restarts, restarts) != restarts {
            self.reached.clear();
        }
        self.reached.resize(scene.layers.len(), 0);
        let mut held = Vec::new();
        for (place, (layer, reached)) in scene.layers.iter_mut().zip(&mut self.reached).enumerate() {
            if let Ok(liquid) = layer.as_liquid_mut() {
                let wanted = liquid.step();
                *reached = wanted
                    .min(if wanted < *reached { 0 } else { *reached }.saturating_add(STEPS[usize::from(software)]));
                liquid.set_step(*reached);
                held.extend((*reached < wanted).then_some((place, wanted)));
            }
        }
        let drawn = draw(scene);
        let shares = held.iter().map(|&(place, wanted)| self.reached[place] as f32 / wanted as f32);
        self.behind = shares.reduce(f32::min).filter(|_| drawn.is_ok());
        for (place, wanted) in held {
            scene.layers[place].as_liquid_mut()?.set_step(wanted);
        }
        drawn.inspect_err(|_| self.reached.clear())
    }
}

#[cfg(test)]
mod tests {
    use texsprite::octree::{Liquid, LiquidLayer, OctreeOptions};
    use texsprite::surface::Mesh;

    use super::*;

    #[test]
    fn a_liquid_catches_up_and_starts_again_after_a_step_back() {
        let mut scene = Scene::new(Mesh::builtin("plane").unwrap().into());
        scene
            .layers
            .push(LiquidLayer::new(scene.mesh.clone(), OctreeOptions::new(16), Liquid::default()).unwrap().into());
        let (mut liquids, mut drawn) = (Liquids::default(), Vec::new());
        for (time, restarts) in [(0.75, 0), (0.75, 0), (0.75, 0), (0.5, 0), (0.5, 0), (0.5, 1)] {
            scene.set_time(time).unwrap();
            let step = |scene: &Scene| scene.layers[0].as_liquid().unwrap().step();
            let draw = |scene: &mut Scene| {
                drawn.push(step(scene));
                Ok(())
            };
            liquids.pace(&mut scene, restarts, true, draw).unwrap();
            assert_eq!(step(&scene), (120.0 * time) as u32);
            assert_eq!(liquids.behind.is_some(), drawn.last() != Some(&step(&scene)));
        }
        assert_eq!(drawn, [40, 80, 90, 40, 60, 40]);
    }
}
