//! What the source has declared so far, and the names that HLSL would not accept.

use std::collections::{HashMap, HashSet};

use heck::ToSnakeCase;

use crate::types::Type;

/// Words that some compiler of HLSL or Slang reserves, and GLSL does not.
const KEYWORDS: &[&str] = &[
    "auto",
    "compile",
    "export",
    "extension",
    "func",
    "import",
    "let",
    "line",
    "lineadj",
    "linear",
    "matrix",
    "module",
    "pass",
    "point",
    "register",
    "signed",
    "snorm",
    "string",
    "technique",
    "texture",
    "triangle",
    "triangleadj",
    "unorm",
    "var",
    "vector",
];
/// Functions and qualifiers that a variable must not hide. A member may have such a name.
const BUILT_INS: &[&str] = &[
    "center",
    "distance",
    "frac",
    "indices",
    "length",
    "lerp",
    "lit",
    "mul",
    "payload",
    "primitives",
    "radians",
    "select",
    "step",
    "vertices",
];

pub fn member_name(name: &str) -> String {
    if KEYWORDS.contains(&name) { format!("{name}_") } else { name.to_owned() }
}

pub fn variable_name(name: &str) -> String {
    if BUILT_INS.contains(&name) { format!("{name}_") } else { member_name(name) }
}

/// HLSL's structs have no constructors, so each that needs one gets a function of this name.
pub fn constructor_name(structure: &str) -> String {
    format!("texsprite_new_{}", structure.trim_start_matches("Texsprite").to_snake_case())
}

#[derive(Clone)]
pub struct Variable {
    pub type_: Type,
    /// How HLSL refers to it.
    pub hlsl: String,
    /// Whether it is a buffer's array or an image, where a wrong index may fault.
    pub is_resource: bool,
}

#[derive(Clone)]
pub struct Function {
    pub parameters: Vec<Type>,
    pub result: Type,
    /// Whether it has `out` or `inout` parameters.
    pub writes: bool,
    /// Whether it may loop or read a resource.
    pub is_risky: bool,
}

#[derive(Default)]
pub struct Names {
    pub structs: HashMap<String, Vec<(String, Type)>>,
    /// The structs whose constructor some source calls.
    pub constructed: HashSet<String>,
    pub functions: HashMap<String, Vec<Function>>,
    globals: HashMap<String, Variable>,
    /// The innermost block is last.
    blocks: Vec<HashMap<String, Variable>>,
}

impl Names {
    pub fn type_(&self, name: &str) -> Option<Type> {
        Type::built_in(name).or_else(|| self.structs.contains_key(name).then(|| Type::Struct(name.to_owned())))
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.blocks.iter().rev().chain([&self.globals]).find_map(|block| block.get(name))
    }

    /// Declares an ordinary variable in the innermost block, and returns its name in HLSL.
    pub fn declare(&mut self, name: &str, type_: Type) -> String {
        let hlsl = variable_name(name);
        let variable = Variable { type_, hlsl: hlsl.clone(), is_resource: false };
        self.blocks.last_mut().unwrap_or(&mut self.globals).insert(name.to_owned(), variable);
        hlsl
    }

    pub fn declare_global(&mut self, name: &str, variable: Variable) {
        self.globals.insert(name.to_owned(), variable);
    }

    pub fn declare_function(&mut self, name: &str, function: Function) {
        let overloads = self.functions.entry(name.to_owned()).or_default();
        // A host may define what the includes give a default for, so one risky declaration is enough.
        match overloads.iter_mut().find(|known| known.parameters == function.parameters) {
            Some(known) => known.is_risky |= function.is_risky,
            None => overloads.push(function),
        }
    }

    pub fn is_global(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn open_block(&mut self) {
        self.blocks.push(HashMap::new());
    }

    pub fn close_block(&mut self) {
        self.blocks.pop();
    }
}
