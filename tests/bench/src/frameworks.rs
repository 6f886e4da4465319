//! The other frameworks, with hallpass and bare.

use hallpass::Sessions;
use tokio::net::TcpListener;

pub async fn serve(app: &str, sessions: Sessions) {
    let sessions = Some(sessions).filter(|_| !app.ends_with("-bare"));
    match app.trim_end_matches("-bare") {
        "rocket" => on_rocket(sessions).await,
        "warp" => on_warp(sessions).await,
        "actix" => on_actix(sessions).await,
        _ => panic!("there is no app {app}"),
    }
}

async fn on_rocket(sessions: Option<Sessions>) {
    use hallpass_rocket::{SessionFairing, SignedIn};
    use rocket::config::{Config, LogLevel};
    use rocket::fairing::AdHoc;
    use rocket::{get, routes};

    #[get("/public")]
    fn public() -> &'static str {
        "ok"
    }

    #[get("/me")]
    fn me(user: SignedIn) -> String {
        user.id().into()
    }

    let announce = AdHoc::on_liftoff("port", |rocket| {
        Box::pin(async { println!("http://127.0.0.1:{}", rocket.config().port) })
    });
    let config = Config { port: 0, log_level: LogLevel::Off, ..Config::default() };
    let mut app = rocket::custom(config).attach(announce).mount("/", routes![public]);
    if let Some(sessions) = sessions {
        app = app.attach(SessionFairing::new(sessions)).mount("/", routes![me]);
    }
    app.launch().await.unwrap();
}

async fn on_warp(sessions: Option<Sessions>) {
    use hallpass_warp::{Gate, SignedIn, gate, protect};
    use warp::Filter as _;

    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("http://{}", listener.local_addr().unwrap());
    let public = warp::path!("public").map(|| "ok");
    let Some(sessions) = sessions else {
        return warp::serve(public).incoming(listener).run().await;
    };
    let me = warp::path!("me").and(gate(&sessions));
    let me = me.then(|gate: Gate| gate.run(async |user: SignedIn| Ok(user.id().to_owned())));
    warp::serve(protect(&sessions, public.or(me))).incoming(listener).run().await;
}

async fn on_actix(sessions: Option<Sessions>) {
    use actix_web::{App, HttpServer, web};
    use hallpass_actix::{SessionMiddleware, SignedIn};

    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    println!("http://{}", listener.local_addr().unwrap());
    let bare = || App::new().route("/public", web::get().to(async || "ok"));
    let Some(sessions) = sessions else {
        return HttpServer::new(bare).listen(listener).unwrap().run().await.unwrap();
    };
    let app = move || {
        let me = web::get().to(async |user: SignedIn| user.id().to_owned());
        bare().route("/me", me).wrap(SessionMiddleware::new(sessions.clone()))
    };
    HttpServer::new(app).listen(listener).unwrap().run().await.unwrap();
}
