//! Patterns from images and from text.

use texsprite::sprites::NormalConvention;

use super::*;

fn images(desk: &Desk, names: &[&str]) -> Vec<PathBuf> {
    let picture = Picture::from_fn(uvec2(4, 4), |_, _| [128, 128, 255, 255]);
    names.iter().map(|name| desk.path(name)).inspect(|path| picture.save(path).unwrap()).collect()
}

/// For each of the user's patterns, its name and whether it has colour, normals and ORM.
fn materials(desk: &Desk) -> Vec<(String, [bool; 3])> {
    let own = desk.draft.palette.iter().filter(|swatch| !swatch.offered && swatch.name != "square");
    own.map(|Swatch { name, source, .. }| {
        (name.clone(), [&source.color, &source.normal, &source.orm].map(Option::is_some))
    })
    .collect()
}

#[test]
fn the_maps_of_a_material_become_one_pattern_however_they_arrive() {
    for names in [
        ["x.png", "x_normal.png", "x_orm.png"],
        ["x_Normal.png", "x_arm_2k.png", "x-albedo.png"],
        ["x_2k.png", "x_nrm_2k.png", "x_orm_2k.png"],
    ] {
        for at_once in [3, 1] {
            let mut desk = Desk::with_scene(FLAT);
            for paths in images(&desk, &names).chunks(at_once) {
                desk.take_files(paths.into());
                desk.wait();
            }
            let maps = Vec::from_iter(materials(&desk).into_iter().map(|(_, maps)| maps));
            assert_eq!(maps, [[true; 3]], "{names:?}, {at_once} at a time");
        }
    }
}

#[test]
fn other_images_stay_stickers_and_directx_normals_are_known_by_name() {
    let mut desk = Desk::with_scene(FLAT);
    let paths = images(&desk, &["left_arm.png", "warm.png", "w.png", "dent_nor_dx.png"]);
    desk.take_files(paths);
    desk.wait();
    let sticker = |name: &str| (name.to_owned(), [true, false, false]);
    assert_eq!(
        materials(&desk),
        [("dent".into(), [false, true, false]), sticker("w"), sticker("warm"), sticker("left_arm")]
    );
    assert_eq!(desk.draft.palette[0].source.settings.normal_convention, NormalConvention::DirectX);
}

#[test]
fn images_wait_for_the_answer_about_recovered_work() {
    let mut desk = Desk::with_scene(FLAT);
    desk.click(100.0, 100.0);
    desk.rescue().unwrap();
    desk.editor = editor_in(&desk.folder);
    desk.editor = editor_in(&desk.folder);
    let paths = [vec![desk.path("scene.json")], images(&desk, &["x.png"])].concat();
    desk.take_files(paths);
    desk.wait();
    assert_eq!((desk.recovery.found.len(), materials(&desk).len()), (1, 0));
    desk.leave(Leaving::Open(Opening::Recovered));
    desk.wait();
    assert_eq!((desk.sprites().len(), materials(&desk).len()), (1, 1));
}

#[test]
fn other_words_keep_the_size_of_the_letters_and_a_missing_letter_changes_nothing() {
    let mut desk = Desk::with_scene(FLAT);
    desk.add_text("HH").unwrap();
    desk.wait();
    desk.click(100.0, 100.0);
    let short = desk.selected().unwrap();
    desk.set_material(0, TextSource::new("HHHH").into()).unwrap();
    desk.wait();
    let long = desk.selected().unwrap();
    assert_eq!(long.h, short.h);
    assert!((1.7..2.05).contains(&(long.l.x / short.l.x)), "{} from {}", long.l, short.l);

    desk.set_material(0, TextSource::new("\u{10ffff}").into()).unwrap();
    assert!(desk.failure().contains("font"));
    assert_eq!((desk.selected(), desk.draft.palette[0].title()), (Some(long), "HHHH"));
}
