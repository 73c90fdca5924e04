//! A stage's inputs and outputs. GLSL has them as globals, and HLSL as parameters. So they become static variables, which
//! an entry point copies in and out.

use heck::ToSnakeCase;

use crate::types::{Scalar, Type};

/// What GLSL's `main` is called.
pub const MAIN_BODY: &str = "texsprite_main";

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
}

pub struct StageVariable {
    pub name: String,
    pub direction: Direction,
    /// Its declaration in the struct of inputs or of outputs.
    pub member: String,
    /// The directives under which it exists. An include guard is empty.
    pub conditions: Vec<String>,
}

impl StageVariable {
    pub fn built_in(glsl: &str) -> Option<(Type, Self)> {
        let triple = Type::vector(Scalar::Uint, 3);
        let (type_, direction, semantic) = match glsl {
            "gl_FragCoord" => (Type::vector(Scalar::Float, 4), Direction::In, "SV_Position"),
            "gl_FrontFacing" => (Type::BOOL, Direction::In, "SV_IsFrontFace"),
            "gl_FragDepth" => (Type::FLOAT, Direction::Out, "SV_Depth"),
            "gl_WorkGroupID" => (triple, Direction::In, "SV_GroupID"),
            "gl_LocalInvocationID" => (triple, Direction::In, "SV_GroupThreadID"),
            "gl_GlobalInvocationID" => (triple, Direction::In, "SV_DispatchThreadID"),
            _ => return None,
        };
        let name = format!("texsprite_{}", glsl.to_snake_case());
        let member = format!("{} {name} : {semantic}", type_.in_hlsl());
        Some((type_, Self { name, direction, member, conditions: Vec::new() }))
    }
}

#[derive(Default)]
pub struct Stage {
    pub variables: Vec<StageVariable>,
    /// Only a compute shader has one.
    pub group_size: Option<String>,
}

impl Stage {
    /// A line for each variable of one direction, under its conditions.
    fn lines(&self, direction: Direction, line: impl Fn(&StageVariable) -> String) -> String {
        let own: Vec<&StageVariable> = self.variables.iter().filter(|own| own.direction == direction).collect();
        let mut text = String::new();
        for group in own.chunk_by(|first, second| first.conditions == second.conditions) {
            let conditions = group[0].conditions.iter().filter(|condition| !condition.is_empty());
            text.extend(conditions.clone().map(|condition| format!("{condition}\n")));
            text.extend(group.iter().map(|variable| format!("    {};\n", line(variable))));
            text.extend(conditions.map(|_| "#endif\n"));
        }
        text
    }

    pub fn entry_point(&self) -> String {
        let [inputs, outputs] = [Direction::In, Direction::Out].map(|way| self.lines(way, |own| own.member.clone()));
        let copy_in = self.lines(Direction::In, |own| format!("{0} = inputs.{0}", own.name));
        let copy_out = self.lines(Direction::Out, |own| format!("outputs.{0} = {0}", own.name));
        let inputs = format!("\n\nstruct TexspriteInputs {{\n{inputs}}};\n\n");
        let body = format!("main(TexspriteInputs inputs) {{\n{copy_in}    {MAIN_BODY}();\n");
        match &self.group_size {
            Some(size) => format!("{inputs}[numthreads({size}, 1, 1)]\nvoid {body}}}"),
            None => format!(
                "{inputs}struct TexspriteOutputs {{\n{outputs}}};\n\n\
                 TexspriteOutputs {body}    TexspriteOutputs outputs;\n{copy_out}    return outputs;\n}}"
            ),
        }
    }
}
