//! Reads which module of a crate uses which, leaving its tests aside.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, ItemFn, ItemMod, ItemUse, UseTree};

/// A path from the root of a crate, such as `["serve", "store"]`.
pub(super) type Module = Vec<String>;

#[derive(Default)]
pub(super) struct Imports {
    /// Every module that has a file, and whether it is a folder.
    files: BTreeMap<Module, bool>,
    /// What each name that a `use` brings into a module stands for.
    aliases: BTreeMap<Module, Module>,
    /// Each path that is written, with the module that it is written in.
    paths: BTreeSet<(Module, Module)>,
}

impl Imports {
    /// Reads the crate whose root is `file`, given from the root of the repository.
    pub(super) fn of(file: &str) -> Self {
        let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        Self::at(&repository.join(file))
    }

    pub(super) fn at(root: &Path) -> Self {
        let mut imports = Self::default();
        imports.read(root, root.parent().unwrap(), Vec::new());
        imports
    }

    /// Each pair of a module and another that it uses, with re-exports followed to their source.
    pub(super) fn uses(&self) -> BTreeSet<(Module, Module)> {
        let paths = self.paths.iter();
        paths
            .map(|(user, path)| (self.source(user), self.source(path)))
            .collect()
    }

    pub(super) fn is_folder(&self, module: &[String]) -> bool {
        self.files[module]
    }

    /// The module whose file defines what `path` names.
    fn source(&self, path: &[String]) -> Module {
        let mut parents = (0..=path.len()).rev();
        let depth = parents.find(|&it| self.files.contains_key(&path[..it]));
        let depth = depth.expect("the root has a file");
        match path.get(..=depth).and_then(|name| self.aliases.get(name)) {
            Some(target) if *target != path[..=depth] => {
                self.source(&[target, &path[depth + 1..]].concat())
            }
            _ => path[..depth].to_vec(),
        }
    }

    /// Reads a module's file, and those of its children, which are in `folder`.
    fn read(&mut self, file: &Path, folder: &Path, module: Module) {
        self.files.insert(module.clone(), folder.is_dir());
        let syntax = syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap();
        let mut reader = Reader {
            imports: self,
            folder,
            module,
        };
        reader.visit_file(&syntax);
    }
}

struct Reader<'a> {
    imports: &'a mut Imports,
    folder: &'a Path,
    module: Module,
}

impl Reader<'_> {
    /// Records a path as it is written, and gives it from the root of the crate.
    fn record(&mut self, written: &[String]) -> Module {
        let mut path = self.module.clone();
        for segment in written {
            match segment.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment.clone()),
            }
        }
        let user = self.module.clone();
        self.imports.paths.insert((user, path.clone()));
        path
    }

    fn record_tree(&mut self, tree: &UseTree, prefix: &[String]) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, alias) = match tree {
            UseTree::Path(it) => return self.record_tree(&it.tree, &with(&it.ident)),
            UseTree::Group(it) => {
                return it.items.iter().for_each(|it| self.record_tree(it, prefix));
            }
            UseTree::Glob(_) => return drop(self.record(prefix)),
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        };
        let target = self.record(&with(name));
        // A path into another crate looks like one to a child, but there is no such file.
        let first = prefix.first().map_or("", String::as_str);
        let is_ours = ["crate", "super", "self"].contains(&first)
            || self.folder.join(first).is_dir()
            || self.folder.join(first).with_extension("rs").is_file();
        if is_ours {
            let name = alias.or_else(|| target.last().cloned());
            let name = self.module.iter().cloned().chain(name).collect();
            self.imports.aliases.insert(name, target);
        }
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().flat_map(|it| it.meta.require_list());
    lists.any(|it| it.path.is_ident("cfg") && it.tokens.to_string().contains("test"))
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        if is_for_tests(&item.attrs) {
            return;
        }
        let name = item.ident.to_string();
        let folder = self.folder.join(&name);
        self.module.push(name);
        if item.content.is_some() {
            visit::visit_item_mod(self, item);
        } else {
            let files = [folder.join("mod.rs"), folder.with_extension("rs")];
            // A module whose file is chosen by a `path` attribute counts as a part of its parent.
            if let Some(file) = files.iter().find(|it| it.is_file()) {
                self.imports.read(file, &folder, self.module.clone());
            }
        }
        self.module.pop();
    }

    fn visit_item_fn(&mut self, item: &ItemFn) {
        if !is_for_tests(&item.attrs) {
            visit::visit_item_fn(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.record_tree(&item.tree, &[]);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|it| it.ident.to_string());
        self.record(&segments.collect::<Vec<_>>());
        visit::visit_path(self, path);
    }
}
