//! The code flows one way: no folder imports one that imports it.

mod imports;

use std::collections::BTreeSet;
use std::fs;

use crate::binary::Folder;
use imports::{Imports, Module};

/// The folders of `formats/src`. Each may use those before it, and the files beside them use none.
const JOBS: [&str; 6] = [
    "decode", "event", "results", "planning", "generate", "import",
];

/// The imports between two children of one module that lie on a circle through a folder.
fn circular(imports: &Imports) -> Vec<String> {
    // An import from deep in one child to deep in another is an edge between those two children.
    let edge = |user: &Module, used: &Module| {
        let depth = user.iter().zip(used).position(|(a, b)| a != b)?;
        Some((user[..=depth].to_vec(), used[..=depth].to_vec()))
    };
    let uses = imports.uses();
    let edges: BTreeSet<_> = uses.iter().filter_map(|(a, b)| edge(a, b)).collect();
    let reached_from = |start: &Module| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(module) = open.pop() {
            let next = edges.iter().filter(|edge| edge.0 == module);
            let new = next.filter(|edge| reached.insert(edge.1.clone()));
            open.extend(new.map(|edge| edge.1.clone()));
        }
        reached
    };
    let closes_circle = |(user, used): &&(Module, Module)| {
        imports.is_folder(user) && reached_from(used).contains(user)
    };
    let closing: BTreeSet<_> = edges.iter().filter(closes_circle).collect();
    let circular = uses
        .iter()
        .filter(|(a, b)| edge(a, b).is_some_and(|it| closing.contains(&it)));
    circular
        .map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::")))
        .collect()
}

#[test]
fn no_folder_is_on_a_circle_of_imports() {
    let roots = [
        "heuristics/src/lib.rs",
        "exact/src/lib.rs",
        "formats/src/lib.rs",
        "daemon/src/main.rs",
    ];
    let found = roots.map(|root| circular(&Imports::of(root))).concat();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let folder = Folder::new();
    fs::create_dir(folder.path("moves")).unwrap();
    folder.write("lib.rs", "mod moves; mod state; pub use moves::Swap;");
    folder.write("moves/mod.rs", "mod swap; pub use swap::Swap;");
    folder.write("moves/swap.rs", "pub struct Swap(crate::state::State);");
    folder.write("state.rs", "use crate::Swap; pub struct State;");
    let found = || circular(&Imports::at(&folder.path("lib.rs")));
    assert_eq!(found(), ["moves::swap uses state"]);

    folder.write(
        "state.rs",
        "#[cfg(test)] use crate::Swap; pub struct State;",
    );
    assert!(found().is_empty());
}

#[test]
fn each_job_of_formats_uses_only_those_before_it() {
    let imports = Imports::of("formats/src/lib.rs");
    let job = |module: &Module| JOBS.iter().position(|job| *job == module[0]);
    for (user, used) in imports.uses() {
        if !user.is_empty() && !used.is_empty() {
            let is_shared = !imports.is_folder(&user[..1]);
            assert!(job(&user).is_some() || is_shared, "{user:?} has no job");
            assert!(job(&used) <= job(&user), "{user:?} uses {used:?}");
        }
    }
}
