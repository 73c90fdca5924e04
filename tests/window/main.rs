//! The editor's real window under Xvfb, driven by xdotool, with validation on.
#![cfg(target_os = "linux")]

mod desktop;
#[path = "../suite/support/loader.rs"]
mod loader;
mod wayland_drag;

use std::fs;

use desktop::{Desktop, alike};
use texsprite::Picture;
use texsprite::glam::uvec2;

const SCENE: &str = r#"{"version": 1, "mesh": "builtin:sphere", "shading": "unlit",
    "background": [0, 0, 0.1, 1], "base_color": [0, 0, 0, 1]}"#;
const BARE: [u8; 3] = [0, 0, 0];
const RED: [u8; 3] = [255, 0, 0];
/// The brush's first colour.
const PAINT: [u8; 3] = [25, 124, 231];

fn desktop(wayland: bool, scale: u32) -> Desktop {
    let desktop = Desktop::new(wayland, scale);
    fs::write(desktop.path("scene.json"), SCENE).unwrap();
    Picture::from_fn(uvec2(8, 8), |_, _| [255, 0, 0, 255]).save(&desktop.path("red sticker.png")).unwrap();
    fs::copy(desktop.path("red sticker.png"), desktop.path("red.png")).unwrap();
    desktop
}

#[track_caller]
fn wait_for_title(desktop: &mut Desktop, title: &str) {
    desktop.wait(title, |own| own.title() == format!("{title} - texsprite"));
}

/// Starts with the red image chosen, and sticks it on.
fn start_with_a_sticker(desktop: &mut Desktop) {
    desktop.start("scene.json red.png");
    desktop.wait_for("the mesh", [380, 360], BARE);
    wait_for_title(desktop, "*scene.json");
    desktop.input("@380,360 click 1 key Escape @5,5");
    desktop.wait_for("a sticker", [380, 360], RED);
}

#[test]
fn place_drag_paint_undo_resize_save_and_reopen() {
    let mut desktop = desktop(false, 1);
    desktop.start("scene.json");
    let bare = desktop.wait_for("the mesh", [300, 300], BARE);
    wait_for_title(&mut desktop, "scene.json");
    desktop.drop_file("red sticker.png");
    wait_for_title(&mut desktop, "*scene.json");
    desktop.input("@300,300");
    desktop.wait_for("the preview", [300, 300], [218, 0, 0]);
    desktop.input("click 1");
    desktop.wait_for("a sticker", [300, 300], RED);
    desktop.input("mousedown 1 @400,350 @500,400 mouseup 1 key Escape @5,5");
    desktop.wait_for("it moved", [500, 400], RED);
    desktop.rest();
    let dragged = desktop.wait_for("its old place bare", [300, 300], BARE);

    desktop.input("key 4");
    desktop.rest();
    desktop.input("@200,450 mousedown 1 @350,550 @500,550 mouseup 1 @5,5");
    desktop.wait_for("paint", [275, 500], PAINT);
    desktop.input("key ctrl+z");
    desktop.wait("the paint undone", |own| own.picture().as_ref() == Some(&dragged));
    desktop.input("key ctrl+z ctrl+z ctrl+z");
    desktop.wait("all undone", |own| own.picture().as_ref() == Some(&bare));
    desktop.input("key ctrl+y ctrl+y ctrl+shift+z ctrl+y");
    desktop.wait_for("all redone", [275, 500], PAINT);

    // A drag beside the mesh orbits.
    desktop.input("@10,10 mousedown 1 @40,20 mouseup 1 click 5 search --class texsprite windowsize 1001 603");
    desktop.wait("a smaller picture", |own| {
        own.picture().is_some_and(|picture| picture.size() == bare.size() - uvec2(279, 197))
    });
    desktop.input("@5,5 key ctrl+s");
    wait_for_title(&mut desktop, "scene.json");
    desktop.wait_for_render("scene.json");
    assert!(desktop.text("scene.json").contains("red sticker.png") && desktop.text("scene.json").contains("octree"));
    desktop.input("key ctrl+q");
    assert_eq!((desktop.status(), desktop.text("messages")), (Some(0), String::new()));

    desktop.start("scene.json");
    desktop.wait_for_render("scene.json");
    assert!(desktop.picture().unwrap().pixels().iter().any(|pixel| alike(&pixel[..3], &PAINT)));
}

