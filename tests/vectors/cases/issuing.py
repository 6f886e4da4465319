"""docs/spec/issuing.md."""

from cases.reading import PHONE, PLAYER
from cases.script import *

CASES: list[dict] = []
ALICE, BOB, VISITOR = session("alice", data=entry("cart", b"3")), session("bob", 201), session(None, 202, data=entry("cart", b"5"))
DEAD = Held(Token.issue(210, "dave"), whose="dave")


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, **settings)


def record_of(new: Held, at: int = START, **more: Any) -> tuple[Held, dict]:
    fields = Session.create(new.token, at, new.user, roles=new.roles, **more).stored().describe()
    return new, {name: value for name, value in fields.items() if name != "revision"}


c = case("only a write or a login starts a session, under a token of the server's", "LIFE-1 TOK-1.1 TOK-3.2 TOK-6 DATA-4.3 HTTP-1.1 LIFE-14.2")
for does in ["open", "get cart", "remove cart", "rotate", "form"]:
    c.do(does, sets=None if does == "form" else [], store=[])
first = record_of(c.next(None), data=entry("cart", b"1"))
c.start(DEAD, admitted=None, store=[first], events=["created"])
c.login("Zoë", "__Host-session=junk", login={"roles": ["b", "a", "b"]}, events=["login"], store=[first, record_of(c.next("Zoë", ("b", "a", "b")))])

c = case("a login is checked", "DATA-5.1", limits={"user_bytes": 5})
c.do("login ", status=400, store=[])
c.do("login alices", status=413, store=[])
c.do("login alice", status=413, login={"roles": ["r"] * 256}, store=[])
c.do("login alice", status=413, login={"roles": ["r" * 16384, "r"]}, store=[])
c.do("write a 1234", status=413, settings={"limits": {"data_bytes": 4}}, store=[])
c.do("login alice", status=500, login={"bearer": True}, store=[])
for lifetime in [[0, HOUR], [HOUR, 0]]:
    c.do("login alice", status=400, login={"lifetime": lifetime}, store=[])
c.login("alice", login={"roles": ["r"] * 255})
c.login("alice", login={"roles": ["r" * 16384]})

c = case("a cookie lasts as long as was chosen", "LIFE-14.1 LIFE-14.2 LIFE-14.3", persistent_anonymous=True)
c.start(lasts=8 * 3600)
own = c.login("alice", login={"lifetime": [MINUTE, HOUR]})
kept = c.login("bob", login={"remembered": True}, lasts=30 * 86400)
c.wait(MINUTE)
c.refused(own)
c.wait(10 * DAY - MINUTE + 1)
c.renew(kept, 1, lasts=20 * 86400)

c = case("a cookie goes beside the app's, with any status, and is never cached", "HTTP-8.4 HTTP-8.5")
app = {"set-cookie": "theme=dark", "cache-control": "max-age=60"}
c.do("login alice", sets=["theme=dark", cookie(c.next("alice").token)], app=app, response={"cache-control": "no-store"})
c.do("login alice; read", status=403, sets=[cookie(c.next("alice").token)], needs={"role": "admin"})

c = case("a bearer token is never a cookie, and is never renewed", "HTTP-13.4 HTTP-13.5 HTTP-13.6", bearer=True)
api = c.login("alice", login={"bearer": True})
c.wait(20 * MINUTE)
c.read(api, response={"token": None})
new = c.promote(api)
c.refused(api, headers=NAVIGATION, response={"www-authenticate": "Bearer"})
c.do("logout", new)
c.login("bob", response={"token": None})
c.do("write cart 1", new, 401, None)

