//! The command's own part of the contract with the shaders. It is kept beside the library's, in src/abi.

#[macro_use]
#[path = "../../abi/declare.rs"]
mod declare;
#[path = "../../abi/tool.rs"]
mod tool;

pub(crate) use tool::*;
