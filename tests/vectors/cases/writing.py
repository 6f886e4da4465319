"""docs/spec/writing.md and docs/spec/workers.md."""

from cases.reading import DESKTOP, FIREFOX, NAMED, PHONE, PLAYER
from cases.script import *

CASES: list[dict] = []
ALICE, BOB, VISITOR = session("alice", data=entry("cart", b"3")), session("bob", 201), session(None, 202)
OTHERS = [session("alice", 203 + n, START - (n + 1) * SECOND) for n in range(2)]
(GRAVE, NEXT), ROTATED = replaced(ALICE), replaced(ALICE, keeps_epoch=False)[1]


def case(name: str, rules: str, given: list = [ALICE], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, renew_every=None, **settings)


def exactly(record: Session) -> tuple[Session, dict]:
    """Every field but the revision, which is random."""
    return record, {name: value for name, value in record.stored().describe().items() if name != "revision"}


def change(*records: Session | Stored, gone: list = []) -> dict:
    """What a server of a higher level does to the store."""
    return described(list(records)) | {handle(it): None for it in gone}


c = case("an admitted request is activity, and no other", "LIFE-3.1 LIFE-3.2 LIFE-3.3 LIFE-2.3 LIFE-13.1 LIFE-4.2")
c.wait(20 * MINUTE)
c.read(ALICE, store=[exactly(ALICE.touch(c.now))], calls=1, events=[])
c.wait(20 * MINUTE)
c.do("read", ALICE, 403, needs={"role": "admin"}, store=[(ALICE, {"active": c.now})])
c.wait(30 * MINUTE - 1)
c.refused(forged(ALICE), unchanged=True, events=[])
c.refused(ALICE, client=STRANGER, unchanged=True, events=["mismatch"] * 2)
c.do("poll", ALICE, unchanged=True)
c.do("nothing", ALICE, admitted=None, unchanged=True)
c.do("guard; poll", ALICE, unchanged=True)
c.wait(1)
c.refused(ALICE, store=[], events=["expired"])

c = case("a check in front of a route counts as the response leaves", "LIFE-13.2 HTTP-8.1")
c.wait(MINUTE)
c.do("guard", ALICE, store=[(ALICE, {"active": c.now})], response={"vary": "Cookie"})
c.wait(MINUTE)
c.do("guard; read", ALICE, store=[(ALICE, {"active": c.now})])

c = case("a session of another cookie's name is neither kept alive nor ended", "TOK-8.1 LIFE-3.2", [NAMED], cookie={"name": "__Host-admin"})
c.wait(MINUTE)
c.refused(pair(NAMED, "__Host-admin"), unchanged=True, events=[])
c.do("logout", pair(NAMED, "__Host-admin"), sets=None, unchanged=True, events=[])

c = case("every request can count", "LIFE-3.4", count_every_request=True)
c.wait(MINUTE)
c.do("poll", ALICE, unchanged=True)
c.do("nothing", forged(ALICE), admitted=None, unchanged=True)
c.do("nothing", ALICE, admitted=None, store=[(ALICE, {"active": c.now})], response={"vary": None})

c = case("of several cookies, only the winner's session is touched", "LIFE-3.1 LIFE-3.2 LIFE-13.1", [ALICE, BOB])
c.wait(MINUTE)
c.refused([ALICE, BOB], unchanged=True)
c.do("poll", [forged(BOB), ALICE], admitted=ALICE, unchanged=True)
c.do("read", [forged(BOB), ALICE], admitted=ALICE, store=[(ALICE, {"active": c.now}), (BOB, {"active": START})])

c = case("a record that is touched just in time is not deleted", "LIFE-4.2")
c.wait(30 * MINUTE)
with c.meanwhile(before_change=1):
    c.do("nothing", given=change(ALICE.touch(c.now - 1)))
c.read(ALICE, store=[ALICE], events=[])

c = case("a touch that an update has overtaken is made again", "LIFE-3.1", [ALICE, BOB])
c.wait(MINUTE)
with c.meanwhile(when="before touch"):
    c.do("poll", ALICE, client=Client(peer="198.51.100.4"))
