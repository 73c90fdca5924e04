//! Turns items into GLSL. It uses no matrices, whose order in a buffer differs between GLSL and HLSL.

use heck::{ToShoutySnakeCase, ToSnakeCase};

use crate::describe::{BitField, Docs, Field, Item, Kind, Member, Value};
use crate::types::{Scalar, Type};

const WORD_BYTES: usize = 4;
const QUAD_WORDS: usize = 4;
const COMPONENTS: &str = "xyzw";

/// The include for one file of src/abi.
pub fn file(name: &str, items: &[Item]) -> String {
    let mut out = Writer { text: String::new() };
    let guard = format!("TEXSPRITE_ABI_{}", name.to_uppercase());
    out.line(format!("// Generated from src/abi/{name}.rs by `cargo run -p generate-shaders`. Do not edit."));
    if items.iter().any(|item| matches!(item.kind, Kind::Record(_))) {
        out.line("// Its `read` functions call texsprite_quad, so store.glsl must be included first.");
    }
    out.line(format!("#ifndef {guard}\n#define {guard}"));
    for item in items {
        out.line("");
        out.item(item);
    }
    out.line("\n#endif");
    out.text
}

/// A scalar, a vector or one element of an array, within a struct.
struct Piece {
    /// How it is reached from the struct.
    path: String,
    scalar: Scalar,
    words: std::ops::Range<usize>,
}

fn pieces(fields: &[Member<Field>]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for Member { name, value: Field { scalar, offset, size }, .. } in fields {
        assert!(offset % WORD_BYTES == 0 && size % WORD_BYTES == 0, "{name} does not fill whole words");
        let (first, count) = (offset / WORD_BYTES, size / WORD_BYTES);
        if count <= QUAD_WORDS {
            pieces.push(Piece { path: (*name).to_owned(), scalar: *scalar, words: first..first + count });
            continue;
        }
        for index in 0..count / QUAD_WORDS {
            let start = first + QUAD_WORDS * index;
            pieces.push(Piece { path: format!("{name}[{index}]"), scalar: *scalar, words: start..start + QUAD_WORDS });
        }
    }
    pieces
}

impl Piece {
    /// Its words in an array `quads`, as in `quads[1].yz`.
    fn in_quads(&self) -> String {
        let (quad, first) = (self.words.start / QUAD_WORDS, self.words.start % QUAD_WORDS);
        let Some(components) = COMPONENTS.get(first..first + self.words.len()) else {
            panic!("{} lies in two quads", self.path)
        };
        if components == COMPONENTS { format!("quads[{quad}]") } else { format!("quads[{quad}].{components}") }
    }
}

/// The name of a scalar, or of a vector of 2 to 4.
fn type_name(scalar: Scalar, length: usize) -> String {
    Type::vector(scalar, length).in_glsl()
}

struct Writer {
    text: String,
}

