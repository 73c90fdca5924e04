//! The macro `shared!`, in which the contract is written.
//!
//! | Item | In Rust | In a shader |
//! | --- | --- | --- |
//! | `const NAME: u32 = 1;` | The same | `TEXSPRITE_NAME` |
//! | `specialization NAME: bool = true, id 200;` | Its id | The specialization constant `TEXSPRITE_NAME` |
//! | `enum Name { First = 0, }` | The same | `TEXSPRITE_NAME_FIRST` |
//! | `flags Name { FIRST = 1, }` | A `bitflags` type | `TEXSPRITE_NAME_FIRST` |
//! | `bits Name { low: u32 = 8, high: bool = 1, }` | Bit fields of one word, from bit 0 up, with their widths. It has `pack` and `unpack` | `TexspriteName`, `texsprite_pack_name` and `texsprite_unpack_name` |
//! | `record Name { .. }` | A `Pod` struct in the store's buffer | The same three, `texsprite_read_name` and `TEXSPRITE_NAME_QUADS` |
//! | `block Name { .. }` | A `Pod` struct for push constants or a buffer of its own | `TexspriteName` |
//!
//! An array becomes as many 32-bit words as it fills: a scalar, a vector, or an array of 4-vectors.

/// The generator has its own definition, which also lists the items.
#[allow(unused_macros)]
macro_rules! shared {
    ($($items:tt)*) => { declare! { $($items)* } };
}

/// Declares the first item in Rust, and then the rest.
macro_rules! declare {
    () => {};
    ($(#[$attr:meta])* const $name:ident: $type:ty = $value:expr; $($rest:tt)*) => {
        $(#[$attr])* pub(crate) const $name: $type = $value;
        declare! { $($rest)* }
    };
    ($(#[$attr:meta])* specialization $name:ident: $type:ty = $default:expr, id $id:literal; $($rest:tt)*) => {
        $(#[$attr])* pub(crate) const $name: u32 = $id;
        declare! { $($rest)* }
    };
    ($(#[$attr:meta])* flags $name:ident { $($(#[doc = $doc:literal])* $flag:ident = $value:expr,)+ } $($rest:tt)*) => {
        bitflags::bitflags! {
            $(#[$attr])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub(crate) struct $name: u32 { $($(#[doc = $doc])* const $flag = $value;)+ }
        }
        declare! { $($rest)* }
    };
    (
        $(#[$attr:meta])* bits $name:ident { $($(#[$doc:meta])* $field:ident: $type:tt = $width:expr,)+ }
        $($rest:tt)*
    ) => {
        $(#[$attr])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) struct $name { $($(#[$doc])* pub(crate) $field: $type,)+ }

        const _: () = {
            let width: u32 = 0 $(+ $width)+;
            assert!(width <= u32::BITS, "the fields do not fit one word");
        };

        // Most words are only packed on the CPU.
        #[allow(dead_code)]
        impl $name {
            #[inline]
            pub(crate) fn pack(self) -> u32 {
                let (mut word, mut _shift) = (0, 0);
                $(
                    let value = u32::from(self.$field);
                    debug_assert!(value >> $width == 0, "{} is {value}, which is too wide", stringify!($field));
                    word |= value << _shift;
                    _shift += $width;
                )+
                word
            }

            #[inline]
            pub(crate) fn unpack(mut _word: u32) -> Self {
                $(
                    let $field = declare!(@field $type, _word & ((1 << $width) - 1));
                    _word >>= $width;
                )+
                Self { $($field,)+ }
            }
        }
        declare! { $($rest)* }
    };
    (@field u32, $bits:expr) => { $bits };
    (@field bool, $bits:expr) => { $bits != 0 };
    ($(#[$attr:meta])* record $($rest:tt)*) => { declare! { $(#[$attr])* block $($rest)* } };
    ($(#[$attr:meta])* block $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)+ } $($rest:tt)*) => {
        $(#[$attr])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        pub(crate) struct $name { $($(#[$doc])* pub(crate) $field: $type,)+ }
        declare! { $($rest)* }
    };
    ($(#[$attr:meta])* $visibility:vis enum $name:ident { $($variants:tt)+ } $($rest:tt)*) => {
        $(#[$attr])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name { $($variants)+ }
        declare! { $($rest)* }
    };
}
