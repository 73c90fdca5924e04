//! Compiles the shaders that only tests use, each when it is first asked for.

#[path = "../../../build/glslc.rs"]
mod glslc;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Mutex;

/// The SPIR-V of a file under glsl/.
pub fn shader(name: &'static str) -> &'static [u8] {
    static COMPILED: Mutex<BTreeMap<&str, &[u8]>> = Mutex::new(BTreeMap::new());
    let glsl = Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl");
    let compile =
        || &*glslc::compile(&glsl.join(name), &["-O", "-I", glsl.join("include").to_str().unwrap()]).unwrap().leak();
    COMPILED.lock().unwrap().entry(name).or_insert_with(compile)
}