impl Writer {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += line.as_ref();
        self.text.push('\n');
    }

    fn docs(&mut self, indent: &str, docs: &Docs) {
        for line in docs {
            self.line(format!("{indent}//{line}"));
        }
    }

    fn item(&mut self, Item { docs, name, kind }: &Item) {
        self.docs("", docs);
        match kind {
            Kind::Constant(value) => self.constant("const", name, value),
            Kind::Specialization { id, default } => {
                self.constant(&format!("layout(constant_id = {id}) const"), name, default)
            }
            Kind::Numbers(members) => {
                for member in members {
                    let name = format!("{}_{}", name.to_shouty_snake_case(), member.name.to_shouty_snake_case());
                    self.docs("", &member.docs);
                    self.constant("const", &name, &Value::Uint(member.value));
                }
            }
            Kind::Bits(fields) => self.bits(name, fields),
            Kind::Record(fields) => self.record(name, fields),
            Kind::Block(fields) => self.structure(name, fields),
        }
    }

    /// The type and the text of a scalar or a vector.
    fn literal(&self, value: &Value) -> (Scalar, usize, String) {
        match value {
            Value::Bool(value) => (Scalar::Bool, 1, value.to_string()),
            Value::Uint(value @ 0..=0xffff) => (Scalar::Uint, 1, format!("{value}u")),
            Value::Uint(value) => (Scalar::Uint, 1, format!("{value:#x}u")),
            Value::Float(text) => (Scalar::Float, 1, text.clone()),
            Value::List(values) => {
                let (scalar, parts) = (self.literal(&values[0]).0, self.literals(values).join(", "));
                (scalar, values.len(), format!("{}({parts})", type_name(scalar, values.len())))
            }
        }
    }

    fn literals(&self, values: &[Value]) -> Vec<String> {
        values.iter().map(|value| self.literal(value).2).collect()
    }

    fn constant(&mut self, qualifiers: &str, name: &str, value: &Value) {
        let ((scalar, length, text), array) = match value {
            Value::List(values) if matches!(values[0], Value::List(_)) => {
                let (scalar, length, _) = self.literal(&values[0]);
                let elements = self.literals(values).join(",\n    ");
                ((scalar, length, format!("{{\n    {elements}\n}}")), format!("[{}]", values.len()))
            }
            _ => (self.literal(value), String::new()),
        };
        self.line(format!("{qualifiers} {} TEXSPRITE_{name}{array} = {text};", type_name(scalar, length)));
    }

    fn structure(&mut self, name: &str, fields: &[Member<Field>]) {
        self.line(format!("struct Texsprite{name} {{"));
        for Member { docs, name, value: Field { scalar, size, .. } } in fields {
            let words = size / WORD_BYTES;
            assert!(words <= QUAD_WORDS || words.is_multiple_of(QUAD_WORDS), "{name} is no whole number of 4-vectors");
            let array = if words > QUAD_WORDS { format!("[{}]", words / QUAD_WORDS) } else { String::new() };
            self.docs("    ", docs);
            self.line(format!("    {} {name}{array};", type_name(*scalar, words.min(QUAD_WORDS))));
        }
        self.line("};");
    }

    fn bits(&mut self, name: &str, fields: &[Member<BitField>]) {
        let (mut unpacking, mut packing, mut shift) = (Vec::new(), Vec::new(), 0);
        self.line(format!("struct Texsprite{name} {{"));
        for Member { docs, name, value: BitField { scalar, width } } in fields {
            self.docs("    ", docs);
            self.line(format!("    {} {name};", type_name(*scalar, 1)));
            let mask = (1u32 << width) - 1;
            let value = match (scalar, shift) {
                (Scalar::Bool, _) => format!("(word & {:#x}u) != 0u", mask << shift),
                (_, 0) => format!("word & {mask:#x}u"),
                _ if shift + width == u32::BITS => format!("word >> {shift}"),
                _ => format!("(word >> {shift}) & {mask:#x}u"),
            };
            unpacking.push(format!("    value.{name} = {value};"));
            packing.push(format!("uint(value.{name}) << {shift}"));
            shift += width;
        }
        let function = name.to_snake_case();
        self.line(format!("}};\n\nTexsprite{name} texsprite_unpack_{function}(uint word) {{"));
        self.line(format!("    Texsprite{name} value;\n{}\n    return value;\n}}", unpacking.join("\n")));
        self.line(format!("\nuint texsprite_pack_{function}(Texsprite{name} value) {{"));
        self.line(format!("    return {};\n}}", packing.join("\n        | ")));
    }

    fn record(&mut self, name: &str, fields: &[Member<Field>]) {
        let (pieces, function) = (pieces(fields), name.to_snake_case());
        let words = pieces.last().map_or(0, |piece| piece.words.end);
        let (count, quad) = (words.div_ceil(QUAD_WORDS), type_name(Scalar::Uint, QUAD_WORDS));
        self.structure(name, fields);
        let size_name = format!("{}_QUADS", name.to_shouty_snake_case());
        self.constant("const", &size_name, &Value::Uint(count as u32));

        // HLSL cannot make an array within an expression, so a record of one quad takes the quad itself.
        let parameter = if count == 1 { "quad".to_owned() } else { format!("quads[{count}]") };
        self.line(format!("\nTexsprite{name} texsprite_unpack_{function}({quad} {parameter}) {{"));
        self.line(format!("    Texsprite{name} value;"));
        for piece in &pieces {
            let words = if count == 1 { piece.in_quads().replace("quads[0]", "quad") } else { piece.in_quads() };
            let value = match piece.scalar {
                Scalar::Float => format!("uintBitsToFloat({words})"),
                Scalar::Int => format!("{}({words})", type_name(Scalar::Int, piece.words.len())),
                Scalar::Uint | Scalar::Bool => words,
            };
            self.line(format!("    value.{} = {value};", piece.path));
        }
        self.line("    return value;\n}");

        self.line(format!("\nvoid texsprite_pack_{function}(Texsprite{name} value, out {quad} quads[{count}]) {{"));
        if words % QUAD_WORDS != 0 {
            self.line(format!("    quads[{}] = {quad}(0u, 0u, 0u, 0u);", count - 1));
        }
        for piece in &pieces {
            let member = format!("value.{}", piece.path);
            let value = match piece.scalar {
                Scalar::Float => format!("floatBitsToUint({member})"),
                Scalar::Int => format!("{}({member})", type_name(Scalar::Uint, piece.words.len())),
                Scalar::Uint | Scalar::Bool => member,
            };
            self.line(format!("    {} = {value};", piece.in_quads()));
        }
        self.line("}");

        self.line(format!("\nTexsprite{name} texsprite_read_{function}(uint address) {{\n    {quad} quads[{count}];"));
        for index in 0..count {
            self.line(format!("    quads[{index}] = texsprite_quad(address + {index}u);"));
        }
        let argument = if count == 1 { "quads[0]" } else { "quads" };
        self.line(format!("    return texsprite_unpack_{function}({argument});\n}}"));
    }
}
