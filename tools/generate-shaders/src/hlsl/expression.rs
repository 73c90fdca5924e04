//! Reading an expression, and finding its type.

use super::names::{constructor_name, member_name};
use super::value::{Binding, Value, unified};
use super::{Translator, built_ins, operators};
use crate::files::Result;
use crate::types::{Scalar, Type};

const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];

impl Translator<'_, '_> {
    pub(super) fn expression(&mut self) -> Result<Value> {
        let target = self.choice()?;
        if !ASSIGNMENTS.contains(&self.tokens.peek()) {
            return Ok(target);
        }
        let (operator, mut value) = (self.tokens.take()?, self.expression()?);
        if operator == "*=" && operators::is_matrix_product(&target, &value) {
            return Err("write a matrix product with `*`, not `*=`".to_owned());
        }
        if let Type::Vector { scalar, .. } = target.type_ {
            value = value.with_scalar(scalar)?;
        }
        self.effects.writes += 1;
        Ok(Value::new(format!("{} {operator} {}", target.text, value.text), target.type_, Binding::Binary))
    }

    /// Reads an operand that GLSL evaluates only if it must. glslang's HLSL, and DXC before HLSL 2021, always do.
    fn conditional(&mut self, read: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let before = self.effects;
        let value = read(self)?;
        if self.effects != before {
            return Err(format!(
                "HLSL may always evaluate `{}`, which loops, writes or reads a resource: use `if`",
                value.text
            ));
        }
        Ok(value)
    }

    fn choice(&mut self) -> Result<Value> {
        let condition = self.binary(0)?;
        if !self.tokens.take_if("?") {
            return Ok(condition);
        }
        let if_true = self.conditional(Self::expression)?;
        self.tokens.expect(":")?;
        let mut sides = vec![if_true, self.conditional(Self::choice)?];
        match sides[0].type_ {
            Type::Vector { .. } => sides = unified(&sides)?,
            Type::Matrix { .. } => {}
            _ => return Err("HLSL cannot choose between structs with `?:`".to_owned()),
        }
        let text = format!("{} ? {} : {}", condition.bound(Binding::Unary), sides[0].text, sides[1].text);
        Ok(Value::new(text, sides[0].type_.clone(), Binding::Binary))
    }

