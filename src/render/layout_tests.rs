//! Every struct that Rust and GLSL share has the same members at the same offsets.

use std::collections::HashMap;
use std::mem::offset_of;

use spirq::ReflectConfig;
use spirq::ty::Type;

use super::pipeline::FrameConstants;
use crate::gpu::shared::{Header, PatternRecord, Root};
use crate::sprites::SpriteRecord;

type Layout = (Vec<(String, usize)>, usize);

fn collect(ty: &Type, structs: &mut HashMap<String, Layout>) {
    match ty {
        Type::Array(array) => collect(&array.element_ty, structs),
        Type::Struct(found) => {
            let members = found.members.iter().map(|member| (member.name.clone().unwrap(), member.offset.unwrap()));
            structs.insert(found.name.clone().unwrap(), (members.collect(), ty.nbyte().unwrap_or(0)));
            found.members.iter().for_each(|member| collect(&member.ty, structs));
        }
        _ => {}
    }
}

#[test]
fn structs_match_the_spirv() {
    let mut structs = HashMap::new();
    let spirv: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/layouts.frag.spv"));
    let entries = ReflectConfig::new().spv(spirv).ref_all_rscs(true).reflect().unwrap();
    entries[0].vars.iter().for_each(|variable| collect(variable.ty(), &mut structs));
    macro_rules! check {
        ($glsl:literal, $rust:ty, $($field:ident)+) => {
            let members = vec![$((stringify!($field).to_owned(), offset_of!($rust, $field))),+];
            assert_eq!(structs[$glsl], (members, size_of::<$rust>()), $glsl);
        };
    }
    check!("TexspriteRoot", Root, texel patterns unused);
    check!("TexspriteHeader", Header, origin scale nodes vectors records options sprite_count unused);
    check!("TexspriteRecord", SpriteRecord, rows facing pattern tint);
    check!("TexspritePattern", PatternRecord, corner size page last_level);
    check!("Frame", FrameConstants, to_clip eye base_color background center size);
}