c = case("a login ends every token that verifies, and no other", "LIFE-5.1 LIFE-5.2 LIFE-12.2 LIFE-12.3 REC-2.2 HTTP-3.3", [
    ALICE, BOB, VISITOR, safe := session("carol", 203), old := session("dave", 204, START - HOUR),
    damaged(sealed(bad := session("erin", 205), BOB)),
])
c.wait(SECOND)
new, how = c.next_login("alice", ALICE, is_live=False), c.derivation(ALICE, "login alice")
ended = [it.seal(owner("alice"), c.now, inherited=False).lead_to(new.token) for it in [ALICE, BOB, VISITOR]]
after = [(it, {name: it.stored().describe()[name] for name in ["sealed", "owner", "body", "data", "active", "idle", "until"]}) for it in ended]
c.login("alice", [ALICE, BOB, pair(VISITOR), forged(safe), old, bad], client=STRANGER,
        store=[*after, safe, record_of(new, c.now, client=STRANGER, parent=ALICE.token.handle(), fields=how.field(c.now + SETTLING))])
c.logout(VISITOR, admitted=None)
c.read(new, client=STRANGER)
c.logout(BOB, admitted=None)
c.refused(new, client=STRANGER)

c = case("a login restarts the deadlines, and a role change does not", "LIFE-5.1 LIFE-9.1 LIFE-9.2", [ALICE, BOB],
         signed_in=[HOUR, 20 * MINUTE], renew_every=None)
c.wait(10 * MINUTE)
again, promoted = c.login("alice", ALICE), c.promote(BOB, events=["role_change"])
c.refused(BOB)
c.read(promoted, needs={"role": "admin"})
c.wait(10 * MINUTE)
c.read(again)
c.refused(promoted)

c = case("a login inherits from its own session alone", "LIFE-6.1", [ALICE, VISITOR, other := session("alice", 203, data=ALICE.data)])
new = c.login("bob", VISITOR)
c.value(new, "cart", "5")
new = c.login("bob", new)
c.value(new, "cart", "5")
c.value(c.login("carol", new), "cart", None)
c.value(c.login("alice", forged(ALICE), admitted=None), "cart", None)
c.value(c.login("alice", other, admitted=None, client=STRANGER), "cart", None, client=STRANGER)

c = case("a settling token beside the request's session bequeaths nothing", "LIFE-6.1", [ALICE, VISITOR])
c.rotate(VISITOR)
c.value(c.login("alice", [VISITOR, ALICE], admitted=ALICE), "cart", "3")

c = case("a login without a source inherits nothing, and marks nothing", "LIFE-6.1 LIFE-19.1", [ALICE, VISITOR])
emptied = SEALED | {"data": "", "guard": bytes(16).hex()}
new = c.login("alice", [ALICE, pair(VISITOR)], store=[(ALICE, emptied), (VISITOR, emptied), (NEW, {"data": ""})])
jar = [ALICE, *(altered(DEAD, generation=n) for n in range(4))]
c.value(c.login("alice", jar, given=described([ALICE]) | {handle(new): None}), "cart", None)

c = case("nor does one from two settling tokens, or from a stranger with one", "LIFE-6.1", [ALICE, VISITOR])
for it in [ALICE, VISITOR]:
    c.rotate(it)
c.value(c.login("alice", [ALICE, pair(VISITOR)]), "cart", None)
c.value(c.login("alice", VISITOR, admitted=None, client=STRANGER), "cart", None, client=STRANGER)

c = case("writes do not hold off a login that inherits nothing", "LIFE-5.2", [ALICE])
with c.meanwhile(before_change=2):
    c.do("write cart 7", ALICE)
c.login("bob", ALICE, fails_at_change=3, store=[(ALICE, SEALED | {"data": ""}), NEW])

c = case("a slow request's login outlasts its secret", "LIFE-5.2", [ALICE])
with c.meanwhile():
    c.do("nothing", given=described([replace(ALICE, token=replace(ALICE.token, generation=2, secret=bytes(24)))]))
new = c.next_login("alice", ALICE)
c.issues(new, "wait; login alice", ALICE, store=[tombstone(ALICE), NEW])

renewing = ALICE.offer(bytes(24), START)
c = case("a login seals a session once, for two of its tokens", "LIFE-5.2", [renewing])
c.login("alice", [ALICE, Held(renewing.offered[0][0], "alice")], admitted=ALICE, store=[tombstone(ALICE), NEW])

c = case("a conflict in another shard undoes nothing in the user's own", "LIFE-5.2 LIFE-6.1", [ALICE, far := session("bob", 201, client=STRANGER)])
with c.meanwhile(before_change=2):
    c.read(far, client=Client(STRANGER.agent, "198.51.100.4"))
