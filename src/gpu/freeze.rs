//! Turning the specialization constant `FEATURES` into an ordinary constant in SPIR-V. SwiftShader optimizes a shader
//! without the values of its constants, so it would keep the code of every feature, and take four
//! times as long. Freezing the other constants too makes its compiled code crash.
#![forbid(unsafe_code)]

use super::Specialization;
use crate::abi::store::FEATURES;

// From the SPIR-V specification.
const HEADER_WORDS: usize = 5;
const OP_CONSTANT: u32 = 43;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_DECORATE: u32 = 71;
const SPEC_ID: u32 = 1;
/// An instruction's first word has its length above this many bits of opcode.
const OPCODE_BITS: u32 = 16;

/// The module with its features fixed, if `constants` has them.
pub(super) fn freeze(module: &[u32], constants: &Specialization) -> Vec<u32> {
    let Some(value) = constants.get(FEATURES) else { return module.to_vec() };
    let (header, mut rest) = module.split_at(HEADER_WORDS.min(module.len()));
    // A decoration comes before what it decorates.
    let (mut frozen, mut constant) = (header.to_vec(), None);
    while let Some(&first) = rest.first() {
        let (instruction, later) = rest.split_at(((first >> OPCODE_BITS) as usize).clamp(1, rest.len()));
        match (first & ((1 << OPCODE_BITS) - 1), &instruction[1..]) {
            (OP_DECORATE, &[target, SPEC_ID, FEATURES]) => constant = Some(target),
            (OP_SPEC_CONSTANT, &[kind, id, _]) if Some(id) == constant => {
                frozen.extend([4 << OPCODE_BITS | OP_CONSTANT, kind, id, value])
            }
            _ => frozen.extend(instruction),
        }
        rest = later;
    }
    frozen
}
