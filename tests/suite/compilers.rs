//! A host's shader draws the same whichever compiler made it, optimized or not.

use std::path::Path;
use std::process::Command;

use texsprite::glam::{Vec3, Vec4};
use texsprite::octree::{Fill, Marble};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, Scene, Shading};
use texsprite::sprites::{Blend, Projector, Scatter};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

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
    let options = RenderOptions::new([96, 96].into());
    // SAFETY: the shaders are built on renderer.glsl.
    let with = |command: &&str| unsafe { options.clone().with_fragment_shader(compiled(&folder, command)) };
    let others: Vec<RenderOptions> = commands.iter().map(with).collect();
    for (name, mut scene) in scenes {
        let mut draw = |options: &RenderOptions| Renderer::new(&device, options).unwrap().render(&mut scene).unwrap();
        let optimized = draw(&options);
        for (other, command) in others.iter().zip(commands) {
            assert_alike(&format!("{name} {}", command.split(' ').next().unwrap()), &draw(other), &optimized, 1);
        }
    }
    device.close().unwrap();
}

const GLSLC: &str = "glslc --target-env=vulkan1.1";
const GLSLANG: &str = "glslangValidator --target-env vulkan1.1";

#[test]
fn five_hundred_decals_have_no_specks_without_optimization() {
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
