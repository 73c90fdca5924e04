//! Runs the examples of the README, the manual and `--help`. Their Rust is compiled as doctests, and their C by
//! scripts/test-hosts.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use generate_shaders::Language;
use serde_json::{Value, json};
use texsprite::gpu::{GLSL_INCLUDES, HLSL_INCLUDES};
use texsprite::scene::Document;

const TOOL: &str = env!("CARGO_BIN_EXE_texsprite");

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut paths: Vec<_> = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == "md"));
    paths.sort();
    [root.join("README.md")]
        .into_iter()
        .chain(paths)
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn blocks(language: &str) -> Vec<String> {
    let of_page = |text: &str| -> Vec<String> {
        let fenced = text.split("```").skip(1).step_by(2);
        fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(String::from).collect()
    };
    pages().iter().flat_map(|(_, text)| of_page(text)).collect()
}

/// A folder with each file that an example names.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let noise = image::RgbImage::from_fn(96, 96, |x, y| image::Rgb([(x * y % 251) as u8, (x * 7 % 99) as u8, 200]));
    let pictures = "sticker.png photo.jpg bark.jpg bark_normal.jpg rock.jpg rock_normal.jpg vent.png vent_normal.png mask.png dent.png";
    pictures.split(' ').for_each(|name| noise.save(folder.path().join(name)).unwrap());
    let mesh = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/v1/mesh.obj");
    for name in ["model.obj", "bunny.obj", "spot.obj"] {
        fs::copy(&mesh, folder.path().join(name)).unwrap();
    }
    folder
}

