//! The command, as its users run it.

use serde_json::json;

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

const SCENE: &str = r#"{
  "version": 1, "mesh": "builtin:plane", "shading": "unlit", "base_color": [0, 0, 1, 1],
  "camera": {"position": [0, 0, 2], "target": [0, 0, 0], "up": [0, 1, 0], "ortho_height": 2},
  "patterns": {"dot": {"color": "builtin:square"}},
  "layers": [{"kind": "sprites", "blend": "over", "sprites": [
    {"pattern": "dot", "center": [0.5, 0.5, 0], "l": [0.2, 0, 0], "h": [0, 0.2, 0], "n": [0, 0, 0.1], "tint": [1, 0, 0, 1]}
  ]}]
}"#;

#[test]
fn render_draws_a_scene_file_however_it_is_encoded() {
    let folder = Folder::new();
    let utf16: Vec<u8> = format!("\u{feff}{SCENE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [SCENE.into(), format!("\u{feff}{}", SCENE.replace('\n', "\r\n")).into_bytes(), utf16] {
        folder.write("scene.json", bytes);
        assert!(folder.run("render scene.json -o out.png --size 40x40").stdout.is_empty());
        assert_color(at(&folder.picture("out.png"), 0.5, 0.5), RED);
        assert_color(at(&folder.picture("out.png"), 0.5, -0.5), BLUE);
    }
}

