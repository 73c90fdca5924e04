//! scripts/test-bindless runs this, on a driver that has the features.

use super::*;

#[test]
fn each_binding_draws_what_the_stores_own_set_does_in_both_languages() {
    let scene = wall::scene().unwrap();
    let expected = render(&scene, Binding::Set, Language::Glsl).unwrap();
    // The middles of two of the compressed pattern's blocks.
    assert_eq!(expected.get(SIDE * 11 / 16, SIDE * 3 / 16), Some([0, 255, 0, 255]));
    assert_eq!(expected.get(SIDE * 13 / 16, SIDE * 3 / 16), Some([255, 255, 0, 255]));
    let mut differing = Vec::new();
    for binding in [Binding::Set, Binding::Address, Binding::Heap, Binding::DescriptorBuffer] {
        for language in [Language::Glsl, Language::Slang] {
            let picture = render(&scene, binding, language).unwrap();
            let pairs = picture.pixels().as_flattened().iter().zip(expected.pixels().as_flattened());
            let most = pairs.map(|(own, other)| own.abs_diff(*other)).max().unwrap();
            eprintln!("{binding:?} in {language:?}: within {most}/255");
            differing.extend((most > 1).then_some((binding, language)));
        }
    }
    assert_eq!(differing, []);
}
