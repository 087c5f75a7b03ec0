//! The layers of `docs/architecture.md`, and other rules about the source tree.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::Visit;

use crate::support::{ROOT, kenning};

const SUBJECTS: usize = 6;
const INTERFACES: usize = 8;

fn layer(module: &str) -> usize {
    match module {
        "budget" | "error" | "source" | "util" => 0,
        "logic" | "sentence" => 1,
        "backend" | "command" => 2,
        "sat" | "testing" => 3,
        "graph" | "ken" => 4,
        "belief" => 5,
        "cops" | "ctlk" | "eleusis" | "myst" | "seek" | "yokai" => SUBJECTS,
        "generate" => 7,
        "cli" | "main" | "python" | "web" => INTERFACES,
        _ => panic!("`crate::{module}` has no layer"),
    }
}

fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = Path::new(ROOT).join(folder).read_dir().unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// A path from the root of the crate, as its segments.
type Name = Vec<String>;

/// The paths into this crate that one file uses, made absolute.
#[derive(Default)]
struct Imports {
    /// The module that is being visited.
    module: Name,
    paths: Vec<Name>,
}

impl Imports {
    fn add(&mut self, path: Name) {
        let ups = path.iter().take_while(|segment| *segment == "super").count();
        match &*path[0] {
            "crate" => self.paths.push(path[1..].to_vec()),
            "super" => {
                self.paths.push([&self.module[..self.module.len() - ups], &path[ups..]].concat())
            }
            _ => {}
        }
    }

    fn add_tree(&mut self, prefix: Name, tree: &syn::UseTree) {
        let with = |last: &syn::Ident| [prefix.clone(), vec![last.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.add(with(&name.ident)),
            syn::UseTree::Rename(name) => self.add(with(&name.ident)),
            syn::UseTree::Glob(_) => self.add(prefix),
            syn::UseTree::Group(group) => {
                group.items.iter().for_each(|item| self.add_tree(prefix.clone(), item));
            }
        }
    }
}

impl Visit<'_> for Imports {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.module.pop();
    }

    /// `pub(in path)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// The text of each source file but `lib.rs`, under the name of its module.
fn sources() -> BTreeMap<Name, String> {
    let is_source = |path: &PathBuf| {
        path.extension().is_some_and(|end| end == "rs") && !path.ends_with("lib.rs")
    };
    let source = |path: PathBuf| {
        let relative = path.strip_prefix(Path::new(ROOT).join("src")).unwrap().with_extension("");
        let segments = relative.iter().map(|segment| segment.to_str().unwrap().to_owned());
        (segments.filter(|segment| segment != "mod").collect(), fs::read_to_string(path).unwrap())
    };
    files("src").into_iter().filter(is_source).map(source).collect()
}

/// For each file, the files that its `crate::` and `super::` paths lead into.
fn imports() -> BTreeMap<Name, BTreeSet<Name>> {
    let sources = sources();
    let file_of = |path: &Name| {
        let file = (1..=path.len()).rev().find(|&end| sources.contains_key(&path[..end]));
        path[..file.unwrap_or_else(|| panic!("import {path:?} from its own module"))].to_vec()
    };
    let imports_of = |(module, text): (&Name, &String)| {
        let mut imports = Imports { module: module.clone(), ..Imports::default() };
        imports.visit_file(&syn::parse_file(text).unwrap());
        (module.clone(), imports.paths.iter().map(file_of).collect())
    };
    sources.iter().map(imports_of).collect()
}

#[test]
fn a_module_imports_only_from_its_own_layer_or_below() {
    for (file, used) in
        imports().iter().flat_map(|(file, all)| all.iter().map(move |it| (file, it)))
    {
        let [own, other] = [layer(&file[0]), layer(&used[0])];
        let is_other_subject = own == SUBJECTS && other == SUBJECTS && file[0] != used[0];
        let is_allowed = other <= own && !is_other_subject || used[0] == "testing";
        assert!(is_allowed, "{file:?} uses {used:?}");
    }
}

/// A file may use what its enclosing modules define or re-export. No other imports form a circle.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut imports = imports();
    imports.iter_mut().for_each(|(file, used)| used.retain(|used| !file.starts_with(used)));
    assert!(imports[&["sat", "solver"].map(String::from)[..]].iter().any(|it| it[0] == "sat"));
    // Remove files that import nothing until none is left, as a topological sort does.
    while let Some(leaf) = imports.iter().find(|(_, used)| used.is_empty()).map(|it| it.0.clone()) {
        imports.remove(&leaf);
        imports.values_mut().for_each(|used| _ = used.remove(&leaf));
    }
    assert!(imports.is_empty(), "there is a circle among {imports:?}");
}

#[test]
fn only_the_interfaces_touch_the_outside() {
    for (file, text) in sources().iter().filter(|(file, _)| layer(&file[0]) < INTERFACES) {
        for call in ["std::fs", "std::process", "io::stdout", "io::stderr", "io::stdin", "eprint"] {
            assert!(!text.contains(call) || file[0] == "testing", "{file:?} uses {call}");
        }
    }
}

#[test]
fn every_test_starts_its_processes_under_a_deadline() {
    for path in files("tests").iter().filter(|path| path.extension().is_some_and(|it| it == "rs")) {
        let is_direct = fs::read_to_string(path).unwrap().contains(concat!("Command", "::new"));
        assert_eq!(is_direct, path.ends_with("support.rs"), "{path:?}: use `support::process`");
    }
}

#[test]
fn every_instance_is_built_in() {
    for path in ["instances", "encodings"].into_iter().flat_map(files) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_strategy = path.parent().unwrap().ends_with("strategies");
        let name = format!("{}{name}", if is_strategy { "strategies/" } else { "" });
        assert_eq!(
            kenning(&format!("examples {name}"), "").out,
            fs::read_to_string(&path).unwrap()
        );
        assert!(kenning("examples", "").out.contains(&name));
    }
}
