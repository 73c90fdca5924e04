//! The report's tables, from end to end.

use std::process::Command;

use serde_json::Value;

#[test]
fn slow_a_quick_run_has_the_reports_scenes_beside_its_figures_and_no_regression_from_a_slower_self() {
    let folder = tempfile::tempdir().unwrap();
    let bench = |options: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_texsprite"));
        command.args("bench --mesh builtin:knot --quick --frames 1".split(' ').chain(options.split(' ')));
        let output = command.current_dir(&folder).env("TEXSPRITE_VALIDATE", "1").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap())
    };
    let mut report: Value = serde_json::from_str(&bench("--json --out .")[0]).unwrap();
    assert!((3500..=4000).contains(&report["triangles"].as_u64().unwrap()) && report["driver"].is_string());
    let scenes = [
        ("lapped", 536, 4),
        ("gears", 50, 4),
        ("stars", 69, 4),
        ("octree", 0, 2),
        ("blobby", 136, 4),
        ("voronoi", 132, 4),
    ];
    let rows = report["rows"].as_array_mut().unwrap();
    assert_eq!(rows.len(), 12);
    for (pair, (scene, sprites, node_size)) in rows.chunks_mut(2).zip(scenes) {
        for (row, method) in pair.iter().zip(["tree", "paper"]) {
            assert!(
                row["scene"] == scene
                    && row["method"] == method
                    && row["sprites"] == sprites
                    && row["node_size"] == node_size
            );
            let [used, allocated, total] =
                ["structure_bytes", "allocated_bytes", "total_bytes"].map(|key| row[key].as_u64().unwrap());
            assert!(
                0 < used && used <= allocated && allocated <= total && row["frame_ms"].as_f64() > Some(0.0),
                "{row}"
            );
        }
        assert!(pair[0]["published"]["device"] == "GeForce FX 5900" && pair[1]["published"].is_null());
        pair[0]["frame_ms"] = 1e9.into();
    }
    let page = std::fs::read_to_string(folder.path().join("bench.html")).unwrap();
    assert_eq!(page.matches("src=\"data:image/png").count(), 6);

    std::fs::write(folder.path().join("saved.json"), report.to_string()).unwrap();
    let [table, messages] = bench("--against saved.json");
    assert!(table.contains("Table 1") && table.contains("[16.8 MB]") && messages.contains("no regression in 6 scenes"));
}