c.do("read", [ALICE, forged(BOB)], admitted=ALICE, store=[(ALICE, {"active": c.now}), BOB])
with c.meanwhile(when="before touch"):
    c.do("nothing", given=change(*replaced(ALICE, at=c.now, keeps_epoch=False)))
c.refused([ALICE, forged(BOB)], unchanged=True)

c = case("a sealed record that has expired is left to the store", "LIFE-4.2", [GRAVE, NEXT])
c.wait(SETTLING)
c.refused(ALICE, unchanged=True, events=[])

salted = NEXT.derived(Derivation.of(1, ALICE.token, "roles admin"))
c = case("a salt goes once no repeat needs it", "TOK-7.3", [salted])
c.wait(SETTLING - 1)
c.read(salted, store=[exactly(salted.touch(c.now))])
c.wait(1)
c.read(salted, store=[exactly(NEXT.touch(c.now))])

marked = session("alice", client=Client(PHONE), fields={200: b"later"})
c = case("an update follows the client, and keeps what it does not know",
         "BIND-1.3 BIND-1.5 BIND-8.2 BIND-7.2 REC-1.2 REC-3.4 TOK-2.2", [marked])
for client, events, keeps_agent in [
    (Client(PHONE, "198.51.100.4"), ["mismatch"], False),
    (Client(PHONE.replace("140", "141"), "2001:db8::1"), [], False),
    (Client(DESKTOP, "2001:db8::1"), ["mismatch"], True),
]:
    c.wait(SECOND)
    marked = marked.touch(c.now).update(client, keeps_agent)
    c.read(marked, client=client, store=[exactly(marked)], events=events)
    c.read(marked, client=client, events=[], calls=1)
c.wait(SECOND)
c.read(marked, client=Client(PLAYER, "198.51.100.9"), store=[exactly(marked.touch(c.now))], events=[])

shorter = {"signed_in": [MINUTE, HOUR]}
c = case("an update writes today's settings, and no activity if it is passive", "LIFE-13.1 BIND-1.3 REC-3.3", **shorter)
c.wait(SECOND)
c.do("poll", ALICE, client=ELSEWHERE, store=[exactly(replace(ALICE, policy=policy(shorter), lifetime=(MINUTE, HOUR)).update(ELSEWHERE))])

lagging = ALICE.with_field(7, number(HOUR, 8) + number(DAY, 8)).with_field(200, b"later").offer(bytes(24), START).offer(b"s" * 24, START)
lagging, moved = replace(lagging, lifetime=(HOUR, DAY)).update(), Client(peer="198.51.100.4")
c = case("an update keeps the offers and the order of the fields, and is made only where it is needed", "REC-1.2 REC-3.4 BIND-1.3", [lagging])
c.do("read", [ALICE, forged(BOB)], admitted=ALICE, unchanged=True)
c.read(ALICE, client=moved, store=[exactly(lagging.update(moved))])

c = case("an update that has lost to another is not made again, and reports once", "BIND-1.3 BIND-1.5")
with c.meanwhile(before_change=1):
    c.read(ALICE, client=moved)
c.read(ALICE, client=Client(peer="203.0.113.4"), unchanged=True, events=["mismatch"])

c = case("an update loses to a logout", "LIFE-2.3")
with c.meanwhile(before_change=1):
    c.logout(ALICE)
c.refused(ALICE, client=Client(peer="198.51.100.4"), store=[])

c = case("a mismatch can revoke, also in a logout", "BIND-1.4 LIFE-21", [ALICE, BOB], on_user_agent_mismatch="revoke")
c.refused(forged(ALICE), client=STRANGER, unchanged=True)
c.refused(ALICE, client=STRANGER, store=[BOB], events=["mismatch", "mismatch", "revoked"])
c.logout(BOB, admitted=None, client=STRANGER, store=[], events=["mismatch", "mismatch", "revoked"])

