//! The views of what the lookup does, on scenes where that is known.

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// Draws the plane at 64×64, and returns the step of the scale that each point has.
fn steps(folder: &Folder, layers: &str, view: &str, points: &[[f32; 2]]) -> Vec<String> {
    let scene = format!(
        r#"{{"version": 1, "mesh": "builtin:plane", "camera": {{"position": [0, 0, 2], "target": [0, 0, 0], "ortho_height": 2}},
        "patterns": {{"square": {{"color": "builtin:square"}}, "checker": {{"color": "builtin:checker"}}}}, "layers": [{layers}]}}"#
    );
    folder.write("scene.json", scene);
    let notes =
        String::from_utf8(folder.run(&format!("render scene.json -o out.png --size 64x64 --view {view}")).stderr)
            .unwrap();
    let scale = notes.lines().find_map(|line| line.strip_prefix("note: the scale is ")).unwrap();
    let label = |&[x, y]: &[f32; 2]| {
        let pixel = at(&folder.picture("out.png"), x, y);
        let steps = scale.split(", ").map(|step| step.split_once(" #").unwrap());
        let near = |hex: &str| {
            u32::from_str_radix(hex, 16).unwrap().to_be_bytes()[1..].iter().zip(pixel).all(|(a, b)| a.abs_diff(b) <= 1)
        };
        steps.filter(|(_, hex)| near(hex)).map(|(label, _)| label).collect()
    };
    points.iter().map(label).collect()
}

fn layer(pattern: &str, sprites: &[(f32, f32, f32)]) -> String {
    let sprite = |&(x, half, alpha): &(f32, f32, f32)| {
        format!(
            r#"{{"pattern": "{pattern}", "center": [{x}, 0, 0], "l": [{half}, 0, 0], "h": [0, {half}, 0], "n": [0, 0, 1], "tint": [1, 1, 1, {alpha}]}}"#
        )
    };
    format!(r#"{{"kind": "sprites", "sprites": [{}]}}"#, sprites.iter().map(sprite).collect::<Vec<_>>().join(", "))
}

#[test]
fn visits_count_the_sprites_down_to_an_opaque_one_over_all_layers() {
    let (folder, points) = (Folder::new(), [[0.0, 0.0], [0.95, 0.95]]);
    let glass = layer("square", &[(0.0, 0.2, 0.5); 3]);
    assert_eq!(steps(&folder, &glass, "visits", &points), ["3", "0"]);
    assert_eq!(steps(&folder, &layer("square", &[(0.0, 0.2, 1.0); 3]), "visits", &points), ["1", "0"]);
    assert_eq!(steps(&folder, &format!("{glass}, {glass}"), "visits", &points), ["6", "0"]);
}

#[test]
fn the_mip_level_is_that_of_a_texel_to_a_pixel() {
    // 256 texels over 32 pixels and over 8; and 256 cells over 64 pixels.
    let (folder, points) = (Folder::new(), [[-0.5, 0.0], [0.5, 0.0], [0.9, 0.9]]);
    assert_eq!(
        steps(&folder, &layer("checker", &[(-0.5, 0.5, 1.0), (0.5, 0.125, 1.0)]), "mip", &points),
        ["3", "5", ""]
    );
    let octree = r#"{"kind": "octree", "resolution": 256, "fill": [1, 0, 0, 1]}"#;
    assert_eq!(steps(&folder, octree, "mip", &points[..1]), ["2"]);
}

#[test]
fn depth_shows_where_a_tree_is_refined_and_cells_show_its_leaves() {
    let folder = Folder::new();
    let stroke = r#"{"center": [0.5, 0.5, 0], "radius": 0.1, "color": [1, 0, 0, 1], "resolution": 128}"#;
    let octree = format!(r#"{{"kind": "octree", "resolution": 32, "strokes": [{stroke}]}}"#);
    assert_eq!(steps(&folder, &octree, "depth", &[[-0.7, -0.7], [0.5, 0.5]]), ["5", "7"]);

    let crowd: Vec<_> = (0..40).map(|number| (0.3 + 0.01 * number as f32, 0.01, 1.0)).collect();
    let depths = steps(&folder, &layer("square", &crowd), "depth", &[[-0.7, -0.7], [0.5, 0.0]]);
    assert!(depths[0] == "1" && depths[1].parse::<u32>().unwrap() > 1, "{depths:?}");
    folder.run("render scene.json -o out.png --size 256x256 --view cells");
    let spread = |x: f32, y: f32| {
        let [r, g, b, _] = at(&folder.picture("out.png"), x, y);
        r.max(g).max(b) - r.min(g).min(b)
    };
    assert!(spread(-0.7, -0.7) == 0 && spread(0.44, 0.005).max(spread(0.46, -0.005)) > 40);
}

#[test]
fn truth_is_the_mean_of_many_samples_at_the_scenes_own_time() {
    let folder = Folder::new();
    folder.run("scatter builtin:plane builtin:checker --count 5 --unlit -o scene.json");
    let text = String::from_utf8(folder.read("scene.json"))
        .unwrap()
        .replace("\"pattern\"", "\"animation\": {\"spin_degrees_per_second\": 30}, \"pattern\"");
    folder.write("scene.json", text.replace("\"version\": 2,", "\"version\": 2, \"time\": 1.5,"));
    for (name, options) in
        [("truth", "--view truth"), ("same", "--samples 64 --time 1.5"), ("other", "--samples 64 --time 0")]
    {
        folder.run(&format!("render scene.json -o {name}.png --size 32x32 {options}"));
    }
    assert!(
        folder.read("truth.png") == folder.read("same.png") && folder.read("truth.png") != folder.read("other.png")
    );
    assert_refused(folder.command("render scene.json -o out.png --view mip --method paper"), &["--view", "--method"]);
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
#[test]
fn without_a_display_the_editor_points_to_render() {
    let folder = Folder::new();
    for (line, words) in [("view", ["no display", "texsprite render"]), ("view gone.obj", ["gone.obj", "gears"])] {
        let mut command = folder.command(line);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        assert_refused(command, &words);
    }
}