#[test]
fn slow_it_draws_only_for_a_change_and_outlasts_a_stale_or_hidden_window() {
    let mut desktop = desktop(false, 1);
    start_with_a_sticker(&mut desktop);
    desktop.rest();
    let (frames, before) = (desktop.text("frames"), desktop.picture());
    // Long enough for the recovery file to be written, which is no reason to draw.
    desktop.input("sleep 2");
    assert_eq!(desktop.text("frames"), frames);

    fs::write(desktop.path("stale"), "").unwrap();
    desktop.input("key ctrl+z");
    desktop.wait_for("a frame after a stale swapchain", [380, 360], BARE);
    assert!(!desktop.path("stale").exists());

    desktop.input("key ctrl+y space");
    desktop.wait("it play", |own| own.text("frames").len() > frames.len() + 20);
    desktop.input("search --class texsprite windowminimize --sync");
    desktop.rest();
    let hidden = desktop.text("frames");
    desktop.input("search --class texsprite windowactivate --sync");
    // A key that comes before the window has seen its focus is lost.
    desktop.wait("it play on", |own| own.text("frames").len() > hidden.len() + 10);
    desktop.input("key space");
    desktop.rest();
    desktop.wait("it come back", |own| own.picture() == before);

    desktop.input("key t");
    desktop.wait("ground truth", |own| {
        // A soft edge of the sphere, well below the view's label.
        let soft = |pixel: &[u8; 4]| (1..80).contains(&pixel[2]);
        own.picture().is_some_and(|picture| picture.pixels()[picture.pixels().len() / 2..].iter().any(soft))
    });
    desktop.rest();
    desktop.input("key t");
    desktop.wait("the plain view", |own| own.picture() == before);
    desktop.input("key ctrl+q");
    desktop.wait("a question", |own| own.picture().is_none());
    desktop.input("key d");
    assert_eq!(
        (desktop.status(), desktop.text("scene.json"), desktop.text("messages")),
        (Some(0), SCENE.into(), String::new())
    );
    assert_eq!(fs::read_dir(desktop.path("texsprite/recovery")).unwrap().count(), 0);
}

#[test]
fn slow_unsaved_work_outlasts_a_bad_file_a_kill_and_a_lost_device() {
    let mut desktop = desktop(false, 1);
    start_with_a_sticker(&mut desktop);
    let before = desktop.picture();
    // A dialog dims the picture.
    let answer = |desktop: &mut Desktop, keys: &str| {
        desktop.wait("a dialog", |own| own.picture().is_none() && !own.title().is_empty());
        desktop.rest();
        desktop.input(&format!("key {keys}"));
    };
    desktop.input("key alt+F4");
    answer(&mut desktop, "Escape");
    desktop.wait("the closing cancelled", |own| own.picture() == before);
    fs::write(desktop.path("bad.obj"), "v 0 one 0").unwrap();
    desktop.drop_file("bad.obj");
    answer(&mut desktop, "d");
    desktop.wait("an error", |own| own.text("messages").contains("bad.obj"));
    answer(&mut desktop, "Return");
    desktop.wait("the scene as it was", |own| own.picture() == before);

    desktop.wait("a recovery file", |own| {
        let folders = |path| fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut copies = folders(own.path("texsprite/recovery")).flat_map(folders);
        copies.any(|copy| fs::read_to_string(copy.join("scene.json")).is_ok_and(|text| text.contains("center")))
    });
    desktop.rest();
    desktop.start("scene.json");
    wait_for_title(&mut desktop, "scene.json");
    answer(&mut desktop, "Return");
    desktop.wait("the work recovered", |own| own.picture() == before);

    // While the button is down no copy is due, so this sticker is kept only by the last one.
    desktop.input("@250,300 mousedown 1");
    desktop.wait_for("another sticker", [250, 300], RED);
    fs::write(desktop.path("lost"), "").unwrap();
    desktop.input("@251,300");
    assert_eq!(desktop.status(), Some(1));
    desktop.input("mouseup 1 @5,5");
    let messages = desktop.text("messages");
    assert!(messages.contains("unsaved work is in") && messages.contains("DEVICE_LOST"), "{messages}");
    fs::remove_file(desktop.path("lost")).unwrap();
    desktop.start("scene.json");
    wait_for_title(&mut desktop, "scene.json");
    answer(&mut desktop, "Return");
    desktop.wait_for("both stickers", [250, 300], RED);
    desktop.input("key ctrl+q");
    answer(&mut desktop, "Return");
    assert_eq!((desktop.status(), desktop.text("scene.json").matches("center").count()), (Some(0), 2));
}

#[test]
fn slow_a_dropped_sticker_is_placed_and_saved_at_twice_the_density_on_x11_and_wayland() {
    for wayland in [false, true] {
        let mut desktop = desktop(wayland, 2);
        desktop.start("scene.json");
        desktop.wait_for("the mesh", [280, 400], BARE);
        if wayland {
            wayland_drag::drop_file(&desktop, "red sticker.png");
        } else {
            desktop.drop_file("red sticker.png");
        }
        desktop.rest();
        // The compositor draws the pointer, so that goes to the menu bar.
        desktop.input("@280,400 click 1 key Escape mousemove 1300 20");
        let picture = desktop.wait_for("a sticker", [280, 400], RED);
        // The panels are twice as wide, and the sticker is centred on the pointer.
        assert_eq!(picture.size().x, 1600 - 2 * (236 + 276));
        let red: Vec<u32> = (0..picture.size().x).filter(|&x| picture.get(x, 400) == Some([255, 0, 0, 255])).collect();
        assert!(red[0].midpoint(red[red.len() - 1]).abs_diff(280) <= 2);

        desktop.input("key ctrl+shift+s");
        desktop.wait("the choice of a file", |own| own.picture().is_none());
        desktop.rest();
        desktop.input("key ctrl+a n e w");
        desktop.rest();
        desktop.input("key Return");
        desktop.wait("the new file", |own| own.path("new.json").exists());
        desktop.wait_for_render("new.json");
        desktop.input("key ctrl+q");
        assert_eq!(
            (desktop.status(), desktop.text("scene.json")),
            (Some(0), SCENE.into()),
            "{}",
            desktop.text("messages")
        );
    }
}
