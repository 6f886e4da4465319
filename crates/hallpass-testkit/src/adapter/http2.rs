//! HTTP/2, which has an authority in place of `Host`, and may split the cookies.

use http_body_util::Empty;
use hyper::Request;
use hyper::body::Bytes;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::net::TcpStream;

use super::{Site, user};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Site>] = cases!["HTTP-11" => the_authority_is_the_host];

async fn the_authority_is_the_host(site: &Site) -> Outcome {
    let cookie = site.login(&user()).await?;
    let stream = TokioIo::new(TcpStream::connect(site.address).await?);
    let (mut sender, connection) =
        hyper::client::conn::http2::handshake(TokioExecutor::new(), stream).await?;
    tokio::spawn(connection);
    for (origin, status) in [("http://site.example", 200), ("http://other.example", 403)] {
        let request = Request::post("http://site.example/revoke-others").header("origin", origin);
        let request = request.header("cookie", "a=1").header("cookie", &cookie);
        let answer = sender.send_request(request.body(Empty::<Bytes>::new())?).await;
        let answer =
            answer.map_err(|error| format!("the site must serve HTTP/2 too: {error:?}"))?;
        ensure_eq!(answer.status().as_u16(), status, "a POST from {origin} to site.example");
    }
    Ok(())
}
