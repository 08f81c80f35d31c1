//! The order of the folders in `src/`, which `docs/architecture.md` explains.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use regex::Regex;
use walkdir::WalkDir;

const ORDER: [&str; 16] = [
    "limits",
    "error",
    "diagram",
    "words",
    "trees",
    "sfa",
    "syntax",
    "logic",
    "compile",
    "search",
    "answer",
    "format",
    "picture",
    "api",
    "transducer",
    "cli",
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder, relative to it, each with its text.
fn files(folder: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let folder = root().join(folder);
    let paths = WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(move |path| {
        (path.strip_prefix(&folder).unwrap().to_owned(), std::fs::read_to_string(&path).unwrap())
    })
}

/// The code of each module in `src/`, without comments and tests.
fn modules() -> Vec<(Vec<String>, String)> {
    let comment = Regex::new("(?m)^ *//.*").unwrap();
    let modules = files("src").map(|(path, text)| {
        let stem = path.with_extension("");
        let names = stem.iter().map(|it| it.to_str().unwrap().to_owned()).filter(|it| it != "mod");
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        (Vec::from_iter(names), comment.replace_all(code, "").into_owned())
    });
    let is_product =
        |names: &[String]| !names.iter().any(|it| ["tests", "lib", "main"].contains(&&**it));
    modules.filter(|(names, _)| is_product(names)).collect()
}

/// The names that follow the prefix in the code's paths, alone or in braces.
fn after(prefix: &str, code: &str) -> BTreeSet<String> {
    let paths = Regex::new(&format!(r"(?:^|[^:\w]){prefix}::(\w+|\{{[^}}]*)")).unwrap();
    let lists = paths.captures_iter(code).map(|found| found.get(1).unwrap().as_str());
    let items = lists.flat_map(|list| list.trim_start_matches('{').split(','));
    items
        .filter_map(|item| item.trim().split([':', ' ']).next())
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect()
}

#[test]
fn each_folder_imports_only_those_before_it() {
    let place = |name: &str| ORDER.iter().position(|it| *it == name);
    let mut imports = 0;
    for (module, code) in modules() {
        let own =
            place(&module[0]).unwrap_or_else(|| panic!("{module:?} has no place in the order"));
        let to_root = vec!["super"; module.len()].join("::");
        for name in after("crate", &code).into_iter().chain(after(&to_root, &code)) {
            // A name that `lib.rs` exports may come from any folder, so only the last may use those.
            let used = place(&name).unwrap_or(ORDER.len() - 1);
            assert!(used <= own, "{module:?} uses crate::{name}");
            imports += 1;
        }
    }
    assert!(imports > 500, "{imports}");
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    let mut waiting = BTreeMap::new();
    for (module, code) in modules() {
        let folder = &module[..module.len() - 1];
        let absolute = [&["crate".to_owned()], folder].concat().join("::");
        let names = after("super", &code).into_iter().chain(after(&absolute, &code));
        let siblings = names.map(|name| [folder, &[name]].concat()).filter(|it| *it != module);
        waiting.insert(module.clone(), Vec::from_iter(siblings));
    }
    while let Some(free) =
        waiting.iter().find(|(_, used)| used.iter().all(|it| !waiting.contains_key(it)))
    {
        waiting.remove(&free.0.clone());
    }
    assert!(waiting.is_empty(), "a circle is among {:?}", waiting.keys());
}

#[test]
fn no_test_or_benchmark_includes_a_file_of_src() {
    let inclusion = Regex::new(r#"#\[path = "[^"]*src/"#).unwrap();
    for (path, text) in files("tests").chain(files("benches")) {
        assert!(!inclusion.is_match(&text), "{path:?}");
    }
}

#[test]
fn the_architecture_lists_the_folders_in_this_order() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let row = Regex::new(r"(?m)^\| `(\w+)(?:/|\.rs)` \|").unwrap();
    assert_eq!(Vec::from_iter(row.captures_iter(&page).map(|it| it[1].to_owned())), ORDER);
}
