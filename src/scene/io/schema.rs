//! Makes docs/scene.schema.json from the types that read a scene, with the manual's tables as its descriptions.

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use super::bounded::Bounded;
use super::color::ColorJson;
use super::format::{SceneJson, VERSIONS};
use super::layer::{Kind, LayerJson};
use super::liquid::LiquidJson;
use super::octree::{FillJson, MadeJson, OctreeJson};
use super::patches::PatchesJson;
use super::placement::PointJson;
use super::sprite_layer::SpritesJson;
use crate::octree::OctreeFilter;
use crate::patches::PatchFilter;
use crate::sprites::{Blend, Features, Overflow};

impl<C: JsonSchema, const MAX: usize> JsonSchema for Bounded<C, MAX> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        C::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = C::json_schema(generator);
        schema.insert(if schema.get("items").is_some() { "maxItems" } else { "maxProperties" }.into(), MAX.into());
        schema
    }
}

impl JsonSchema for PointJson {
    fn schema_name() -> Cow<'static, str> {
        "Point".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        <[f64; 3]>::json_schema(generator)
    }
}

impl JsonSchema for ColorJson {
    fn schema_name() -> Cow<'static, str> {
        "Color".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [
            {"type": "array", "items": {"type": "number"}, "minItems": 3, "maxItems": 4},
            {"type": "string", "pattern": "^(#[0-9a-fA-F]{3,4}|#?[0-9a-fA-F]{6}|#?[0-9a-fA-F]{8})$"}
        ]})
    }
}

impl JsonSchema for FillJson {
    fn schema_name() -> Cow<'static, str> {
        "Fill".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let (color, made) = (generator.subschema_for::<ColorJson>(), generator.subschema_for::<MadeJson>());
        json_schema!({"anyOf": [color, {"enum": ["mesh", "marble"]}, made]})
    }
}

impl JsonSchema for LayerJson {
    fn schema_name() -> Cow<'static, str> {
        "Layer".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let kinds = [
            ("sprites", SpritesJson::json_schema(generator)),
            ("octree", OctreeJson::json_schema(generator)),
            ("liquid", LiquidJson::json_schema(generator)),
            ("patches", PatchesJson::json_schema(generator)),
        ];
        let cases = kinds.map(|(kind, body)| {
            let then = json!({"properties": body.get("properties"), "additionalProperties": false});
            json!({"if": {"properties": {"kind": {"const": kind}}}, "then": then})
        });
        let kind = generator.subschema_for::<Kind>();
        json_schema!({"type": "object", "required": ["kind"], "properties": {"kind": kind}, "allOf": cases})
    }
}

fn schema() -> Value {
    let made = SchemaSettings::draft07().into_generator().into_root_schema_for::<SceneJson>();
    // No name of a key or a choice ends so.
    let text = made.as_value().to_string().replace("Json\"", "\"");
    let mut schema: Value = serde_json::from_str(&text).unwrap();
    tidy(&mut schema);
    schema["title"] = json!("A texsprite scene");
    schema["properties"]["version"] = json!({"enum": VERSIONS.collect::<Value>()});
    describe(&mut schema, "scenes");

    let definitions = &mut schema["definitions"];
    for case in definitions["Layer"]["allOf"].as_array_mut().unwrap() {
        let (page, filters) = match case["if"]["properties"]["kind"]["const"].as_str().unwrap() {
            "sprites" => {
                let keys = &mut case["then"]["properties"];
                keys["blend"] = json!({"enum": Blend::ALL.iter().map(|blend| blend.name()).collect::<Value>()});
                keys["overflow"] =
                    json!({"enum": ([Overflow::Grow, Overflow::Refuse, Overflow::DiscardWeakest].map(Overflow::name))});
                keys["features"] =
                    json!({"type": "array", "items": {"enum": Features::ALL.names().collect::<Value>()}});
                keys["node_size"] = json!({"enum": [2, 4, 8]});
                ("scenes", Vec::new())
            }
            "octree" => ("octrees", OctreeFilter::ALL.map(OctreeFilter::name).into()),
            "liquid" => ("liquid", OctreeFilter::ALL.map(OctreeFilter::name).into()),
            "patches" => ("patch-textures", PatchFilter::ALL.map(PatchFilter::name).into()),
            kind => panic!("no page of the manual is known for {kind}"),
        };
        let choices = [json!(true), json!(false)].into_iter().chain(filters.into_iter().map(Value::from));
        let keys = &mut case["then"]["properties"];
        (keys["kind"], keys["filter"]) = (json!({}), json!({"enum": choices.collect::<Value>()}));
        describe(&mut case["then"], "scenes");
        // The keys that every kind has are in a table of their own.
        let mut shared = json!({"properties": {"name": {}, "opacity": {}, "hidden": {}, "locked": {}}});
        describe(&mut shared, "scenes");
        for (key, own) in shared["properties"].as_object().unwrap() {
            case["then"]["properties"][key]["description"] = own["description"].clone();
        }
        describe(&mut case["then"], page);
    }
    definitions.as_object_mut().unwrap().remove("Filter");
    let pages = [
        ("Sprite", "scenes"),
        ("Ribbon", "ribbons-and-text"),
        ("RibbonPoint", "ribbons-and-text"),
        ("Pattern", "materials"),
        ("Animation", "animation"),
        ("Stroke", "octrees"),
        ("Pour", "liquid"),
    ];
    pages.into_iter().for_each(|(name, page)| describe(&mut definitions[name], page));
    schema
}

/// Takes out what only Rust means something by.
fn tidy(value: &mut Value) {
    match value {
        Value::Object(keys) => {
            keys.retain(|key, _| key != "format" && key != "description");
            keys.values_mut().for_each(tidy);
        }
        Value::Array(entries) => entries.iter_mut().for_each(tidy),
        _ => {}
    }
}

/// Gives an object's keys the meanings that a page of the manual has for them, from its table that has most of them.
fn describe(object: &mut Value, page: &str) {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/{page}.md"))).unwrap();
    let keys = object["properties"].as_object_mut().unwrap();
    let meaning = |table: &str, key: &str| {
        let mut rows = table.lines().filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
        let (_, rest) = rows.find(|(names, _)| names.contains(&format!("`{key}`")))?;
        // A link keeps its text.
        let unlinked = |part: &'_ str| {
            part.split_once("](").map(|(name, rest)| name.to_owned() + rest.split_once(')').unwrap_or_default().1)
        };
        let mut parts = rest.split(" | ").next()?.split('[');
        let start = parts.next()?.to_owned();
        Some(parts.fold(start, |text, part| text + &unlinked(part).unwrap_or(format!("[{part}"))))
    };
    let table =
        text.split("\n\n").max_by_key(|table| keys.keys().filter_map(|key| meaning(table, key)).count()).unwrap();
    for (key, schema) in keys {
        meaning(table, key).into_iter().for_each(|text| schema["description"] = text.into());
    }
}

#[test]
fn the_schema_is_fresh() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/scene.schema.json");
    if std::env::var_os("TEXSPRITE_WRITE_SCHEMA").is_some() {
        fs::write(&path, format!("{:#}\n", schema())).unwrap();
    }
    let stored: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(stored == schema(), "run this test with TEXSPRITE_WRITE_SCHEMA=1");
}
