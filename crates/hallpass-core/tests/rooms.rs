//! The shape of the source: who imports whom, and whether the operations follow the specification.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Each file that holds code, by its module's path, with the modules that it imports from.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let source = Path::new(ROOT).join("src");
    let code =
        files(&source).into_iter().filter(|f| !f.ends_with("mod.rs") && !f.ends_with("lib.rs"));
    code.map(|file| {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains("\nuse super::"), "{} imports through its folder", file.display());
        let paths = text.lines().filter_map(|line| line.strip_prefix("use crate::"));
        let modules = paths.map(|path| path.rsplit_once("::").unwrap_or_default().0.into());
        let name = file.strip_prefix(&source).unwrap().with_extension("");
        (name.to_str().unwrap().replace('/', "::"), modules.collect())
    })
    .collect()
}

/// What is left after taking away, again and again, whatever imports nothing that is left.
fn circles(mut graph: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some(leaf) = graph.iter().find(|(_, to)| to.iter().all(|to| !graph.contains_key(to)))
    {
        graph.remove(&leaf.0.clone());
    }
    graph.into_keys().collect()
}

#[test]
fn files_import_from_the_defining_module_and_in_no_circle() {
    let (files, mut folders) = (imports(), BTreeMap::<String, BTreeSet<String>>::new());
    let folder = |module: &str| module.split("::").next().unwrap().to_owned();
    for (file, modules) in &files {
        for module in modules {
            assert!(files.contains_key(module), "{file} imports through `crate::{module}`");
        }
        let others = modules.iter().map(|m| folder(m)).filter(|other| *other != folder(file));
        folders.entry(folder(file)).or_default().extend(others);
    }
    assert_eq!((circles(files), circles(folders)), (vec![], vec![]));
}

#[test]
fn each_operation_has_the_specifications_steps_in_order() {
    let page = |name| std::fs::read_to_string(format!("{ROOT}/../../docs/{name}.md")).unwrap();
    let spec = ["spec", "spec/adoption", "spec/devices"].map(page).join("\n## ");
    // A step's number and its first word, which names its function.
    let steps = |text: &str, prefix: &str| -> Vec<String> {
        let lines = text.lines().filter_map(|line| line.trim_start().strip_prefix(prefix));
        let steps = lines.filter_map(|line| {
            let (number, words) = line.split_once(". ")?;
            let word = words.trim_start_matches('*').split([' ', '*']).next()?;
            Some(format!("{} {word}", number.parse::<u8>().ok()?))
        });
        steps.collect()
    };
    let lists: Vec<_> =
        spec.split("\n### ").filter_map(|part| part.split_once("In `ops/")).collect();
    assert!(lists.len() >= 8);
    for (_, list) in lists {
        let file = list.split('`').next().unwrap();
        let code = std::fs::read_to_string(format!("{ROOT}/src/ops/{file}")).unwrap();
        assert_eq!(steps(&code, "/// "), steps(list.split("\n## ").next().unwrap(), ""), "{file}");
    }
}
