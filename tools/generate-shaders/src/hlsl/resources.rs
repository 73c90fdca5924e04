//! Declarations that start with `layout`: buffers, images, specialization constants, and a stage's inputs and outputs.

use std::collections::HashMap;

use super::Translator;
use super::names::Variable;
use super::stage::{Direction, StageVariable};
use super::statement::Declarator;
use super::value::list;
use crate::files::Result;
use crate::types::{Scalar, Type};

/// HLSL's compilers take a texel buffer's format from its type, and it must be that of the view. GLSL does not say it.
const ONE_CHANNEL_BUFFER: &str = "texsprite_word_texels";

/// A layout's qualifiers, each with its value if it has one.
#[derive(Default)]
pub(super) struct Layout {
    values: HashMap<String, String>,
    /// The call of a macro that gives the set and the binding.
    slot: Option<String>,
}

impl Layout {
    fn value(&self, name: &str) -> Result<&str> {
        self.values.get(name).map(String::as_str).ok_or(format!("the layout has no {name}"))
    }

    /// What goes between an attribute's double brackets. glslang takes only signed numbers there.
    pub(super) fn binding(&self) -> Result<String> {
        match &self.slot {
            Some(slot) => Ok(slot.clone()),
            None if self.values.contains_key("push_constant") => Ok("vk::push_constant".to_owned()),
            None => {
                Ok(format!("vk::binding(int({}), int({}))", self.value("binding")?, self.value("set").unwrap_or("0")))
            }
        }
    }
}

impl Translator<'_, '_> {
    /// Qualifiers between commas.
    pub(super) fn qualifiers(&mut self) -> Result<Layout> {
        let mut layout = Layout::default();
        loop {
            let name = self.tokens.take()?;
            if self.tokens.peek() == "(" {
                layout.slot = Some(format!("{name}({})", list(&self.arguments()?)));
            } else {
                let value = if self.tokens.take_if("=") { self.expression()?.text } else { String::new() };
                layout.values.insert(name, value);
            }
            if !self.tokens.take_if(",") {
                return Ok(layout);
            }
        }
    }

    pub(super) fn layout_declaration(&mut self) -> Result<()> {
        self.tokens.expect("layout")?;
        self.tokens.expect("(")?;
        let layout = self.qualifiers()?;
        self.tokens.expect(")")?;
        let is_read_only = self.tokens.take_if("readonly");
        self.tokens.take_if("writeonly");
        let interpolation = [("flat", "nointerpolation "), ("centroid", "centroid ")];
        let interpolation = interpolation.into_iter().find(|(glsl, _)| self.tokens.take_if(glsl)).unwrap_or_default().1;
        let hlsl = match self.tokens.take()?.as_str() {
            "const" => {
                self.out += &format!("[[vk::constant_id(int({}))]] const ", layout.value("constant_id")?);
                return self.specialization_constant();
            }
            "in" if self.tokens.peek() == ";" => {
                self.program.stage.group_size = Some(layout.value("local_size_x")?.to_owned());
                "// The entry point has the size of a workgroup.".to_owned()
            }
            "in" => self.stage_variable(Direction::In, layout.value("location")?, interpolation)?,
            "out" => self.stage_variable(Direction::Out, layout.value("location")?, interpolation)?,
            "buffer" => self.buffer(&layout.binding()?, is_read_only)?,
            "uniform" if self.tokens.ahead(1) == "{" => {
                let Declarator { name, type_, .. } = self.only_member()?;
                let hlsl = format!("[[{}]] ConstantBuffer<{}> {name};", layout.binding()?, type_.in_hlsl());
                self.program.names.declare(&name, type_);
                hlsl
            }
            "uniform" => self.image(&layout.binding()?)?,
            other => return Err(format!("`{other}` after a layout has no translation")),
        };
        self.out += &hlsl;
        self.tokens.expect(";")
    }

    /// Each use goes through a function: see built_ins.hlsli.
    fn specialization_constant(&mut self) -> Result<()> {
        let (type_, name) = (self.program.names.type_(self.tokens.peek()), self.tokens.ahead(1).to_owned());
        self.variables()?;
        let (type_, hlsl) = (type_.unwrap_or(Type::Void), format!("texsprite_specialized({name})"));
        self.program.names.declare_global(&name, Variable { type_, hlsl, is_resource: false });
        Ok(())
    }

