//! A full disk, a kill, a lost device and a device without memory leave earlier files whole.

use std::os::unix::process::ExitStatusExt;

use crate::support::loader;
use crate::support::tool::{Folder, assert_refused};

const SCATTER: &str = "scatter builtin:sphere builtin:gear --count 300 --normal builtin:scale -o scene.json";

#[test]
fn slow_a_write_that_fails_or_is_killed_leaves_the_old_files() {
    let folder = Folder::new();
    folder.run(SCATTER);
    let names = ["out.png", "out.glb", "out.normal.png", "out.mesh.glb", "out.patches"];
    names.iter().for_each(|name| drop(folder.write(name, "old")));
    let (scene, count) = (folder.read("scene.json"), || std::fs::read_dir(folder.path("")).unwrap().count());
    let before = count();
    // No file may pass 16 blocks. A bake's mesh does, after pictures that do not.
    let limit = "ulimit -c 0; ulimit -f 16; export MESA_SHADER_CACHE_DISABLE=true";
    let lines = [
        &format!("{SCATTER} --seed 2"),
        "render scene.json -o out.png --size 300x300",
        "bake scene.json -o out.glb --size 16",
        "bake scene.json -o out.png --size 16",
        "patches builtin:bark --patches 2 --contents 1 -o out.patches",
    ];
    for line in lines {
        let output = folder.command_after(&format!("trap '' XFSZ; {limit}"), line).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && messages.contains("cannot write it: File too large"),
            "{line}: {messages}"
        );
        assert!(count() == before && !messages.contains(".texsprite-"), "{line}: {messages}");
    }
    // Untrapped, the signal kills it in the middle of the write.
    for line in lines {
        assert!(folder.command_after(limit, line).output().unwrap().status.signal().is_some(), "{line}");
    }
    assert!(folder.read("scene.json") == scene && names.iter().all(|name| folder.read(name) == b"old"));
    assert_refused(folder.command_after("exec >/dev/full", "info scene.json"), &["standard output", "No space left"]);
}

#[test]
fn a_device_that_is_lost_or_out_of_memory_is_named() {
    let folder = Folder::new();
    loader::build_in(&folder.path(""));
    folder.run(&SCATTER.replace("sphere", "plane"));
    folder.write("out.png", "old");
    let faulty = |line: &str| {
        let mut command = folder.command(line);
        command.env("LD_LIBRARY_PATH", folder.path(""));
        command
    };
    let lines =
        ["render scene.json -o out.png", "bake scene.json -o out.png --size 16", "profile scene.json --trace out.png"];
    for line in lines {
        let mut command = faulty(line);
        command.env("NO_MEMORY", "1");
        assert_refused(command, &["the device is out of memory", "smaller"]);
    }
    folder.write("lost", "");
    lines.iter().for_each(|line| assert_refused(faulty(line), &["the device was lost"]));
    assert_eq!(folder.read("out.png"), b"old");
}
