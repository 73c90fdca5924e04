//! Statements, and the declarations of variables, structs and functions.

use super::Translator;
use super::names::{Function, constructor_name, member_name, variable_name};
use super::value::{Binding, Value, list};
use crate::files::Result;
use crate::types::Type;

/// A name that is being declared.
pub(super) struct Declarator {
    pub(super) name: String,
    pub(super) type_: Type,
    /// The size of an array, with its brackets.
    pub(super) size: String,
}

impl Translator<'_, '_> {
    /// Copies the next token, which must be this one, with the space before it.
    fn copy(&mut self, text: &str) -> Result<()> {
        self.copy_space();
        self.out += text;
        self.tokens.expect(text)
    }

    pub(super) fn copy_space(&mut self) {
        self.out += &self.tokens.take_space();
    }

    /// Copies an expression, if there is one before `end`, and then that.
    fn copy_expression_until(&mut self, end: &str) -> Result<()> {
        if self.tokens.peek() != end {
            self.copy_space();
            let value = self.expression()?;
            self.out += &value.text;
        }
        self.copy(end)
    }

    pub(super) fn type_name(&mut self) -> Result<Type> {
        let name = self.tokens.take()?;
        self.program.names.type_(&name).ok_or(format!("`{name}` is no type"))
    }

    pub(super) fn declarator(&mut self, type_: Type) -> Result<Declarator> {
        let name = self.tokens.take()?;
        if !self.tokens.take_if("[") {
            return Ok(Declarator { name, type_, size: String::new() });
        }
        let size = format!("[{}]", list(&self.list_until("]", |own, _| own.expression())?));
        Ok(Declarator { name, type_: Type::Array(Box::new(type_)), size })
    }

    /// The value that a variable starts with. A global struct gets a list, since calling a function is no constant.
    fn initializer(&mut self, type_: &Type) -> Result<Value> {
        let names = &self.program.names;
        let values = match type_ {
            Type::Array(element) if self.tokens.take_if("{") => {
                self.list_until("}", |own, _| own.initializer(element))?
            }
            Type::Struct(name) if names.is_global() && self.tokens.take_if(name) => {
                let members = names.structs[name].clone();
                self.tokens.expect("(")?;
                self.list_until(")", |own, index| {
                    own.initializer(&members.get(index).ok_or(format!("{name} has fewer members"))?.1)
                })?
            }
            _ => return self.expression()?.converted_to(type_),
        };
        Ok(Value::new(format!("{{{}}}", list(&values)), type_.clone(), Binding::Primary))
    }

    /// Variables of one type, from that type to the semicolon.
    pub(super) fn variables(&mut self) -> Result<()> {
        let declared = self.type_name()?;
        self.out += &declared.in_hlsl();
        loop {
            let Declarator { name, type_, size } = self.declarator(declared.clone())?;
            let hlsl = variable_name(&name);
            let value = match self.tokens.take_if("=") {
                // HLSL's gives its result in an argument.
                true if self.tokens.take_if("atomicAdd") => {
                    format!("; InterlockedAdd({}, {hlsl})", list(&self.arguments()?))
                }
                true => format!(" = {}", self.initializer(&type_)?.text),
                false => String::new(),
            };
            self.program.names.declare(&name, type_);
            self.out += &format!(" {hlsl}{size}{value}");
            if self.tokens.peek() != "," {
                return self.copy(";");
            }
            self.copy(",")?;
        }
    }

    pub(super) fn structure(&mut self) -> Result<()> {
        self.copy("struct")?;
        let name = self.tokens.peek().to_owned();
        self.copy(&name)?;
        self.copy("{")?;
        let mut members = Vec::new();
        while self.tokens.peek() != "}" {
            self.copy_space();
            let type_ = self.type_name()?;
            let member = self.declarator(type_)?;
            self.out += &format!("{} {}{}", member.type_.in_hlsl(), member_name(&member.name), member.size);
            self.copy(";")?;
            members.push(member);
        }
        self.copy("}")?;
        self.copy(";")?;
        if self.program.names.constructed.contains(&name) {
            self.out += &constructor(&name, &members);
        }
        self.program
            .names
            .structs
            .insert(name, members.into_iter().map(|member| (member.name, member.type_)).collect());
        Ok(())
    }

