//! Translates GLSL to HLSL that Slang also accepts. It keeps the names, the comments and the preprocessor's conditions, so
//! the result is a set of includes like the source, which no compiler that goes through SPIR-V can give.
//!
//! It knows only as much GLSL as the includes use. Anything else is an error, and so is anything that would mean something
//! else in HLSL.

mod built_ins;
mod directives;
mod expression;
mod names;
mod operators;
mod resources;
mod stage;
mod statement;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

use names::Names;
use stage::Stage;
use tokens::Tokens;

use crate::files::{Files, Result};

/// An include whose HLSL is written by hand, since it does something that each language has its own means for.
const NOT_TRANSLATED: &str = "texsprite/device_address.glsl";

/// One shader, or one public include, with all that it includes.
struct Program<'a> {
    sources: &'a Files,
    translated: Files,
    names: Names,
    stage: Stage,
}

/// Counts of what has been read so far.
#[derive(Clone, Copy, Default, PartialEq)]
struct Effects {
    /// Assignments, and calls with `out` parameters.
    writes: usize,
    /// Loops and uses of resources, which may hang or fault with the wrong values.
    risks: usize,
}

/// Translates one file.
struct Translator<'a, 'b> {
    program: &'a mut Program<'b>,
    path: &'a str,
    tokens: Tokens,
    out: String,
    /// Where the present declaration starts in `out`.
    item_start: usize,
    /// The open `#ifdef`s. An include guard is empty.
    conditions: Vec<String>,
    effects: Effects,
}

impl Program<'_> {
    /// `name` is in quotes or angle brackets, as the file `from` has it.
    fn include(&mut self, from: &str, name: &str) -> Result<()> {
        let folder = if name.starts_with('<') { "" } else { &from[..from.rfind('/').map_or(0, |end| end + 1)] };
        let path = format!("{folder}{}", name.trim_matches(['"', '<', '>']));
        if path == NOT_TRANSLATED || self.translated.contains_key(&path) { Ok(()) } else { self.translate(&path) }
    }

    fn translate(&mut self, path: &str) -> Result<()> {
        let tokens = Tokens::new(self.sources.get(path).ok_or(format!("there is no {path}"))?);
        let (out, conditions, effects) = Default::default();
        let mut translator = Translator { program: self, path, tokens, out, item_start: 0, conditions, effects };
        translator.file().map_err(|message| format!("{path}:{}: {message}", translator.tokens.line()))?;
        let hlsl = translator.out;
        self.translated.insert(path.to_owned(), hlsl);
        Ok(())
    }
}

impl Translator<'_, '_> {
    fn file(&mut self) -> Result<()> {
        loop {
            self.item_start = self.out.len();
            self.copy_space();
            match self.tokens.peek() {
                "" => return Ok(()),
                "struct" => self.structure()?,
                "layout" => self.layout_declaration()?,
                "const" => {
                    self.tokens.take()?;
                    self.out += "static const ";
                    self.variables()?;
                }
                directive if directive.starts_with('#') => self.directive()?,
                _ => self.function()?,
            }
        }
    }
}

/// The HLSL of the file at `path` and of all that it includes, by the paths of the GLSL.
pub fn translate(sources: &Files, path: &str) -> Result<Files> {
    let mut program = Program { sources, translated: Files::new(), names: Names::default(), stage: Stage::default() };
    let before_parentheses = sources.values().flat_map(|source| source.split('('));
    let called = before_parentheses.filter_map(|text| text.rsplit(|letter: char| !letter.is_alphanumeric()).next());
    program.names.constructed = called.map(str::to_owned).collect();
    program.translate(path)?;
    Ok(program.translated)
}
