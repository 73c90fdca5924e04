//! The files that a host's shaders include, as strings.
#![forbid(unsafe_code)]

/// Each GLSL file under `glsl/include`: its path from there, such as `texsprite/sprites.glsl`,
/// and its text. They include each other by paths relative to their own, in quotes.
///
/// A build script finds the folder itself in the variable `DEP_TEXSPRITE_INCLUDE`.
pub const GLSL_INCLUDES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/glsl_includes.rs"));

/// The same for HLSL and Slang, such as `texsprite/sprites.hlsli`.
pub const HLSL_INCLUDES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/hlsli_includes.rs"));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_strings_hold_all_that_they_include() {
        for (includes, first) in [(GLSL_INCLUDES, "texsprite/sprites.glsl"), (HLSL_INCLUDES, "texsprite/sprites.hlsli")]
        {
            assert!(includes.iter().any(|(path, _)| *path == first));
            for (path, text) in includes {
                for name in text.lines().filter_map(|line| line.strip_prefix("#include \"")) {
                    let wanted = format!("{}{}", &path[..=path.rfind('/').unwrap()], name.trim_end_matches('"'));
                    assert!(includes.iter().any(|(path, _)| *path == wanted), "{wanted}");
                }
            }
        }
    }

    #[test]
    fn every_name_has_the_prefix() {
        let declaring_nothing = ["#include", "#endif", "#else", "#extension", "void main()", "layout(local_size"];
        for (path, text) in GLSL_INCLUDES {
            let lines = text.lines().filter(|line| !line.starts_with([' ', '/', '}']) && !line.is_empty());
            for line in lines.filter(|line| !declaring_nothing.iter().any(|start| line.starts_with(start))) {
                // What a line declares is the last word before its value, parameters or members.
                let declaration =
                    if line.starts_with("layout(") { &line[line.find(") ").unwrap() + 1..] } else { line };
                let mut words = declaration.split(['=', '(', '{', ';']).next().unwrap().split_whitespace();
                let name = if line.starts_with('#') { words.nth(1) } else { words.last() }.unwrap();
                assert!(name.to_lowercase().starts_with("texsprite"), "{path}: {line}");
            }
        }
    }
}
