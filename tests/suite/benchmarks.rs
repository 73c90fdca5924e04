//! The baseline `clustered`, what `profile` counts, and what `bench` writes. No test here looks at how long anything takes.

use serde_json::{Value, json};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn scene_in(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

#[test]
fn clusters_draw_what_the_tree_does_from_any_camera() {
    let folder = Folder::new();
    folder.run(
        "scatter builtin:torus builtin:disc --count 1500 --coverage 5 --tint 1,0,0..0,0.5,1 --unlit -o scene.json",
    );
    folder.run("scatter builtin:torus builtin:checker --count 12 --coverage 0.3 --follow -o upper.json");
    let (mut scene, upper) = (scene_in(&folder, "scene.json"), scene_in(&folder, "upper.json"));
    scene["patterns"]["checker"] = upper["patterns"]["checker"].clone();
    scene["layers"].as_array_mut().unwrap().push(upper["layers"][0].clone());
    scene["layers"][0]["sprites"][7]["order"] = 3.into();
    scene["layers"][1]["sprites"][0]["animation"] = json!({"oscillation": {"amplitude": [1, 0], "hertz": 1}});
    scene["instances"] = json!([{"scale": [-1, 1.3, 1], "rotation": [0.3, 0, 0, 1]}]);
    // The second is within the mesh's bounds, and has sprites behind it.
    for camera in [
        json!({"position": [1, 2, 3], "target": [0, 0, 0], "ortho_height": 2}),
        json!({"position": [0, 0, 0], "target": [1, 0, 0], "fov_y_degrees": 110}),
    ] {
        scene["camera"] = camera;
        folder.write("both.json", scene.to_string());
        for method in ["tree", "clustered"] {
            folder.run(&format!(
                "render both.json -o {method}.png --size 250x190 --time 0.2 --no-filter --method {method}"
            ));
        }
        assert!(folder.picture("tree.png").pixels().iter().filter(|pixel| pixel[0] > 100).count() > 5000);
        assert_alike("clustered", &folder.picture("clustered.png"), &folder.picture("tree.png"), 1);
    }
    scene["instances"] = json!([{}, {"translation": [3, 0, 0]}]);
    folder.write("two.json", scene.to_string());
    assert_refused(folder.command("render two.json -o out.png --method clustered"), &["clustered", "one instance"]);
}

#[test]
fn profile_counts_each_pixels_work_and_writes_a_trace_whose_spans_nest() {
    let folder = Folder::new();
    let sprite = json!({"pattern": "square", "center": [0, 0, 0], "l": [2, 0, 0], "h": [0, 2, 0], "n": [0, 0, 1], "tint": [1, 1, 1, 0.01]});
    let scene = json!({"version": 1, "mesh": "builtin:plane", "shading": "unlit", "patterns": {"square": {"color": "builtin:square"}},
        "camera": {"position": [0, 0, 2], "target": [0, 0, 0], "ortho_height": 1}, "layers": [{"kind": "sprites", "sprites": vec![sprite; 70]}]});
    folder.write("a\"b.json", scene.to_string());
    let report = folder.json("profile a\"b.json --size 64x32 --frames 3 --against clustered --trace trace.json --json");
    for (name, count) in [("cells", 1), ("sprites_visited", 70), ("sprites_sampled", 70), ("atlas_taps", 70)] {
        assert_eq!(report["per_pixel"][name], json!({"mean": f64::from(count), "max": count}), "{name}");
    }
    // For each sprite its entry, four for its record, and its pattern; and the layer's header and one cell.
    assert!((6 * 70 + 1..6 * 70 + 10).contains(&report["per_pixel"]["buffer_reads"]["max"].as_u64().unwrap()));
    if report["device"].as_str().unwrap().contains("llvmpipe") {
        assert!(
            report["statistics"]["input_triangles"] == 4
                && report["statistics"]["fragment_invocations"].as_u64() >= Some(2048)
        );
    }
    assert!(report["against"][0]["grid"].is_array() && report["against"][0]["passes"]["bin"].is_number());

    let trace = scene_in(&folder, "trace.json");
    let named = |name: &str| {
        Vec::from_iter(trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["name"] == name))
    };
    assert_eq!(named("thread_name")[1]["args"]["name"], "a\"b.json, method clustered");
    assert_eq!(["host", "frame", "draw", "bin"].map(|name| named(name).len()), [6, 6, 6, 3]);
    let span =
        |event: &Value| [event["ts"].as_u64().unwrap(), event["ts"].as_u64().unwrap() + event["dur"].as_u64().unwrap()];
    for (outer, inner) in
        [("host", "frame"), ("frame", "draw")].into_iter().flat_map(|(a, b)| named(a).into_iter().zip(named(b)))
    {
        assert!(span(outer)[0] <= span(inner)[0] && span(inner)[1] <= span(outer)[1]);
    }
    assert_refused(folder.command("profile a\"b.json --trace a\"b.json"), &["not overwritten"]);
}

