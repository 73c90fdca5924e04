//! The GLSL that a host's shaders include, as strings.
#![forbid(unsafe_code)]

/// Each of the files under `glsl/include`: its path from there, such as `texsprite/sprites.glsl`,
/// and its text. They include each other by paths relative to their own, in quotes.
///
/// A build script finds the folder itself in the variable `DEP_TEXSPRITE_INCLUDE`.
pub const GLSL_INCLUDES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/includes.rs"));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_strings_hold_all_that_they_include_and_every_name_has_the_prefix() {
        assert!(GLSL_INCLUDES.iter().any(|(path, _)| *path == "texsprite/sprites.glsl"));
        for (path, text) in GLSL_INCLUDES {
            let folder = &path[..=path.rfind('/').unwrap()];
            for line in text.lines().filter(|line| !line.starts_with([' ', '/', '}']) && !line.is_empty()) {
                if let Some(name) = line.strip_prefix("#include \"") {
                    let wanted = format!("{folder}{}", name.trim_end_matches('"'));
                    assert!(GLSL_INCLUDES.iter().any(|(path, _)| *path == wanted), "{wanted}");
                } else if !["#endif", "#else", "void main()", "layout(local_size"]
                    .iter()
                    .any(|start| line.starts_with(start))
                {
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
}