offered = session("alice", client=Client(PHONE)).offer(entropy(1)[:24], START)
new, phone = Held(offered.offered[0][0], "alice"), {"client": Client(PHONE)}
for action, after, events in [("revoke", [], ["reuse", "revoked"]), ("reject", [offered], ["reuse"])]:
    c = case(f"a secret is confirmed, and reusing the old one leads to {action}",
             "RENEW-3.2 RENEW-4.2 RENEW-4.3 BIND-7.2 LIFE-21", [offered], on_reuse=action)
    c.read(new, client=Client(PLAYER), store=[exactly(offered)])
    c.wait(MINUTE)
    c.do("read", [offered, new], admitted=new, events=["renewal"], **phone,
         store=[exactly(offered.touch(c.now).confirm(new.token, c.now).update(Client(PHONE)))])
    c.wait(GRACE - 1)
    c.read(offered, store=[(offered, {"active": c.now})], **phone)
    c.wait(1)
    c.do("read", [offered, new], admitted=new, events=[], **phone)
    c.refused([offered, new], client=STRANGER, events=["mismatch"] * 2, unchanged=True)
    c.refused(offered, client=Client(PLAYER, ELSEWHERE.peer), events=["reuse"], unchanged=True)
    c.logout(offered, admitted=None, events=events, store=after, client=Client(PHONE, ELSEWHERE.peer))

third = replace(ALICE.token, generation=3, secret=bytes(24))
aging = replace(ALICE, token=replace(ALICE.token, generation=2), offered=((third, START),),
                retired=((ALICE.token, START - GRACE), (replace(ALICE.token, generation=1), START - GRACE + 1)))
c = case("a confirmation drops the secrets whose grace is over", "RENEW-3.2", [aging])
c.read(Held(third, "alice"), store=[exactly(aging.confirm(third, START).update())])

c = case("the highest generation is confirmed, wherever its cookie stands", "RENEW-3.2", [offered])
c.do("read", [new, offered], admitted=new, events=["renewal"], **phone)

SITE, OWN_SITE, OTHER = {"host": "site.example"}, "https://site.example", "https://other.example"
trusting = {"trusted_origins": ["https://app.example"], "cross_site_exempt": ["/acs", "/hooks/*"]}
c = case("a request from another origin is refused before any route", "HTTP-11", **trusting)
for headers, passes in [
    ({"sec-fetch-site": "cross-site"}, False), ({"sec-fetch-site": "same-site", "origin": OWN_SITE}, False),
    ({"origin": OTHER}, False), ({"origin": OWN_SITE + ":8443"}, False), ({"origin": "null"}, False),
    ({"sec-fetch-site": ["same-origin", "cross-site"]}, False), ({"origin": "https://app.example.other.example"}, False),
    ({"sec-fetch-site": ["cross-site", "same-origin"]}, False), ({"sec-fetch-site": ["same-origin"] * 2}, True),
    ({"origin": "http://site.example:443"}, False), ({"origin": "http://site.example:80"}, True),
    ({}, True), ({"sec-fetch-site": "same-origin", "origin": OTHER}, True), ({"sec-fetch-site": "none"}, True),
    ({"origin": OWN_SITE}, True), ({"origin": "https://SITE.example:443"}, True),
    ({"origin": "https://app.example"}, True), ({"sec-fetch-site": "cross-site", "origin": "https://app.example"}, True),
]:
    c.do("open", ALICE, *((200, ALICE) if passes else (403, None)), request="POST /", headers=SITE | headers)
foreign = {"sec-fetch-site": "cross-site"}
for request in ["GET /", "HEAD /", "OPTIONS /", "TRACE /", "POST /acs", "POST /hooks/a/b"]:
    c.do("open", ALICE, request=request, headers=foreign)
for request in ["PUT /", "DELETE /", "POST /acs/a", "POST /hooks", "POST /hooks/../a", "POST /hooks/%2e%2e/a"]:
    c.do("nothing", ALICE, 403, None, request=request, headers=foreign)
c.do("read", ALICE, 403, None, headers=foreign | {"upgrade": "h2c, WebSocket"})
c.do("logout", ALICE, 403, None, headers=foreign, unchanged=True)

