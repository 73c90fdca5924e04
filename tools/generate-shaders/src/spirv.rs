//! Writes the SPIR-V that the package carries: see build/stored.rs.

use std::path::PathBuf;

use crate::files::{self, Result, root};
use crate::language::Language;
use crate::shaders::LIBRARY;
use crate::stored::{self, CHECKSUMS, FOLDER};

/// Compiles each module whose source has changed, and returns their paths. Another version of the compiler changes none.
pub fn write_stale_modules() -> Result<Vec<PathBuf>> {
    let (mut written, mut checksums) = (Vec::new(), String::new());
    for module in LIBRARY.modules() {
        let spirv = stored::read(&root(), &module).or_else(|_| {
            let macros: Vec<String> = module.macros.iter().map(|name| format!("-D{name}")).collect();
            let macros: Vec<&str> = macros.iter().map(String::as_str).collect();
            let spirv = Language::Glsl.compile_glsl(&root().join(&module.source), &macros)?;
            let path = written.push_mut(PathBuf::from(FOLDER).join(&module.file_name));
            files::write(&root().join(path), &spirv).map(|()| spirv)
        })?;
        checksums += &(stored::checksum_line(&root(), &module, &spirv)? + "\n");
    }
    if !written.is_empty() {
        files::write(&root().join(FOLDER).join(CHECKSUMS), checksums.as_bytes())?;
    }
    Ok(written)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::shaders::Module;

    #[test]
    fn the_stored_spirv_is_fresh_and_none_is_left_over() {
        let modules = LIBRARY.modules();
        for module in &modules {
            stored::read(&root(), module).map(drop).expect("run `cargo run -p generate-shaders`");
        }
        assert_eq!(fs::read_dir(root().join(FOLDER)).unwrap().count(), modules.len() + 1);
    }

    #[test]
    fn a_module_is_refused_after_a_change_to_itself_its_macros_or_an_include_but_not_to_a_comment() {
        let folder = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| files::write(&folder.path().join(path), text.as_bytes()).unwrap();
        let module = Module { source: "glsl/a.comp".into(), file_name: "a.spv".into(), macros: &[] };
        write("glsl/a.comp", "#include <t/b.glsl>\n");
        write("glsl/include/t/b.glsl", "#include \"c.glsl\"\n");
        write("glsl/include/t/c.glsl", "int c = 1;\n");
        write("spirv/a.spv", "code");
        write("spirv/checksums.txt", &stored::checksum_line(folder.path(), &module, b"code").unwrap());
        write("glsl/include/t/c.glsl", "// A comment.\r\nint c = 1;\r\n");
        assert_eq!(stored::read(folder.path(), &module).unwrap(), b"code");

        let with_macro = Module { source: module.source.clone(), file_name: module.file_name.clone(), macros: &["M"] };
        assert!(stored::read(folder.path(), &with_macro).is_err());
        write("spirv/a.spv", "cod");
        assert!(stored::read(folder.path(), &module).unwrap_err().contains("spirv/a.spv is damaged"));
        write("spirv/a.spv", "code");
        write("glsl/include/t/c.glsl", "int c = 2;\n");
        assert!(stored::read(folder.path(), &module).is_err());
    }
}