c.value(c.login("alice", [ALICE, far], admitted=ALICE, store=[tombstone(ALICE), (far, SEALED), NEW]), "cart", "3")

crowded = replace(sealed(ALICE, ALICE), successors=tuple(Token.issue(100 + n, "alice").handle() for n in range(31)))
c, logins = case("a record keeps its first 32 successors", "LIFE-12.2", [crowded]), []
kept = crowded.lead_to(c.next_login("bob", ALICE).token)
for user in ["bob", "carol"]:
    logins.append(c.login(user, ALICE, admitted=None, store=[(ALICE, SEALED | {"body": kept.body().hex()}), *logins, NEW]))

for old, changes in [(ALICE, [1]), (VISITOR, [2]), (VISITOR, [2, 4, 6])]:
    c = case(f"the login of {old.user or 'a visitor'} keeps writes that come before its changes {changes}", "LIFE-6.2", [old])
    with c.meanwhile(before_change=changes):
        for n in changes:
            c.do(f"write k{n} {n}", old)
    new = c.login("alice", old)
    for n in changes:
        c.value(new, f"k{n}", str(n))

c = case("after two conflicts, writes no longer hold a login off", "LIFE-6.2", [VISITOR])
with c.meanwhile(before_change=[2, 4, 6, 7]):
    for n in range(3):
        c.do(f"write k{n} 1", VISITOR)
    c.do("write late 1", VISITOR, 401, None)
c.value(c.login("alice", VISITOR), "k2", "1")

c = case("a logout ends a token that its own request was issued", "HTTP-3.3")
c.do("login alice; logout", sets=None, store=[])

c, latest = case("a logout follows a token through any number of logins", "LIFE-12.1", [ALICE]), ALICE
for n in range(8):
    latest = c.login(f"user{n}", latest)
c.logout(ALICE, admitted=None, store=[])

for old, failure, change in [(it, f"fails_{when}_change", n) for it, most in [(ALICE, 1), (VISITOR, 2)] for when in ["at", "after"] for n in range(1, most + 1)]:
    c = case(f"the login of {old.user or 'a visitor'} leaves the client a session: {failure} {change}", "LIFE-7 LIFE-22.2", [old], max_sessions=1, when_full="reject")
    new = c.next_login("alice", old)
    jar = [old, c.in_doubt(new, "login alice", old, **{failure: change})]
    c.wait(MINUTE)
    is_retired = failure == "fails_after_change" and change == (1 if old.user else 2)
    c.do("get cart", jar, admitted=new if is_retired else old, sets=None, result="3" if old.user else "5")
    c.do("login alice", jar, admitted=new if is_retired else old, sets=None)

c = case("a login that failed halfway ends with its spare", "LIFE-22.3", [VISITOR])
new = c.next_login("alice", VISITOR)
jar = [VISITOR, c.in_doubt(new, "login alice", VISITOR, fails_after_change=1)]
c.wait(GRACE)
c.do("get cart", jar, admitted=VISITOR, sets=[spare_removal(new.token)], result="5")
c.refused(new)

c = case("a spare that the store has moves into the session cookie", "LIFE-22.2", [ALICE])
new = c.successor(ALICE)
jar = [ALICE, c.in_doubt(new, "rotate", ALICE, fails_after_change=1, response={"cache-control": "no-store"})]
moved = altered(new, generation=1, secret=c.entropy()[16:40])
c.issues(moved, "read", jar, admitted=new, also=[spare_removal(new.token)])
c.logout([moved, jar[1]], admitted=moved, sets=[CLEAR, spare_removal(new.token)])

c, jar, lost = case("those that it lacks are few, and go after a grace", "LIFE-22.2", [ALICE]), [ALICE], []
for n in range(5):
    c.wait(SECOND)
    lost.append(c.successor(ALICE))
    gone = [spare_removal(lost[0].token)] if n == 4 else []
    jar.append(c.in_doubt(lost[-1], "rotate", jar, also=gone, admitted=ALICE, fails_at_change=1))
