//! The colour that a mesh's materials, textures and vertices give a point, on the CPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::{Alpha, Material, Mesh, Texture, Wrapping};
use crate::base::color::{decode_straight, encode_straight, premultiply, straighten};
use crate::base::error::ensure;
use crate::{Picture, Result};

pub(crate) struct OwnColors<'a> {
    mesh: &'a Mesh,
    /// One for the whole mesh, in place of all that it has.
    instead: Option<Material>,
    /// Each picture's MIP levels, by its address.
    levels: HashMap<*const Picture, Vec<Arc<Picture>>>,
}

impl<'a> OwnColors<'a> {
    pub(crate) fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, instead: None, levels: mip_levels(&mesh.look.materials) }
    }

    /// A picture, laid on by the mesh's first UVs.
    pub(crate) fn textured(mesh: &'a Mesh, picture: &Arc<Picture>) -> Result<Self> {
        ensure!(mesh.has_uvs(), "the mesh has no UVs to lay a texture on by");
        ensure!(picture.size().min_element() > 0, "the texture has no pixels");
        let mut material = Material { alpha: Alpha::Kept, ..Material::default() };
        material.maps[0] = Some(Texture::new(picture.clone()));
        Ok(Self { mesh, levels: mip_levels([&material]), instead: Some(material) })
    }

    /// The premultiplied mean over about `width` round the point with these weights of a triangle's corners.
    pub(crate) fn at(&self, triangle: usize, weights: Vec3, width: f64) -> Vec4 {
        let look = &self.mesh.look;
        let mix = |[a, b, c]: [Vec4; 3]| a * weights.x + b * weights.y + c * weights.z;
        let mut color = Vec4::ONE;
        if self.instead.is_none() && !look.colors.is_empty() {
            color = mix(self.mesh.triangles[triangle].map(|vertex| look.colors[vertex as usize]));
        }
        let Some(material) = self.instead.as_ref().or_else(|| look.material_of(triangle)) else {
            return color.with_w(1.0);
        };
        color *= material.color;
        if let Some(map) = &material.maps[0] {
            let transform = map.transform.matrix();
            let pick = |uvs: Vec4| transform.transform_point2(if map.second_set { uvs.zw() } else { uvs.xy() });
            let (uvs, levels) = (self.mesh.uvs(triangle), &self.levels[&Arc::as_ptr(&map.picture)]);
            let [a, b, c] = uvs.map(|uvs| pick(uvs) * map.picture.size().as_vec2());
            let density = f64::from((b - a).perp_dot(c - a).abs() / 2.0) / self.mesh.area_vector(triangle).length();
            // Bilinear taps are two texels wide.
            let level = ((density.sqrt() * width).log2().max(0.0) as usize).min(levels.len() - 1);
            let (uv, size) = (pick(mix(uvs)), map.picture.size().as_vec2());
            let uv = if map.sampling.nearest && level == 0 { ((uv * size).floor() + 0.5) / size } else { uv };
            color *= straighten(bilinear(&levels[level], map.sampling.wrap, uv));
        }
        premultiply(match material.alpha {
            Alpha::Opaque => color.with_w(1.0),
            Alpha::Mask(cutoff) => color.with_w(f32::from(color.w >= cutoff)),
            Alpha::Kept => color,
        })
    }
}

fn mip_levels<'a>(materials: impl IntoIterator<Item = &'a Material>) -> HashMap<*const Picture, Vec<Arc<Picture>>> {
    let halved = |picture: &Arc<Picture>| {
        let size = (picture.size() / 2).max(UVec2::ONE);
        let texel = |x: u32, y: u32| {
            let center = (UVec2::new(x, y).as_vec2() + 0.5) / size.as_vec2();
            encode_straight(straighten(bilinear(picture, [Wrapping::Clamp; 2], center)))
        };
        (size != picture.size()).then(|| Arc::new(Picture::from_fn(size, texel)))
    };
    let mut levels = HashMap::new();
    for map in materials.into_iter().filter_map(|material| material.maps[0].as_ref()) {
        let all = || std::iter::successors(Some(map.picture.clone()), halved).collect();
        levels.entry(Arc::as_ptr(&map.picture)).or_insert_with(all);
    }
    levels
}

/// Premultiplied. A clear texel keeps a trace of its colour, which an opaque material shows.
fn bilinear(picture: &Picture, wrap: [Wrapping; 2], uv: Vec2) -> Vec4 {
    let size = picture.size().as_ivec2();
    // In this order, a NaN becomes a number.
    let at = (uv * size.as_vec2() - 0.5).max(Vec2::splat(-1e9)).min(Vec2::splat(1e9));
    let tap = |step: IVec2| {
        let place = at.floor().as_ivec2() + step;
        let [x, y] = [0, 1].map(|axis| match (wrap[axis], place[axis], size[axis]) {
            (Wrapping::Repeat, at, side) => at.rem_euclid(side),
            (Wrapping::Mirror, at, side) => at.rem_euclid(2 * side).min((-1 - at).rem_euclid(2 * side)),
            (Wrapping::Clamp, at, side) => at.clamp(0, side - 1),
        });
        let texel = decode_straight(picture.get(x as u32, y as u32).unwrap_or_default());
        premultiply(texel.with_w(texel.w.max(1e-4)))
            * (1.0 - (at - at.floor() - step.as_vec2()).abs()).element_product()
    };
    [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].into_iter().map(tap).sum()
}
