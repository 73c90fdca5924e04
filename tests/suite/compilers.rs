//! A host's shader draws the same in each language and whichever compiler made it, optimized or not.
//! scripts/test-languages compares the pictures of the other tests too.

use std::path::Path;
use std::process::Command;

use generate_shaders::Language;
use texsprite::glam::{Vec3, Vec4};
use texsprite::octree::{Fill, Marble};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, Scene, Shading};
use texsprite::sprites::{Blend, Projector, Scatter};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

const SIZE: [u32; 2] = [96, 96];
const OTHER_LANGUAGES: [Language; 2] = [Language::Hlsl, Language::Slang];

/// The renderer's own shader, as `command` compiles it.
fn compiled(folder: &Folder, command: &str) -> &'static [u8] {
    let glsl = Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl");
    // glslangValidator must be asked for includes, and finds them only in quotes.
    let source = std::fs::read_to_string(glsl.join("renderer/forward.frag")).unwrap().replace(['<', '>'], "\"");
    let source = source.replacen('\n', "\n#extension GL_GOOGLE_include_directive : require\n", 1);
    let mut words = command.split(' ');
    let mut compiler = Command::new(words.next().unwrap());
    compiler.args(words).arg(format!("-I{}", glsl.join("include").display())).arg("-o").arg(folder.path("out.spv"));
    let output = compiler.arg(folder.write("host.frag", source)).output().unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
    );
    folder.read("out.spv").leak()
}

/// Neighbouring pixels leave each loop at different times on a curved mesh, which is where drivers have gone wrong.
fn decals(blend: Blend, pattern: &str, count: usize, projector: Projector) -> Scene {
    let mut scene = stage(Mesh::builtin("torus").unwrap());
    let (mut scatter, pattern) = (Scatter::new(count), builtin(&mut scene, pattern));
    (scatter.coverage, scatter.tint) = (3.0, [Vec4::new(0.3, 0.1, 0.0, 1.0), Vec4::new(0.0, 0.2, 0.4, 0.7)]);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[pattern]).unwrap();
    add_layer(
        &mut scene,
        blend,
        &sprites.into_iter().map(|sprite| sprite.with_projector(projector)).collect::<Vec<_>>(),
    );
    scene.camera.as_mut().unwrap().position = Vec3::new(1.0, 2.0, 2.0);
    scene
}

fn assert_compilers_agree(scenes: Vec<(&str, Scene)>, commands: &[&str]) {
    let (folder, device) = (Folder::new(), device());
    let options = RenderOptions::new(SIZE.into());
    // SAFETY: the shaders are built on renderer.glsl.
    let with = |command: &&str| unsafe { options.clone().with_fragment_shader(compiled(&folder, command)) };
    let mut others: Vec<(String, RenderOptions)> =
        commands.iter().map(|command| (command.split(' ').next().unwrap().to_owned(), with(command))).collect();
    others
        .extend(OTHER_LANGUAGES.map(|language| (format!("{language:?}"), shaded_in(language, RENDERER_SHADER, SIZE))));
    for (name, mut scene) in scenes {
        let mut draw = |options: &RenderOptions| Renderer::new(&device, options).unwrap().render(&mut scene).unwrap();
        let optimized = draw(&options);
        for (compiler, other) in &others {
            assert_alike(&format!("{name} {compiler}"), &draw(other), &optimized, 1);
        }
    }
    device.close().unwrap();
}

const GLSLC: &str = "glslc --target-env=vulkan1.1";
const GLSLANG: &str = "glslangValidator --target-env vulkan1.1";

#[test]
fn slow_five_hundred_decals_have_no_specks_without_optimization() {
    assert_compilers_agree(vec![("decals", decals(Blend::Over, "disc", 500, Projector::Parallel))], &[GLSLC, GLSLANG]);
}

#[test]
fn slow_every_other_loop_of_the_lookup_is_right_without_optimization() {
    let mut bumps = decals(Blend::Over, "scale", 60, Projector::SURFACE);
    bumps.shading = Shading::Pbr;
    let mut painted = decals(Blend::Over, "geode", 30, Projector::Parallel);
    paint_layer(&mut painted, 64, Fill::Marble(Marble::default()));
    painted.layers.reverse();
    let folder = Folder::new();
    folder.run("patches builtin:checker --patches 4 --contents 2 -o tile.patches");
    let patches = r#"{"version": 1, "mesh": "builtin:torus", "layers": [{"kind": "patches", "prepared": "tile.patches", "mapping": "triplanar"}]}"#;
    let scenes = vec![
        ("maps", bumps),
        ("voronoi", decals(Blend::Voronoi, "cell", 100, Projector::Parallel)),
        ("averages", decals(Blend::Over, "square", 12_000, Projector::Parallel)),
        ("volumes and paint", painted),
        ("patches", Document::load(&folder.write("patches.json", patches)).unwrap().scene),
    ];
    assert_compilers_agree(scenes, &[GLSLANG]);
}

/// The numbers of the capabilities that a module declares.
fn capabilities(spirv: &[u8]) -> Vec<u32> {
    // They follow the header, and each is two words with the opcode 17.
    let words: Vec<u32> = bytemuck::pod_collect_to_vec(spirv);
    words[5..].chunks(2).take_while(|pair| pair[0] == 2 << 16 | 17).map(|pair| pair[1]).collect()
}

#[test]
fn every_public_include_compiles_in_each_language_needs_no_feature_and_keeps_its_version() {
    // Shader, SampledBuffer, ImageBuffer and DerivativeControl, which every device has.
    const CORE: [u32; 4] = [1, 46, 47, 51];
    let shaders = ["examples/levels.frag", "tests/host_textures_bake.frag", "tests/orbit.comp", "tests/spawner.comp"];
    for (language, name) in OTHER_LANGUAGES.into_iter().flat_map(|own| shaders.map(|name| (own, name))) {
        let spirv = shader_in(language, name);
        let found = capabilities(spirv);
        assert!(found.contains(&CORE[0]), "{name} in {language:?}: {found:?}");
        assert!(found.iter().all(|own| CORE.contains(own)), "{name} in {language:?}: {found:?}");
        texsprite::gpu::check_shader(&bytemuck::pod_collect_to_vec(spirv)).expect(name);
    }
}

/// MoltenVK gives Metal what SPIRV-Cross makes of a shader. Metal's own compiler is only on macOS.
#[test]
fn every_shader_converts_to_metal_with_no_unoptimized_function() {
    let paths =
        [Path::new(env!("OUT_DIR")), &generate_shaders::root().join("spirv")].map(|folder| folder.read_dir().unwrap());
    let mut paths: Vec<_> = paths.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == "spv"));
    assert!(paths.len() >= 50, "{paths:?}");
    for path in paths {
        let output = Command::new("spirv-cross").arg(&path).args(["--msl", "--msl-version", "20100"]).output().unwrap();
        assert!(output.status.success(), "{}: {}", path.display(), String::from_utf8_lossy(&output.stderr));
        assert!(!String::from_utf8(output.stdout).unwrap().contains("optnone"), "{} has `precise`", path.display());
    }
}
