//! The items of src/abi as data, in no particular shading language. Values, sizes and offsets come from the Rust
//! compiler.

use crate::types::Scalar;

/// The lines of a doc comment.
pub type Docs = Vec<&'static str>;

pub struct Item {
    pub docs: Docs,
    pub name: &'static str,
    pub kind: Kind,
}

pub enum Kind {
    Constant(Value),
    Specialization {
        id: u32,
        default: Value,
    },
    /// An enum, or flags.
    Numbers(Vec<Member<u32>>),
    Bits(Vec<Member<BitField>>),
    /// A struct that shaders unpack from the store's quads.
    Record(Vec<Member<Field>>),
    /// A struct that the shader compiler lays out.
    Block(Vec<Member<Field>>),
}

pub struct Member<T> {
    pub docs: Docs,
    pub name: &'static str,
    pub value: T,
}

pub struct BitField {
    pub scalar: Scalar,
    pub width: u32,
}

/// A member of a struct. Its offset and its size are in bytes.
pub struct Field {
    pub scalar: Scalar,
    pub offset: usize,
    pub size: usize,
}

pub enum Value {
    Bool(bool),
    Uint(u32),
    /// As Rust prints it, which reads back as the same number.
    Float(String),
    /// A vector of scalars, or an array of vectors.
    List(Vec<Value>),
}

/// The Rust types that members may have.
pub trait HasScalar {
    const SCALAR: Scalar;
}

macro_rules! scalars {
    ($($type:ty => $scalar:ident,)+) => {
        $(impl HasScalar for $type {
            const SCALAR: Scalar = Scalar::$scalar;
        })+
    };
}

// Numbers that are narrower than a word reach the shader packed into words.
scalars! { bool => Bool, u32 => Uint, i32 => Int, f32 => Float, u16 => Uint, i16 => Uint, i8 => Uint, }

impl<T: HasScalar, const N: usize> HasScalar for [T; N] {
    const SCALAR: Scalar = T::SCALAR;
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Uint(value)
    }
}

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::Float(format!("{value:?}"))
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Float(format!("{value:?}"))
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(values: [T; N]) -> Self {
        Self::List(values.map(Into::into).into())
    }
}

/// The [`Docs`] among some attributes.
macro_rules! docs {
    (@line doc = $line:literal) => { Some($line) };
    (@line $($other:tt)*) => { None };
    ($([$($attr:tt)*])*) => {{
        let lines: Vec<Option<&'static str>> = vec![$(docs!(@line $($attr)*)),*];
        lines.into_iter().flatten().collect()
    }};
}

macro_rules! members {
    ($(($($attr:tt)*) $name:ident => $value:expr,)+) => {
        vec![$(crate::describe::Member { docs: docs!($($attr)*), name: stringify!($name), value: $value }),+]
    };
}

macro_rules! fields {
    ($name:ident { $($(#$attr:tt)* $field:ident: $type:ty,)+ }) => {
        members!($(($($attr)*) $field => crate::describe::Field {
            scalar: <$type as crate::describe::HasScalar>::SCALAR,
            offset: std::mem::offset_of!($name, $field),
            size: size_of::<$type>(),
        },)+)
    };
}

/// Turns the items of `shared!` into [`Item`]s one by one. The brackets hold those that are done.
macro_rules! describe {
    ([$($done:expr,)*]) => { vec![$($done),*] };
    (@add [$($done:expr,)*] ($($attr:tt)*) $name:ident, $kind:expr, $($rest:tt)*) => {
        describe! {
            [$($done,)* {
                use crate::describe::{Item, Kind};
                Item { docs: docs!($($attr)*), name: stringify!($name), kind: $kind }
            },]
            $($rest)*
        }
    };
    ($done:tt $(#$attr:tt)* const $name:ident: $type:ty = $value:expr; $($rest:tt)*) => {
        describe! { @add $done ($($attr)*) $name, Kind::Constant($name.into()), $($rest)* }
    };
    ($done:tt $(#$attr:tt)* specialization $name:ident: $type:ty = $default:expr, id $id:literal; $($rest:tt)*) => {
        describe! {
            @add $done ($($attr)*) $name,
            Kind::Specialization { id: $name, default: <$type as Into<crate::describe::Value>>::into($default) },
            $($rest)*
        }
    };
    ($done:tt $(#$attr:tt)* flags $name:ident { $($(#$doc:tt)* $flag:ident = $value:expr,)+ } $($rest:tt)*) => {
        describe! {
            @add $done ($($attr)*) $name, Kind::Numbers(members!($(($($doc)*) $flag => $name::$flag.bits(),)+)), $($rest)*
        }
    };
    ($done:tt $(#$attr:tt)* bits $name:ident { $($(#$doc:tt)* $field:ident: $type:ty = $width:expr,)+ } $($rest:tt)*) => {
        describe! {
            @add $done ($($attr)*) $name,
            Kind::Bits(members!($(($($doc)*) $field => crate::describe::BitField {
                scalar: <$type as crate::describe::HasScalar>::SCALAR,
                width: $width,
            },)+)),
            $($rest)*
        }
    };
    ($done:tt $(#$attr:tt)* record $name:ident $fields:tt $($rest:tt)*) => {
        describe! { @add $done ($($attr)*) $name, Kind::Record(fields!($name $fields)), $($rest)* }
    };
    ($done:tt $(#$attr:tt)* block $name:ident $fields:tt $($rest:tt)*) => {
        describe! { @add $done ($($attr)*) $name, Kind::Block(fields!($name $fields)), $($rest)* }
    };
    (
        $done:tt $(#$attr:tt)* pub $((crate))? enum $name:ident { $($(#$doc:tt)* $variant:ident = $value:literal,)+ }
        $($rest:tt)*
    ) => {
        describe! {
            @add $done ($($attr)*) $name, Kind::Numbers(members!($(($($doc)*) $variant => $name::$variant as u32,)+)),
            $($rest)*
        }
    };
}
