//! Mistakes in scene files, their paths, and their JSON Schema.

use serde_json::{Value, json};
use texsprite::scene::Document;

use crate::support::samples::fixture;
use crate::support::tool::Folder;

const SCENE: &str = r#"{
  "version": 1,
  "mesh": "builtin:plane",
  "patterns": {
    "dot": {"color": "builtin:disc"},
    "a [b]": {
      "color": "builtin:disc",
      "roughness": 0.5}},
  "layers": [
    {"kind": "octree", "resolution": 8, "strokes": [
      {"center": [0, 0, 0], "radius": 0.25, "erase": true}]},
    {"kind": "sprites",
     "blend": "over",
     "sprites": [
      {"pattern": "dot", "center": [0, 0, 0], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1]},
      {"center": [0, 0, 0], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1],
       "pattern": "a [b]",
       "depth_fade": [0, 0.75]}]}],
  "shading": "unlit",
  "metalness": 0
}"#;

#[test]
fn a_mistake_is_told_with_its_line_and_what_was_meant() {
    let folder = Folder::new();
    for (good, bad, line, words) in [
        ("depth_fade", "depthFade", 18, "the nearest valid key is \"depth_fade\""),
        ("\"color\"", "\"colour\"", 5, "the nearest valid key is \"color\""),
        ("resolution", "res", 10, "the nearest valid key is \"resolution\""),
        ("\"layers\"", "\"LAYER\"", 9, "the nearest valid key is \"layers\""),
        ("unlit", "unlti", 19, "the nearest is \"unlit\", of pbr, unlit"),
        ("\"unlit\"", "7", 19, "shading: invalid type: integer `7`"),
        ("\"kind\"", "\"Kind\"", 11, "key \"Kind\", and the nearest valid key is \"kind\""),
        ("8, ", "8,\n\"fill\": [2, 0, 0, 1], ", 11, "layers[0]: fill is [2, 0, 0, 1]"),
        ("8, ", "8,\n\"fill\": \"mesh\", ", 11, "no materials or vertex colours"),
        ("0.75", "7.5", 18, "layers[1].sprites[1]: depth_fade"),
        ("\"pattern\": \"a [b]\"", "\"pattern\": \"c\"", 17, "no pattern \"c\""),
        ("0.5}", "5}", 8, "roughness is 5"),
        ("0.25", "-1", 11, "strokes[0]: radius"),
        ("\"over\"", "\"under\"", 13, "voronoi"),
        ("\"blend\": \"over\"", "\"taps\": 4", 13, "another kind"),
        ("\"metalness\": 0", "\"metalness\": 2", 20, "metalness is 2"),
        ("\"version\": 1", "\"version\": 7", 2, "version is 7"),
        ("\"a [b]\": {", "\"dot\": {", 6, "\"dot\" is there twice"),
        ("builtin:plane", "gone.obj", 3, "gone.obj"),
        ("builtin:plane", "meshes\\a.obj", 3, "backslash"),
        ("\"mesh\"", "/* a\n*/ \"mash\"", 4, "the nearest valid key is \"mesh\""),
        ("\"mesh\"", "“mesh”", 3, "straight double quotes"),
    ] {
        for ending in ["\n", "\r\n"] {
            let path = folder.write("a.json", SCENE.replacen(good, bad, 1).replace('\n', ending));
            let message = Document::load(&path).unwrap_err().to_string();
            let place = [':', ','].iter().any(|mark| message.contains(&format!("a.json: line {line}{mark}")));
            assert!(place && message.contains(words), "{bad}: {message}");
        }
    }
}

#[test]
fn a_layers_kind_may_stand_anywhere_but_only_once() {
    let folder = Folder::new();
    let saved = |text: String| {
        let path = folder.write("a.json", text);
        Document::load(&path).and_then(|document| document.save(&path)).map(|()| folder.read("a.json"))
    };
    let late = SCENE.replace("\"kind\": \"octree\", \"resolution\": 8", "\"resolution\": 8, \"kind\": \"octree\"");
    assert_ne!(late, SCENE);
    assert_eq!(saved(late).unwrap(), saved(SCENE.into()).unwrap());
    let message = saved(SCENE.replace("\"resolution\": 8", "\"kind\": \"octree\"")).unwrap_err().to_string();
    assert!(message.contains("duplicate field `kind`"), "{message}");
}

#[test]
fn paths_may_have_backslashes_spaces_and_accents_and_a_schema_is_kept() {
    let folder = Folder::new();
    folder.write("my mésh/A.OBJ", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let scene = json!({"$schema": "scene.schema.json", "version": 1, "mesh": "..\\my mésh\\A.OBJ"});
    let path = folder.write("scenes/a.json", scene.to_string());
    Document::load(&path).unwrap().save(&path).unwrap();
    let saved: Value = serde_json::from_slice(&folder.read("scenes/a.json")).unwrap();
    assert_eq!((&saved["mesh"], &saved["$schema"]), (&json!("../my mésh/A.OBJ"), &scene["$schema"]));
}

#[test]
fn the_schema_takes_what_loads_and_refuses_mistakes() {
    let (folder, mut schemas, mut compiler) = (Folder::new(), boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:scene", folder.json("schema")).unwrap();
    let schema = compiler.compile("urn:scene", &mut schemas).unwrap();
    let validate = |text: &str| {
        schemas.validate(&serde_json::from_str(text).unwrap(), schema).map_err(|error| format!("{error:#}"))
    };

    Document::load(&fixture("scene.json")).unwrap().save(&folder.path("saved.json")).unwrap();
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/scenes")).unwrap();
    for path in examples.map(|entry| entry.unwrap().path()).chain([fixture("scene.json"), folder.path("saved.json")]) {
        validate(&std::fs::read_to_string(path).unwrap()).unwrap();
    }
    validate(SCENE).unwrap();
    let filtered = |name: &str| {
        format!(r#"{{"version": 2, "mesh": "builtin:plane", "patterns": {{"a": {{"filter": "{name}"}}}}}}"#)
    };
    validate(&filtered("nearest")).unwrap();
    assert!(validate(&filtered("cubic")).is_err());
    for (good, bad) in [
        ("depth_fade", "depthFade"),
        ("\"over\"", "\"under\""),
        ("\"blend\": \"over\"", "\"taps\": 4"),
        ("\"version\": 1", "\"version\": 3"),
        ("\"mesh\": \"builtin:plane\",", ""),
        ("[0, 0, 0]", "[0, 0]"),
        ("octree", "tree"),
    ] {
        assert!(validate(&SCENE.replacen(good, bad, 1)).is_err(), "{bad}");
    }
}
