//! GLSL's built-in functions. Those that HLSL lacks are in glsl/include/texsprite/hlsl/built_ins.hlsli.

use super::operators::for_each_component;
use super::value::{Binding, Value, unified};
use crate::files::Result;
use crate::types::{Scalar, Type};

/// HLSL's name for a function whose arguments and result all have one type.
fn same_type(name: &str) -> Option<&str> {
    Some(match name {
        "abs" | "ceil" | "clamp" | "cos" | "cross" | "exp" | "exp2" | "floor" | "log2" | "max" | "min"
        | "normalize" | "pow" | "reflect" | "sin" | "smoothstep" | "sqrt" | "step" => name,
        "atan" => "atan2",
        "dFdx" => "ddx",
        "dFdy" => "ddy",
        "dFdxFine" => "ddx_fine",
        "dFdyFine" => "ddy_fine",
        "fract" => "frac",
        "inversesqrt" => "rsqrt",
        "mix" => "lerp",
        "mod" => "texsprite_mod",
        _ => return None,
    })
}

/// HLSL's name for a function of one argument, and the scalar type of its result, which has the argument's length.
fn same_length(name: &str) -> Option<(&str, Scalar)> {
    Some(match name {
        "floatBitsToInt" => ("asint", Scalar::Int),
        "floatBitsToUint" => ("asuint", Scalar::Uint),
        "intBitsToFloat" | "uintBitsToFloat" => ("asfloat", Scalar::Float),
        "isinf" | "isnan" => (name, Scalar::Bool),
        _ => return None,
    })
}

/// HLSL's name for a function whose result has always the same type, and that type.
fn fixed_result(name: &str) -> Option<(&str, Type)> {
    let pair = Type::vector(Scalar::Float, 2);
    Some(match name {
        "all" | "any" => (name, Type::BOOL),
        "determinant" | "distance" | "dot" | "length" => (name, Type::FLOAT),
        "packHalf2x16" => ("texsprite_pack_half2x16", Type::UINT),
        "unpackHalf2x16" => ("texsprite_unpack_half2x16", pair),
        "unpackSnorm2x16" => ("texsprite_unpack_snorm2x16", pair),
        "unpackUnorm2x16" => ("texsprite_unpack_unorm2x16", pair),
        "inverse" => ("texsprite_inverse", Type::Matrix { columns: 3, rows: 3 }),
        "umulExtended" => ("texsprite_multiply_wide", Type::Void),
        "usubBorrow" => ("texsprite_subtract_with_borrow", Type::UINT),
        _ => return None,
    })
}

fn operator(name: &str) -> Option<&'static str> {
    Some(match name {
        "equal" => "==",
        "notEqual" => "!=",
        "lessThan" => "<",
        "lessThanEqual" => "<=",
        "greaterThan" => ">",
        "greaterThanEqual" => ">=",
        _ => return None,
    })
}

/// A function that reads or writes an image.
fn on_image(name: &str, image: &Value, texel: Scalar, arguments: &[Value]) -> Result<Value> {
    let texel = Type::vector(texel, 4);
    let sampled = |sample: &str| {
        let sampler = Value::new(format!("{}_sampler", image.text), Type::Void, Binding::Primary);
        Value::call(sample, &[&[image.clone(), sampler], arguments].concat(), texel.clone())
    };
    Ok(match (name, arguments) {
        ("texelFetch", [_]) => Value::call(&format!("{}.Load", image.text), arguments, texel),
        ("texelFetch", [_, _]) if matches!(arguments[0].type_, Type::Vector { length: 3, .. }) => {
            let at = Value::call("int4", arguments, Type::vector(Scalar::Int, 4));
            Value::call(&format!("{}.Load", image.text), &[at], texel)
        }
        ("textureLod", _) => sampled("TEXSPRITE_SAMPLE_LEVEL"),
        ("textureGrad", _) => sampled("TEXSPRITE_SAMPLE_GRAD"),
        ("imageStore", [at, value]) => {
            let at = at.with_scalar(Scalar::Uint)?;
            Value::new(format!("{}[{}] = {}", image.text, at.text, value.text), Type::Void, Binding::Binary)
        }
        _ => return Err(format!("this use of {name} has no translation")),
    })
}

/// A function of integers, which HLSL has for unsigned ones. GLSL's result is signed.
fn on_bits(name: &str, value: &Value) -> Result<Value> {
    // The highest bit of a negative number is another matter in both languages, so the type must stay for that.
    let value = if name == "firstbithigh" { value.clone() } else { value.with_scalar(Scalar::Uint)? };
    let result = Type::vector(Scalar::Int, value.type_.as_vector()?.1);
    Ok(Value::call(&result.in_hlsl(), &[Value::call(name, &[value], Type::Void)], result))
}

/// Whether a built-in function changes one of its arguments.
pub fn writes(name: &str) -> bool {
    matches!(name, "umulExtended" | "usubBorrow" | "imageStore")
}

pub fn call(name: &str, arguments: &[Value]) -> Result<Value> {
    let is_boolean = |value: &Value| matches!(value.type_, Type::Vector { scalar: Scalar::Bool, .. });
    match (name, arguments) {
        (_, [image @ Value { type_: Type::Image(texel), .. }, rest @ ..]) => on_image(name, image, *texel, rest),
        ("mix", [if_false, if_true, condition]) if is_boolean(condition) => {
            let mut arguments = unified(&[if_false.clone(), if_true.clone()])?;
            let result = arguments[0].type_.clone();
            arguments.push(condition.clone());
            Ok(Value::call("TEXSPRITE_SELECT", &arguments, result))
        }
        ("not", [only]) => {
            Ok(Value::new(format!("!{}", only.bound(Binding::Primary)), only.type_.clone(), Binding::Unary))
        }
        // HLSL's is an integer.
        ("sign", [only]) => {
            Ok(Value::call(&only.type_.in_hlsl(), &[Value::call(name, arguments, Type::Void)], only.type_.clone()))
        }
        ("atan", [only]) => Ok(Value::call(name, arguments, only.type_.clone())),
        ("transpose", [Value { type_: Type::Matrix { columns, rows }, .. }]) => {
            Ok(Value::call(name, arguments, Type::Matrix { columns: *rows, rows: *columns }))
        }
        ("bitCount", [only]) => on_bits("countbits", only),
        ("findLSB", [only]) => on_bits("firstbitlow", only),
        ("findMSB", [only]) => on_bits("firstbithigh", only),
        ("bitfieldExtract", [value, ..]) => Ok(Value::call("texsprite_bit_field", arguments, value.type_.clone())),
        (_, [left, right]) if let Some(operator) = operator(name) => {
            let [left, right] = [left, right].map(|side| Value {
                text: side.bound(Binding::Unary),
                binding: Binding::Unary,
                ..side.clone()
            });
            let value = for_each_component(&left, " ", operator, &right)?;
            Ok(Value::new(value.bound(Binding::Primary), value.type_, Binding::Primary))
        }
        (_, [only]) if let Some((name, scalar)) = same_length(name) => {
            Ok(Value::call(name, arguments, Type::vector(scalar, only.type_.as_vector()?.1)))
        }
        (_, [_, ..]) if let Some(name) = same_type(name) => {
            let arguments = unified(arguments)?;
            Ok(Value::call(name, &arguments, arguments[0].type_.clone()))
        }
        _ if let Some((name, result)) = fixed_result(name) => Ok(Value::call(name, arguments, result)),
        _ => Err(format!("the function {name} is unknown")),
    }
}
