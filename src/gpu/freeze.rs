//! Writing the constant for features into SPIR-V as an ordinary one. SwiftShader optimizes a shader
//! without the values of its constants, so it would keep the code of every feature, and take four
//! times as long. With all of them written in, its compiled code crashes.
#![forbid(unsafe_code)]

use super::Specialization;
use super::tuning::FEATURES;

// From the SPIR-V specification.
const HEADER_WORDS: usize = 5;
const OP_CONSTANT: u32 = 43;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_DECORATE: u32 = 71;
const SPEC_ID: u32 = 1;

/// The module with its features fixed, if `constants` has them.
pub(super) fn freeze(module: &[u32], constants: &Specialization) -> Vec<u32> {
    let Some(value) = constants.get(FEATURES) else { return module.to_vec() };
    let (header, mut rest) = module.split_at(HEADER_WORDS.min(module.len()));
    // A decoration comes before what it decorates.
    let (mut frozen, mut constant) = (header.to_vec(), None);
    while let Some(&first) = rest.first() {
        let (instruction, later) = rest.split_at(((first >> 16) as usize).clamp(1, rest.len()));
        match (first & 0xffff, &instruction[1..]) {
            (OP_DECORATE, &[target, SPEC_ID, FEATURES]) => constant = Some(target),
            (OP_SPEC_CONSTANT, &[kind, id, _]) if Some(id) == constant => {
                frozen.extend([4 << 16 | OP_CONSTANT, kind, id, value])
            }
            _ => frozen.extend(instruction),
        }
        rest = later;
    }
    frozen
}