    /// A definition or a prototype.
    pub(super) fn function(&mut self) -> Result<()> {
        let (result, name) = (self.type_name()?, self.tokens.take()?);
        self.program.names.open_block();
        self.tokens.expect("(")?;
        let mut writes = false;
        let parameters = self.list_until(")", |own, _| {
            let qualifier = ["const", "out", "inout"].into_iter().find(|word| own.tokens.take_if(word));
            writes |= qualifier.is_some_and(|word| word != "const");
            let type_ = own.type_name()?;
            let Declarator { name, type_, size } = own.declarator(type_)?;
            let hlsl = own.program.names.declare(&name, type_.clone());
            let text = format!("{} {} {hlsl}{size}", qualifier.unwrap_or_default(), type_.in_hlsl());
            Ok(Value::new(text.trim_start().to_owned(), type_, Binding::Primary))
        })?;
        let hlsl = if name == "main" { super::stage::MAIN_BODY } else { &name };
        self.out += &format!("{} {hlsl}({})", result.in_hlsl(), list(&parameters));
        let (is_prototype, risks) = (self.tokens.peek() == ";", self.effects.risks);
        self.statement(&result)?;
        self.program.names.close_block();
        let parameters = parameters.into_iter().map(|parameter| parameter.type_).collect();
        let is_risky = is_prototype || self.effects.risks != risks;
        self.program.names.declare_function(&name, Function { parameters, result, writes, is_risky });
        if name == "main" {
            self.out += &self.program.stage.entry_point();
        }
        Ok(())
    }

    /// One statement of a function that returns `result`.
    fn statement(&mut self, result: &Type) -> Result<()> {
        self.copy_space();
        let first = self.tokens.peek().to_owned();
        self.effects.risks += usize::from(matches!(first.as_str(), "for" | "while" | "do"));
        match first.as_str() {
            "{" => self.block(result),
            "if" | "while" | "switch" => {
                self.condition(&first)?;
                self.statement(result)?;
                if first == "if" && self.tokens.peek() == "else" {
                    self.copy("else")?;
                    self.statement(result)?;
                }
                Ok(())
            }
            "do" => {
                self.copy("do")?;
                self.statement(result)?;
                self.condition("while")?;
                self.copy(";")
            }
            "for" => self.for_loop(result),
            "case" | "default" => self.copy(&first).and_then(|()| self.copy_expression_until(":")),
            "break" | "continue" | "discard" => self.copy(&first).and_then(|()| self.copy(";")),
            "return" => {
                self.copy("return")?;
                if *result != Type::Void {
                    let value = self.expression()?.converted_to(result)?;
                    self.out += &format!(" {}", value.text);
                }
                self.copy(";")
            }
            "const" => self.copy("const").and_then(|()| self.statement(result)),
            _ if first.starts_with('#') => self.directive(),
            _ if self.program.names.type_(&first).is_some() && self.tokens.ahead(1) != "(" => self.variables(),
            _ => self.copy_expression_until(";"),
        }
    }

    fn condition(&mut self, keyword: &str) -> Result<()> {
        self.copy(keyword)?;
        self.copy("(")?;
        self.copy_expression_until(")")
    }

    fn block(&mut self, result: &Type) -> Result<()> {
        self.copy("{")?;
        self.program.names.open_block();
        while self.tokens.peek() != "}" {
            self.statement(result)?;
        }
        self.program.names.close_block();
        self.copy("}")
    }

    fn for_loop(&mut self, result: &Type) -> Result<()> {
        self.copy("for")?;
        self.copy("(")?;
        self.program.names.open_block();
        self.statement(result)?;
        self.copy_expression_until(";")?;
        self.copy_expression_until(")")?;
        self.statement(result)?;
        self.program.names.close_block();
        Ok(())
    }
}

fn constructor(name: &str, members: &[Declarator]) -> String {
    let parameter =
        |member: &Declarator| format!("{} {}{}", member.type_.in_hlsl(), variable_name(&member.name), member.size);
    let assignment =
        |member: &Declarator| format!("    built.{} = {};\n", member_name(&member.name), variable_name(&member.name));
    format!(
        "\n\n{name} {}({}) {{\n    {name} built;\n{}    return built;\n}}",
        constructor_name(name),
        Vec::from_iter(members.iter().map(parameter)).join(", "),
        String::from_iter(members.iter().map(assignment))
    )
}
