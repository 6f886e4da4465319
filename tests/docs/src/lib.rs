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
            for folder in ["docs", "docs/recipes"] {
                let docs = std::fs::read_dir(format!("{}/../../{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
                for name in docs.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
                    assert!(!name.ends_with(".md") || [$($path),+].contains(&&*format!("{folder}/{name}")), "{name}");
                }
            }
        }
    };
}

pages! {
    readme: "README.md",
    architecture: "docs/architecture.md",
    contributing: "docs/contributing.md",
    device_binding: "docs/device-binding.md",
    encryption: "docs/encryption.md",
    from_tower_sessions: "docs/from-tower-sessions.md",
    operations: "docs/operations.md",
    performance: "docs/performance.md",
    recipes: "docs/recipes.md",
    identity: "docs/recipes/identity.md",
    recipes_configuration: "docs/recipes/configuration.md",
    recipes_errors: "docs/recipes/errors.md",
    recipes_metrics: "docs/recipes/metrics.md",
    recipes_testing: "docs/recipes/testing.md",
    recipes_tower: "docs/recipes/tower.md",
    recipes_users: "docs/recipes/users.md",
    security: "docs/security.md",
    settings: "docs/settings.md",
    spec: "docs/spec.md",
    spec_adoption: "docs/spec/adoption.md",
    sql: "docs/sql.md",
    write_a_store: "docs/write-a-store.md",
    write_an_adapter: "docs/write-an-adapter.md",
}
