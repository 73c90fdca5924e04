mod games;
mod handles;
mod header;
mod layers;
mod patterns;
mod sprites;

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use super::bake::*;
use super::budget::*;
use super::cache::*;
use super::call::TexspriteResult::{self, Internal, Invalid, Limit, NullPointer, Ok, StaleHandle};
use super::call::texsprite_last_error;
use super::context::*;
use super::coverage::*;
use super::features::TexspriteFeature;
use super::frame::*;
use super::gpu_sprites::*;
use super::handles::*;
use super::hit::*;
use super::includes::*;
use super::layer::*;
use super::liquid::*;
use super::mark::*;
use super::mesh::*;
use super::octree::*;
use super::parts::*;
use super::patches::*;
use super::pattern::*;
use super::queries::*;
use super::ribbon::*;
use super::scatter::*;
use super::specialization::*;
use super::sprite::*;
use super::sprite_desc::*;
use super::sprite_file::*;
use super::text::*;
use super::texture::*;
use super::threads::*;
use super::timer::*;
use super::version::*;
use crate::render::{Device, DeviceOptions};

#[track_caller]
fn assert_fails(found: TexspriteResult, code: TexspriteResult, word: &str) {
    // SAFETY: it is a string until the next failure.
    let message = unsafe { CStr::from_ptr(texsprite_last_error()) }.to_string_lossy();
    assert!(found == code && message.contains(word), "{found:?}: {message}");
}

fn defaults<T>(init: unsafe extern "C" fn(*mut T, usize) -> TexspriteResult) -> T {
    let mut desc = MaybeUninit::uninit();
    // SAFETY: each call is given what it can write to, or is refused.
    unsafe {
        assert_fails(init(null_mut(), size_of::<T>()), NullPointer, "desc");
        assert_fails(init(desc.as_mut_ptr(), size_of::<T>() + 8), Invalid, "newer");
        assert_eq!(init(desc.as_mut_ptr(), size_of::<T>()), Ok);
        desc.assume_init()
    }
}
