//! A Vulkan loader that fails on demand, as faults.c describes.

use std::path::Path;
use std::process::Command;

/// A program uses it if this folder is in its `LD_LIBRARY_PATH`.
pub fn build_in(folder: &Path) {
    let real = Command::new("cc").arg("-print-file-name=libvulkan.so.1").output().unwrap().stdout;
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/support/faults.c");
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", source, "-ldl", "-o"]).arg(folder.join("libvulkan.so.1"));
    compiler.arg(format!("-DLOADER={:?}", String::from_utf8(real).unwrap().trim()));
    assert!(compiler.status().unwrap().success());
}