c = case("the check can be turned off", "HTTP-11", cross_site_check=False)
c.do("open", ALICE, request="POST /", headers=foreign)

for strict in [False, True]:
    c = case(f"a form that has passed through a service worker, {'' if strict else 'not '}strictly", "HTTP-21",
             **trusting | ({} if strict else {"strict_cross_site": False}))
    for mode, origin, page, more, passes in [
        ("same-origin", OWN_SITE, OTHER + "/", {}, False), ("navigate", OTHER, OTHER + "/", {}, False),
        ("navigate", OTHER, None, {}, False), ("navigate", OTHER, OTHER + "/", {"sec-ch-ua": "x"}, True),
        ("same-origin", OWN_SITE, OWN_SITE + "/cart", {}, True), ("navigate", OWN_SITE, OWN_SITE + "/cart", {}, True),
        ("navigate", "https://app.example", "https://app.example/", {}, True), ("cors", OTHER, OTHER + "/", {}, True),
        ("navigate", OTHER, OTHER + "/", {"x-forwarded-host": "other.example, a"}, True),
        ("navigate", OTHER, OTHER + "/", {"forwarded": "for=a;host=other.example"}, True),
        ("same-origin", OTHER, OTHER + "/cart", {}, True), ("navigate", OTHER, OTHER + "/", {"sec-fetch-site": "none"}, True),
        ("navigate", "null", OWN_SITE + "/cart", {}, True), ("navigate", OWN_SITE, "http://site.example/cart", {}, False),
        ("navigate", OWN_SITE, None, {"accept": "*/*"}, not strict),
        ("same-origin", "null", None, {}, not strict), ("navigate", OWN_SITE, OWN_SITE + "/sw.js?v=1", {}, not strict),
        ("navigate", OWN_SITE, OWN_SITE + "/sw.mjs", {}, not strict), ("same-origin", "null", None, {"accept": "text/html"}, not strict),
        ("same-origin", "null", None, {"accept": "*/*"}, True), ("same-origin", "null", None, {"hx-request": "true"}, True),
    ]:
        headers = {"sec-fetch-site": "same-origin", "sec-fetch-dest": "empty", "sec-fetch-mode": mode, "origin": origin, "referer": page}
        c.do("open", ALICE, *((200, ALICE) if passes else (403, None)), request="POST /", headers=SITE | headers | more)

c = case("a write changes its own keys, and an update loses no other", "DATA-1.3 DATA-2.1 DATA-2.2 DATA-3")
with c.meanwhile():
    c.do('write theme "dark"', ALICE)
c.do("wait; remove cart; get cart", ALICE, result=None, store=[(ALICE, {"data": entry("theme", b'"dark"').hex(), "writes": 2})])
for before in [0, 2]:
    with c.meanwhile():
        c.do("add n", ALICE, result=before + 1)
    c.do("wait; add n", ALICE, result=before + 2)
c.do("write n 9", ALICE, 503, fails_at_change=1, unchanged=True, events=["store_failure"])

c = case("a value of another type fails an update, and stays", "DATA-1.4", [replace(ALICE, data=entry("n", b'"text"'))])
c.do("add n", ALICE, 500)
c.value(ALICE, "n", '"text"')

for name, given, pause in [("ended", change(gone=[ALICE]), 0), ("begun another epoch", change(GRAVE, ROTATED), 0),
                           ("been sealed", change(sealed(ALICE, BOB)), 0),
                           ("gone idle", {}, 30 * MINUTE)]:
    c = case(f"a write fails once the session has {name}", "DATA-4.1")
    with c.meanwhile():
        c.wait(pause)
        c.do("nothing", given=given)
    c.do("wait; write cart 4", ALICE, 401, headers=NAVIGATION, unchanged=True)

c = case("a write outlasts a role change", "DATA-4.1")
with c.meanwhile():
    c.do("nothing", given=change(GRAVE, NEXT))
c.do("wait; write cart 4", ALICE, store=[(GRAVE, SEALED), (NEXT, {"data": entry("cart", b"4").hex()})])