    /// A block's name, and its one member in braces.
    fn only_member(&mut self) -> Result<Declarator> {
        self.tokens.take()?;
        self.tokens.expect("{")?;
        let type_ = self.type_name()?;
        if matches!(type_, Type::Matrix { .. }) {
            return Err("a matrix in a block would depend on the compiler's options: use vectors".to_owned());
        }
        let member = self.declarator(type_)?;
        self.tokens.expect(";")?;
        self.tokens.expect("}")?;
        Ok(member)
    }

    fn buffer(&mut self, binding: &str, is_read_only: bool) -> Result<String> {
        let Declarator { name, type_, size } = self.only_member()?;
        let access = if is_read_only { "" } else { "RW" };
        let mut declaration = format!("[[{binding}]] {access}StructuredBuffer<{}> {name};", type_.in_hlsl());
        if self.tokens.has_pair(&name, ".") && !size.is_empty() {
            declaration += &format!(
                "\n\nint {name}_length() {{\n    uint count, stride;\n    {name}.GetDimensions(count, stride);\n    return int(count);\n}}"
            );
        }
        let hlsl = if size.is_empty() { format!("{name}[0]") } else { name.clone() };
        self.program.names.declare_global(&name, Variable { type_, hlsl, is_resource: !size.is_empty() });
        Ok(declaration)
    }

    fn image(&mut self, binding: &str) -> Result<String> {
        self.tokens.take_if("writeonly");
        let (kind, name) = (self.tokens.take()?, self.tokens.take()?);
        let (texel, declaration) = match kind.as_str() {
            "usamplerBuffer" if name == ONE_CHANNEL_BUFFER => {
                (Scalar::Uint, format!("[[{binding}]] Buffer<uint> {name};"))
            }
            "usamplerBuffer" => (Scalar::Uint, format!("[[{binding}]] Buffer<uint4> {name};")),
            "uimageBuffer" => (Scalar::Uint, format!("[[{binding}]] TEXSPRITE_UINT4_FORMAT RWBuffer<uint4> {name};")),
            "sampler2D" => (Scalar::Float, format!("TEXSPRITE_SAMPLER_2D({name}, {name}_sampler, {binding});")),
            "sampler2DArray" => {
                (Scalar::Float, format!("TEXSPRITE_SAMPLER_2D_ARRAY({name}, {name}_sampler, {binding});"))
            }
            _ => return Err(format!("{kind} has no translation")),
        };
        self.program
            .names
            .declare_global(&name, Variable { type_: Type::Image(texel), hlsl: name.clone(), is_resource: true });
        Ok(declaration)
    }

    fn stage_variable(&mut self, direction: Direction, location: &str, interpolation: &str) -> Result<String> {
        let (type_, name) = (self.type_name()?, self.tokens.take()?);
        let semantic = if direction == Direction::In { "TEXCOORD" } else { "SV_Target" };
        let member =
            format!("[[vk::location({location})]] {interpolation}{} {name} : {semantic}{location}", type_.in_hlsl());
        let declaration = format!("static {} {name};", type_.in_hlsl());
        self.program.names.declare(&name, type_);
        self.program.stage.variables.push(StageVariable {
            name,
            direction,
            member,
            conditions: self.conditions.clone(),
        });
        Ok(declaration)
    }

    /// If this is one of GLSL's own variables and is new, declares it before the function that uses it.
    pub(super) fn declare_if_built_in(&mut self, glsl: &str) {
        if self.program.names.variable(glsl).is_none()
            && let Some((type_, variable)) = StageVariable::built_in(glsl)
        {
            self.out.insert_str(self.item_start, &format!("\n\nstatic {} {};", type_.in_hlsl(), variable.name));
            self.program
                .names
                .declare_global(glsl, Variable { type_, hlsl: variable.name.clone(), is_resource: false });
            self.program.stage.variables.push(variable);
        }
    }
}