c.wait(GRACE - 1)
c.do("read", [ALICE, jar[-1]], admitted=ALICE)
c.wait(1)
c.do("read", [ALICE, jar[-1]], admitted=ALICE, sets=[spare_removal(lost[-1].token)])

api = session("alice", bearer=True)
for failure in ["fails_at_change", "fails_after_change"]:
    c = case(f"a bearer is handed one value that works either way: {failure}", "LIFE-22.2", [api], bearer=True)
    both = f"{api.token.text()}.{c.successor(api).token.text()}"
    c.do("rotate", api, 503, response={"session-token": both}, **{failure: 1})
    c.do("read", admitted=api, headers={"authorization": f"Bearer {both}"})

c = case("a login inherits nothing from a session that is logged out meanwhile", "LIFE-6.1", [ALICE])
with c.meanwhile(before_change=1):
    c.logout(ALICE)
c.value(c.login("alice", ALICE, origin=ALICE), "cart", None)

c = case("a second login from a settling token inherits as its heir alone", "LIFE-8.1 LIFE-12.2", [ALICE, VISITOR])
c.login("bob", VISITOR)
elsewhere = {"admitted": None, "request": "POST /other"}
c.value(c.login("bob", VISITOR, origin=None, login={"roles": ["editor"]}, **elsewhere), "cart", "5")
c.value(c.login("carol", VISITOR, **elsewhere), "cart", None)
clicks = [c.login("alice", ALICE), c.login("alice", ALICE, origin=ALICE, login={"roles": ["editor"]}), c.login("dave", ALICE)]
c.value(clicks[1], "cart", "3")
c.logout(ALICE, admitted=None)
for it in clicks:
    c.refused(it)

c = case("a straggler's POST is refused, and its page starts a session", "LIFE-10.3 DATA-4.2 DATA-4.3 HTTP-3.1", [VISITOR, ALICE, BOB])
c.login("carol", VISITOR)
c.do("write cart 1", VISITOR, 401, None, headers=NAVIGATION, unchanged=True)
c.do("write cart 1", [pair(VISITOR), ALICE, BOB], 401, request="POST /login", unchanged=True)
c.do("open", [ALICE, pair(VISITOR)], admitted=ALICE, request="POST /login")
c.do("write cart 1", [pair(VISITOR), ALICE, BOB], 401, unchanged=True)
for jar in [VISITOR, [ALICE, BOB], [altered(DEAD, generation=n) for n in range(5)]]:
    other = c.start(jar, admitted=None, request="GET /")
c.do("write cart 2", [pair(VISITOR), other], 401, unchanged=True)
c.start(pair(forged(VISITOR)), admitted=None)
c.wait(SETTLING)
c.start(pair(VISITOR), admitted=None)

c = case("a token settles beyond its session's absolute deadline", "DATA-4.2", [VISITOR], anonymous=[HOUR, MINUTE])
c.wait(MINUTE - 1)
c.login("alice", VISITOR)
c.wait(SECOND)
c.do("write cart 1", VISITOR, 401, None, unchanged=True)

LINK, EMBEDDED = NAVIGATION | {"sec-fetch-site": "cross-site"}, {"sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors"}
c = case("an embedded page's writes last for itself, within the limits", "DATA-5.1 DATA-6.1 DATA-6.2", limits={"keys": 1, "data_bytes": 4})
embedded = {"request": "GET /", "headers": EMBEDDED, "unchanged": True}
c.do("add n; add n", result=2, events=["write_not_stored"], **embedded)
for does, status in [("write a 123", 200), ("write a 1; write b 1", 413)]:
    c.do(does, None, status, **embedded)
c.do("write a 12; write b 1", None, 413, settings={"limits": {"data_bytes": 4}}, **embedded)

