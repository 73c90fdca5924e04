//! Binary operators, and the constructors of scalars, vectors and matrices.

use super::value::{Binding, Value, common_type};
use crate::files::Result;
use crate::types::{Scalar, Type};

/// From the one that binds least tightly.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub fn precedence(operator: &str) -> Option<usize> {
    PRECEDENCE.iter().position(|level| level.contains(&operator))
}

fn is_matrix(value: &Value) -> bool {
    matches!(value.type_, Type::Matrix { .. })
}

/// Whether `*` means a product of linear algebra, and not one for each component.
pub fn is_matrix_product(left: &Value, right: &Value) -> bool {
    let is_scalar = |value: &Value| matches!(value.type_, Type::Vector { length: 1, .. });
    (is_matrix(left) || is_matrix(right)) && !is_scalar(left) && !is_scalar(right)
}

fn matrix_product(left: Value, right: Value) -> Result<Value> {
    let result = match (&left.type_, &right.type_) {
        (&Type::Matrix { rows, .. }, &Type::Matrix { columns, .. }) => Type::Matrix { columns, rows },
        (&Type::Matrix { rows: length, .. }, _) | (_, &Type::Matrix { columns: length, .. }) => {
            Type::vector(Scalar::Float, length)
        }
        _ => return Err("a matrix product needs a matrix".to_owned()),
    };
    Ok(Value::call("mul", &[right, left], result))
}

/// An operator as HLSL has it: for each component, comparisons too. `separator` comes before it.
pub fn for_each_component(left: &Value, separator: &str, operator: &str, right: &Value) -> Result<Value> {
    let joined = |left: &Value, right: &Value, type_: Type| {
        // Compilers warn where the other operators rely on their precedence.
        let least = if precedence(operator) >= precedence("+") { Binding::Binary } else { Binding::Unary };
        Value::new(format!("{}{separator}{operator} {}", left.bound(least), right.bound(least)), type_, Binding::Binary)
    };
    if let Some(matrix) = [left, right].into_iter().find(|value| is_matrix(value)) {
        return Ok(joined(left, right, matrix.type_.clone()));
    }
    let (mut scalar, length) = common_type(&[left.clone(), right.clone()])?;
    let mut left = left.clone();
    if matches!(operator, "<<" | ">>") {
        // Only the left side decides whether a shift is signed.
        scalar = left.type_.as_vector()?.0;
        // DXC gives a bare literal 64 bits.
        if left.is_int_literal() {
            left = Value::call("int", &[left], Type::INT);
        }
    }
    let compares = matches!(operator, "==" | "!=" | "<" | ">" | "<=" | ">=");
    let result = Type::vector(if compares { Scalar::Bool } else { scalar }, length);
    Ok(joined(&left.with_scalar(scalar)?, &right.with_scalar(scalar)?, result))
}

/// An operator as GLSL has it.
pub fn binary(left: Value, separator: &str, operator: &str, right: Value) -> Result<Value> {
    if operator == "*" && is_matrix_product(&left, &right) {
        return matrix_product(left, right);
    }
    let value = for_each_component(&left, separator, operator, &right)?;
    Ok(match operator {
        "==" if value.type_ != Type::BOOL => Value::call("all", &[value], Type::BOOL),
        "!=" if value.type_ != Type::BOOL => Value::call("any", &[value], Type::BOOL),
        _ => value,
    })
}

pub fn construct(type_: Type, arguments: &[Value]) -> Result<Value> {
    let scalar = match (&type_, arguments) {
        (&Type::Vector { scalar, length }, [only]) => return only.with_scalar(scalar)?.with_length(length),
        (Type::Matrix { .. }, [only]) if is_matrix(only) => return Ok(only.cast(type_)),
        (&Type::Matrix { columns, rows }, [only]) if matches!(only.type_, Type::Vector { length: 1, .. }) => {
            let element =
                |index: usize| if index / rows == index % rows { only.clone() } else { Value::literal("0.0") };
            return construct(type_, &Vec::from_iter((0..columns * rows).map(element)));
        }
        (&Type::Vector { scalar, .. }, _) => scalar,
        _ => Scalar::Float,
    };
    let arguments: Vec<Value> = arguments.iter().map(|value| value.with_scalar(scalar)).collect::<Result<_>>()?;
    Ok(Value::call(&type_.in_hlsl(), &arguments, type_))
}
