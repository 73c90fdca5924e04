//! What the forward pass's shaders are told about the camera, the scene and each instance.

use glam::{DMat3, DMat4, DVec2, DVec3, Mat4, UVec2, Vec2, Vec3};

use super::hook::ViewSpace;
use crate::abi::renderer::{FrameConstants, InstanceConstants};
use crate::base::color::premultiply;
use crate::scene::{Camera, Instance, Projection, Scene};
use crate::surface::Bounds;

/// From this many samples an image is ground truth, which must not rely on filtering.
pub(super) const GROUND_TRUTH_SAMPLES: u32 = 64;
/// Filtering is not exact under every blend, so ground truth scales its footprints by this, and is nearly point sampled.
const GROUND_TRUTH_FOOTPRINT: f64 = 0.25;
/// The fractional part of the golden ratio.
const GOLDEN_RATIO: f64 = 0.618_033_988_75;

/// One of the samples that a pixel is the mean of.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// From the pixel's centre, in pixels.
    offset: DVec2,
    /// The side of its footprint, in pixels.
    footprint: f64,
}

impl Sample {
    /// Sample `index` of `count`, on a golden-ratio lattice, which is spread evenly along every direction.
    pub(super) fn new(index: u32, count: u32) -> Self {
        let sharpness = if count >= GROUND_TRUTH_SAMPLES { GROUND_TRUTH_FOOTPRINT } else { 1.0 };
        let (index, count) = (f64::from(index), f64::from(count));
        let across = ((index - (count - 1.0) / 2.0) * GOLDEN_RATIO + 0.5).rem_euclid(1.0);
        Self { offset: DVec2::new((index + 0.5) / count, across) - 0.5, footprint: sharpness / count.sqrt() }
    }
}

#[derive(Clone)]
pub(super) struct View {
    pub(super) frame: FrameConstants,
    pub(super) instances: Vec<InstanceConstants>,
    /// No pixel's shorter side is longer than this in the rest pose.
    pub(super) largest_pixel: f32,
    /// For each instance: no pixel's side is much shorter than this.
    pub(super) smallest_pixels: Vec<f32>,
    /// For each instance that shows its layers: from the mesh to clip space.
    pub(super) cache_to_clips: Vec<Mat4>,
    /// As in [`ViewSpace`].
    magnification: Vec2,
    depths: [f32; 2],
}

impl View {
    pub(super) fn new(scene: &Scene, size: UVec2, sample: Sample, layers: impl Iterator<Item = u32>) -> Self {
        let (rest, aspect) = (drawn_bounds(scene), f64::from(size.x) / f64::from(size.y));
        let camera: Camera = scene.camera.unwrap_or_else(|| scene.framing(aspect as f32));
        let corners = drawn_pose(scene).map_or(rest, |pose| Bounds::around(pose.iter().copied())).corners();
        let to_views: Vec<DMat4> =
            scene.instances.iter().map(|instance| camera.to_view() * instance.transform.as_dmat4()).collect();
        let depths =
            to_views.iter().flat_map(|to_view| corners.map(|corner| -to_view.transform_point3(corner.as_dvec3()).z));
        let (near, far) = depths.fold((f64::MAX, 0.0f64), |(near, far), depth| (near.min(depth), far.max(depth)));
        let shift = DMat4::from_translation((-2.0 * sample.offset / size.as_dvec2()).extend(0.0));
        let unshifted = camera.lens(near, far, aspect);
        let lens = shift * unshifted;

        let instance = |(to_view, instance): (&DMat4, &Instance)| {
            // Vertices are relative to the centre, so that a mesh far from the origin keeps its precision.
            let to_view = *to_view * DMat4::from_translation(rest.center().as_dvec3());
            InstanceConstants {
                to_clip: (lens * to_view).as_mat4().to_cols_array_2d(),
                to_view: [0, 1, 2].map(|row| to_view.row(row).as_vec4().into()),
                mirrored: (to_view.determinant() < 0.0).into(),
                mask: instance.mask,
                padding: [0; _],
            }
        };
        let mut frame = FrameConstants {
            background: premultiply(scene.background).into(),
            center: rest.center().into(),
            size: rest.diagonal(),
            footprint: sample.footprint as f32,
            perspective: matches!(camera.projection, Projection::Perspective(_)).into(),
            extent: ((rest.max - rest.min) / 2.0).into(),
            slices: scene.slicing.map_or(0, |slicing| slicing.slices),
            thickness: scene.slicing.map_or(0.0, |slicing| slicing.thickness),
            padding: 0,
            layers: [0; _],
        };
        frame.layers.iter_mut().zip(layers).for_each(|(place, index)| *place = index);

        let pixel_at = |depth: f64| {
            2.0 / lens.y_axis.y.abs() * if frame.perspective == 1 { depth } else { 1.0 } * sample.footprint
                / f64::from(size.y)
        };
        let smallest = |to_view: &DMat4| {
            let near =
                corners.iter().map(|corner| -to_view.transform_point3(corner.as_dvec3()).z).fold(f64::MAX, f64::min);
            let scale = [to_view.x_axis, to_view.y_axis, to_view.z_axis]
                .map(|axis| axis.length())
                .into_iter()
                .fold(0.0, f64::max);
            (pixel_at(near.max(0.0)) / scale) as f32
        };
        let smallest_pixels = to_views.iter().map(smallest).collect();
        let magnification = scene
            .instances
            .iter()
            .map(|instance| norm(DMat3::from_mat4(instance.transform.as_dmat4()).inverse()))
            .fold(0.0, f64::max);
        let shown = to_views.iter().zip(&scene.instances).filter(|(_, instance)| instance.mask != 0);
        // A pose may squeeze the surface by any amount.
        let largest_pixel = if scene.pose().is_some() { f32::INFINITY } else { (pixel_at(far) * magnification) as f32 };
        Self {
            frame,
            instances: to_views.iter().zip(&scene.instances).map(instance).collect(),
            largest_pixel,
            smallest_pixels,
            cache_to_clips: shown.map(|(to_view, _)| (unshifted * *to_view).as_mat4()).collect(),
            magnification: DVec2::new(lens.x_axis.x, -lens.y_axis.y).as_vec2(),
            depths: [near.max(0.0) as f32, far as f32],
        }
    }

    /// The same for a shader whose first layer is a cached surface, which stands for so many of the scene's.
    pub(super) fn with_cache(&self, surface_index: u32, cached_layers: usize) -> Self {
        let mut view = self.clone();
        view.frame.layers.rotate_left(cached_layers - 1);
        view.frame.layers[0] = surface_index;
        view
    }

    pub(super) fn space(&self) -> ViewSpace {
        ViewSpace {
            to_view: self.instances[0].to_view,
            center: self.frame.center.into(),
            perspective: self.frame.perspective != 0,
            magnification: self.magnification,
            depths: self.depths,
        }
    }
}

/// The box round what is drawn, at rest.
fn drawn_bounds(scene: &Scene) -> Bounds {
    if scene.slicing.is_some() { scene.mesh.bounds() } else { scene.mesh.solid().bounds() }
}

/// A volume is drawn at rest.
pub(super) fn drawn_pose(scene: &Scene) -> Option<&[Vec3]> {
    if scene.slicing.is_some() { None } else { scene.pose() }
}

/// An upper bound on the spectral norm: the most that a matrix lengthens a vector by.
fn norm(matrix: DMat3) -> f64 {
    let most = |matrix: DMat3| (matrix.abs() * DVec3::ONE).max_element();
    (most(matrix) * most(matrix.transpose())).sqrt()
}
