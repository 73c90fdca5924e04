//! Turning the specialization constant `FEATURES` into an ordinary constant in SPIR-V. SwiftShader optimizes a shader
//! without the values of its constants, so it would keep the code of every feature, and take four
//! times as long. Freezing the other constants too makes its compiled code crash.
#![forbid(unsafe_code)]

use super::Specialization;
use super::spirv_module::{
    HEADER_WORDS, OP_CONSTANT, OP_DECORATE, OP_SPEC_CONSTANT, OPCODE_BITS, SPEC_ID, instructions,
};
use crate::Result;
use crate::abi::store::FEATURES;

impl Specialization {
    /// A shader's SPIR-V with the features and the kinds of layer written into it. Some drivers, such as SwiftShader,
    /// optimize a shader before they apply its constants, and then keep the code that [`Self::only_features`] and
    /// [`Self::only_kinds`] leave out. Its pipeline stage still needs [`Self::info`].
    pub fn freeze(&self, spirv: &[u32]) -> Result<Vec<u32>> {
        let instructions = instructions(spirv)?;
        let Some(value) = self.get(FEATURES) else { return Ok(spirv.to_vec()) };
        // A decoration comes before what it decorates.
        let (mut frozen, mut constant) = (spirv[..HEADER_WORDS].to_vec(), None);
        for instruction in instructions {
            match instruction.parts() {
                (OP_DECORATE, &[target, SPEC_ID, FEATURES]) => constant = Some(target),
                (OP_SPEC_CONSTANT, &[kind, id, _]) if Some(id) == constant => {
                    frozen.extend([4 << OPCODE_BITS | OP_CONSTANT, kind, id, value])
                }
                _ => frozen.extend(instruction.0),
            }
        }
        Ok(frozen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::spirv_module::MAGIC;
    use crate::sprites::Features;

    #[test]
    fn the_features_become_an_ordinary_constant_and_damage_is_refused() {
        let (header, [kind, id]) = ([MAGIC, 0x10300, 0, 9, 0], [7, 8]);
        let body = [4 << 16 | OP_DECORATE, id, SPEC_ID, FEATURES, 4 << 16 | OP_SPEC_CONSTANT, kind, id, u32::MAX];
        let module = [&header[..], &body].concat();
        let constants = Specialization::default().only_kinds([]).only_features(Features::ORM);
        assert_eq!(constants.freeze(&module).unwrap()[HEADER_WORDS..], [4 << 16 | OP_CONSTANT, kind, id, 2]);
        assert_eq!(Specialization::default().freeze(&module).unwrap(), module);
        for length in [0, 4, 7, 12] {
            assert!(constants.freeze(&module[..length]).is_err(), "{length} words");
        }
    }
}
