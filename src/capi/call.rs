//! What every call goes through: result codes, the message, and pointers that may be null.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Error;

/// How a call went. One that fails changes nothing, and texsprite_last_error says why. More codes may come.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TexspriteResult {
    Ok = 0,
    /// A pointer or a Vulkan handle that is needed is null.
    NullPointer = -1,
    /// The handle's object was removed, never was, or belongs to another context.
    StaleHandle = -2,
    /// A value is not allowed.
    Invalid = -3,
    /// Too many sprites would overlap, and the layer's policy is to refuse.
    Crowded = -4,
    /// A limit of the device or of texsprite would be passed.
    Limit = -5,
    /// A Vulkan call or an allocation failed.
    Vulkan = -6,
    /// A bug in texsprite. The context can then only be destroyed.
    Internal = -7,
}

pub(super) struct Failure(pub(super) TexspriteResult, pub(super) String);

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::StaleHandle | Error::MissingPattern(_) => TexspriteResult::StaleHandle,
            Error::Crowded { .. } => TexspriteResult::Crowded,
            Error::Limit(_) => TexspriteResult::Limit,
            Error::Vulkan { .. } | Error::Validation(_) => TexspriteResult::Vulkan,
            Error::Invalid(_) | Error::File { .. } => TexspriteResult::Invalid,
        };
        Self(code, error.to_string())
    }
}

pub(super) fn null(name: &str) -> Failure {
    Failure(TexspriteResult::NullPointer, format!("{name} is null"))
}

pub(super) fn stale(name: &str) -> Failure {
    Failure(TexspriteResult::StaleHandle, format!("the {name} was removed, never was, or belongs to another context"))
}

pub(super) fn invalid(message: String) -> Failure {
    Failure(TexspriteResult::Invalid, message)
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed, as UTF-8. It is never null, and holds until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_last_error() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Runs a call's body, so that no panic leaves it.
pub(super) fn call(body: impl FnOnce() -> Outcome) -> TexspriteResult {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure(TexspriteResult::Internal, format!("a bug in texsprite: {}", text.unwrap_or("no more is known"))))
    });
    let Err(Failure(code, text)) = outcome else { return TexspriteResult::Ok };
    // While its thread ends there is nowhere to keep it.
    let _ = MESSAGE.try_with(|message| message.replace(CString::new(text.replace('\0', " ")).unwrap_or_default()));
    code
}

/// A place for a result, which may be uninitialized.
pub(super) struct Out<T>(*mut T);

impl<T> Out<T> {
    /// # Safety
    /// The pointer is null, or can be written to for as long as the result lives.
    pub(super) unsafe fn new(name: &str, pointer: *mut T) -> Outcome<Self> {
        if pointer.is_null() { Err(null(name)) } else { Ok(Self(pointer)) }
    }

    pub(super) fn set(self, value: T) {
        // SAFETY: as `new`'s caller promised.
        unsafe { self.0.write(value) };
    }
}

/// # Safety
/// The pointer is null, or valid for `count` items.
pub(super) unsafe fn slice<'a, T>(name: &str, pointer: *const T, count: usize) -> Outcome<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ if count > isize::MAX as usize / size_of::<T>() => Err(invalid(format!("{name} cannot have {count} items"))),
        // SAFETY: as the caller promises.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}

/// A shader's words, given its size in bytes.
///
/// # Safety
/// The pointer is null, or valid for that many.
pub(super) unsafe fn spirv<'a>(code: *const u32, size: usize) -> Outcome<&'a [u32]> {
    if !size.is_multiple_of(size_of::<u32>()) {
        return Err(invalid(format!("size is {size}, which is not a whole number of words")));
    }
    // SAFETY: as the caller promises.
    unsafe { slice("code", code, size / size_of::<u32>()) }
}

