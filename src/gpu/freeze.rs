//! Writing specialization constants into SPIR-V as ordinary ones. SwiftShader optimizes a shader
//! without their values, so it would otherwise keep the code of every feature, and take four times as long.
#![forbid(unsafe_code)]

use super::Specialization;

// From the SPIR-V specification.
const HEADER_WORDS: usize = 5;
const OP_CONSTANT_TRUE: u32 = 41;
const OP_CONSTANT_FALSE: u32 = 42;
const OP_CONSTANT: u32 = 43;
const OP_SPEC_CONSTANT_TRUE: u32 = 48;
const OP_SPEC_CONSTANT_FALSE: u32 = 49;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_DECORATE: u32 = 71;
const SPEC_ID: u32 = 1;

/// The module with each of `constants` fixed. The others stay as they are.
pub(super) fn freeze(module: &[u32], constants: &Specialization) -> Vec<u32> {
    let (header, mut rest) = module.split_at(HEADER_WORDS.min(module.len()));
    // Decorations come before what they decorate.
    let (mut frozen, mut values) = (header.to_vec(), Vec::new());
    while let Some(&first) = rest.first() {
        let (instruction, later) = rest.split_at(((first >> 16) as usize).clamp(1, rest.len()));
        let value = |id: u32| values.iter().find(|(target, _)| *target == id).map(|&(_, value)| value);
        match (first & 0xffff, &instruction[1..]) {
            (OP_DECORATE, &[target, SPEC_ID, id]) if let Some(value) = constants.get(id) => {
                values.push((target, value))
            }
            (OP_SPEC_CONSTANT_TRUE | OP_SPEC_CONSTANT_FALSE, &[kind, id]) if let Some(value) = value(id) => {
                frozen.extend([3 << 16 | if value != 0 { OP_CONSTANT_TRUE } else { OP_CONSTANT_FALSE }, kind, id]);
            }
            (OP_SPEC_CONSTANT, &[kind, id, _]) if let Some(value) = value(id) => {
                frozen.extend([4 << 16 | OP_CONSTANT, kind, id, value])
            }
            _ => frozen.extend(instruction),
        }
        rest = later;
    }
    frozen
}
