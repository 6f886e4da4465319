//! The manual's pages as documentation tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)+) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!(concat!("../../../", $path))]
            mod $name {}
        )+

        #[cfg(test)]
        const PAGES: &[&str] = &[$($path),+];
    };
}

pages! {
    readme: "README.md",
    changelog: "CHANGELOG.md",
    architecture: "docs/architecture.md",
    command: "docs/command.md",
    contributing: "docs/contributing.md",
    device_binding: "docs/device-binding.md",
    encryption: "docs/encryption.md",
    existing_app: "docs/existing-app.md",
    from_tower_sessions: "docs/from-tower-sessions.md",
    guide: "docs/guide.md",
    operations: "docs/operations.md",
    performance: "docs/performance.md",
    recipes: "docs/recipes.md",
    recipes_accounts: "docs/recipes/accounts.md",
    recipes_admin: "docs/recipes/admin.md",
    recipes_api_clients: "docs/recipes/api-clients.md",
    recipes_browsers: "docs/recipes/browsers.md",
    recipes_configuration: "docs/recipes/configuration.md",
    recipes_data: "docs/recipes/data.md",
    recipes_errors: "docs/recipes/errors.md",
    recipes_forward_auth: "docs/recipes/forward-auth.md",
    recipes_graphql: "docs/recipes/graphql.md",
    recipes_identity: "docs/recipes/identity.md",
    recipes_known_browsers: "docs/recipes/known-browsers.md",
    recipes_leptos: "docs/recipes/leptos.md",
    recipes_metrics: "docs/recipes/metrics.md",
    recipes_proxy: "docs/recipes/proxy.md",
    recipes_refresh: "docs/recipes/refresh.md",
    recipes_rendering: "docs/recipes/rendering.md",
    recipes_single_sign_on: "docs/recipes/single-sign-on.md",
    recipes_step_up: "docs/recipes/step-up.md",
    recipes_streams: "docs/recipes/streams.md",
    recipes_testing: "docs/recipes/testing.md",
    recipes_tower: "docs/recipes/tower.md",
    recipes_users: "docs/recipes/users.md",
    security: "docs/security.md",
    settings: "docs/settings.md",
    signed_out: "docs/signed-out.md",
    spec: "docs/spec.md",
    spec_activity: "docs/spec/activity.md",
    spec_adoption: "docs/spec/adoption.md",
    spec_browsers: "docs/spec/browsers.md",
    spec_census: "docs/spec/census.md",
    spec_conformance: "docs/spec/conformance.md",
    spec_devices: "docs/spec/devices.md",
    spec_encryption: "docs/spec/encryption.md",
    spec_forward_auth: "docs/spec/forward-auth.md",
    spec_identity: "docs/spec/identity.md",
    spec_issuing: "docs/spec/issuing.md",
    spec_journal: "docs/spec/journal.md",
    spec_overview: "docs/spec/overview.md",
    spec_pages: "docs/spec/pages.md",
    spec_provider_logout: "docs/spec/provider-logout.md",
    spec_reading: "docs/spec/reading.md",
    spec_realms: "docs/spec/realms.md",
    spec_redis: "docs/spec/redis.md",
    spec_refresh: "docs/spec/refresh.md",
    spec_roles: "docs/spec/roles.md",
    spec_security: "docs/spec/security.md",
    spec_sql: "docs/spec/sql.md",
    spec_step_up: "docs/spec/step-up.md",
    spec_stores: "docs/spec/stores.md",
    spec_user_agents: "docs/spec/user-agents.md",
    spec_vectors: "docs/spec/vectors.md",
    spec_workers: "docs/spec/workers.md",
    spec_writing: "docs/spec/writing.md",
    sql: "docs/sql.md",
    write_a_store: "docs/write-a-store.md",
    write_an_adapter: "docs/write-an-adapter.md",
}

#[test]
fn no_page_is_left_out() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut paths = vec![String::from("docs")];
    while let Some(path) = paths.pop() {
        if root.join(&path).is_dir() {
            for entry in root.join(&path).read_dir().unwrap() {
                paths.push(format!("{path}/{}", entry.unwrap().file_name().display()));
            }
        } else if path.ends_with(".md") {
            assert!(PAGES.contains(&&*path), "add {path} to the list of pages");
        }
    }
}
