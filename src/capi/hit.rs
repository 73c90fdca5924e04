//! From a hit in the world to the rest pose.

use glam::{Mat4, Vec3};

use super::call::{Growable, Outcome, TexspriteResult, call, match_enum, read, write};
use super::context::{TexspriteContext, find, in_steps};
use super::layer::TexspriteLayer;
use super::mesh::{TexspriteMesh, vectors};
use crate::surface::{Aim, Placement, SurfacePoint};

/// What a game knows of a hit.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteAim {
    /// The first surface along `direction` from `position`, within `distance`.
    Ray = 0,
    /// The front of `triangle`, at `barycentrics`.
    Triangle = 1,
    /// The front of the surface that is nearest to `position`, within `distance`.
    Point = 2,
    /// Every side that faces `position`, within the radius `distance`. As a hit, it is the nearest point.
    Blast = 3,
}

/// A hit. Positions, directions and lengths are in the world.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteAimDesc {
    pub struct_size: u32,
    /// A TexspriteAim, which says which members count.
    pub kind: u32,
    pub position: [f32; 3],
    pub direction: [f32; 3],
    /// Default: infinite.
    pub distance: f32,
    pub triangle: u32,
    /// The weights of its second and third corners, as Vulkan's ray queries give them.
    pub barycentrics: [f32; 2],
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteAimDesc {}

impl TexspriteAimDesc {
    pub(super) fn aim(&self) -> Outcome<Aim> {
        let (position, max_distance) = (Vec3::from(self.position), self.distance);
        match_enum!("kind", self.kind, TexspriteAim {
            Ray => Aim::Ray { origin: position, direction: self.direction.into(), max_distance },
            Triangle => Aim::Triangle { index: self.triangle as usize, barycentrics: self.barycentrics },
            Point => Aim::Point { position, max_distance },
            Blast => Aim::Blast { center: position, radius: max_distance },
        })
    }
}

/// Where an instance of a mesh is in the world.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteInstanceDesc {
    pub struct_size: u32,
    /// The layer of sprites that texsprite_mark puts its marks in.
    pub layer: TexspriteLayer,
    /// From the mesh to the world, column by column. It may scale unevenly or mirror. Default: the identity.
    pub transform: [f32; 16],
    /// Where each vertex is now, before that transform. A stride of 0 is 12 bytes. Default: null, which is at rest.
    pub pose: *const f32,
    pub pose_count: usize,
    pub pose_stride: usize,
}

// SAFETY: it holds numbers, and a pointer that may be null.
unsafe impl Growable for TexspriteInstanceDesc {}

/// An instance, with a copy of its pose.
pub(super) struct Instance {
    pub(super) layer: TexspriteLayer,
    transform: Mat4,
    pose: Option<Vec<Vec3>>,
}

impl Instance {
    /// # Safety
    /// The interface's contract.
    pub(super) unsafe fn new(desc: TexspriteInstanceDesc) -> Outcome<Self> {
        // SAFETY: as the caller promises.
        let pose =
            (!desc.pose.is_null()).then(|| unsafe { vectors("pose", desc.pose, desc.pose_count, desc.pose_stride) });
        Ok(Self { layer: desc.layer, transform: Mat4::from_cols_array(&desc.transform), pose: pose.transpose()? })
    }

    pub(super) fn placement(&self) -> Placement<'_> {
        Placement { transform: self.transform, pose: self.pose.as_deref() }
    }
}

/// A point of a mesh in the rest pose.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteSurfacePoint {
    pub position: [f32; 3],
    /// Out of the side that is meant.
    pub normal: [f32; 3],
    pub part: u32,
    /// Whether that side is the triangle's back.
    pub back: bool,
}

impl From<TexspriteSurfacePoint> for SurfacePoint {
    fn from(TexspriteSurfacePoint { position, normal, part, back }: TexspriteSurfacePoint) -> Self {
        Self { part, back, ..Self::new(position.into(), normal.into()) }
    }
}

/// Where an aim meets a mesh.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteHit {
    pub struct_size: u32,
    /// If not, the rest is zero.
    pub found: bool,
    pub triangle: u32,
    pub barycentrics: [f32; 2],
    /// texsprite_layer_sample takes it.
    pub point: TexspriteSurfacePoint,
    /// These three are in the world. The distance is from the aim's position.
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub distance: f32,
}

// SAFETY: it holds numbers and flags.
unsafe impl Growable for TexspriteHit {}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_aim_desc_init(desc: *mut TexspriteAimDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteAimDesc { distance: f32::INFINITY, ..Default::default() }) })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_instance_desc_init(
    desc: *mut TexspriteInstanceDesc,
    size: usize,
) -> TexspriteResult {
    let at_origin = TexspriteInstanceDesc { transform: Mat4::IDENTITY.to_cols_array(), ..Default::default() };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, at_origin) })
}

/// Finds where an aim meets an instance of a mesh. In a pose, a ray or a point is tested against every triangle. `size` is
/// sizeof *hit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mesh_hit(
    context: TexspriteContext,
    mesh: TexspriteMesh,
    aim: *const TexspriteAimDesc,
    instance: *const TexspriteInstanceDesc,
    hit: *mut TexspriteHit,
    size: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    in_steps(context, |shared| unsafe {
        let (aim, instance) = (read("aim", aim)?.aim()?, Instance::new(read("instance", instance)?)?);
        let mesh = shared.lock(|context| find(&context.meshes, "mesh", mesh.id))?;
        let found = mesh.hit(aim, instance.placement())?.map(|hit| {
            let SurfacePoint { position, normal, part, back } = hit.point;
            TexspriteHit {
                struct_size: 0,
                found: true,
                triangle: hit.triangle as u32,
                barycentrics: hit.barycentrics,
                point: TexspriteSurfacePoint { position: position.into(), normal: normal.into(), part, back },
                position: hit.position.into(),
                normal: hit.normal.into(),
                distance: hit.distance,
            }
        });
        write("hit", hit, size, found.unwrap_or_default())
    })
}
