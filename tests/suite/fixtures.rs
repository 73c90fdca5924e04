//! Files that the first release stored, which every later one must open. They are never made again.
//! The editor's recovery file and a saved benchmark are tested beside their readers.

use texsprite::Picture;
use texsprite::scene::Document;

use crate::support::samples::fixture;
use crate::support::tool::Folder;
use crate::support::*;

#[test]
fn a_scene_with_its_paint_and_patch_files_opens_whole_and_can_be_saved_again() {
    let (folder, mut document) = (Folder::new(), Document::load(&fixture("scene.json")).unwrap());
    let kinds: Vec<&str> = document.scene.layers.iter().map(|layer| layer.kind().name()).collect();
    assert_eq!(kinds, ["patches", "octree", "octree", "sprites", "sprites", "liquid"]);
    assert_eq!(document.scene.sprite_layers().map(|layer| layer.stats().sprites).sum::<usize>(), 7);
    document.save(&folder.path("again.json")).unwrap();
    let [first, second] = with_renderer([240, 160], |renderer| {
        let mut again = Document::load(&folder.path("again.json")).unwrap();
        [renderer.render(&mut document.scene).unwrap(), draw(&mut again.scene, [240, 160])]
    });
    assert_psnr("the fixture", &first, &Picture::load(&fixture("picture.png")).unwrap(), 38.0);
    assert_alike("the fixture saved again", &first, &second, 1);
}

#[test]
fn a_skinned_scene_of_version_1_keeps_its_rest_pose_with_all_that_is_on_it_also_when_saved() {
    let (folder, path) = (Folder::new(), fixture("skinned/scene.json"));
    Document::load(&path).unwrap().save(&folder.path("again.json")).unwrap();
    assert!(String::from_utf8(folder.read("again.json")).unwrap().contains("\"version\": 1"));
    for path in [path, folder.path("again.json")] {
        let picture = draw(&mut Document::load(&path).unwrap().scene, [96, 96]);
        assert_psnr("the figure", &picture, &Picture::load(&fixture("skinned/picture.png")).unwrap(), 38.0);
    }
}

#[test]
fn a_scene_of_version_2_opens_with_its_parts_and_their_paint() {
    let folder = fixture("../v2");
    let picture = draw(&mut Document::load(&folder.join("scene.json")).unwrap().scene, [96, 96]);
    assert_psnr("the parts", &picture, &Picture::load(&folder.join("picture.png")).unwrap(), 38.0);
}
