//! All that differs between shading languages in the generated code.

use crate::describe::Scalar;

pub trait Language {
    /// What a global constant's declaration starts with.
    fn constant(&self) -> &'static str;
    /// What a specialization constant's declaration starts with.
    fn specialization(&self, id: u32) -> String;
    /// The name of a vector of 2 to 4 scalars.
    fn vector(&self, scalar: Scalar, length: usize) -> String;
    /// The functions that reinterpret a `uint` as a `float`, and the reverse.
    fn float_casts(&self) -> [&'static str; 2];

    /// The name of a scalar or a vector.
    fn type_name(&self, scalar: Scalar, length: usize) -> String {
        if length == 1 { scalar_name(scalar).to_owned() } else { self.vector(scalar, length) }
    }
}

pub fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Bool => "bool",
        Scalar::Uint => "uint",
        Scalar::Int => "int",
        Scalar::Float => "float",
    }
}

pub struct Glsl;

impl Language for Glsl {
    fn constant(&self) -> &'static str {
        "const"
    }

    fn specialization(&self, id: u32) -> String {
        format!("layout(constant_id = {id}) const")
    }

    fn vector(&self, scalar: Scalar, length: usize) -> String {
        let prefix = if scalar == Scalar::Float { "" } else { &scalar_name(scalar)[..1] };
        format!("{prefix}vec{length}")
    }

    fn float_casts(&self) -> [&'static str; 2] {
        ["uintBitsToFloat", "floatBitsToUint"]
    }
}
