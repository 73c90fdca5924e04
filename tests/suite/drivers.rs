//! What other drivers do that ours here do not, as support/faults.c imitates it.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn folder_with_loader() -> Folder {
    let folder = Folder::new();
    loader::build_in(&folder.path(""));
    folder
}

/// Validation would not know the imitated extension.
fn imitating(folder: &Folder, variable: &str, line: &str) -> Command {
    let mut command = folder.command(line);
    command.env("LD_LIBRARY_PATH", folder.path("")).env(variable, "1").env("TEXSPRITE_VALIDATE", "0");
    command
}

#[track_caller]
fn output_of(mut command: Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn slow_garbage_in_new_device_memory_never_shows() {
    let folder = folder_with_loader();
    folder.run("scatter builtin:sphere builtin:gear --count 3000 --normal builtin:scale -o scene.json");
    let mut scene: Value = serde_json::from_slice(&folder.read("scene.json")).unwrap();
    scene["layers"][0]["sprites"][0]["animation"] = json!({"spin_degrees_per_second": 30});
    let layers = scene["layers"].as_array_mut().unwrap();
    layers.insert(0, json!({"kind": "octree", "resolution": 32, "fill": "marble"}));
    layers.push(
        json!({"kind": "liquid", "resolution": 32, "pours": [{"center": [0, 0.7, 0.7], "radius": 0.4, "depth": 3}]}),
    );
    folder.write("scene.json", scene.to_string());
    for line in ["render scene.json --size 48x48 --time 0.2 --msaa 4", "bake scene.json --size 48"] {
        folder.run(&format!("{line} -o clean.png"));
        output_of(imitating(&folder, "GARBAGE", &format!("{line} -o dirty.png")));
        assert_alike("garbage", &folder.picture("dirty.png"), &folder.picture("clean.png"), 0);
    }
    assert!(folder.path("filled").exists(), "no memory was filled");
}

#[test]
fn a_limit_on_the_size_of_an_allocation_is_kept() {
    let folder = folder_with_loader();
    let octree = json!({"version": 1, "mesh": "builtin:sphere", "layers": [{"kind": "octree", "resolution": 512}]});
    folder.write("octree.json", octree.to_string());
    assert_refused(imitating(&folder, "SMALL_ALLOCATIONS", "render octree.json -o out.png"), &["resolution", "MB"]);
    let images = ["bark", "checker", "gear", "disc", "square", "cell"]
        .map(|name| (name.to_owned(), json!({"color": format!("builtin:{name}")})));
    folder.write(
        "patterns.json",
        json!({"version": 1, "mesh": "builtin:plane", "patterns": Value::from_iter(images)}).to_string(),
    );
    assert_refused(
        imitating(&folder, "SMALL_ALLOCATIONS", "render patterns.json -o out.png"),
        &["patterns", "allows 1 MiB"],
    );
}

#[test]
fn profile_reports_a_drivers_shader_statistics_where_it_has_them() {
    let folder = folder_with_loader();
    folder.run("scatter builtin:plane builtin:disc --count 3000 -o scene.json");
    let line = "profile scene.json --size 32x32 --frames 1";
    let report: Value =
        serde_json::from_str(&output_of(imitating(&folder, "STATISTICS", &format!("{line} --json")))).unwrap();
    let shaders = report["shaders"].as_array().unwrap();
    assert_eq!(shaders.iter().map(|shader| &shader["pass"]).collect::<Vec<_>>(), ["draw", "filter", "reduce"]);
    assert_eq!(shaders[0]["statistics"], json!({"Registers": 77.0}));
    assert!(output_of(imitating(&folder, "STATISTICS", line)).contains("draw (Imitation): Registers 77"));
}

#[test]
fn the_tool_keeps_its_pipeline_cache_and_replaces_a_damaged_one() {
    let folder = Folder::new();
    folder.write("scene.json", r#"{"version": 1, "mesh": "builtin:plane"}"#);
    let render = || {
        let mut command = folder.command("render scene.json -o out.png --size 8x8");
        command.env("XDG_CACHE_HOME", folder.path("cache"));
        output_of(command)
    };
    render();
    let path = fs::read_dir(folder.path("cache/texsprite/pipelines")).unwrap().next().unwrap().unwrap().path();
    let (whole, written) = (fs::read(&path).unwrap(), || fs::metadata(&path).unwrap().modified().unwrap());
    let first = written();
    render();
    assert_eq!(written(), first, "a cache that was loaded, and has nothing new, is not written again");
    let mut damaged = whole.clone();
    *damaged.last_mut().unwrap() ^= 1;
    fs::write(&path, damaged).unwrap();
    render();
    assert_eq!(fs::read(&path).unwrap(), whole);
}