#[test]
fn a_bad_scene_gets_one_clear_error_and_the_old_picture_stays() {
    let folder = Folder::new();
    folder.write("out.png", "old");
    folder.write("cut.png", b"\x89PNG\r\n\x1a\n\0\0");
    folder.write("bad.obj", "v 0 0 0\nv 1 0 0\nv 0 one 0\nf 1 2 3\n");
    folder.write("nan.obj", "v 0 0 0\nv 1 0 0\nv 0 nan 0\nf 1 2 3\n");
    let cases: &[(&str, &str, &[&str])] = &[
        ("\"tint\"", "\"tnit\"", &["layers[0].sprites[0]", "tnit", "line 6"]),
        ("\"shading\"", "\"shadng\"", &["shadng", "line 2"]),
        ("\"pattern\": \"dot\"", "\"pattern\": \"spot\"", &["layers[0].sprites[0]", "\"spot\""]),
        ("[0.5, 0.5, 0]", "[NaN, 0.5, 0]", &["center", "NaN", "line 6"]),
        ("[0.5, 0.5, 0]", "[1e39, 0.5, 0]", &["center"]),
        ("[0, 0.2, 0]", "[0.4, 0, 0]", &["sprites[0]", "flat"]),
        ("\"over\"", "\"screen\"", &["layers[0]", "screen", "voronoi"]),
        ("\"over\"", "\"over\", \"node_size\": 3", &["node_size", "2, 4 or 8"]),
        ("\"version\": 1", "\"version\": 3, \"novelty\": 1", &["version is 3"]),
        ("\"version\": 1,", "", &["version"]),
        ("\"ortho_height\": 2", "\"ortho_height\": 0", &["camera", "ortho_height"]),
        ("[0, 1, 0]", "[0, 0, 1]", &["camera", "up"]),
        ("builtin:plane", "gone.obj", &["mesh", "gone.obj"]),
        ("builtin:plane", "bad.obj", &["bad.obj", "line 3"]),
        ("builtin:plane", "nan.obj", &["nan.obj", "NaN"]),
        ("builtin:square", "gone.png", &["\"dot\"", "gone.png"]),
        ("builtin:square", "cut.png", &["cut.png", "cut short"]),
        (
            "\"tint\"",
            "\"animation\": {\"spin_degrees_per_second\": 1e9}, \"tint\"",
            &["sprites[0]", "spin_degrees_per_second"],
        ),
        ("\"shading\"", "\"clip\": 2, \"shading\"", &["no clip 2"]),
        ("\"shading\"", "\"instances\": [{\"scale\": [1, 0, 1]}], \"shading\"", &["instances[0]"]),
        ("]}]", "", &["line"]),
        ("\"tint\"", "\"angle_fade\": [60, 30], \"tint\"", &["sprites[0]", "angle_fade", "180"]),
        ("\"tint\"", "\"depth_fade\": [0, 1.5], \"tint\"", &["depth_fade is 1.5"]),
        ("\"tint\"", "\"distance_fade\": [-1, 3], \"tint\"", &["distance_fade"]),
        ("\"tint\"", "\"region\": [0.5, 0, 0.5, 1], \"tint\"", &["region"]),
        ("\"tint\"", "\"mask\": -1, \"tint\"", &["mask", "line 6"]),
        ("\"tint\"", "\"tag\": 0.5, \"tint\"", &["tag"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"conic\"}, \"tint\"", &["conic", "cylindrical"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"spherical\", \"radius\": 0}, \"tint\"", &["projector", "radius"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"spherical\"}, \"tint\"", &["projector", "missing", "radius"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"surface\", \"radius\": 1}, \"tint\"", &["radius", "another kind"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"perspective\", \"distance\": -1}, \"tint\"", &["distance"]),
        ("\"tint\"", "\"projector\": {\"kind\": \"surface\", \"sub_sprites\": 65}, \"tint\"", &["sub_sprites"]),
        ("\"color\"", "\"color_strength\": 2, \"color\"", &["\"dot\"", "color_strength is 2"]),
        ("\"color\"", "\"normal\": \"builtin:eye\", \"normal_strength\": 17, \"color\"", &["normal_strength is 17"]),
        ("\"color\"", "\"normal\": \"gone.png\", \"color\"", &["\"dot\"", "gone.png"]),
        ("\"color\"", "\"normal\": \"a\", \"height\": \"b\", \"color\"", &["normal and height"]),
        ("\"color\"", "\"height\": \"b\", \"height_scale\": 20, \"color\"", &["height_scale is 20"]),
        ("\"color\"", "\"normal_convention\": \"metal\", \"color\"", &["normal_convention", "directx"]),
        ("\"color\"", "\"metalness\": 1.1, \"color\"", &["metalness is 1.1"]),
        ("\"color\"", "\"roughness\": 1, \"orm_strength\": -1, \"color\"", &["orm_strength is -1"]),
        ("\"color\"", "\"emission_strength\": 5, \"color\"", &["emission_strength", "no emission"]),
        ("\"color\"", "\"slices\": [2, 1], \"color\"", &["slices", "divide"]),
        (
            "\"color\"",
            "\"cutout\": {\"region\": [0, 0, 1, 1], \"softness\": 0, \"outline\": [1]}, \"color\"",
            &["cutout", "outline"],
        ),
        ("\"shading\"", "\"roughness\": 3, \"shading\"", &["roughness is 3"]),
        ("\"shading\"", "\"volume\": {\"slices\": 0}, \"shading\"", &["volume.slices"]),
        ("\"shading\"", "\"volume\": {}, \"shading\"", &["volume", "flat"]),
        ("\"over\"", "\"custom\"", &["custom", "voronoi"]),
    ];
    for (good, bad, words) in cases {
        folder.write("scene.json", SCENE.replacen(good, bad, 1));
        assert_refused(folder.command("render scene.json -o out.png"), &[&["scene.json"], *words].concat());
    }
    assert_eq!(folder.read("out.png"), b"old");
}

#[test]
fn a_run_that_cannot_work_says_why() {
    let folder = Folder::new();
    folder.write("scene.json", SCENE);
    folder.write("out.png", "old");
    let mut no_driver = folder.command("render scene.json -o out.png");
    no_driver.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json");
    assert_refused(no_driver, &["no Vulkan driver", "mesa-vulkan-drivers"]);
    assert_refused(folder.command("render scene.json -o out.png --time -1"), &["time is -1"]);
    assert_refused(folder.command("render scene.json -o out.png --frames 9 --fps 0"), &["--fps"]);
    assert_refused(folder.command("render scene.json -o out.png --samples 0"), &["samples"]);
    assert_refused(folder.command("render gone.json -o out.png"), &["gone.json"]);
    assert_refused(folder.command("render scene.json -o out.png --device voodoo"), &["voodoo"]);
    assert_refused(folder.command("render scene.json -o out.png --size 99999x10"), &["99999", "too large"]);
    assert_refused(folder.command("render scene.json -o nowhere/out.png"), &["nowhere", "cannot write"]);
    assert_refused(folder.command("render scene.json -o out.jpg"), &[".png"]);
    assert_refused(folder.command("scatter builtin:cube out.png --count 3 -o out.png"), &["input"]);
    assert_refused(folder.command("scatter builtin:cube builtin:gear --count 3 -o out.png --size 2..1"), &["size"]);
    assert_eq!(folder.read("out.png"), b"old");
    for wrong in ["", "render scene.json", "render scene.json -o a.png --size 0x5", "profile scene.json --method magic"]
    {
        assert_eq!(folder.command(wrong).output().unwrap().status.code(), Some(2));
    }
}

#[test]
fn sprites_that_a_policy_discards_are_listed() {
    let folder = Folder::new();
    let mut scene: serde_json::Value = serde_json::from_str(SCENE).unwrap();
    let layer = &mut scene["layers"][0];
    layer["sprites"] = json!(vec![layer["sprites"][0].clone(); 4]);
    (layer["max_overlap"], layer["overflow"]) = (json!(2), json!("discard_weakest"));
    folder.write("scene.json", scene.to_string());
    assert!(String::from_utf8_lossy(&folder.run("info scene.json").stderr).contains("discards sprites 0, 1\n"));
    folder.write("scene.json", scene.to_string().replace("discard_weakest", "refuse"));
    assert_refused(folder.command("info scene.json"), &["layers[0]", "more than 2"]);
}

#[test]
fn scatter_is_repeatable_keeps_its_ranges_and_writes_paths_that_travel() {
    let folder = Folder::new();
    folder.write("work/in/tri.obj", "v 0 0 0\nv 4 0 0\nv 0 4 0\nf 1 2 3\n");
    folder.write("work/out/.keep", "");
    image::RgbImage::new(8, 4).save(folder.path("work/in/wide.jpg")).unwrap();
    let scatter = |seed: u32| {
        let ranges = "--size 0.1..0.2 --angle -30..30 --tint 1,0,0..0,0,1";
        folder.run(&format!(
            "scatter work/in/tri.obj work/in/wide.jpg --count 200 -o work/out/s.json --seed {seed} {ranges}"
        ));
        folder.read("work/out/s.json")
    };
    let first = scatter(5);
    assert!(first != scatter(6) && first == scatter(5));

    let scene: serde_json::Value = serde_json::from_slice(&first).unwrap();
    for sprite in scene["layers"][0]["sprites"].as_array().unwrap() {
        let vector =
            |key: &str| texsprite::glam::Vec3::from([0, 1, 2].map(|axis| sprite[key][axis].as_f64().unwrap() as f32));
        assert!((0.0499..0.1001).contains(&vector("l").length()) && vector("l").truncate().to_angle().abs() < 0.524);
        assert!((vector("l").length() / vector("h").length() - 2.0).abs() < 1e-3 && vector("n").z > 0.0);
        assert!((vector("tint").element_sum() - 1.0).abs() < 1e-3 && vector("center").element_sum() <= 4.0);
    }
    std::fs::rename(folder.path("work"), folder.path("moved")).unwrap();
    let info = folder.json("info moved/out/s.json --json");
    assert_eq!((&info["triangles"], &info["vertices"], &info["sprites"]), (&json!(1), &json!(3), &json!(200)));
    assert_eq!(info["bounds"], json!({"min": [0.0, 0.0, 0.0], "max": [4.0, 4.0, 0.0]}));
}

#[test]
fn profile_reports_each_pass_and_the_structure() {
    let folder = Folder::new();
    folder.run("scatter builtin:sphere builtin:disc --count 536 --coverage 4 --unlit -o scene.json");
    let report = folder.json("profile scene.json --size 64x48 --frames 1 --against uv,scene.json --json");
    let passes: f64 = report["passes"].as_object().unwrap().values().map(|ms| ms.as_f64().unwrap()).sum();
    assert!(
        report["passes"]["draw"].as_f64().unwrap() > 0.0
            && (report["frame_ms"].as_f64().unwrap() - passes).abs() < 1e-6
    );
    assert!((536 * 64..=1_000_000).contains(&report["structure_bytes"].as_u64().unwrap()));
    assert_eq!((&report["against"][0]["method"], &report["against"][1]["method"]), (&json!("uv"), &json!("tree")));

    let devices = String::from_utf8(folder.run("devices").stdout).unwrap();
    let used = devices.lines().find(|line| line.ends_with("<- used")).unwrap();
    assert!(used.contains(report["device"].as_str().unwrap()));
    let note = folder.run("render scene.json -o out.png --size 8x8").stderr;
    assert_eq!(String::from_utf8_lossy(&note).contains("software driver"), used.contains("software driver"));
}

#[test]
fn slow_demo_writes_scenes_that_render_as_its_pictures() {
    let folder = Folder::new();
    let listed = String::from_utf8(folder.run("demo --mesh builtin:torus --out here --size 120x90").stdout).unwrap();
    for (name, sprites) in [
        ("lapped", 536),
        ("gears", 50),
        ("stars", 69),
        ("blobby", 136),
        ("voronoi", 132),
        ("snake", 602),
        ("drops", 300),
        ("octree", 0),
        ("liquid", 0),
        ("patches", 0),
    ] {
        assert!(listed.contains(&format!("{name}.png")));
        assert_eq!(folder.json(&format!("info here/{name}.json --json"))["sprites"], json!(sprites));
        folder.run(&format!("render here/{name}.json -o again.png --size 120x90"));
        assert_alike(name, &folder.picture(&format!("here/{name}.png")), &folder.picture("again.png"), 0);
    }
    assert_eq!(folder.picture("here/contact-sheet.png").get(60, 20), folder.picture("here/lapped.png").get(60, 20));
}

#[test]
fn slow_a_range_of_frames_can_be_split_and_animated() {
    use image::AnimationDecoder;
    let folder = Folder::new();
    folder.run("demo --mesh builtin:torus --out . --size 8x8");
    for name in ["gears", "stars", "snake", "drops"] {
        let render = |options: &str| folder.run(&format!("render {name}.json --size 64x48 {options}"));
        render("--frames 0..3 --fps 4 -o f##.png");
        render("--time 0.5 -o alone.png");
        assert_alike(name, &folder.picture("f02.png"), &folder.picture("alone.png"), 0);
        assert!(folder.picture("f00.png") != folder.picture("f01.png") && !folder.path("f03.png").exists(), "{name}");
    }
    folder.run("render drops.json --size 64x48 --frames 1..3 --fps 4 -o all.png");
    let decoder = image::codecs::png::PngDecoder::new(std::io::Cursor::new(folder.read("all.png"))).unwrap();
    let frames = decoder.apng().unwrap().into_frames().collect_frames().unwrap();
    assert_eq!((frames.len(), std::time::Duration::from(frames[1].delay()).as_millis()), (2, 250));
    assert_eq!(frames[1].buffer().as_raw(), folder.picture("f02.png").pixels().as_flattened());

    let passes = folder.json("profile snake.json --size 32x24 --frames 1 --json")["passes"].clone();
    assert!(
        ["upload", "animate", "stretch", "filter", "reduce", "draw"].iter().all(|pass| passes[pass].is_number()),
        "{passes}"
    );
}

#[test]
fn slow_the_example_scenes_draw_their_sprites() {
    let folder = Folder::new();
    for name in ["materials", "projectors", "volume"] {
        let scene =
            std::fs::read_to_string(format!("{}/examples/scenes/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut bare: serde_json::Value = serde_json::from_str(&scene).unwrap();
        bare["layers"] = json!([]);
        let [dressed, bare] = [scene, bare.to_string()].map(|text| {
            folder.write("a.json", text);
            folder.run("render a.json -o a.png --size 64x64");
            folder.picture("a.png")
        });
        assert!(psnr(&dressed, &bare) < 25.0, "{name}");
    }
}
