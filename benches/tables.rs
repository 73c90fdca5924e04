//! `texsprite bench`, with any options that follow `cargo bench --bench tables --`.

use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    let options = std::env::args_os().skip(1).filter(|option| option != "--bench");
    let status = Command::new(env!("CARGO_BIN_EXE_texsprite")).arg("bench").args(options).status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
