//! An expression that has been translated, and its conversions. Every conversion is written out, since the compilers of
//! HLSL differ in which they allow and in which they warn about.

use crate::files::Result;
use crate::types::{Scalar, Type};

/// How tightly an expression's outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Binary,
    Unary,
    Primary,
}

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub type_: Type,
    pub binding: Binding,
    /// The line break or the space before it, as an argument.
    pub separator: String,
}

/// The arguments of a call, on the lines that they had.
pub fn list(values: &[Value]) -> String {
    let rest = values.iter().skip(1).map(|value| format!(",{}{}", value.separator, value.text));
    values.first().map(|first| first.text.clone()).into_iter().chain(rest).collect()
}

impl Value {
    pub fn new(text: String, type_: Type, binding: Binding) -> Self {
        Self { text, type_, binding, separator: " ".to_owned() }
    }

    pub fn call(function: &str, arguments: &[Self], result: Type) -> Self {
        Self::new(format!("{function}({})", list(arguments)), result, Binding::Primary)
    }

    /// A number. A float gets a suffix, without which DXC may make a double of it.
    pub fn literal(text: &str) -> Self {
        let (text, type_) = match text {
            _ if text.ends_with('u') => (text.to_owned(), Type::UINT),
            _ if text.starts_with("0x") || !text.contains(['.', 'e']) => (text.to_owned(), Type::INT),
            _ => (format!("{text}f"), Type::FLOAT),
        };
        Self::new(text, type_, Binding::Primary)
    }

    pub fn is_int_literal(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Its text, in parentheses unless it binds at least this tightly.
    pub fn bound(&self, binding: Binding) -> String {
        if self.binding >= binding { self.text.clone() } else { format!("({})", self.text) }
    }

    fn replaced(&self, text: String, type_: Type, binding: Binding) -> Self {
        Self { text, type_, binding, separator: self.separator.clone() }
    }

    /// The same scalar or vector with another scalar type.
    pub fn with_scalar(&self, scalar: Scalar) -> Result<Self> {
        let (own, length) = self.type_.as_vector()?;
        let type_ = Type::vector(scalar, length);
        let text = match scalar {
            _ if own == scalar => return Ok(self.clone()),
            Scalar::Uint if self.is_int_literal() => format!("{}u", self.text),
            Scalar::Float if self.is_int_literal() => format!("{}.0f", self.text),
            _ => format!("{}({})", type_.in_hlsl(), self.text),
        };
        Ok(self.replaced(text, type_, Binding::Primary))
    }

    /// As a vector of this length: a scalar is repeated, and a longer vector is cut.
    pub fn with_length(&self, length: usize) -> Result<Self> {
        let (scalar, own) = self.type_.as_vector()?;
        let type_ = Type::vector(scalar, length);
        match own {
            _ if own == length => Ok(self.clone()),
            1 => Ok(self.cast(type_)),
            _ if own > length => Ok(self.replaced(
                format!("{}.{}", self.bound(Binding::Primary), &"xyzw"[..length]),
                type_,
                Binding::Primary,
            )),
            _ => Err(format!("{} is too short for {}", self.type_.in_glsl(), type_.in_glsl())),
        }
    }

    pub fn cast(&self, type_: Type) -> Self {
        self.replaced(format!("({}){}", type_.in_hlsl(), self.bound(Binding::Primary)), type_, Binding::Unary)
    }

    /// Whether GLSL converts it to a type without being asked.
    pub fn converts_to(&self, type_: &Type) -> bool {
        match (&self.type_, type_) {
            (&Type::Vector { scalar: from, length: own }, &Type::Vector { scalar: to, length }) => {
                own == length && (from == to || (Scalar::Bool < from && from < to))
            }
            (own, _) => own == type_,
        }
    }

    /// That conversion.
    pub fn converted_to(&self, type_: &Type) -> Result<Self> {
        match *type_ {
            _ if !self.converts_to(type_) => Err(format!("{} is no {}", self.type_.in_glsl(), type_.in_glsl())),
            Type::Vector { scalar, .. } => self.with_scalar(scalar),
            _ => Ok(self.clone()),
        }
    }
}

/// The scalar type and the length that an operation on these scalars and vectors has.
pub fn common_type(values: &[Value]) -> Result<(Scalar, usize)> {
    values.iter().try_fold((Scalar::Bool, 1), |(scalar, length), value| {
        let (own_scalar, own_length) = value.type_.as_vector()?;
        Ok((scalar.max(own_scalar), length.max(own_length)))
    })
}

/// The values, each as that common type.
pub fn unified(values: &[Value]) -> Result<Vec<Value>> {
    let (scalar, length) = common_type(values)?;
    values.iter().map(|value| value.with_scalar(scalar)?.with_length(length)).collect()
}
