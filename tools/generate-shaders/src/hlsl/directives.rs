//! The preprocessor's lines. They stay in the HLSL, and both sides of each condition are translated.

use super::Translator;
use super::tokens::Tokens;
use crate::files::Result;
use crate::types::Type;

impl Translator<'_, '_> {
    pub(super) fn directive(&mut self) -> Result<()> {
        let line = self.tokens.take()?;
        let (keyword, rest) = line.split_once(' ').unwrap_or((&line, ""));
        let hlsl = match keyword {
            "#version" | "#extension" => String::new(),
            "#include" => {
                self.program.include(self.path, rest)?;
                line.replace(".glsl", ".hlsli")
            }
            "#define" => self.define(rest)?,
            "#ifdef" | "#ifndef" => {
                let is_guard = self.tokens.peek().strip_prefix("#define ") == Some(rest);
                self.conditions.push(if is_guard { String::new() } else { line.clone() });
                line.replace("_GLSL", "_HLSLI")
            }
            "#else" => {
                *self.conditions.last_mut().ok_or("#else follows no #ifdef")? += "\n#else";
                line
            }
            "#endif" => self.conditions.pop().and(Some(line)).ok_or("#endif follows no #ifdef")?,
            _ => return Err(format!("{keyword} has no translation")),
        };
        self.out += &hlsl;
        Ok(())
    }

    /// A macro may be empty, a number, a truth value, or a set and a binding with one parameter.
    fn define(&mut self, definition: &str) -> Result<String> {
        let (name, body) = definition.split_once(' ').unwrap_or((definition, ""));
        if body.is_empty() {
            return Ok(format!("#define {}", name.replace("_GLSL", "_HLSLI")));
        }
        let file = std::mem::replace(&mut self.tokens, Tokens::new(body));
        let hlsl = match name.strip_suffix(')').and_then(|head| head.split_once('(')) {
            Some((_, parameter)) => {
                self.program.names.open_block();
                self.program.names.declare(parameter, Type::UINT);
                let layout = self.qualifiers();
                self.program.names.close_block();
                layout.and_then(|layout| layout.binding())
            }
            None => self.expression().map(|value| {
                // It may stand in for a specialization constant, whose uses must stay as they are.
                if self.program.names.variable(name).is_none() {
                    self.program.names.declare(name, value.type_);
                }
                value.text
            }),
        };
        self.tokens = file;
        Ok(format!("#define {name} {}", hlsl?))
    }
}
