use hallpass_testkit::Client;

async fn serve() -> std::net::SocketAddr {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, crate::router()).into_future());
    address
}

#[tokio::test(flavor = "multi_thread")]
async fn server_functions_sign_in_and_out_and_refuse_with_the_right_status() {
    let client = Client::connect(serve().await);
    let greeting = async || client.post("/api/greeting").form([]).await.unwrap();
    let refused = greeting().await;
    assert_eq!(refused.status(), 401);
    assert_eq!(refused.body(), "ServerError|401 Unauthorized");

    client.post("/api/login").form([("name", "alice")]).await.unwrap();
    assert_eq!(greeting().await.body(), "\"Hello, alice\"");
    let forged = client.post("/api/logout").header("sec-fetch-site", "cross-site").form([]);
    assert_eq!(forged.await.unwrap().status(), 403);
    client.post("/api/logout").form([]).await.unwrap();
    assert_eq!(greeting().await.status(), 401);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_private_page_leads_to_the_login_and_a_streamed_one_has_its_user() {
    let client = Client::connect(serve().await);
    let open = async |path| client.get(path).header("sec-fetch-mode", "navigate").await.unwrap();
    let refused = open("/").await;
    assert!(refused.status() == 303 && refused.headers()["location"] == "/login?next=%2F");
    assert!(open("/login").await.body().contains(r#"action="/api/login""#));
    assert!(open("/news").await.body().contains("News for everyone"));
    assert_eq!(open("/nowhere").await.status(), 404);

    let login = client.post("/api/login").header("accept", "text/html").form([("name", "<b>")]);
    assert_eq!(login.await.unwrap().headers()["location"], "/");
    assert!(open("/").await.body().contains("Hello, &lt;b&gt;"));
    let page = open("/news").await;
    let (_, later) = page.body().split_once("Loading…").unwrap();
    assert!(later.contains("News for &lt;b&gt;"), "{later}");
    assert_eq!(page.headers()["cache-control"], "no-store");
}
