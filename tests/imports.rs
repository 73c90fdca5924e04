//! The rules of the architecture: a folder uses only those below it, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree};

/// From the bottom up. Folders on one floor do not use each other.
const FLOORS: &[&[&str]] = &[
    &["abi", "base"],
    &["surface"],
    &["cache", "tree"],
    &["sprites"],
    &["images", "octree", "patches"],
    &["layer"],
    &["gpu"],
    &["scene"],
    &["render"],
    &["capi"],
];

/// The names of the modules on the way to an item.
type ItemPath = Vec<String>;
/// For each module, those that define something which it uses.
type Graph = BTreeMap<ItemPath, BTreeSet<ItemPath>>;

/// One file, without its tests.
#[derive(Default)]
struct Module {
    /// What each name in a `use` stands for.
    imports: BTreeMap<String, ItemPath>,
    /// Every path in its code or in a private `use`. A re-export only forwards a name, so it is not here.
    paths: Vec<ItemPath>,
}

#[derive(Default)]
struct Crate(BTreeMap<ItemPath, Module>);

impl Crate {
    fn read(&mut self, name: ItemPath, file: &Path, source: &dyn Fn(&Path) -> Option<String>) {
        let mut module = Module::default();
        for item in syn::parse_file(&source(file).unwrap()).unwrap().items {
            let tokens = item.to_token_stream();
            match item {
                Item::Mod(child)
                    if child.attrs.iter().any(|own| own.to_token_stream().to_string().contains("test")) => {}
                Item::Mod(child) if child.content.is_none() => {
                    let is_root = ["mod.rs", "lib.rs", "main.rs"].iter().any(|root| file.ends_with(root));
                    let folder = if is_root { file.parent().unwrap().into() } else { file.with_extension("") };
                    let files = [format!("{}.rs", child.ident), format!("{}/mod.rs", child.ident)];
                    // A module with a `path` attribute is found nowhere, and is checked where it lives.
                    if let Some(file) = files.map(|own| folder.join(own)).iter().find(|own| source(own).is_some()) {
                        self.read([&name[..], &[child.ident.to_string()]].concat(), file, source);
                    }
                }
                Item::Use(import) => {
                    for (alias, path) in flatten(&import.tree, Vec::new()) {
                        if matches!(import.vis, syn::Visibility::Inherited) {
                            module.paths.push(path.clone());
                        }
                        module.imports.insert(alias, path);
                    }
                }
                _ => collect_paths(tokens, &mut module.paths),
            }
        }
        self.0.insert(name, module);
    }

    /// The module of this crate that defines what `path` means in `from`.
    fn resolve(&self, from: &[String], path: &[String]) -> ItemPath {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[from].imports.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("super", _) => self.resolve(&from[..from.len() - 1], rest),
            ("self", _) => self.resolve(from, rest),
            _ if self.0.contains_key(&child) && !rest.is_empty() => self.resolve(&child, rest),
            (_, Some(target)) if target[0] != *first => self.resolve(from, &[target, rest].concat()),
            // The module itself is imported. Its items count where they are used.
            _ if self.0.contains_key(&child) => Vec::new(),
            _ => from.to_vec(),
        }
    }

    fn graph(&self) -> Graph {
        let used = |(name, module): (&ItemPath, &Module)| {
            let targets = module.paths.iter().map(|path| self.resolve(name, path));
            (name.clone(), targets.filter(|target| target != name && !target.is_empty()).collect())
        };
        self.0.iter().map(used).collect()
    }
}

fn flatten(tree: &UseTree, before: ItemPath) -> Vec<(String, ItemPath)> {
    let with = |name: &syn::Ident| [&before[..], &[name.to_string()]].concat();
    match tree {
        UseTree::Path(step) => flatten(&step.tree, with(&step.ident)),
        UseTree::Name(name) if name.ident == "self" => vec![(before.last().unwrap().clone(), before)],
        UseTree::Name(name) => vec![(name.ident.to_string(), with(&name.ident))],
        UseTree::Rename(name) => vec![(name.rename.to_string(), with(&name.ident))],
        UseTree::Glob(_) => vec![("*".into(), [&before[..], &["*".into()]].concat())],
        UseTree::Group(group) => group.items.iter().flat_map(|tree| flatten(tree, before.clone())).collect(),
    }
}

/// Tokens are read instead of syntax, so that the arguments of macros count too.
fn collect_paths(tokens: TokenStream, paths: &mut Vec<ItemPath>) {
    let mut punctuation = String::new();
    for token in tokens {
        match &token {
            TokenTree::Punct(mark) => {
                punctuation.push(mark.as_char());
                continue;
            }
            TokenTree::Ident(name) if punctuation == "::" => paths.last_mut().unwrap().push(name.to_string()),
            TokenTree::Ident(name) if punctuation != "." => paths.push(vec![name.to_string()]),
            TokenTree::Group(group) if group.to_string() == "(super)" => {}
            TokenTree::Group(group) => collect_paths(group.stream(), paths),
            _ => {}
        }
        punctuation.clear();
    }
}

fn graph_of(root: &Path, source: &dyn Fn(&Path) -> Option<String>) -> Graph {
    let mut modules = Crate::default();
    modules.read(Vec::new(), root, source);
    modules.graph()
}

fn graph_on_disk(root: &str) -> Graph {
    graph_of(&PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(root), &|file| std::fs::read_to_string(file).ok())
}

/// Each import that is part of a circle.
fn circular_imports(graph: &Graph) -> Vec<String> {
    let reaches = |start: &ItemPath, goal: &ItemPath| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(next) = open.pop() {
            open.extend(graph[next].iter().filter(|target| seen.insert(*target)));
        }
        seen.contains(goal)
    };
    let imports = graph.iter().flat_map(|(user, used)| used.iter().map(move |target| (user, target)));
    let circular = imports.filter(|(user, target)| reaches(target, user));
    circular.map(|(user, target)| format!("{} uses {}", user.join("::"), target.join("::"))).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = ["src/lib.rs", "src/bin/texsprite/main.rs"].map(|root| circular_imports(&graph_on_disk(root)));
    assert!(circles.concat().is_empty(), "{circles:#?}");
}

#[test]
fn a_folder_uses_only_those_below_it() {
    let floor = |module: &ItemPath| FLOORS.iter().position(|floor| floor.contains(&&*module[0])).unwrap();
    for (user, used) in graph_on_disk("src/lib.rs").iter().filter(|(user, _)| !user.is_empty()) {
        for target in used.iter().filter(|target| target[0] != user[0]) {
            assert!(floor(target) < floor(user), "{} uses {}", user.join("::"), target.join("::"));
        }
    }
}

#[test]
fn a_circle_is_found_through_a_re_export_and_inside_a_macro() {
    let files = BTreeMap::from([
        ("lib.rs", "mod a; mod b; mod c; pub use a::A;"),
        ("a.rs", "pub struct A; fn f() { dbg!(crate::b::B); }"),
        ("b.rs", "use super::A; pub struct B;"),
        ("c.rs", "use crate::b::B;"),
    ]);
    let graph = graph_of(Path::new("lib.rs"), &|file| files.get(file.to_str()?).map(|text| text.to_string()));
    assert_eq!(circular_imports(&graph), ["a uses b", "b uses a"]);
}
