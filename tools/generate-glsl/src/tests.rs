use std::collections::HashMap;
use std::fs;

use spirq::ReflectConfig;
use spirq::ty::Type;

use crate::describe::{Item, Kind, Scalar};
use crate::language::{Glsl, Language, scalar_name};
use crate::{abi, emit, files, root};

#[path = "../../../build/glslc.rs"]
mod glslc;

fn items() -> impl Iterator<Item = Item> {
    abi::modules().into_iter().flat_map(|(_, items)| items)
}

/// Compiles every generated file, between `before` and `after`.
fn compile(language: &dyn Language, name: &str, options: &[&str], [before, after]: [&str; 2]) -> Vec<u8> {
    let generated: String = abi::modules().iter().map(|(name, items)| emit::file(language, name, items)).collect();
    let path = std::env::temp_dir().join(format!("texsprite-{}-{name}", std::process::id()));
    fs::write(&path, [before, &generated, after].join("\n")).unwrap();
    let spirv = glslc::compile(&path, options);
    fs::remove_file(path).unwrap();
    spirv.unwrap()
}

fn names_in(folder: &str) -> Vec<String> {
    let stem = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().path().file_stem().unwrap().display().to_string();
    let mut names: Vec<String> = fs::read_dir(root().join(folder)).unwrap().map(stem).collect();
    names.sort();
    names
}

#[test]
fn the_glsl_is_fresh() {
    for (path, text) in files() {
        let stored = fs::read_to_string(root().join(&path)).unwrap_or_default();
        assert!(stored == text, "{path} is out of date: run `cargo run -p generate-glsl`");
    }
}

#[test]
fn every_file_of_the_contract_has_its_include_and_no_include_is_left_over() {
    let mut modules: Vec<&str> = abi::modules().into_iter().map(|(name, _)| name).collect();
    let mut sources = names_in("src/abi");
    sources.retain(|name| name != "mod" && name != "declare");
    assert_eq!(sources, modules);
    modules.retain(|name| *name != "tool");
    // It is made from all the others.
    modules.push("version");
    assert_eq!(names_in("glsl/include/texsprite/abi"), modules);
}

#[test]
fn no_two_specialization_constants_share_an_id() {
    let mut names = HashMap::new();
    for item in items() {
        if let Kind::Specialization { id, .. } = item.kind {
            assert_eq!(names.insert(id, item.name), None, "{} has the id {id} too", item.name);
        }
    }
}

#[test]
fn blocks_have_the_offsets_that_the_compiler_gives_them() {
    let blocks: Vec<_> = items()
        .filter_map(|item| if let Kind::Block(fields) = item.kind { Some((item.name, fields)) } else { None })
        .collect();
    let members: String = blocks.iter().map(|(name, _)| format!("Texsprite{name} the_{name};\n")).collect();
    for layout in ["std140", "std430"] {
        let before = "#version 450\nuvec4 texsprite_quad(uint address) { return uvec4(0u); }";
        let after = format!("layout(binding = 0, {layout}) buffer All {{ {members} }};\nvoid main() {{}}");
        let spirv = compile(&Glsl, "layouts.comp", &[], [before, &after]);
        let entries = ReflectConfig::new().spv(spirv).ref_all_rscs(true).reflect().unwrap();
        let all = entries[0].vars.iter().find_map(|variable| variable.ty().as_struct()).unwrap();
        assert_eq!(all.members.len(), blocks.len());
        for ((name, fields), member) in blocks.iter().zip(&all.members) {
            let Type::Struct(compiled) = &member.ty else { panic!("{name} is no struct") };
            let found = compiled.members.iter().map(|own| (own.name.as_deref().unwrap(), own.offset, own.ty.nbyte()));
            let expected = fields.iter().map(|field| (field.name, Some(field.value.offset), Some(field.value.size)));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{name} under {layout}");
        }
    }
}

struct Hlsl;

impl Language for Hlsl {
    fn constant(&self) -> &'static str {
        "static const"
    }

    fn specialization(&self, id: u32) -> String {
        format!("[[vk::constant_id({id})]] const")
    }

    fn vector(&self, scalar: Scalar, length: usize) -> String {
        format!("{}{length}", scalar_name(scalar))
    }

    fn float_casts(&self) -> [&'static str; 2] {
        ["asfloat", "asuint"]
    }
}

#[test]
fn the_same_items_compile_as_hlsl() {
    let before = "RWStructuredBuffer<uint4> store;\nuint4 texsprite_quad(uint address) { return store[address]; }";
    let after = "[numthreads(1, 1, 1)] void main() {
        store[0].x = texsprite_unpack_sprite_pattern(texsprite_read_sprite_record(4u).pattern).reach;
    }";
    let spirv = compile(&Hlsl, "abi.hlsl", &["-x", "hlsl", "-fshader-stage=compute"], [before, after]);
    assert_eq!(spirv[..4], 0x0723_0203u32.to_ne_bytes());
}
