//! Every struct that Rust and GLSL share has the same members at the same offsets.

use std::collections::HashMap;
use std::mem::offset_of;

use spirq::ReflectConfig;
use spirq::ty::Type;

use super::materials::BaseConstants;
use super::view::{FrameConstants, InstanceConstants};
use crate::gpu::bake::draw::BakeConstants;
use crate::gpu::passes::Job;
use crate::gpu::shared::{Header, OctreeHeader, PatchHeader, PatternRecord, Root};
use crate::octree;
use crate::sprites::pyramid::{CellRecord, SampleRecord};
use crate::sprites::{AnchorRecord, AnimationRecord, DetailsRecord, SpriteRecord, StyleRecord, WavesRecord};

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
    let fragment: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/layouts.frag.spv"));
    for spirv in [
        fragment,
        include_bytes!(concat!(env!("OUT_DIR"), "/layouts.comp.spv")),
        include_bytes!(concat!(env!("OUT_DIR"), "/layouts_bake.comp.spv")),
    ] {
        let entries = ReflectConfig::new().spv(spirv).ref_all_rscs(true).reflect().unwrap();
        entries[0].vars.iter().for_each(|variable| collect(variable.ty(), &mut structs));
    }
    macro_rules! check {
        ($glsl:literal, $rust:ty, $($field:ident)+) => {
            let members = vec![$((stringify!($field).to_owned(), offset_of!($rust, $field))),+];
            assert_eq!(structs[$glsl], (members, size_of::<$rust>()), $glsl);
        };
    }
    check!("TexspriteRoot", Root, texel patterns unused);
    check!("TexspriteHeader", Header, origin scale nodes vectors records options pyramid sprite_count detail_starts details more_values);
    check!("TexspriteOctreeHeader", OctreeHeader, origin zero nodes node_bricks bricks options scale jumps second_zero levels third_zero states color);
    check!("TexspritePatchHeader", PatchHeader, origin zero tables colors offsets options repeat second_zero scale third_zero seed maps size);
    check!("LiquidCell", octree::CellRecord, position normal neighbours ways);
    check!("LiquidPour", octree::PourRecord, ball facing amount unused);
    check!("LiquidConstants", octree::Constants, gravity film tension evaporation);
    check!("TexspriteRecord", SpriteRecord, rows facing pattern tint);
    check!("TexspritePattern", PatternRecord, corner size page levels);
    check!("TexspriteAnimation", AnimationRecord, rows spin slot extras);
    check!("TexspriteWaves", WavesRecord, travel swell phases rates);
    check!("TexspriteStyle", StyleRecord, rest flipbook start seconds parameters);
    check!("TexspriteJob", Job, time layer count items other list level);
    check!("Anchors", AnchorRecord, points along_l slot along_h unused);
    check!("Cell", CellRecord, values first count level);
    check!("Sample", SampleRecord, position normal);
    check!("TexspriteBake", BakeConstants, color roughness metalness distance mask channel count size form layers);
    check!("TexspriteFrame", FrameConstants, background center size extent footprint perspective slices thickness unused layers);
    check!("TexspriteBase", BaseConstants, color emission cutoff roughness metalness occlusion_strength normal_scale mapped transforms);
    check!("TexspriteDetails", DetailsRecord, ball projector mask tag unused region angle_fade depth_fade distance_fade);
    check!("TexspriteInstance", InstanceConstants, to_clip to_view mirrored mask);
}