fn run(folder: &Path, line: &str) -> Result<String, String> {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("texsprite() {{ \"$0\" \"$@\"; }}; {line}"), TOOL]).current_dir(folder);
    shell.env("TEXSPRITE_VALIDATE", "1").env("HOME", folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    // The driver keeps compiled shaders under the real home. Compiling them all again would take a minute.
    if let (None, Some(home)) = (std::env::var_os("XDG_CACHE_HOME"), std::env::home_dir()) {
        shell.env("XDG_CACHE_HOME", home.join(".cache"));
    }
    let output = shell.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn slow_every_command_runs() {
    let folder = folder();
    let folder = folder.path();
    run(folder, "mkdir -p .local/share/bash-completion/completions .config/fish/completions").unwrap();
    run(folder, "texsprite scatter model.obj sticker.png --count 5 -o scene.json").unwrap();
    run(folder, "texsprite bake scene.json -o model.glb --size 64; texsprite demo --mesh model.obj --size 8x8")
        .unwrap();

    let help = run(folder, "texsprite --help").unwrap();
    let names = help.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    let helps =
        names.filter(|name| *name != "help").map(|name| run(folder, &format!("texsprite {name} --help")).unwrap());
    let examples = helps.chain([help.clone()]).map(|text| text.split_once("\nExample").expect(&text).1.to_owned());
    let (mut done, texts) = (Vec::new(), blocks("sh").into_iter().chain(examples).collect::<Vec<_>>());
    for line in texts.iter().flat_map(|text| text.lines()) {
        let line = line.split(" #").next().unwrap().trim().replace("scripts/run ", "texsprite ");
        if !line.starts_with("texsprite ") || done.contains(&line) {
            continue;
        }
        // Long runs are cut short by options that the example does not have.
        let shorter: &[(&str, &str)] = match line.split(' ').nth(1).unwrap() {
            "bench" => &[("--mesh", "model.obj"), ("--only", "node-size"), ("--frames", "1"), ("--quick", "")],
            "demo" => &[("--mesh", "model.obj"), ("--size", "32x24")],
            "render" | "profile" => &[("--size", "64x48")],
            "bake" => &[("--size", "128")],
            _ => &[],
        };
        let added: String = shorter
            .iter()
            .filter(|(name, _)| !line.contains(name))
            .map(|(name, value)| format!(" {name} {value}"))
            .collect();
        // No test is timed.
        let lenient = if line.contains("--against results") { " --tolerance 1000000" } else { "" };
        match run(folder, &format!("{line}{added}{lenient}")) {
            // tests/window gives it one.
            Err(message) if line.starts_with("texsprite view") => {
                assert!(message.contains("no display"), "{line}: {message}")
            }
            other => drop(other.expect(&line)),
        }
        done.push(line);
    }
    assert!(done.len() > 30);
    let script = fs::read_to_string(folder.join(".local/share/bash-completion/completions/texsprite")).unwrap();
    assert!(script.contains("--lapped") && script.contains("clustered"));
    assert_eq!(run(folder, "texsprite --version").unwrap(), format!("texsprite {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_piece_of_json_loads_in_its_place() {
    let (folder, blocks) = (folder(), blocks("json"));
    for block in &blocks {
        let piece: Value =
            serde_json::from_str(block).or_else(|_| serde_json::from_str(&format!("{{{block}}}"))).expect(block);
        let disc = json!({"color": "builtin:disc"});
        let mut scene = json!({"version": 2, "mesh": "builtin:sphere", "patterns": {"a": disc, "b": disc, "c": disc}, "layers": [
            {"kind": "sprites", "sprites": [{"pattern": "a", "center": [0, 0, 1], "l": [0.2, 0, 0], "h": [0, 0.2, 0], "n": [0, 0, 0.2]}]}]});
        let has = |keys: &[&str]| keys.iter().any(|key| piece.get(key).is_some());
        let place = match () {
            () if has(&["version", "volume"]) => &mut scene,
            () if has(&["kind"]) => {
                scene["layers"][0] = json!({});
                &mut scene["layers"][0]
            }
            () if has(&["flow"]) => &mut scene["layers"][0],
            () if has(&["animation", "projector"]) => &mut scene["layers"][0]["sprites"][0],
            () => &mut scene["patterns"],
        };
        place.as_object_mut().unwrap().extend(piece.as_object().unwrap().clone());
        if let Some(Value::Array(names)) = piece.get("parts") {
            let groups = names.iter().map(|name| format!("g {}\nf 1 2 3\n", name.as_str().unwrap()));
            let mesh = format!("v 0 0 1\nv 1 0 1\nv 0 1 1\n{}", groups.collect::<String>());
            fs::write(folder.path().join("parts.obj"), mesh).unwrap();
            scene["mesh"] = json!("parts.obj");
        }
        fs::write(folder.path().join("piece.json"), scene.to_string()).unwrap();
        Document::load(&folder.path().join("piece.json")).expect(block);
    }
    assert!(blocks.len() >= 9);
}

#[test]
fn every_piece_of_glsl_compiles() {
    let (folder, blocks) = (folder(), blocks("glsl"));
    let start = "TexspritePoint point = texsprite_point(vec3(0), vec3(0), vec3(0), vec3(1)); uint layer = 1u;
        vec3 rest = vec3(0), rest_normal = vec3(1); vec4 base_color = vec4(1);";
    for block in &blocks {
        let source = if block.contains("#version") {
            block.clone()
        } else if block.contains("#include") {
            format!("#version 450\n{block}\nvoid main() {{}}")
        } else {
            format!("#version 450\n#include <texsprite/sprites.glsl>\nvoid main() {{ {start}\n{block}}}")
        };
        fs::write(folder.path().join("piece.frag"), source).unwrap();
        let mut glslc = Command::new(std::env::var_os("GLSLC").unwrap_or("glslc".into()));
        glslc.args(["-Werror", "-I", concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/include"), "piece.frag"]);
        assert!(glslc.current_dir(folder.path()).status().unwrap().success(), "{block}");
    }
    assert!(blocks.len() >= 4);
}

#[test]
fn every_piece_of_hlsl_compiles_as_hlsl_and_as_slang() {
    let blocks = blocks("hlsl");
    for (block, language) in blocks.iter().flat_map(|block| [(block, Language::Hlsl), (block, Language::Slang)]) {
        language.compile_hlsl(block, "fragment", &[]).expect(block);
    }
    assert!(blocks.len() >= 3);
}

#[test]
fn every_promised_name_exists_in_each_language() {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (_, table) = include_str!("../../docs/custom-shaders.md").split_once("| Include |").unwrap();
    for includes in [GLSL_INCLUDES, HLSL_INCLUDES] {
        let known: Vec<&str> = includes.iter().flat_map(|(_, text)| text.split(|letter| !is_in_name(letter))).collect();
        for name in table.split('`').skip(1).step_by(2).filter(|name| !name.ends_with(".glsl")) {
            assert!(known.contains(&name), "{name}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let slug = |heading: &str| {
        heading.trim_start_matches(['#', ' ']).to_lowercase().replace([',', '\'', ':'], "").replace(' ', "-")
    };
    for (path, text) in pages() {
        for link in
            text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()).filter(|link| !link.contains("://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                fs::read_to_string(&target).unwrap().lines().any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(target.exists() && (anchor.is_empty() || has_heading()), "{}: {link}", path.display());
        }
    }
}
