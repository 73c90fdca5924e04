//! Writes the shaders' side of src/abi, the includes for HLSL and Slang, and the SPIR-V that the package carries.

use std::process::ExitCode;

fn main() -> ExitCode {
    match generate_shaders::write_files() {
        Ok(written) => {
            written.iter().for_each(|path| println!("wrote {}", path.display()));
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