for same_site in ["lax", "strict", "none"]:
    c = case(f"a part of another site's page starts no session, under {same_site}", "HTTP-10 HTTP-22.1", cookie={"same_site": same_site})
    # What becomes of a first write under lax, strict and none: it is dropped, or its cookie's ending is shared or its own.
    for headers, sent, outcomes in [
        (EMBEDDED, None, "dds"), (LINK | {"sec-fetch-dest": "iframe"}, None, "dds"), ({"origin": "https://other.example"}, None, "ddo"),
        (LINK, None, "oso"), (LINK | {"sec-fetch-dest": "document"}, None, "oso"), ({"sec-fetch-site": "same-site"}, None, "ooo"),
        (LINK | {"sec-fetch-dest": "iframe"}, DEAD, "sss"),
    ]:
        new, outcome = c.next(None), outcomes[["lax", "strict", "none"].index(same_site)]
        line = f"{pair(new, shared_name('cart')) if outcome == 's' else brought(new)}; {ATTRIBUTES.replace('Lax', same_site.title())}"
        c.do("write cart 1", sent, admitted=None, request="GET /", headers=headers, sets=[] if outcome == "d" else [line])
    for headers, status in [(LINK, 200), (EMBEDDED, 200 if same_site == "none" else 401)]:
        c.do("write cart 1", None, status, sets=None, headers=headers, settings={"cross_site_check": False})

three = [session("alice", 220 + n, START - (3 - n) * SECOND) for n in range(3)]
c = case("the cap evicts the session that has been unused for longest", "USER-4.1 USER-4.2 USER-4.3", [*three, BOB], max_sessions=3)
c.read(three[0])
new = c.login("alice", store=[*three[::2], BOB, c.next("alice")], events=["revoked", "login"])
c.login("alice", new, store=[*three[::2], BOB, tombstone(new), NEW])

c = case("a lowered cap evicts as many as it must", "USER-4.1", three, max_sessions=2)
c.login("alice", store=[three[2], c.next("alice")])

c = case("a cap that rejects lets a login take its own place", "USER-4.1 USER-4.2 USER-4.3 LIFE-8.2", three, max_sessions=2, when_full="reject")
c.do("login alice", status=409, unchanged=True)
c.login("alice", three[0], store=[tombstone(three[0]), *three[1:], NEW])
c.login("alice", three[0], origin=three[0], login={"roles": ["editor"]}, store=[tombstone(three[0]), *three[1:], NEW])
c.do("login alice", status=409, unchanged=True)

c = case("another login from the same token takes the first one's place", "LIFE-8.2", [three[0], VISITOR], max_sessions=2)
c.login("alice", VISITOR)
c.login("alice", VISITOR, origin=None, login={"roles": ["editor"]}, store=[three[0], (VISITOR, SEALED), NEW])

c = case("a login from a replaced token takes its session's place", "LIFE-8.2", [three[0], ALICE], max_sessions=2)
c.promote(ALICE)
c.login("alice", ALICE, admitted=None, store=[three[0], tombstone(ALICE), NEW])

c = case("a session that is logged out first is not reported as evicted", "USER-4.1 LIFE-16.1", [ALICE], max_sessions=1)
with c.meanwhile(before_change=2):
    c.logout(ALICE)
c.login("alice", events=["login"], store=[c.next("alice")])

c = case("two logins at once cannot pass the cap", "USER-4.1 USER-4.4", three[:1], max_sessions=2, when_full="reject")
with c.meanwhile(before_change=1):
    new = c.login("alice")
c.do("login alice", status=409, store=[three[0], new])

c = case("nor can two that choose the same record to give way", "USER-4.1 USER-4.4", [damaged(ALICE)], max_sessions=1, when_full="reject")
with c.meanwhile(before_change=2):
    new = c.login("alice")
c.do("login alice", status=409, store=[new])

c = case("an eviction ends a session that is replaced meanwhile", "USER-4.1", three[:1], max_sessions=1)
with c.meanwhile(before_change=2):
    c.rotate(three[0])
c.login("alice", store=[tombstone(three[0]), NEW])

many = [session("alice", 100 + n, START - 100 + n) for n in range(70)]
c = case("a cap that has been lowered a lot takes several commits", "USER-4.1", many, max_sessions=2)
c.login("alice", store=[many[-1], NEW])

for when_full in ["evict", "reject"]:
    c = case(f"expired and unreadable records give way first, if the cap would {when_full}", "REC-2.4",
             [three[0], damaged(three[1]), session("alice", 223, START - HOUR)], max_sessions=2, when_full=when_full)
    c.login("alice", store=[three[0], c.next("alice")], events=["login"])

