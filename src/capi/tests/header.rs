//! The header, and the layout of its structs.

use super::*;

#[test]
fn the_header_is_fresh() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut made = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/capi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut made);
    let path = root.join("include/texsprite.h");
    if std::env::var_os("TEXSPRITE_WRITE_HEADER").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == made, "run this test with TEXSPRITE_WRITE_HEADER=1");
}

/// Structs hold them as plain numbers, so cbindgen writes only those that its configuration lists.
#[test]
fn the_header_has_every_enum() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let header = std::fs::read_to_string(root.join("include/texsprite.h")).unwrap();
    let words: Vec<&str> = header.split_whitespace().collect();
    let files = std::fs::read_dir(root.join("src/capi")).unwrap().map(|entry| entry.unwrap().path());
    let source: String =
        files.filter(|path| path.is_file()).map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let names: Vec<&str> =
        source.lines().filter_map(|line| line.strip_prefix("pub enum ")?.strip_suffix(" {")).collect();
    assert!(names.contains(&"TexspriteBlend"), "{names:?}");
    for name in names {
        assert!(words.windows(2).any(|pair| pair == ["enum", name]), "add {name} to cbindgen.toml");
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn no_struct_that_can_grow_ends_in_padding_or_forgets_its_first_size() {
    let mut first_sizes = Vec::new();
    macro_rules! check {
        ($($kind:ident . $last:ident)+) => {
            $(assert_eq!(std::mem::offset_of!($kind, $last) + size_of_val(&$kind::default().$last), size_of::<$kind>(), stringify!($kind));)+
            $(first_sizes.push(<$kind as crate::capi::call::Growable>::FIRST_SIZE);)+
        };
    }
    check!(TexspriteContextDesc.last_reserved TexspriteFrameDesc.timer TexspriteSpriteLayerDesc.parts TexspritePatternDesc.text);
    check!(TexspriteMeshDesc.parts TexspriteSpriteDesc.reserved TexspriteState.liquid_steps);
    check!(TexspriteOctreeDesc.more_reserved TexspriteStrokeDesc.more_reserved TexspriteLiquidDesc.reserved TexspritePourDesc.steps);
    check!(TexspriteBakerDesc.host_set_layout TexspriteBakeDesc.host_set TexspriteTextureDesc.reserved);
    check!(TexspritePatchSetDesc.file_size TexspritePatchLayerDesc.parts TexspriteSpecializationDesc.reserved);
    check!(TexspriteAimDesc.barycentrics TexspriteInstanceDesc.pose_stride TexspriteHit.distance TexspriteMarkDesc.reserved);
    check!(TexspriteBudgetDesc.max_sprites TexspriteZoneDesc.transform TexspriteSample.color TexspriteScatterDesc.up);
    check!(TexspriteGpuSpriteLayerDesc.reserved TexspriteGpuSpriteStats.frame TexspriteCoverageDesc.specialization TexspriteAreas.total);
    check!(TexspriteHandles.atlases TexspriteCacheDesc.specialization TexspriteCacheViewDesc.pose_stride TexspriteCacheState.work);
    check!(TexspriteRibbonDesc.reserved TexspriteTextDesc.font_size);
    // A struct that gains a member must set its FIRST_SIZE, or older programs are refused.
    assert_eq!(first_sizes[..17], [120, 40, 72, 112, 72, 264, 56, 112, 64, 72, 40, 32, 80, 72, 96, 64, 32]);
    assert_eq!(first_sizes[17..], [48, 104, 80, 64, 16, 112, 32, 160, 72, 24, 120, 288, 216, 48, 112, 120, 56, 32]);
}