#[test]
fn the_deepest_lookups_pass_the_reports_limits() {
    let report = Folder::new().json("bench --mesh builtin:cube --only depths --json");
    let depths: Vec<_> = report["depths"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| [&row["node_size"], &row["depth"]].map(|value| value.as_u64().unwrap()))
        .collect();
    assert_eq!(depths, [[2, 24], [4, 12], [8, 8]]);
}

#[test]
fn slow_a_sweep_is_written_in_each_form_and_compared_with_a_saved_one() {
    let folder = Folder::new();
    folder.write("=<b>.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
    let line = "bench --mesh =<b>.obj --only node-size --quick --frames 1";
    let terminal = String::from_utf8(folder.run(&format!("{line} --out out")).stdout).unwrap();
    assert!(terminal.contains("N=8") && terminal.contains("=<b>.obj with 2 triangles"), "{terminal}");
    let (csv, page) = (
        String::from_utf8(folder.read("out/bench.csv")).unwrap(),
        String::from_utf8(folder.read("out/bench.html")).unwrap(),
    );
    assert!(
        csv.starts_with("scene,method,")
            && csv.lines().count() == 7
            && csv.lines().skip(1).all(|line| line.contains(",'=<b>.obj,"))
    );
    assert!(
        page.contains("=&lt;b&gt;.obj")
            && !page.contains("<b>")
            && page.contains("<svg")
            && !page.contains("src=\"http")
    );

    let mut saved = scene_in(&folder, "out/bench.json");
    let rows = saved["rows"].as_array_mut().unwrap();
    assert!(
        rows[0]["depth"].as_u64() > rows[4]["depth"].as_u64()
            && rows[1]["method"] == "paper"
            && rows[1]["sprites"] == 536
    );
    // The first was far faster, the second far smaller, and the third far slower, which is no regression.
    for (place, ms) in [(0, 1e-9), (2, 1e9), (4, 1e9)] {
        rows[place]["frame_ms"] = ms.into();
    }
    rows[2]["structure_bytes"] = 1000.into();
    folder.write("saved.json", format!("\u{feff}{saved}"));
    let output = folder.command(&format!("{line} --against saved.json")).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    let found: Vec<&str> = messages.lines().filter_map(|line| line.strip_prefix("regression: ")).collect();
    assert!(output.status.code() == Some(1) && found.len() == 2, "{messages}");
    assert!(
        found[0].starts_with("N=2")
            && found[0].contains("ms")
            && found[1].starts_with("N=4")
            && found[1].contains("from 1.0 kB")
    );

    assert_refused(
        folder.command("bench --mesh builtin:cube --against saved.json"),
        &["mesh is =<b>.obj", "builtin:cube"],
    );
    saved["version"] = 2.into();
    folder.write("saved.json", saved.to_string());
    assert_refused(folder.command("bench --against saved.json"), &["saved.json", "version is 2"]);
}