c = case("a login that its browser lets go of gives way, until it is used again", "USER-5", three[:2], max_sessions=2, when_full="reject")
lost, new = three[1], c.rotate(three[1])
c.wait(SETTLING)
c.start(lost, admitted=None)
c.do("login alice", status=409)
for uses_it in [True, False]:
    c.logout(lost, admitted=None)
    if uses_it:
        c.read(new)
        c.do("login alice", status=409)
c.login("alice")
c.refused(new)
c.read(three[0])

c = case("so does one whose new token the browser has lost", "USER-5", [ALICE], max_sessions=1, when_full="reject")
c.promote(ALICE)
c.wait(SETTLING)
c.logout(ALICE, admitted=None)
c.login("alice", store=[tombstone(ALICE), NEW])

marked = session("alice", data=ALICE.data, fields={200: b"later"}, v6=bytes(range(16)), parent=VISITOR.token.handle())
c = case("a replacement keeps the login, and a rotation changes only the token", "LIFE-9.1 LIFE-9.2 ID-6.1 ID-6.2 REC-3.4", [marked, VISITOR])
c.wait(SECOND)
rotated = marked.replaced(c.successor(marked).token, c.now, keeps_epoch=False)
new = c.rotate(marked, events=[{"event": "rotated", "handle": handle(marked)}], store=[
    VISITOR, tombstone(marked, body=marked.tombstone(c.now).body().hex()), (marked, {"body": rotated.body().hex(), "data": ALICE.data.hex()})])
c.do("rotate", marked, admitted=None)
c.rotate(VISITOR)
c.value(c.login("bob", VISITOR, admitted=None), "cart", "5")
c.do("roles admin", status=401)
c.do("logout; rotate", new, 401, sets=[CLEAR])

for name, rival in [("a logout", lambda: c.logout(ALICE)), ("another role change", lambda: c.promote(ALICE, "editor")),
                    ("a rotation", lambda: c.rotate(ALICE)), ("a login", lambda: c.login("bob", ALICE))]:
    c = case(f"a role change loses to {name}", "LIFE-9.3", [ALICE])
    with c.meanwhile(before_change=1):
        rival()
    c.do("roles admin", ALICE, 401, unchanged=True)

c = case("a replacement keeps a write that races it", "LIFE-9.2", [ALICE])
with c.meanwhile(before_change=1):
    c.do("write cart 7", ALICE)
c.value(c.promote(ALICE), "cart", "7")

c = case("a second click is admitted as the first was, and gets the same token", "LIFE-19.1 LIFE-19.2 LIFE-19.3 LIFE-20.1 LIFE-20.3 TOK-7.2",
         [ALICE], max_sessions=1)
first = c.promote(ALICE)
c.do("write cart 4", first)
same = {"request": "POST /roles?again", "unchanged": True}
c.do("get cart", ALICE, result="3", **same)
for does in ["roles editor", "rotate"]:
    c.do(does, ALICE, 401, **same)
c.do("open", forged(ALICE), admitted=None, **same)
c.do("open", ALICE, admitted=None, client=STRANGER, **same)
for request in ["GET /roles", "PUT /roles", "POST /other"]:
    c.do("open", ALICE, admitted=None, request=request)
c.do("open", ALICE, client=Client(peer="198.51.100.4"), events=["mismatch"], **same)
c.issues(first, "roles admin", ALICE, events=["role_change"], unchanged=True)
c.wait(SETTLING)
c.do("roles admin", ALICE, 401, None)

c = case("a repeat counts nothing twice", "LIFE-19.3", [ALICE])
first = c.issues(c.successor(ALICE, "roles admin", roles=("admin",)), "roles admin; add n", ALICE, result=1)
c.issues(first, "roles admin; add n", ALICE, result=1, unchanged=True)

c = case("a repeat cannot write past a login", "LIFE-19.3", [ALICE])
c.login("alice", ALICE)
c.do("write cart 4", ALICE, 401, request="POST /login", unchanged=True)

