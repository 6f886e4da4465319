//! The pages and their server functions.

use hallpass_axum::{Session, SignedIn};
use leptos::prelude::*;
use leptos_router::components::{Route, Router, Routes};
use leptos_router::path;

use crate::session::{extract, refuse};

#[server(endpoint = "login")]
async fn log_in(name: String) -> Result<(), ServerFnError> {
    // A real app checks the password first.
    extract::<Session>().await?.login(name).await.map_err(refuse)?;
    leptos_axum::redirect("/");
    Ok(())
}

#[server(endpoint = "logout")]
async fn log_out() -> Result<(), ServerFnError> {
    extract::<Session>().await?.logout().await.map_err(refuse)?;
    leptos_axum::redirect("/login");
    Ok(())
}

#[server(endpoint = "greeting")]
async fn greeting() -> Result<String, ServerFnError> {
    Ok(format!("Hello, {}", extract::<SignedIn>().await?.id()))
}

#[server(endpoint = "news")]
async fn news() -> Result<String, ServerFnError> {
    // As a slow query would, this lets the page's headers leave first.
    tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    let user = extract::<Session>().await?.user();
    Ok(format!("News for {}", user.as_ref().map_or("everyone", |user| user.id())))
}

/// An app with a WebAssembly build also has `<HydrationScripts options />` in its head.
pub fn shell(_options: LeptosOptions) -> impl IntoView {
    view! {
        <!DOCTYPE html>
        <html lang="en">
            <head><meta charset="utf-8" /></head>
            <body><App /></body>
        </html>
    }
}

#[component]
pub fn App() -> impl IntoView {
    view! {
        <Router>
            <Routes fallback=|| "Page not found.">
                <Route path=path!("/") view=HomePage />
                <Route path=path!("/news") view=NewsPage />
                <Route path=path!("/login") view=LoginPage />
            </Routes>
        </Router>
    }
}

/// The headers wait for a blocking resource, so its refusal can lead to the login page.
#[component]
fn HomePage() -> impl IntoView {
    let greeting = Resource::new_blocking(|| (), |()| greeting());
    view! {
        <Suspense><h1>{Suspend::new(async move { greeting.await.ok() })}</h1></Suspense>
        <ActionForm action={ServerAction::<LogOut>::new()}><button>"Sign out"</button></ActionForm>
    }
}

#[component]
fn NewsPage() -> impl IntoView {
    let news = Resource::new(|| (), |()| news());
    view! {
        <Suspense fallback=|| "Loading…"><p>{Suspend::new(async move { news.await })}</p></Suspense>
    }
}

#[component]
fn LoginPage() -> impl IntoView {
    view! {
        <ActionForm action={ServerAction::<LogIn>::new()}>
            <input name="name" required />
            <button>"Sign in"</button>
        </ActionForm>
    }
}
