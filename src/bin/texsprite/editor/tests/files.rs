use std::fs;

use super::*;

fn edited() -> Desk {
    let mut desk = Desk::with_scene(FLAT);
    desk.stick(100.0, 100.0, Vec3::X);
    desk
}

#[test]
fn the_title_marks_unsaved_work() {
    let mut desk = edited();
    assert_eq!(desk.title(), "*scene.json - texsprite");
    desk.save();
    // An edit made while the file is written is not in it.
    desk.step(Tweak::Turn(10.0));
    desk.wait();
    assert_eq!(desk.title(), "*scene.json - texsprite");
    desk.undo().unwrap();
    assert_eq!(desk.title(), "scene.json - texsprite");
    desk.undo().unwrap();
    desk.stick(50.0, 50.0, Vec3::X);
    assert!(!desk.history.is_saved() && desk.history.next()[1].is_none());
}

#[test]
fn a_file_that_fails_to_load_leaves_all_as_it_was() {
    let mut desk = edited();
    let before = (desk.sprites(), desk.title(), desk.active(), desk.draft.palette.len());
    let files = [
        ("bad.json", "{\"version\": 1,\n\"mesch\": 1}", "line 2"),
        ("bad.obj", "v 0 one 0", "line 1"),
        ("bad.png", "", ""),
    ];
    for (name, text, cause) in files {
        let path = desk.write(name, text);
        desk.take_files(vec![path]);
        desk.answer(Answer::Discard);
        let error = desk.failure();
        assert!(error.contains(name) && error.contains(cause), "{error}");
        assert_eq!((desk.sprites(), desk.title(), desk.active(), desk.draft.palette.len()), before);
    }
    desk.undo().unwrap();
    assert!(desk.sprites().is_empty());
}

#[test]
fn leaving_unsaved_work_asks_and_ends_only_once_it_is_safe() {
    let mut desk = Desk::with_mesh("cube");
    desk.click(100.0, 100.0);
    desk.leave(Leaving::Close);
    assert_eq!(desk.asking, Some(Leaving::Close));
    desk.answer(Answer::Cancel);

    // The choice of a file is declined, then the file cannot be written, then one would be replaced unasked.
    let old = desk.write("old.json", "old");
    for path in [None, Some(desk.path("nowhere/a.json")), Some(desk.path("old"))] {
        desk.leave(Leaving::Close);
        desk.answer(Answer::Save);
        assert!(desk.wants_path);
        desk.save_as(path.clone());
        desk.finish_jobs(true);
        assert_eq!(desk.errors.drain(..).count(), path.iter().count());
        assert!(!desk.closed && !desk.history.is_saved() && !desk.wants_path);
    }
    assert_eq!(fs::read(old).unwrap(), b"old");

    desk.leave(Leaving::Close);
    desk.answer(Answer::Save);
    let path = desk.path("new");
    desk.save_as(Some(path));
    desk.wait();
    assert!(
        desk.closed
            && Document::load(&desk.path("new.json"))
                .unwrap()
                .scene
                .sprite_layers()
                .any(|layer| layer.stats().sprites == 1)
    );
}

#[test]
fn a_save_holds_the_palette_as_it_stands_under_its_own_names() {
    let mut desk = Desk::with_scene(FLAT);
    fs::create_dir(desk.path("other")).unwrap();
    let paths = ["square.png", "other/square.png", "undone.png"].map(|name| desk.path(name));
    paths.iter().for_each(|path| Picture::from_fn(uvec2(4, 2), |_, _| [255; 4]).save(path).unwrap());
    desk.add_images([&paths[..], &paths[..1]].concat());
    desk.wait();
    desk.undo().unwrap();
    let place = |desk: &Desk, name: &str| desk.draft.palette.iter().position(|swatch| swatch.name == name).unwrap();
    let (gear, eye) = (place(&desk, "gear"), place(&desk, "eye"));
    desk.pattern(eye).unwrap();
    desk.choose(gear);
    desk.click(100.0, 100.0);
    assert!(desk.remove_swatch(gear).unwrap_err().to_string().contains("sprites or ribbons show it"));
    let mut source = desk.draft.palette[gear].source.clone();
    source.settings.roughness = Some(0.25);
    desk.set_material(gear, source).unwrap();
    desk.wait();
    desk.save();
    desk.wait();

    let json: serde_json::Value = serde_json::from_slice(&fs::read(desk.path("scene.json")).unwrap()).unwrap();
    let patterns = serde_json::json!({
        "gear": {"color": "builtin:gear", "roughness": 0.25}, "square": {"color": "builtin:square"},
        "square-2": {"color": "square.png"}, "square-3": {"color": "other/square.png"},
    });
    assert_eq!((&json["patterns"], &json["layers"][0]["sprites"][0]["pattern"]), (&patterns, &"gear".into()));
}

