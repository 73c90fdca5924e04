//! Reading a shader's SPIR-V, and the version that texsprite's includes leave in it.
#![forbid(unsafe_code)]

use super::GLSL_INCLUDES;
use crate::Result;
use crate::abi::store::{StoreBinding, VERSION_CONSTANT_ID};
use crate::base::error::ensure;

// From the SPIR-V specification.
pub(super) const MAGIC: u32 = 0x0723_0203;
pub(super) const HEADER_WORDS: usize = 5;
pub(super) const OP_CONSTANT: u32 = 43;
pub(super) const OP_SPEC_CONSTANT: u32 = 50;
pub(super) const OP_DECORATE: u32 = 71;
pub(super) const SPEC_ID: u32 = 1;
const BINDING: u32 = 33;
const DESCRIPTOR_SET: u32 = 34;
/// An instruction's first word has its length above this many bits of opcode.
pub(super) const OPCODE_BITS: u32 = 16;

/// One instruction, with its first word.
#[derive(Clone, Copy)]
pub(super) struct Instruction<'a>(pub(super) &'a [u32]);

impl<'a> Instruction<'a> {
    /// Its opcode and its operands.
    pub(super) fn parts(self) -> (u32, &'a [u32]) {
        (self.0[0] & ((1 << OPCODE_BITS) - 1), &self.0[1..])
    }
}

/// All that follows the header.
pub(super) fn instructions(spirv: &[u32]) -> Result<Vec<Instruction<'_>>> {
    ensure!(spirv.len() >= HEADER_WORDS && spirv[0] == MAGIC, "the shader is not SPIR-V: it lacks the header");
    let (mut found, mut rest) = (Vec::new(), &spirv[HEADER_WORDS..]);
    while let Some(&first) = rest.first() {
        let (length, place) = ((first >> OPCODE_BITS) as usize, spirv.len() - rest.len());
        ensure!((1..=rest.len()).contains(&length), "the shader is not SPIR-V: it is damaged at word {place}");
        found.push(Instruction(&rest[..length]));
        rest = &rest[length..];
    }
    Ok(found)
}

/// The version that a shader was compiled with, if it has one.
fn version_of(spirv: &[u32]) -> Result<Option<u32>> {
    let all = instructions(spirv)?;
    let constant = all.iter().find_map(|instruction| match instruction.parts() {
        (OP_DECORATE, &[target, SPEC_ID, VERSION_CONSTANT_ID]) => Some(target),
        _ => None,
    });
    Ok(all.iter().find_map(|instruction| match instruction.parts() {
        (OP_SPEC_CONSTANT, &[_, id, value]) if Some(id) == constant => Some(value),
        _ => None,
    }))
}

/// Whether a shader that has the store's set at 0 was built to read compressed patterns.
pub(crate) fn has_compressed_atlases(spirv: &[u32]) -> Result<bool> {
    let all = instructions(spirv)?;
    let decorated = |wanted: u32| {
        all.iter().filter_map(move |instruction| match instruction.parts() {
            (OP_DECORATE, &[target, decoration, value]) if decoration == wanted => Some((target, value)),
            _ => None,
        })
    };
    let is_in_set = |target: u32| decorated(DESCRIPTOR_SET).any(|found| found == (target, 0));
    Ok(decorated(BINDING).any(|(target, binding)| binding > StoreBinding::OutputTexels as u32 && is_in_set(target)))
}

/// That of this library's own includes.
fn own_version() -> Option<u32> {
    let (_, text) = GLSL_INCLUDES.iter().find(|(path, _)| *path == "texsprite/abi/version.glsl")?;
    text.split_once("TEXSPRITE_ABI_VERSION = ")?.1.split_once('u')?.0.parse().ok()
}

/// A shader with no version passes, since those of the first release have none.
pub(super) fn refuse_other_version(spirv: &[u32]) -> Result<()> {
    ensure!(
        version_of(spirv)?.is_none_or(|version| Some(version) == own_version()),
        "the shader was compiled with the includes of another version of texsprite: compile it again with those of {}",
        crate::VERSION
    );
    Ok(())
}

/// Fails unless a shader that looks layers up, animates or spawns was compiled with includes that agree with this library.
/// One that was not would read the store wrongly. Call it while loading, if shaders and library are shipped apart.
pub fn check_shader(spirv: &[u32]) -> Result<()> {
    ensure!(
        version_of(spirv)?.is_some(),
        "the shader has no version of texsprite in it: it uses none of the includes, they are older than the library's, or an \
         optimizer has frozen its specialization constants"
    );
    refuse_other_version(spirv)
}