c = case("a write fails at today's absolute deadline", "DATA-4.1", signed_in=[HOUR, MINUTE])
with c.meanwhile():
    c.wait(MINUTE)
    c.do("nothing", given=change(ALICE))
c.do("wait; write cart 4", ALICE, 401, unchanged=True)

c = case("a write past a limit changes nothing", "DATA-5.1 DATA-2.2", limits={"keys": 2, "data_bytes": 12, "key_bytes": 5})
c.do("write sixsix 1", ALICE, 413, unchanged=True)
c.do("write fives 123", ALICE, 413, unchanged=True)
c.do("write cart 123456789", ALICE, 413, unchanged=True)
c.do("write fives 12", ALICE)
c.do("write cart 1", ALICE)
c.do("remove fives; write a 1", ALICE)
c.do("write b 1", ALICE, 413, unchanged=True)
c.do("remove a; write cart 12345678", ALICE)

large = replace(ALICE, data=entry("a", b"1111") + entry("b", b"2222") + entry("c", b"3333") + entry("sixsix", b"4"))
c = case("data above a lowered limit may shrink", "DATA-5.2", [large], limits={"keys": 1, "data_bytes": 4, "key_bytes": 5})
c.do("remove sixsix; remove c; write b 2", ALICE)
c.do("write b 22", ALICE, 413, unchanged=True)

c = case("a logout needs the secret, and nothing else", "LIFE-11.1 LIFE-11.2 HTTP-9.1 HTTP-9.2 HTTP-9.3 HTTP-7.1", [ALICE, BOB])
c.logout(forged(ALICE), admitted=None, unchanged=True, events=[])
c.logout(altered(ALICE, generation=1), admitted=None, unchanged=True)
c.logout("__Host-session=junk")
c.do("logout", unchanged=True)
c.do("logout", ALICE, 503, fails_at_change=1, unchanged=True)
c.logout(ALICE, admitted=None, client=STRANGER, store=[BOB], events=["mismatch", "mismatch", "logout"])
c.refused(ALICE)
c.do("logout; read", BOB, 401, sets=[CLEAR], store=[], events=["logout"])

c = case("one token's logout does not vouch for another", "LIFE-11.2", [ALICE, BOB])
c.logout([ALICE, forged(BOB)], admitted=ALICE, store=[BOB])

c = case("a slow request's logout outlasts its secret", "LIFE-11.1")
with c.meanwhile():
    c.do("nothing", given=change(replace(ALICE, token=replace(ALICE.token, generation=2, secret=bytes(24)))))
c.do("wait; logout", ALICE, sets=[CLEAR], store=[])

many = [session("alice", 220 + n) for n in range(17)]
c = case("a logout ends the first 16 sessions, and a visitor's", "HTTP-3.3", [*many, VISITOR])
c.logout([VISITOR, *many], admitted=VISITOR, store=many[16:])

named = {"name": "__Secure-id", "domain": "site.example", "path": "/shop", "same_site": "strict", "partitioned": True}
c = case("a logout clears the cookie as it was set, and the chosen site data", "HTTP-9.3 HTTP-17", cookie=named,
         clear_on_logout=["cache", "cookies", "storage"])
c.do("logout", response={"clear-site-data": None})
expired = "Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT"
c.logout(pair(ALICE, "__Secure-id"), admitted=ALICE, response={"clear-site-data": '"cache", "cookies", "storage"'},
         sets=[f"__Secure-id=; HttpOnly; Secure; SameSite=Strict; Path=/shop; Domain=site.example; Partitioned; {expired}"], store=[])

c = case("a logout deletes an unreadable record", "REC-2.2 REC-2.3", [damaged(ALICE), BOB])
c.refused(ALICE, events=["unreadable"], unchanged=True)
c.logout(forged(ALICE), admitted=None, store=[BOB])
c.logout(ALICE, admitted=None, given=change(newer(sealed(ALICE, BOB))), store=[BOB])

