//! The constants that leave a shader only the code that its layers need, and making pipelines ahead of time.

use ash::vk::SpecializationInfo as VkSpecializationInfo;

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, null, read, slice, spirv, write};
use super::context::{Context, TexspriteContext, find, with};
use super::features::{TexspriteFeature, from_bits};
use super::layer::TexspriteLayer;
use crate::gpu::Specialization;

/// Flags for texsprite_get_specialization.
#[repr(C)]
pub enum TexspriteSpecialize {
    /// Leaves out the code for the sprites' MIP levels, which frames must then not ask for.
    Unfiltered = 1,
    /// Most sprites will be under ten pixels wide. The picture is the same either way.
    Dense = 2,
}

/// What a shader that calls the lookup needs code for.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteSpecializationDesc {
    pub struct_size: u32,
    /// TexspriteSpecialize flags.
    pub flags: u32,
    /// The layers that it draws. It then has code only for their kinds, their blends, and the features that they allow.
    /// Default: none, which stands for any layer.
    pub layers: *const TexspriteLayer,
    pub layer_count: usize,
    /// TexspriteFeature flags. Any other feature is left out even if a layer allows it, and a sprite that has one is
    /// drawn wrongly. Default: all.
    pub only_features: u32,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub reserved: u32,
}

impl Default for TexspriteSpecializationDesc {
    fn default() -> Self {
        let only_features = TexspriteFeature::All as u32;
        Self { struct_size: 0, flags: 0, layers: std::ptr::null(), layer_count: 0, only_features, reserved: 0 }
    }
}

// SAFETY: it holds numbers and a pointer that may be null.
unsafe impl Growable for TexspriteSpecializationDesc {}

/// # Safety
/// Its pointer is null, or valid for its count.
pub(super) unsafe fn constants(context: &Context, desc: TexspriteSpecializationDesc) -> Outcome<Specialization> {
    let TexspriteSpecializationDesc { flags, layers, layer_count, only_features, .. } = desc;
    if flags > TexspriteSpecialize::Unfiltered as u32 | TexspriteSpecialize::Dense as u32 {
        return Err(invalid(format!("flags is {flags}, which has a bit that this library does not know")));
    }
    let has = |flag: TexspriteSpecialize| flags & flag as u32 != 0;
    let layer = |layer: &TexspriteLayer| Ok(context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?);
    // SAFETY: as the caller promises.
    let layers = unsafe { slice("layers", layers, layer_count) }?.iter().map(layer).collect::<Outcome<Vec<_>>>()?;
    let all = context.store.specialization();
    Ok(if layers.is_empty() { all } else { all.only_layers(layers) }
        .within_features(from_bits("only_features", only_features)?)
        .filtered(!has(TexspriteSpecialize::Unfiltered))
        .dense(has(TexspriteSpecialize::Dense)))
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_specialization_desc_init(
    desc: *mut TexspriteSpecializationDesc,
    size: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteSpecializationDesc::default()) })
}

/// Gives the constants that a shader stage which calls the lookup needs. They point into the context until this function or
/// texsprite_get_specialization is called again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_specialize(
    context: TexspriteContext,
    desc: *const TexspriteSpecializationDesc,
    info: *mut VkSpecializationInfo<'static>,
) -> TexspriteResult {
    // SAFETY: the interface's contract, which also limits how long the answer is used.
    with(context, |context| unsafe {
        let out = Out::new("info", info.cast())?;
        context.specialization = constants(context, read("desc", desc)?)?;
        out.set(context.specialization.info());
        Ok(())
    })
}

/// The same as texsprite_specialize, for a description with only these members set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_specialization(
    context: TexspriteContext,
    layers: *const TexspriteLayer,
    count: usize,
    flags: u32,
    info: *mut VkSpecializationInfo<'static>,
) -> TexspriteResult {
    let struct_size = size_of::<TexspriteSpecializationDesc>() as u32;
    let desc = TexspriteSpecializationDesc { struct_size, flags, layers, layer_count: count, ..Default::default() };
    // SAFETY: the interface's contract.
    unsafe { texsprite_specialize(context, &desc, info) }
}

/// Makes every compute pipeline that updates can need for what `desc` describes. Otherwise each is made in the first
/// update that needs it, which can take a tenth of a second.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_make_pipelines(
    context: TexspriteContext,
    desc: *const TexspriteSpecializationDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let constants = constants(context, read("desc", desc)?)?;
        Ok(context.store.make_pipelines(&mut context.memory, &constants)?)
    })
}

/// Writes the features and the kinds of layer that `desc` describes into a shader's SPIR-V, and lowers `size`, which is in
/// bytes. Some drivers otherwise keep the code that is left out. The shader's stage still needs its constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_freeze_shader(
    context: TexspriteContext,
    desc: *const TexspriteSpecializationDesc,
    code: *mut u32,
    size: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract. The frozen shader is never longer.
    with(context, |context| unsafe {
        let size = size.as_mut().ok_or_else(|| null("size"))?;
        let words = spirv(code, *size)?;
        let frozen = constants(context, read("desc", desc)?)?.freeze(words)?;
        code.copy_from_nonoverlapping(frozen.as_ptr(), frozen.len());
        *size = size_of_val(frozen.as_slice());
        Ok(())
    })
}
