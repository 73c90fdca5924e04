use std::collections::HashMap;
use std::fs;

use spirq::ReflectConfig;
use spirq::ty::{StructType, Type};

use crate::describe::{Item, Kind};
use crate::files::{self, INCLUDE};
use crate::{Language, abi, emit, generated, root};

fn items() -> impl Iterator<Item = Item> {
    abi::modules().into_iter().flat_map(|(_, items)| items)
}

/// Compiles every generated file, between `before` and `after`.
fn compile(language: Language, [before, after]: [&str; 2]) -> Vec<u8> {
    let generated: String = abi::modules().iter().map(|(name, items)| emit::file(name, items)).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("all.comp");
    fs::write(&path, [before, &generated, after].join("\n")).unwrap();
    language.compile_glsl(&path, &[]).unwrap()
}

fn names_in(folder: &str) -> Vec<String> {
    let stem = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().path().file_stem().unwrap().display().to_string();
    let mut names: Vec<String> = fs::read_dir(root().join(folder)).unwrap().map(stem).collect();
    names.sort();
    names
}

#[test]
fn the_generated_files_are_fresh_and_no_hlsl_is_left_over() {
    let generated = generated().unwrap();
    for (path, text) in &generated {
        let stored = fs::read_to_string(root().join(path)).unwrap_or_default();
        assert!(stored == *text, "{path} is out of date: run `cargo run -p generate-shaders`");
    }
    let mut written_by_hand = Vec::from_iter(files::includes(".hlsli").unwrap().into_keys());
    written_by_hand.retain(|path| !generated.iter().any(|(own, _)| own.strip_prefix(INCLUDE) == Some(path)));
    assert_eq!(written_by_hand, ["texsprite/hlsl/built_ins.hlsli", "texsprite/hlsl/device_address.hlsli"]);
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
fn blocks_have_the_offsets_that_each_compiler_gives_them() {
    let blocks: Vec<_> = items()
        .filter_map(|item| if let Kind::Block(fields) = item.kind { Some((item.name, fields)) } else { None })
        .collect();
    let members: String = blocks.iter().map(|(name, _)| format!("Texsprite{name} the_{name};\n")).collect();
    for (language, kind) in
        Language::ALL.into_iter().flat_map(|own| [(own, "std140) uniform"), (own, "std430) buffer")])
    {
        let before = "#version 450\nuvec4 texsprite_quad(uint address) { return uvec4(0u); }";
        let after = format!(
            "struct All {{ {members} }};
            layout(binding = 0, {kind} Block {{ All blocks; }};
            layout(binding = 1, std430) buffer Result {{ uint result[]; }};
            layout(local_size_x = 1) in;
            void main() {{ result[gl_WorkGroupID.x] = blocks.the_Batch.jobs; }}"
        );
        let entries = ReflectConfig::new().spv(compile(language, [before, &after])).reflect().unwrap();
        let all = entries[0].vars.iter().find_map(|variable| struct_of_length(variable.ty(), blocks.len())).unwrap();
        for ((name, fields), member) in blocks.iter().zip(&all.members) {
            let Type::Struct(compiled) = &member.ty else { panic!("{name} is no struct") };
            let found = compiled.members.iter().map(|own| (own.offset, own.ty.nbyte()));
            let expected = fields.iter().map(|field| (Some(field.value.offset), Some(field.value.size)));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{name} in {language:?} under {kind}");
        }
    }
}

/// Looks through the structs and arrays that a compiler puts round a block's contents.
fn struct_of_length(type_: &Type, length: usize) -> Option<&StructType> {
    match type_ {
        Type::Struct(found) if found.members.len() == length => Some(found),
        Type::Struct(outer) => struct_of_length(&outer.members.first()?.ty, length),
        Type::Array(array) => struct_of_length(&array.element_ty, length),
        _ => None,
    }
}

#[test]
fn glslc_is_found_in_the_sdk_and_then_on_the_path_by_this_systems_name_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let [sdk, empty, tools] = ["Vulkan SDK", "empty", "tools"].map(|name| folder.path().join(name));
    let (name, path) =
        (if cfg!(windows) { "glslc.exe" } else { "glslc" }, std::env::join_paths([&empty, &tools]).unwrap());
    let find = || crate::glslc::find_in(Some(sdk.as_os_str()), &path).map(|found| fs::read_to_string(found).unwrap());
    assert_eq!(find(), None);
    files::write(&tools.join(name), b"on the path").unwrap();
    assert_eq!(find().unwrap(), "on the path");
    files::write(&sdk.join("Bin").join(name), b"in the SDK").unwrap();
    assert_eq!(find().unwrap(), "in the SDK");
}
