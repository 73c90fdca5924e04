//! Patterns made from a string.

use serde_json::json;
use texsprite::glam::{Vec3, vec3};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::{Blend, Pattern, Sprite, Text, TextAlign};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// The text is 1.6 wide.
fn showing(text: Text<'_>) -> Scene {
    let (mut scene, pattern) = (plane(), Pattern::new(&text.maps().unwrap()).unwrap());
    let shape = pattern.size().as_vec2();
    let id = scene.patterns.add("text", pattern).unwrap();
    let sprite = Sprite::new(id, Vec3::ZERO, Vec3::X * 0.8, Vec3::Y * 0.8 * shape.y / shape.x, Vec3::Z);
    add_layer(&mut scene, Blend::Over, &[sprite]);
    scene
}

#[test]
fn an_edge_is_one_pixel_wide_at_any_zoom() {
    let (mut scene, mut edge) = (showing(Text::new("HIH")), 0.0);
    // The right edge of the I, which is in the middle.
    for height in [0.8, 0.08, 0.008, 0.0008] {
        scene.camera = Some(Camera::new(vec3(edge, 0.0, 3.0), vec3(edge, 0.0, 0.0), Projection::Orthographic(height)));
        let picture = draw(&mut scene, [100; 2]);
        let row = Vec::from_iter((40..80).map(|x| linear(picture.get(x, 50).unwrap()).x));
        let row = &row[if edge == 0.0 { 10 } else { 0 }..];
        let first_dark = row.iter().position(|&red| red < 0.03).unwrap();
        let partly_covered = row[..first_dark].iter().filter(|&&red| red < 0.97).count();
        assert!(row[0] > 0.97 && partly_covered <= 2, "at a height of {height}: {row:?}");
        let start = if edge == 0.0 { 0.0 } else { -10.0 };
        edge += (start + row[..first_dark].iter().sum::<f32>()) * height / 100.0;
    }
}

#[test]
fn small_text_is_as_bright_as_its_supersampled_picture() {
    let mut scene = showing(Text::new("Harbour 2 km\nQuay & ferry"));
    for side in [160, 48, 16] {
        let [drawn, truth] = [draw(&mut scene, [side; 2]), supersampled(&mut scene, [side; 2], 8)];
        let sums = [&drawn, &truth].map(|picture| picture.pixels().iter().map(|own| linear(*own).x).sum::<f32>());
        assert!((sums[0] / sums[1] - 1.0).abs() < 0.08, "{sums:?} at {side}");
        assert_psnr("small text", &drawn, &truth, 25.0);
    }
}

#[test]
fn lines_are_aligned_and_pairs_are_kerned() {
    for (align, wanted) in [(TextAlign::Left, -1.0), (TextAlign::Center, 0.0), (TextAlign::Right, 1.0)] {
        let mut text = Text::new("HHHHHH\nH");
        text.align = align;
        let picture = draw(&mut showing(text), [100; 2]);
        let lit = Vec::from_iter((0..100).filter(|&x| picture.get(x, 58).unwrap()[0] > 128));
        let middle = (lit[0] + lit[lit.len() - 1]) as f32 / 2.0 - 49.5;
        assert!((middle - 32.0 * wanted).abs() < 3.0, "{align:?}: {middle}");
    }
    let [kerned, plain] = ["AVAVAV", "AAAVVV"].map(|string| Text::new(string).maps().unwrap().color.unwrap().size());
    assert!(kerned.x * plain.y < plain.x * kerned.y, "{kerned} and {plain}");
}

#[test]
fn a_scene_keeps_its_string_and_its_font_and_says_what_is_wrong_with_them() {
    let folder = Folder::new();
    let write = |pattern: serde_json::Value| {
        folder.write(
            "a.json",
            json!({"version": 2, "mesh": "builtin:plane", "patterns": {"sign": pattern}, "layers": []}).to_string(),
        )
    };
    folder.write("serif.ttf", dejavu::serif::regular());
    let path = write(json!({"text": "<Þ> \"ж\"\n2", "font": "serif.ttf", "align": "left"}));
    Document::load(&path).unwrap().save(&path).unwrap();
    let document = Document::load(&path).unwrap();
    let text = document.pattern_source(document.scene.patterns.ids().next().unwrap()).unwrap().text.clone().unwrap();
    assert_eq!((text.string.as_str(), text.align), ("<Þ> \"ж\"\n2", TextAlign::Left));
    assert!(text.font.unwrap().ends_with("serif.ttf"));

    folder.write("cut.ttf", &dejavu::serif::regular()[..900]);
    for (pattern, words) in [
        (json!({"text": "漢"}), ["sign", "漢"]),
        (json!({"text": " "}), ["sign", "text"]),
        (json!({"text": "W".repeat(5000)}), ["sign", "text"]),
        (json!({"text": "a", "font": "none.ttf"}), ["font", "none.ttf"]),
        (json!({"text": "a", "font": "cut.ttf"}), ["sign", "font"]),
        (json!({"text": "a", "color": "builtin:disc"}), ["text", "color"]),
    ] {
        write(pattern);
        assert_refused(folder.command("info a.json"), &words);
    }
}