    /// Reads operators of at least this precedence.
    fn binary(&mut self, least: usize) -> Result<Value> {
        let mut left = self.unary()?;
        while let Some(level) = operators::precedence(self.tokens.peek()).filter(|&level| level >= least) {
            let (separator, operator) = (self.tokens.separator(), self.tokens.take()?);
            let right = match operator.as_str() {
                "&&" | "||" => self.conditional(|own| own.binary(level + 1))?,
                _ => self.binary(level + 1)?,
            };
            left = operators::binary(left, &separator, &operator, right)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Value> {
        if !["-", "!", "~", "++", "--"].contains(&self.tokens.peek()) {
            return self.postfix();
        }
        let (operator, value) = (self.tokens.take()?, self.unary()?);
        self.effects.writes += usize::from(operator.len() == 2);
        let text = match value.type_ {
            // Slang warns of a negated unsigned number.
            Type::Vector { scalar: Scalar::Uint, .. } if operator == "-" => {
                format!("(0u - {})", value.bound(Binding::Unary))
            }
            _ => format!("{operator}{}", value.bound(Binding::Primary)),
        };
        Ok(Value::new(text, value.type_, Binding::Unary))
    }

    fn postfix(&mut self) -> Result<Value> {
        let mut value = self.primary()?;
        while ["[", ".", "++", "--"].contains(&self.tokens.peek()) {
            let (suffix, type_) = match self.tokens.take()?.as_str() {
                "[" => self.index(&value.type_)?,
                "." => self.member(&value.type_)?,
                operator => {
                    self.effects.writes += 1;
                    (operator.to_owned(), value.type_.clone())
                }
            };
            value = Value::new(value.bound(Binding::Primary) + &suffix, type_, Binding::Primary);
        }
        Ok(value)
    }

    /// What follows a `[`, and its type.
    fn index(&mut self, of: &Type) -> Result<(String, Type)> {
        let index = self.expression()?;
        self.tokens.expect("]")?;
        let element = match of {
            Type::Array(element) => (**element).clone(),
            Type::Matrix { rows, .. } => Type::vector(Scalar::Float, *rows),
            other => Type::vector(other.as_vector()?.0, 1),
        };
        Ok((format!("[{}]", index.text), element))
    }

    /// What follows a `.`, and its type.
    fn member(&mut self, of: &Type) -> Result<(String, Type)> {
        let name = self.tokens.take()?;
        match of {
            Type::Struct(structure) => {
                let found = self.program.names.structs[structure].iter().find(|(own, _)| *own == name);
                let (_, type_) = found.ok_or(format!("{structure} has no member {name}"))?;
                Ok((format!(".{}", member_name(&name)), type_.clone()))
            }
            // The function that `buffer` has written.
            Type::Array(_) if name == "length" => {
                self.arguments()?;
                Ok(("_length()".to_owned(), Type::INT))
            }
            other => Ok((format!(".{name}"), Type::vector(other.as_vector()?.0, name.len()))),
        }
    }

    fn primary(&mut self) -> Result<Value> {
        let token = self.tokens.take()?;
        match token.as_str() {
            "(" => {
                let inner = self.expression()?;
                self.tokens.expect(")")?;
                Ok(Value::new(inner.bound(Binding::Primary), inner.type_, Binding::Primary))
            }
            "true" | "false" => Ok(Value::new(token, Type::BOOL, Binding::Primary)),
            _ if token.starts_with(|first: char| first.is_ascii_digit()) => Ok(Value::literal(&token)),
            _ if self.tokens.peek() == "(" => self.call(&token),
            _ => {
                self.declare_if_built_in(&token);
                let variable = self.program.names.variable(&token).ok_or(format!("`{token}` is no variable"))?;
                self.effects.risks += usize::from(variable.is_resource);
                Ok(Value::new(variable.hlsl.clone(), variable.type_.clone(), Binding::Primary))
            }
        }
    }

    /// A list in parentheses.
    pub(super) fn arguments(&mut self) -> Result<Vec<Value>> {
        self.tokens.expect("(")?;
        self.list_until(")", |own, _| own.expression())
    }

    /// Values between commas, and the token that ends them. `read` is told each one's index.
    pub(super) fn list_until(
        &mut self,
        end: &str,
        mut read: impl FnMut(&mut Self, usize) -> Result<Value>,
    ) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        while !self.tokens.take_if(end) {
            if !values.is_empty() {
                self.tokens.expect(",")?;
            }
            let separator = self.tokens.separator();
            values.push(Value { separator, ..read(self, values.len())? });
        }
        Ok(values)
    }

    fn call(&mut self, name: &str) -> Result<Value> {
        let arguments = self.arguments()?;
        let converted = |types: Vec<&Type>| -> Result<Vec<Value>> {
            arguments.iter().zip(types).map(|(value, type_)| value.converted_to(type_)).collect()
        };
        let names = &self.program.names;
        if let Some(members) = names.structs.get(name) {
            let arguments = converted(members.iter().map(|(_, type_)| type_).collect())?;
            return Ok(Value::call(&constructor_name(name), &arguments, Type::Struct(name.to_owned())));
        }
        if let Some(type_) = Type::built_in(name) {
            return operators::construct(type_, &arguments);
        }
        let Some(overloads) = names.functions.get(name) else {
            self.effects.writes += usize::from(built_ins::writes(name));
            return built_ins::call(name, &arguments);
        };
        let taking = |fits: fn(&Value, &Type) -> bool| {
            let of_length = overloads.iter().filter(|function| function.parameters.len() == arguments.len());
            of_length.into_iter().find(|function| arguments.iter().zip(&function.parameters).all(|(a, b)| fits(a, b)))
        };
        let function = taking(|value, type_| value.type_ == *type_).or_else(|| taking(Value::converts_to));
        let function = function.ok_or(format!("no {name} takes these arguments"))?;
        self.effects.writes += usize::from(function.writes);
        self.effects.risks += usize::from(function.is_risky);
        Ok(Value::call(name, &converted(function.parameters.iter().collect())?, function.result.clone()))
    }
}