c = case("a request's changes are repeated together, and half of them overwrite nothing", "LIFE-20.1 TOK-7.2", [ALICE])
last = c.issues(c.successor(ALICE, "roles admin", "roles editor", roles=("editor",)), "roles admin; roles editor", ALICE)
c.do("roles admin", ALICE, unchanged=True)
c.issues(last, "roles admin; roles editor", ALICE, unchanged=True)

for does, old in [("roles admin", ALICE), ("login alice", ALICE), ("login alice", VISITOR)]:
    c = case(f"two clicks of {old.user or 'a visitor'} race at a cap of 1: {does}", "LIFE-20.1", [old], max_sessions=1, when_full="reject")
    with c.meanwhile(before_change=1):
        first = c.promote(old) if "roles" in does else c.login("alice", old)
    c.issues(first, does, old, unchanged=True)
    c.issues(first, does, old, unchanged=True)

for name, ends in [("a logout", lambda: c.logout(first)), ("a rotation", lambda: c.rotate(first)), ("another change", lambda: c.promote(first, "editor"))]:
    c = case(f"a repeat loses to {name}", "LIFE-19.2 LIFE-20.3", [ALICE])
    first = c.promote(ALICE)
    with c.meanwhile():
        ends()
    c.do("wait; roles admin", ALICE, 401, request="POST /roles", unchanged=True)
    c.do("open", ALICE, admitted=None, request="POST /roles")

c = case("another user's login cannot be repeated as the first user", "LIFE-19.2", [ALICE])
first = c.login("bob", ALICE)
c.do("open", ALICE, admitted=None, request="POST /login")
c.issues(first, "login bob", ALICE, admitted=None, unchanged=True)

c = case("a repeat is offered no secret", "LIFE-19.3", [ALICE])
c.wait(15 * MINUTE)
c.promote(ALICE)
c.do("open", ALICE, request="POST /roles", unchanged=True)

c = case("an offer is made once, and again after a grace", "RENEW-1.1 RENEW-1.2 RENEW-2.1 RENEW-2.2 RENEW-2.3 HTTP-7.1", [ALICE])
c.wait(15 * MINUTE - 1)
c.read(ALICE)
c.wait(1)
c.do("nothing", ALICE, admitted=None)
c.do("open", ALICE, fails_at_change=1)
c.do("write cart 4", ALICE, 503, fails_at_change=1)
with c.meanwhile(before_change=1):
    offers = [c.renew(ALICE, 1, events=[])]
c.do("open", ALICE)
for generation in range(2, 6):
    c.wait(GRACE - 1)
    c.read(ALICE)
    c.wait(1)
    offers.append(c.renew(ALICE, generation, events=["renewal_ignored"] if generation > 3 else []))
c.refused(offers[0], client=STRANGER, events=["reuse"], unchanged=True)
c.read(offers[1], events=["renewal"])
c.read(offers[4])

phone = session("alice", client=Client(PHONE))
c = case("a helper is offered no secret", "BIND-7.3", [phone])
c.wait(15 * MINUTE)
c.read(phone, client=Client(PLAYER))
c.renew(phone, 1, client=Client(PHONE))

c = case("nor is an old secret, or a response that used no session", "RENEW-1.1 HTTP-8.3", [ALICE], renew_every=SECOND)
c.wait(SECOND)
c.read(renewed := c.renew(ALICE, 1))
c.wait(SECOND)
c.read(ALICE)
c.do("nothing", renewed, admitted=None, settings={"count_every_request": True})

c = case("renewal pauses while 16 secrets are in their grace", "RENEW-3.3", [ALICE], renew_every=SECOND)
latest = ALICE
for generation in range(1, 17):
    c.wait(SECOND)
    latest = c.renew(latest, generation)
    c.read(latest)
c.wait(SECOND)
c.read(latest)
c.now = START + SECOND + GRACE
c.renew(latest, 17)

c = case("a new login works under no other name", "TOK-8.2", [])
new = c.login("alice")
c.refused(pair(new, "__Host-admin"), settings={"cookie": {"name": "__Host-admin"}}, unchanged=True)
c.read(new)
