//! The shape of the source: who imports whom, and whether the operations follow the specification.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FEATURES: [&str; 13] = [
    "activity",
    "adoption",
    "browsers",
    "census",
    "device_binding",
    "encryption",
    "forward_auth",
    "identity",
    "journal",
    "provider_logout",
    "refresh",
    "roles",
    "step_up",
];

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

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
        // The base's calls into a feature are listed, and no feature may use another.
        let (features, others): (Vec<_>, _) = others.partition(|it| FEATURES.contains(&&**it));
        assert!(features.is_empty() || !FEATURES.contains(&&*folder(file)), "{file}: {features:?}");
        folders.entry(folder(file)).or_default().extend(others);
    }
    assert_eq!((circles(files), circles(folders)), (vec![], vec![]));
}

/// The page and the heading of each operation, and the file that follows its steps.
const OPERATIONS: [(&str, &str, &str); 24] = [
    ("reading", "Lookup", "ops/lookup/steps"),
    ("writing", "Write", "ops/write"),
    ("writing", "Logout", "ops/logout"),
    ("writing", "Ending", "ops/ending"),
    ("writing", "Revocation of a user's sessions", "ops/revoke"),
    ("writing", "Revocation of everyone", "ops/everyone"),
    ("writing", "Raising a fence", "ops/fence/raise"),
    ("issuing", "Passing the fences", "ops/fence/pass"),
    ("issuing", "Login", "ops/login/steps"),
    ("issuing", "Giving up", "ops/give_up"),
    ("issuing", "Replacement", "ops/replace/steps"),
    ("issuing", "Offer", "ops/renew"),
    ("provider-logout", "Noting", "provider_logout/noting"),
    ("provider-logout", "Revocation of a provider's session", "provider_logout/revoke"),
    ("adoption", "Adopt", "adoption/adopt"),
    ("adoption", "Recall", "adoption/recall"),
    ("adoption", "Hand over", "adoption/hand_over"),
    ("devices", "Invitation", "device_binding/invite"),
    ("devices", "Registration and refresh", "device_binding/endpoint"),
    ("journal", "Replay", "journal/replay"),
    ("roles", "Setting the roles", "roles/set"),
    ("browsers", "Changing the note", "browsers/change"),
    ("refresh", "Claiming", "refresh/claim"),
    ("refresh", "Tending", "refresh/tend"),
];

#[test]
fn each_operation_has_the_specifications_steps_in_order() {
    // A step's number and its first word, which names its function if it has one.
    let steps = |text: &str, prefix: &str| -> Vec<String> {
        let lines = text.lines().filter_map(|line| line.trim_start().strip_prefix(prefix));
        let steps = lines.filter_map(|line| {
            let (number, words) = line.split_once(". ")?;
            let word = words.trim_start_matches('*').split([' ', '*']).next()?;
            Some(format!("{} {word}", number.parse::<u8>().ok()?))
        });
        steps.collect()
    };
    for (page, heading, file) in OPERATIONS {
        let page = read(&format!("../../docs/spec/{page}.md"));
        let section = page.split_once(&format!("## {heading}\n")).expect(heading).1;
        let listed = steps(section.split("\n#").next().unwrap(), "");
        assert!(!listed.is_empty(), "{heading}");
        let code = read(&format!("src/{file}.rs")).replace("///", "//");
        assert_eq!(steps(&code, "// "), listed, "{file}");
    }
}

/// The code of each file in `folder`, without its comments.
fn code(folder: &Path) -> Vec<(PathBuf, String)> {
    let without_comments = |file: PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        let lines: Vec<_> = text.lines().filter(|it| !it.trim_start().starts_with("//")).collect();
        (file, lines.join("\n"))
    };
    files(folder).into_iter().map(without_comments).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The methods that `code` adds to types which it does not declare.
fn added_methods(code: &str) -> impl Iterator<Item = &str> {
    let blocks = code.split("\nimpl ").skip(1).filter_map(|it| it.split("\n}").next());
    let is_own = |block: &str| {
        let name = words(block).next().unwrap();
        code.contains(&format!("struct {name}")) || code.contains(&format!("enum {name}"))
    };
    let methods =
        blocks.filter(move |block| !is_own(block)).flat_map(|it| it.split("\n    pub").skip(1));
    methods.filter_map(|method| words(method.split_once("fn ")?.1).next())
}

#[test]
fn the_base_uses_of_each_feature_what_the_architecture_lists() {
    let source = Path::new(ROOT).join("src");
    let is_base = |file: &Path| {
        !(FEATURES.iter().any(|it| file.starts_with(source.join(it)))
            || file.ends_with("mod.rs")
            || file.ends_with("lib.rs"))
    };
    let base: String =
        code(&source).into_iter().filter(|it| is_base(&it.0)).map(|it| it.1).collect();
    let page = read("../../docs/architecture.md");
    let used = FEATURES.map(|feature| {
        let own: String = code(&source.join(feature)).into_iter().map(|it| it.1).collect();
        let start = format!("use crate::{feature}::");
        let imports =
            base.split(&start).skip(1).filter_map(|it| it.split(';').next()?.split_once("::"));
        let called = added_methods(&own).filter(|name| base.contains(&format!(".{name}(")));
        imports.flat_map(|(_, names)| words(names)).chain(called).map(String::from).collect()
    });
    let listed = FEATURES.map(|feature| {
        let row = page.lines().find(|row| row.starts_with(&format!("| `{feature}/`"))).unwrap();
        words(row.split('|').nth(3).unwrap()).map(String::from).collect::<BTreeSet<_>>()
    });
    assert_eq!(listed, used as [BTreeSet<String>; 13]);
}

#[test]
fn the_verdict_has_the_rows_of_the_specifications_table() {
    let (page, code) = (read("../../docs/spec/reading.md"), read("src/ops/lookup/verdict.rs"));
    let table = page.split_once("| Verdict |").unwrap().1.split("\n\n").next().unwrap();
    let rows: Vec<_> =
        table.lines().skip(2).map(|row| row.split('|').nth(2).unwrap().trim()).collect();
    let arms = code.split("=>").skip(1).map(|arm| arm.trim_start_matches([' ', '{', '\n']));
    let arms: Vec<_> = arms.filter_map(|arm| words(arm.strip_prefix("Self::")?).next()).collect();
    assert_eq!((rows.len(), rows), (13, arms));
}