#[test]
fn recovered_work_is_saved_with_its_paint_and_its_images_and_the_copy_then_goes() {
    let mut desk = Desk::with_scene(FLAT);
    let image = desk.path("image.png");
    Picture::from_fn(uvec2(4, 4), |_, _| [255; 4]).save(&image).unwrap();
    desk.add_images(vec![image]);
    desk.wait();
    desk.stick(100.0, 100.0, Vec3::X);
    desk.take(Tool::Paint);
    desk.set_length(Length::Brush, Some(0.028));
    desk.drag(&[[20.0, 30.0], [180.0, 40.0]]);
    desk.rescue().unwrap();
    desk.drag(&[[20.0, 60.0], [80.0, 60.0]]);
    let copy = desk.rescue().unwrap().unwrap();
    let (picture, root) = (with_renderer(|renderer| desk.picture(renderer)), desk.path("recovery"));
    assert!(fs::read_to_string(&copy).unwrap().contains(".paint"));
    assert_eq!(fs::read_dir(copy.parent().unwrap().parent().unwrap()).unwrap().count(), 3);
    // Another editor is not offered the work of one that lives.
    assert!(editor_in(&desk.folder).recovery.found.is_empty());

    desk.editor = editor_in(&desk.folder);
    desk.editor = editor_in(&desk.folder);
    assert_eq!(desk.recovery.found[0].index.name, "scene.json");
    desk.leave(Leaving::Open(Opening::Recovered));
    desk.wait();
    assert_eq!(desk.title(), "*scene.json - texsprite");
    desk.save();
    desk.wait();
    desk.poll();
    assert_eq!(fs::read_dir(root).unwrap().count(), 0);
    desk.save();
    desk.wait();
    let saved = with_renderer(|renderer| renderer.render(&mut Document::load(&desk.path("scene.json")).unwrap().scene));
    assert!(difference(&saved.unwrap(), &picture) <= 1);
}

#[test]
fn a_recovery_file_that_cannot_be_written_is_reported() {
    let mut desk = edited();
    desk.write("recovery", "a file is in the way");
    while let (false, Some(due)) = desk.poll() {
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
    }
    assert!(desk.note.warns && desk.note.text.contains("no recovery file"));
}

#[test]
fn exports_show_the_draft_and_never_replace_its_files() {
    let mut desk = edited();
    let (shot, baked, image) = (desk.path("shot.png"), desk.path("baked.png"), desk.path("image.png"));
    desk.screenshot(shot.clone(), crate::methods::Method::Tree, RenderOptions::new(uvec2(200, 200)).into());
    let mut options = texsprite::scene::BakeOptions::default();
    options.size = Some(64);
    desk.bake(baked.clone(), options);
    assert!(desk.failure().contains("will show on the back too"));
    assert!(Picture::load(&shot).unwrap() == with_renderer(|renderer| desk.picture(renderer)));
    let texels = [32, 4].map(|at| Picture::load(&baked).unwrap().get(at, at));
    assert_eq!(texels, [Some([255, 0, 0, 255]), Some([0, 0, 0, 255])]);

    fs::copy(&shot, &image).unwrap();
    desk.add_images(vec![image.clone()]);
    desk.wait();
    desk.bake(image.clone(), options);
    assert!(desk.failure().contains("not overwritten") && fs::read(image).unwrap() == fs::read(shot).unwrap());
}

#[test]
fn work_that_overlaps_goes_to_the_right_file_and_the_right_scene() {
    let mut desk = edited();
    let (other, image, shot) = (desk.path("other.json"), desk.path("image.png"), desk.path("shot.png"));
    desk.save_as(Some(other.clone()));
    desk.save();
    desk.wait();
    assert_eq!(
        (fs::read_to_string(desk.path("scene.json")).unwrap(), desk.title()),
        (FLAT.into(), "other.json - texsprite".into())
    );

    Picture::from_fn(uvec2(4, 4), |_, _| [255; 4]).save(&image).unwrap();
    desk.step(Tweak::Delete);
    desk.take_files(vec![image, "builtin:cube".into()]);
    desk.answer(Answer::Save);
    desk.wait();
    assert!(desk.draft.name == "builtin:cube" && desk.draft.palette[0].name == "image");
    assert!(!fs::read_to_string(other).unwrap().contains("image"));

    // Closing does not block on an export, but comes only after it.
    desk.screenshot(shot.clone(), crate::methods::Method::Tree, RenderOptions::new(uvec2(8, 8)).into());
    desk.leave(Leaving::Close);
    desk.answer(Answer::Discard);
    assert!(!desk.closed && desk.jobs.all().len() == 1);
    desk.wait();
    assert!(desk.closed && shot.exists());
}
