//! The library's src/abi, compiled with a `shared!` that also lists each file's items.
#![allow(dead_code)]

#[macro_use]
#[path = "../../../src/abi/declare.rs"]
mod declare;

macro_rules! shared {
    ($($items:tt)*) => {
        declare! { $($items)* }

        pub(crate) fn items() -> Vec<crate::describe::Item> {
            describe! { [] $($items)* }
        }
    };
}

macro_rules! modules {
    ($($name:ident: $path:literal,)+) => {
        $(#[path = $path] mod $name;)+

        /// Each file's name and items.
        pub fn modules() -> Vec<(&'static str, Vec<crate::describe::Item>)> {
            vec![$((stringify!($name), $name::items())),+]
        }
    };
}

modules! {
    animation: "../../../src/abi/animation.rs",
    bake: "../../../src/abi/bake.rs",
    cache: "../../../src/abi/cache.rs",
    cache_fill: "../../../src/abi/cache_fill.rs",
    coverage: "../../../src/abi/coverage.rs",
    liquid: "../../../src/abi/liquid.rs",
    octree: "../../../src/abi/octree.rs",
    parts: "../../../src/abi/parts.rs",
    passes: "../../../src/abi/passes.rs",
    patches: "../../../src/abi/patches.rs",
    patterns: "../../../src/abi/patterns.rs",
    pyramid: "../../../src/abi/pyramid.rs",
    queue: "../../../src/abi/queue.rs",
    renderer: "../../../src/abi/renderer.rs",
    spawn: "../../../src/abi/spawn.rs",
    sprites: "../../../src/abi/sprites.rs",
    store: "../../../src/abi/store.rs",
    tool: "../../../src/abi/tool.rs",
    tree: "../../../src/abi/tree.rs",
}