chain = [GRAVE, *replaced(NEXT, 241), OTHERS[0]]
c = case("a logout with a replaced token ends its session", "LIFE-12.1 LIFE-11.2", chain)
c.logout(forged(ALICE), admitted=None, unchanged=True)
c.logout(ALICE, admitted=None, store=[(chain[1], SEALED), OTHERS[0]], events=["logout"])

c = case("a token that has settled leads nowhere", "LIFE-12.1", chain)
c.wait(SETTLING)
c.logout(ALICE, admitted=None, unchanged=True)

c = case("a logout follows a sealed record to any login, and a revocation only to its user's", "LIFE-12.1 USER-2.1",
         logins := [sealed(ALICE, BOB).lead_to(OTHERS[0].token), BOB, OTHERS[0]])
c.do(f"revoke-handle alice {handle(ALICE)}", result=1, store=[BOB])
c.logout(ALICE, admitted=None, given=change(*logins), store=[])

for name, given, left in [("a role change", [GRAVE, NEXT], [(GRAVE, SEALED)]), ("another user's login", [sealed(ALICE, BOB), BOB], [])]:
    c = case(f"a logout wins a race with {name}", "LIFE-12.1")
    with c.meanwhile(before_change=1):
        c.do("nothing", given=change(*given))
    c.logout(ALICE, store=left)

c = case("a handle ends its session long after the token was replaced", "LIFE-12.1 USER-2.2", [ROTATED])
c.wait(MINUTE)
c.do(f"revoke-handle alice {handle(ALICE)}", result=1, store=[])

unknown = sealed(ALICE, OTHERS[0]).with_field(201, b"")
c = case("a revocation goes by what it can parse of an unreadable record", "REC-4.1", [unknown, OTHERS[0], BOB])
c.do(f"revoke {handle(ALICE)}", BOB, result=0, unchanged=True)
c.do(f"revoke-handle alice {handle(ALICE)}", result=1, store=[BOB])

c = case("a foreign session is deleted if it is the user's", "REC-4.2", [newer(ALICE), newer(BOB)])
c.do(f"revoke-handle alice {handle(BOB)}", result=0, unchanged=True)
c.do(f"revoke-handle alice {handle(ALICE)}", result=0, store=[BOB])

browser = session("alice", 206, START - 3 * SECOND, client=Client(FIREFOX.format(139), "2001:db8::1"))
dead = [session("alice", 207, START - 30 * MINUTE), damaged(session("alice", 208)), sealed(session("alice", 209), ALICE)]
everyone = [ALICE, *OTHERS, browser, *dead, BOB, VISITOR]


def item(record: Session, current: bool = False, device: list = ["curl", None], address: str = "192.0.2.10") -> dict:
    return {"handle": handle(record), "started": record.started, "active": record.active, "device": device,
            "address": address, "current": current}


c = case("a listing shows the user's live sessions", "USER-1", everyone)
c.wait(SECOND)
c.do("list", ALICE, result=[item(browser, device=["Firefox", "Linux"], address="2001:db8::1"), item(OTHERS[1]),
                            item(OTHERS[0]), item(ALICE.touch(c.now), True)])
c.do("list", VISITOR, 401)

c = case("a listing shows a session that is replaced in the middle of it", "USER-1")
with c.meanwhile(when="during listing"):
    c.do("nothing", given=change(GRAVE, NEXT))
c.do("list-user alice", result=[handle(ALICE)])

c = case("revocations stay within the user, and count live sessions", "USER-2.1 USER-2.2", everyone)
c.do(f"revoke {handle(ALICE)}", BOB, result=0, unchanged=True)
c.do(f"revoke {handle(VISITOR)}", BOB, result=0, unchanged=True)
c.do(f"revoke {handle(browser)}", ALICE, result=1, events=[{"event": "revoked", "handle": handle(browser)}])
c.do(f"revoke {handle(browser)}; read", ALICE)
c.do(f"revoke {handle(dead[0])}", ALICE, result=0, events=[])
c.do(f"revoke {handle(browser)}", ALICE, given=change(browser.with_field(201, b"")), result=0, events=[])
c.do(f"revoke {handle(browser)}", ALICE, result=0)
c.do("revoke-others", ALICE, result=2, events=["revoked"] * 2, store=[ALICE, (dead[2], SEALED), BOB, VISITOR])
c.do("revoke-user alice", result=1, store=[(dead[2], SEALED), BOB, VISITOR])
c.refused(ALICE)

