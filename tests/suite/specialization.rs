//! A layer that says what it may hold refuses the rest by name.

use serde_json::json;
use texsprite::scene::Document;
use texsprite::sprites::{
    BlockFormat, CompressedPicture, Features, HostTexture, LayerOptions, PatternFilter, Projector, Ribbon, RibbonPoint,
    Sprite, SpriteLayer,
};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

#[test]
fn each_feature_is_refused_by_name_unless_the_layer_allows_it() {
    let mut scene = plane();
    let plain = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5);
    let changed = |change: fn(&mut Sprite)| {
        let mut sprite = plain;
        change(&mut sprite);
        sprite
    };
    let mut showing = |set: fn(&mut texsprite::sprites::Maps)| {
        let id = pattern(&mut scene, |maps| {
            maps.color = Some(solid([255; 4]));
            set(maps);
        });
        flat(id, 0.0, 0.0, 0.5)
    };
    let cases = [
        (Features::NORMALS, "normals", showing(|maps| maps.normal = Some(solid([128, 128, 255, 255])))),
        (Features::ORM, "orm", showing(|maps| maps.roughness = Some(0.2))),
        (Features::EMISSION, "emission", showing(|maps| maps.emission = Some(solid([255; 4])))),
        (Features::COLOR_STRENGTH, "color_strength", showing(|maps| maps.color_strength = 0.5)),
        (Features::VOLUMES, "volumes", showing(|maps| maps.slices = Some([1, 1].into()))),
        (Features::NEAREST, "nearest", showing(|maps| maps.filter = PatternFilter::Nearest)),
        (
            Features::ORM_STRENGTHS,
            "orm_strengths",
            showing(|maps| (maps.roughness, maps.metalness_strength) = (Some(0.2), 0.0)),
        ),
        (Features::PARALLAX, "parallax", showing(|maps| maps.parallax = Some(solid([0; 4])))),
        (Features::HOLES, "holes", showing(|maps| maps.hole = Some(solid([255; 4])))),
        (
            Features::COMPRESSED,
            "compressed",
            showing(|maps| {
                let blocks = CompressedPicture::new(BlockFormat::Bc1, [4, 4].into(), 1, vec![0; 8]).unwrap();
                (maps.color, maps.textures.color) = (None, Some(blocks.into()));
            }),
        ),
        (
            Features::HOST_TEXTURES,
            "host_textures",
            showing(|maps| {
                (maps.color, maps.textures.color) = (None, Some(HostTexture::new(0, [4, 4].into(), 1).into()));
            }),
        ),
        (Features::DISTANCE_FIELDS, "distance_fields", showing(|maps| maps.filter = PatternFilter::DistanceField)),
        (Features::TILING, "tiling", changed(|sprite| sprite.tiling = [2.0, 1.0])),
        (Features::FADES, "fades", changed(|sprite| sprite.angle_fade = Some([10.0, 20.0]))),
        (Features::REGIONS, "regions", changed(|sprite| sprite.region = [0.0, 0.0, 0.5, 0.5])),
        (Features::MASKS, "masks", changed(|sprite| sprite.distance_fade = Some([5.0, 6.0]))),
        (Features::CURVED_PROJECTORS, "curved_projectors", plain.with_projector(Projector::Spherical { radius: 2.0 })),
        (Features::PARTS, "parts", plain.with_parts(texsprite::surface::Parts::one(0))),
        (Features::SURFACE_PROJECTOR, "surface_projector", plain.with_projector(Projector::SURFACE)),
        (
            Features::CUSTOM_PROJECTOR,
            "custom_projector",
            plain.with_projector(Projector::Custom { parameters: [0.0; 4] }),
        ),
    ];
    let of_sprites: Features = cases.iter().map(|case| case.0).collect();
    assert_eq!(of_sprites | Features::RIBBONS | Features::LAYER_OPACITY, Features::ALL);
    let layer = |features: Features| {
        let mut options = LayerOptions::default();
        options.features = features;
        SpriteLayer::on_surface(scene.mesh.clone(), options).unwrap()
    };
    for (feature, name, sprite) in cases {
        let mut strict = layer(Features::NONE);
        let id = strict.insert(&scene.patterns, plain).unwrap().id;
        for error in [
            strict.insert(&scene.patterns, sprite).err(),
            strict.insert_all(&scene.patterns, &[plain, sprite]).err(),
            strict.update(&scene.patterns, id, sprite).err(),
        ] {
            let message = error.unwrap().to_string();
            assert!(message.contains(&format!("the feature {name} ")), "{message}");
            assert_eq!(message.matches("the feature ").count(), 1, "{message}");
        }
        assert_eq!((strict.stats().sprites, strict.features()), (1, Features::NONE));
        let mut allowing = layer(feature);
        allowing.insert(&scene.patterns, sprite).unwrap();
        assert_eq!(allowing.features(), feature);
    }

    let points = [-0.5, 0.5].map(|x| RibbonPoint::new([x, 0.0, 0.0].into(), [0.0, 0.0, 1.0].into(), 0.1));
    let ribbon = Ribbon::new(plain.pattern, points.into());
    let message = layer(Features::NONE).insert_ribbon(&scene.patterns, ribbon.clone()).unwrap_err().to_string();
    assert!(message.contains("the feature ribbons "), "{message}");
    layer(Features::RIBBONS).insert_ribbon(&scene.patterns, ribbon).unwrap();

    let mut faded = texsprite::LayerSettings::default();
    faded.opacity = 0.5;
    let message = layer(Features::NONE).set_settings(faded.clone()).unwrap_err().to_string();
    assert!(message.contains("the feature layer_opacity"), "{message}");
    layer(Features::LAYER_OPACITY).set_settings(faded).unwrap();
}

#[test]
fn a_scene_file_keeps_what_a_layer_allows() {
    let folder = Folder::new();
    let scene = |features: &[&str]| json!({"version": 1, "mesh": "builtin:plane", "layers": [{"kind": "sprites", "features": features}]});
    let path = folder.write("a.json", scene(&["normals", "regions"]).to_string());
    Document::load(&path).unwrap().save(&path).unwrap();
    let features = Document::load(&path).unwrap().scene.layers[0].as_sprites().unwrap().options().features;
    assert_eq!(features, Features::NORMALS | Features::REGIONS);
    folder.write("b.json", scene(&["normal"]).to_string());
    assert_refused(folder.command("info b.json"), &["layers[0].features", "\"normal\"", "normals"]);
}
