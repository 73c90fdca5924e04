//! Compiles the shaders that only tests use, each when it is first asked for.

use std::collections::BTreeMap;
use std::sync::Mutex;

use generate_shaders::{Language, root};

/// The language that `TEXSPRITE_TEST_LANGUAGE` names, in which the tests then have their shaders: see scripts/test-languages.
pub fn tested_language() -> Language {
    let Ok(name) = std::env::var("TEXSPRITE_TEST_LANGUAGE") else { return Language::Glsl };
    let found = Language::ALL.into_iter().find(|language| format!("{language:?}").eq_ignore_ascii_case(&name));
    found.expect("TEXSPRITE_TEST_LANGUAGE is glsl, hlsl or slang")
}

/// The SPIR-V of a file under glsl/.
pub fn shader(name: &'static str) -> &'static [u8] {
    // No vertex shader looks layers up, and the translator knows none.
    shader_in(if name.ends_with(".vert") { Language::Glsl } else { tested_language() }, name)
}

pub fn shader_in(language: Language, name: &'static str) -> &'static [u8] {
    static COMPILED: Mutex<BTreeMap<(Language, &str), &[u8]>> = Mutex::new(BTreeMap::new());
    // The renderer's own shader is built for its store, which has compressed patterns.
    let macros: &[&str] = if name.starts_with("renderer/") { &["-DTEXSPRITE_COMPRESSED_PATTERNS"] } else { &[] };
    let compile = || &*language.compile_glsl(&root().join("glsl").join(name), macros).unwrap().leak();
    COMPILED.lock().unwrap().entry((language, name)).or_insert_with(compile)
}
