//! The includes for HLSL and Slang. Each that a host includes is a few lines, and the translations are in a folder below.

use crate::files::{Files, Result};
use crate::hlsl;

/// The includes that a host's shader may name.
const PUBLIC: [&str; 9] =
    ["animate", "bake", "cache", "cache_feedback", "octree", "patches", "renderer", "spawn", "sprites"];
const NOTICE: &str = "by `cargo run -p generate-shaders`. Do not edit.";

fn public_include(name: &str) -> String {
    format!(
        "// Generated {NOTICE}
// texsprite/{name}.glsl for HLSL and Slang, with the same names and HLSL's types. hlsl/{name}.hlsli says how to use it.
// A matrix has GLSL's columns as its rows: m[i] is the same in both, and GLSL's m * v is mul(v, m).
#include \"hlsl/built_ins.hlsli\"

#ifdef __SLANG__
#pragma warning(push)
// Several views of one buffer share its binding on purpose.
#pragma warning(disable : 39001)
#endif
#include \"hlsl/{name}.hlsli\"
#ifdef __SLANG__
#pragma warning(pop)
#endif
"
    )
}

/// Makes the comments name the HLSL includes, and turns their indented examples into HLSL.
fn with_hlsl_comments(text: &str) -> String {
    const WORDS: [(&str, &str); 8] = [
        ("//     #version 450\n", ""),
        (".glsl", ".hlsli"),
        ("dFdx(", "ddx("),
        ("dFdy(", "ddy("),
        ("vec4 ", "float4 "),
        ("Point point ", "Point point_ "),
        (" point,", " point_,"),
        (" point)", " point_)"),
    ];
    let in_example = |line: &str| WORDS.iter().fold(line.to_owned(), |line, (glsl, hlsl)| line.replace(glsl, hlsl));
    let translated =
        |line: &str| if line.starts_with("//     ") { in_example(line) } else { line.replace(".glsl", ".hlsli") };
    text.split_inclusive('\n').map(translated).collect()
}

/// Each generated include, from the GLSL ones. Both are by their paths from the folder of includes.
pub fn from_glsl(glsl: &Files) -> Result<Files> {
    let mut files = Files::new();
    for name in PUBLIC {
        files.insert(format!("texsprite/{name}.hlsli"), public_include(name));
        for (source, text) in hlsl::translate(glsl, &format!("texsprite/{name}.glsl"))? {
            let path = source.replace("texsprite/", "texsprite/hlsl/").replace(".glsl", ".hlsli");
            let text = match text.starts_with("// Generated") {
                true => with_hlsl_comments(&text),
                false => format!("// Generated from {source} {NOTICE}\n{}", with_hlsl_comments(&text)),
            };
            if files.insert(path, text.clone()).is_some_and(|earlier| earlier != text) {
                return Err(format!("{source} means something else when {name}.glsl includes it"));
            }
        }
    }
    Ok(files)
}