/// Matches a member that holds a C enum, and fails for a number that is none of its values. C can pass any number, so
/// no struct holds a Rust enum.
macro_rules! match_enum {
    ($member:literal, $number:expr, $enum:ident { $($variant:ident => $result:expr,)+ }) => {{
        let number: u32 = $number;
        match [$($enum::$variant),+].into_iter().find(|value| *value as u32 == number) {
            $(Some($enum::$variant) => Ok($result),)+
            None => Err($crate::capi::call::invalid(format!("{} is {number}, which is no {}", $member, stringify!($enum)))),
        }
    }};
}
pub(super) use match_enum;

/// A struct that starts with its own size, so that later versions can add members at its end.
///
/// # Safety
/// It is `repr(C)`, starts with a `u32`, and any bytes that C could put in it are valid.
pub(super) unsafe trait Growable: Copy + Default {
    /// Its size in the first version that had it. Set it when a member is added.
    const FIRST_SIZE: usize = size_of::<Self>();
}

fn check_size<T: Growable>(name: &str, size: usize) -> Outcome<usize> {
    if (T::FIRST_SIZE..=size_of::<T>()).contains(&size) {
        return Ok(size);
    }
    Err(invalid(format!(
        "{name}'s struct_size is {size}, not {}: it is not set, or the header is newer than the library",
        size_of::<T>()
    )))
}

/// Reads a struct. Members that its caller does not know have their defaults.
///
/// # Safety
/// The pointer is null, or valid for as many bytes as it says.
pub(super) unsafe fn read<T: Growable>(name: &str, pointer: *const T) -> Outcome<T> {
    let mut value = T::default();
    // SAFETY: as the caller promises, and the size is at most the value's.
    unsafe {
        let size = check_size::<T>(name, *pointer.cast::<u32>().as_ref().ok_or_else(|| null(name))? as usize)?;
        pointer.cast::<u8>().copy_to_nonoverlapping((&raw mut value).cast(), size);
    }
    Ok(value)
}

/// Writes as much of a struct as its caller knows, with that size in it.
///
/// # Safety
/// The pointer is null, or valid for `size` bytes.
pub(super) unsafe fn write<T: Growable>(name: &str, pointer: *mut T, size: usize, value: T) -> Outcome {
    // SAFETY: as the caller promises, and the size is at most the value's.
    unsafe {
        let start = Out::new(name, pointer.cast::<u32>())?;
        (&raw const value).cast::<u8>().copy_to_nonoverlapping(pointer.cast(), check_size::<T>(name, size)?);
        start.set(size as u32);
    }
    Ok(())
}

/// Reads `count` structs that lie side by side, each as long as the caller's header has it.
///
/// # Safety
/// The pointer is null, or valid for that many.
pub(super) unsafe fn read_each<T: Growable>(
    name: &str,
    first: *const T,
    count: usize,
) -> Outcome<impl Iterator<Item = Outcome<T>>> {
    // SAFETY: as the caller promises. A struct starts with its size.
    unsafe {
        let stride = if count > 0 { read(name, first).map(|_| *first.cast::<u32>() as usize)? } else { 0 };
        Ok((0..count).map(move |index| read(name, first.byte_add(index * stride))))
    }
}

/// A place for a list, which gets as many items as fit.
pub(super) struct ListOut<T> {
    items: *mut T,
    count: *mut usize,
}

impl<T> ListOut<T> {
    /// # Safety
    /// Each pointer is null, or can be written to for as long as the result lives. With `items`, `count` says how many fit.
    pub(super) unsafe fn new(items: *mut T, count: *mut usize) -> Outcome<Self> {
        if count.is_null() && !items.is_null() { Err(null("count")) } else { Ok(Self { items, count }) }
    }

    pub(super) fn set(self, values: impl ExactSizeIterator<Item = T>) {
        // SAFETY: as `new`'s caller promised.
        unsafe {
            let room = if self.items.is_null() { 0 } else { *self.count };
            Out::new("count", self.count).into_iter().for_each(|count| count.set(values.len()));
            values.take(room).enumerate().for_each(|(index, value)| self.items.add(index).write(value));
        }
    }
}
