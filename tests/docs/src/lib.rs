//! The manual's pages as documentation tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)+) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!(concat!("../../../", $path))]
            mod $name {}
        )+

        #[test]
        fn no_page_is_left_out() {
            let docs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs")).unwrap();
            for name in docs.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
                assert!(!name.ends_with(".md") || [$($path),+].contains(&&*format!("docs/{name}")), "{name}");
            }
        }
    };
}

pages! {
    readme: "README.md",
    architecture: "docs/architecture.md",
    contributing: "docs/contributing.md",
    encryption: "docs/encryption.md",
    from_tower_sessions: "docs/from-tower-sessions.md",
    operations: "docs/operations.md",
    performance: "docs/performance.md",
    recipes: "docs/recipes.md",
    identity: "docs/recipes/identity.md",
    security: "docs/security.md",
    settings: "docs/settings.md",
    spec: "docs/spec.md",
    sql: "docs/sql.md",
    write_a_store: "docs/write-a-store.md",
    write_an_adapter: "docs/write-an-adapter.md",
}
