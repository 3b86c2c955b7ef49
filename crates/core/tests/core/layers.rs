//! No two sibling modules import each other, directly or in a ring, in the core or in the web app.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::*;

type Module = Vec<String>;

/// The paths that start with `crate` or `super`, from the crate's root. `a::{b, c}` gives two.
fn imports(module: &Module, source: &str) -> Vec<Module> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let path = regex_lite::Regex::new(r"\b((?:crate|super)(?:::\w+)*)(?:::\{([^}]*)\})?").unwrap();
    let mut imports = Vec::new();
    for found in path.captures_iter(code) {
        let mut base = module.clone();
        for segment in found[1].split("::") {
            match segment {
                "crate" => base.clear(),
                "super" => _ = base.pop(),
                name => base.push(name.to_owned()),
            }
        }
        let names = found.get(2).map_or("", |names| names.as_str()).split(',');
        imports.extend(names.map(|name| [base.clone(), name.trim().split("::").map(str::to_owned).collect()].concat()));
    }
    imports
}

fn modules_in_cycles(root: &str) -> Vec<String> {
    let files = Files::read_from(&project_path(root)).0.into_iter();
    let sources = BTreeMap::from_iter(files.filter_map(|(path, text)| {
        let module =
            path.strip_suffix(".rs")?.trim_end_matches("/mod").split('/').map(str::to_owned).collect::<Module>();
        Some((module, String::from_utf8(text).unwrap()))
    }));
    assert!(sources.len() > 20);
    let mut edges = BTreeSet::new();
    for (module, source) in &sources {
        for import in imports(module, source) {
            let shared = module.iter().zip(&import).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(..=shared), import.get(..=shared))
                && sources.contains_key(to)
            {
                edges.insert((from.join("::"), to.join("::")));
            }
        }
    }
    // What is left once the modules at either end are peeled off lies on a cycle.
    loop {
        let (from, to): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|edge| to.contains(&edge.0) && from.contains(&edge.1));
        if edges.len() == before {
            return edges.into_iter().map(|(from, to)| format!("{from} -> {to}")).collect();
        }
    }
}

#[test]
fn the_core_has_no_import_cycles() {
    assert_eq!(modules_in_cycles("crates/core/src"), [""; 0]);
}

#[test]
fn the_web_app_has_no_import_cycles() {
    assert_eq!(modules_in_cycles("src"), [""; 0]);
}