for does in ["list", "revoke-others", f"revoke {handle(OTHERS[0])}"]:
    c = case(f"a session that has been revoked cannot {does.split()[0]}", "USER-2.3", [ALICE, OTHERS[0]])
    with c.meanwhile():
        c.do(f"revoke {handle(ALICE)}", OTHERS[0], result=1)
    c.do(f"wait; {does}", ALICE, 401, store=[OTHERS[0]])

for does in ["revoke-others", f"revoke {handle(OTHERS[0])}"]:
    c = case(f"nor can one that is rotated just before its commit: {does.split()[0]}", "USER-2.3", [ALICE, OTHERS[0]])
    with c.meanwhile(before_change=1):
        c.do("nothing", given=change(ROTATED))
    c.do(does, ALICE, 401, unchanged=True)

kept = note(bytes(18), 1, sealed=True)
c = case("revoking everyone ends every session, and leaves the notes", "USER-3.1 USER-3.3", [*everyone, kept])
c.do("revoke-everyone", status=503, fails_at_change=1)
c.do("revoke-everyone", result=6, store=[], notes=[handle(kept)])

c = case("a foreign session may be any realm's, so it stays and fails the revocation", "USER-3.1 REC-4.3", [newer(BOB)])
c.do("revoke-everyone", status=503, records={handle(BOB): {}})

for when in ["during scan", "before change 1"]:
    c = case(f"revoking everyone catches a session that is replaced {when}", "USER-3.1 USER-2.2")
    with c.meanwhile(when=when):
        c.do("nothing", given=change(NEXT))
    c.do("revoke-everyone", result=1, store=[])

c = case("a response that a cache may keep does not become personal", "HTTP-20.1")
c.do("nothing", ALICE, admitted=None, later="open", later_status=500, unchanged=True)
c.do("nothing", ALICE, later="open", later_status=200, request="POST /")
c.do("nothing", ALICE, later="open", later_status=200, headers={"upgrade": "websocket"})
c.do("open", ALICE, later="read", later_status=200)

dropped = [{"path": "/shop"}, {"domain": "site.example"}, {"name": ""}, {"name": "a;b"}, {"name": "id", "path": "shop"},
           {"name": "id", "path": "/a;b"}, {"name": "id", "domain": "https://site.example"},
           {"insecure_http_for_development": True, "same_site": "none"}, {"insecure_http_for_development": True, "partitioned": True}]
c = case("settings that cannot work are refused", "HTTP-14", refuses=[
    *({"cookie": it} for it in dropped), {"signed_in": [0, HOUR]}, {"limits": {"keys": 0}}, {"limits": {"key_bytes": 65536}},
    {"trusted_origins": ["https://app.example/cart"]}, {"trusted_origins": ["https://"]}, {"cross_site_exempt": ["hooks"]},
    {"cross_site_exempt": ["/a/*/b"]},
])
c.read(ALICE)

c = case("a stream goes by the series", "LIFE-15.1 LIFE-15.2 LIFE-17.1 LIFE-17.2", [offered, ALICE := session("alice", 201), BOB])
with c.meanwhile():
    c.read(new, **phone)
    c.wait(GRACE)
    c.do("nothing")
c.do("wait; watch", offered, result=True, unchanged=True, **phone)
with c.meanwhile():
    c.read(ALICE, client=Client(peer="198.51.100.4"))
    c.wait(MINUTE)
    c.do("nothing")
c.do("wait; keep-alive", ALICE, store=[offered, (ALICE, {"active": c.now}), BOB])
with c.meanwhile():
    c.do("nothing", given=change(*replaced(ALICE, at=c.now)))
c.do("wait; watch", ALICE, result=False)
with c.meanwhile():
    c.logout(BOB)
c.do("wait; keep-alive", BOB, 401)
c.do("watch", result=False)
