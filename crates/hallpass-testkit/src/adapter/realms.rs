//! Realms, on a site that has one.

use super::Site;
use super::planted::{Planted, base64, digest, token};
use super::site::Skip;
use crate::report::Outcome;

const TAG: u8 = 1;

pub(super) async fn handles_and_owners_are_the_realms_own(site: &Site) -> Outcome {
    let planted = Planted::login(site).await?;
    let fields = planted.body(site).await?.fields;
    let Some((_, realm)) = fields.iter().find(|(tag, _)| *tag == TAG) else {
        return Err(Skip::NotImplemented("the site's sessions are in no realm").into());
    };
    let (token, user) = (token(&planted.cookie)?, site.text(&planted.cookie, "GET /me").await?);
    let handle = [&token[2..4], &digest("handle", &[&token[..20], realm])].concat();
    ensure_eq!(planted.handle, base64(&handle), "the handle");
    let [high, low, ..] = digest("realm-owner", &[realm, user.as_bytes()]);
    ensure_eq!(token[2..4], (u16::from_be_bytes([high, low]) >> 4).to_be_bytes(), "the shard");
    Ok(())
}

pub(super) async fn a_body_of_another_realm_is_unreadable(site: &Site) -> Outcome {
    let planted = Planted::new(site, |body| {
        body.fields.retain(|(tag, _)| *tag != TAG);
        body.fields.push((TAG, vec![0; 16]));
    });
    ensure_eq!(site.status(&planted.await?.cookie, "GET /me").await?, 401, "the status");
    Ok(())
}
