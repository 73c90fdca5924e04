//! Prints what a driver makes of each variant of the lookup and of each compute pass. It draws nothing, so AMD's compiler
//! can run it with no GPU: see scripts/shader-stats. With `--check`, it fails if a variant is over its budget.

mod pipelines;
mod variants;

use std::process::ExitCode;

use generate_shaders::Language;
use pipelines::Compiler;
use texsprite::ash::khr;
use texsprite::gpu::ShaderStatistics;
use texsprite::render::hook::Instance;
use texsprite::render::{Device, DeviceOptions};
use texsprite::{Error, Result};
use variants::{Budget, VARIANTS};

/// The columns, with the names that AMD's compiler has for them.
const REGISTERS: &str = "VGPRs";
const SPILLED: &str = "Spilled VGPRs";
const INSTRUCTIONS: &str = "Instructions";
const WAVES: &str = "Subgroups per SIMD";

fn main() -> ExitCode {
    match run(std::env::args().any(|argument| argument == "--check")) {
        Ok(failures) if failures.is_empty() => return ExitCode::SUCCESS,
        Ok(failures) => failures.iter().for_each(|failure| eprintln!("error: {failure}")),
        Err(error) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}

/// Returns the budgets that were passed.
fn run(check: bool) -> Result<Vec<String>> {
    let instance = Instance::new(false, &[])?;
    let adapters = instance.adapters()?;
    // SAFETY: the adapters are the instance's, and AMD's driver has the extension.
    let device = unsafe {
        Device::open(instance.into(), adapters, &DeviceOptions::default(), &[khr::buffer_device_address::NAME])
    }?;
    let mut compiler = Compiler::new(&device)?;
    println!("{} ({})", device.info().name, device.info().driver);
    println!("{:<68}{:>10}{:>9}{:>7}{:>14}", "", "registers", "spilled", "waves", "instructions");
    let mut failures = Vec::new();
    let with_budgets = |language: Language| {
        VARIANTS.iter().filter(|variant| variant.budget.is_some()).map(move |variant| (variant, language))
    };
    let in_glsl = VARIANTS.iter().map(|variant| (variant, Language::Glsl));
    for (variant, language) in in_glsl.chain(with_budgets(Language::Hlsl)).chain(with_budgets(Language::Slang)) {
        let shader = compiler.fragment_shader(variant, language)?;
        let name = match language {
            Language::Glsl => variant.name.to_owned(),
            Language::Hlsl => format!("HLSL: {}", variant.name),
            Language::Slang => format!("Slang: {}", variant.name),
        };
        print_row(&name, &shader)?;
        if let Some(Budget { registers, instructions }) = variant.budget.filter(|_| check) {
            for (column, most) in [(REGISTERS, Some(registers)), (SPILLED, Some(0)), (INSTRUCTIONS, instructions)] {
                let found = value(&shader, column)?;
                failures.extend(
                    most.filter(|&most| found > most)
                        .map(|most| format!("{name}: {column} is {found}, and its budget is {most}")),
                );
            }
        }
    }
    for (name, shader) in compiler.passes()? {
        print_row(&name, &shader)?;
        if check && value(&shader, SPILLED)? > 0 {
            failures.push(format!("{name} spills registers"));
        }
    }
    Ok(failures)
}

fn print_row(name: &str, shader: &ShaderStatistics) -> Result<()> {
    let [registers, spilled, waves, instructions] =
        [REGISTERS, SPILLED, WAVES, INSTRUCTIONS].map(|column| value(shader, column));
    println!("{name:<68}{:>10}{:>9}{:>7}{:>14}", registers?, spilled?, waves?, instructions?);
    Ok(())
}

fn value(shader: &ShaderStatistics, name: &str) -> Result<u32> {
    let found = shader.values.iter().find(|(own, _)| own == name);
    found
        .map(|(_, value)| *value as u32)
        .ok_or_else(|| Error::Invalid(format!("this driver has no statistic {name:?}")))
}
