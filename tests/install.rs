//! What `cargo install --git` finds in the repository.

use walkdir::{DirEntry, WalkDir};

/// It refuses to choose between packages with binaries, such as that of the fuzzer.
#[test]
fn there_is_one_package_to_install() {
    // Like Cargo, this follows no links.
    let is_searched = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !name.starts_with('.') && name != "target"
    };
    let entries = WalkDir::new(env!("CARGO_MANIFEST_DIR")).into_iter().filter_entry(is_searched);
    let manifests = entries.flatten().filter(|entry| entry.file_name() == "Cargo.toml");
    let with_binaries = manifests.filter(|manifest| {
        let declares_one = std::fs::read_to_string(manifest.path()).unwrap().contains("[[bin]]");
        declares_one || manifest.path().with_file_name("src/main.rs").exists()
    });
    assert_eq!(Vec::from_iter(with_binaries.map(|manifest| manifest.depth())), [1]);
}
