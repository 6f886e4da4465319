"""docs/spec/adoption.md."""

from cases.reading import PHONE, PLAYER
from cases.script import *

CASES: list[dict] = []
ID, EXPIRES, REMOVAL = "kq3Zr8w1T0uYb5nC", START + DAY, CLEAR.replace("__Host-session", "id")
COOKIE, OLD = f"id={ID}", {"id": ID, "expires": EXPIRES, "user": "alice", "data": {"cart": "3"}}
ALICE, BOB, VISITOR = session("alice"), session("bob", 201), session(None, 202, data=entry("theme", b"1"))
SCOPE = optional(None) + ID.encode()
CLAIM = number(shard_of(digest("adoption-claim", SCOPE)), 2) + digest("adoption-claim", SCOPE)
LATCH = ALICE.token.handle()[:2] + digest("adoption-latch", SCOPE)
AS_ALICE = {"admitted": Held(ALICE.token, "alice"), "old": OLD}


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, old_cookie="id", **settings)


def successor() -> Held:
    """What the next request's adoption hands over."""
    def block(generation: int, n: int) -> bytes:
        return digest("adoption-token", bytes([generation, n]), c.entropy()[:16], ID.encode())

    return Held(Token(False, ALICE.token.shard, block(0, 0), 1, (block(1, 1) + block(1, 2))[:24]), "alice")


def adopt(new: Held | None = None, sent: Sent = COOKIE, does: str = "read", **more: Any) -> Held:
    return c.issues(new or successor(), does, sent, also=[REMOVAL], **AS_ALICE | more)


c = case("an old session is adopted once, and stays dead",
         "ADOPT-1.2 ADOPT-3.3 ADOPT-4.1 ADOPT-5.2 ADOPT-5.3 ADOPT-6.1 ADOPT-6.2 ADOPT-6.3 ADOPT-6.4 ADOPT-7 ADOPT-11.1 ADOPT-11.2")
new = adopt(source={"asked": 1, "deleted": True}, events=["adopted"], hidden=[ID], notes=[text(CLAIM), text(LATCH)])
adopt(new, store=[new])
adopt(new, old={"id": ID}, source={"asked": 1, "deleted": False})
c.value(new, "cart", "3")
c.do("read", COOKIE, **AS_ALICE)
c.wait(GRACE)
c.refused(COOKIE, old=OLD, events=[], store=[new])
c.logout(new)
c.refused(COOKIE, old=OLD, store=[])
c.now = EXPIRES + 30 * DAY
c.refused(COOKIE, old=OLD | {"expires": c.now + DAY}, store=[])
c.wait(30 * DAY)
c.refused(COOKIE, old=OLD | {"expires": c.now + DAY}, store=[])

c = case("the source is asked only for a request without a login", "ADOPT-1.1 ADOPT-1.3 ADOPT-2 ADOPT-5.1", [BOB, VISITOR])
unasked = {"old": OLD, "source": {"asked": 0, "deleted": False}, "unchanged": True}
c.do("read", [BOB, COOKIE], admitted=BOB, **unasked)
c.refused(COOKIE, headers={"sec-fetch-site": "cross-site"}, **unasked)
c.do("open", COOKIE, 403, request="POST /", headers={"sec-fetch-site": "cross-site"}, **unasked)
c.do("read", COOKIE, 503, old="fails")
c.refused(f"id={ID[:15]}", old=OLD | {"id": ID[:15]}, unchanged=True)
c.refused(COOKIE, old=OLD | {"expires": START}, unchanged=True)
c.refused(COOKIE, old=OLD | {"user": None, "data": {}}, unchanged=True)
new = adopt(sent=[VISITOR, "id=other", COOKIE])
c.value(new, "theme", "1")
c.value(new, "cart", "3")

c = case("a settling token keeps the source from being asked, and a dead one does not", "ADOPT-1.2 ADOPT-1.4", [sealed(ALICE, BOB)])
c.refused([ALICE, COOKIE], **unasked)
c.do("logout", BOB, admitted=None, sets=[CLEAR], **unasked)
new = adopt(sent=[BOB, COOKIE])
c.logout(COOKIE, sets=[CLEAR, REMOVAL], source={"asked": 1, "deleted": True}, **AS_ALICE)

c = case("an old login takes a visitor's place too", "ADOPT-1.3", [VISITOR])
c.value(c.issues(successor(), "read", [VISITOR, COOKIE], also=[REMOVAL], **AS_ALICE), "theme", "1")

c = case("the notes follow an old record that is rolled on", "ADOPT-4.1", signed_in=[100 * DAY, 100 * DAY])
new = adopt()
for _ in range(2):
    c.wait(29 * DAY)
    adopt(new, old=OLD | {"expires": c.now + DAY})

c = case("a failed store call hands nothing over", "HTTP-7.1")
c.do("write cart 4", COOKIE, 503, fails_at_change=4, **AS_ALICE)

c = case("a lookup that must fail adopts nothing", "ADOPT-1.4")
c.do("read", COOKIE, 500, client=Client(peer=None), settings={"on_address_mismatch": "reject"}, **unasked)
c.do("nothing", COOKIE, later="open", later_status=500, **unasked)

c = case("an old cookie that cannot work is refused", "HTTP-14", refuses=[{"old_cookie": "__Host-session"}, {"old_cookie": "a;b"}])
adopt()

for change in [1, 2, 3]:
    c = case(f"two first requests make one session, racing at change {change}", "ADOPT-3.1 ADOPT-3.3")
    with c.meanwhile(before_change=change):
        new = adopt()
    adopt(new, store=[new])

c = case("an old cookie is good for its first user alone", "ADOPT-3.2")
c.logout(adopt())
c.refused(COOKIE, old=OLD | {"user": "bob"}, store=[])
c.refused(COOKIE, old=OLD, store=[], settings={"realm": "shop"})

for name, given in [("unreadable", replace(note(CLAIM, 1, sealed=True), body=b"\0\1")), ("expired", note(CLAIM, 1, owner("alice"), START - HOUR, sealed=True))]:
    c = case(f"a note that is {name} prevents the adoption", "ADOPT-4.2", [given])
    c.refused(COOKIE, old=OLD, unchanged=True)

c = case("a session that is logged out meanwhile is not handed over", "ADOPT-6.4")
with c.meanwhile():
    c.do("revoke-user alice", result=1)
c.do("read; wait", COOKIE, **AS_ALICE)

c = case("nor is one whose browser may have a cookie of ours", "ADOPT-6.5")
hidden = {"sec-fetch-site": "same-origin", "sec-fetch-dest": "empty", "sec-fetch-mode": "same-origin", "origin": "null"}
c.do("read", COOKIE, request="POST /", headers=hidden, settings={"strict_cross_site": False}, **AS_ALICE)

c = case("an adopted login is never recent", "ADOPT-8.1 ADOPT-8.2")
new = c.promote(adopt())
c.do("read", new, 401, needs={"within": HOUR})
c.read(c.login("alice", new), needs={"within": HOUR})

c = case("what does not fit is left out, and named", "ADOPT-9.1 ADOPT-9.2", limits={"keys": 2, "data_bytes": 100})
data = {"a": "1", "large": "12345", "b": "12", "\0hallpass.actor": "1"}
new = adopt(old=OLD | {"data": data}, events=[{"event": "adopted", "left_out": ["large", "\0hallpass.actor"]}])
c.value(new, "b", "12")
c.value(new, "large", None)

c = case("an adoption keeps a cap that rejects", "ADOPT-9.3 ADOPT-9.4", [ALICE], max_sessions=1, when_full="reject")
c.refused(COOKIE, old=OLD, store=[ALICE], events=["adoption_refused"], source={"asked": 1, "deleted": False})

c = case("an old session does not take the place of a login that refuses the request", "ADOPT-1.4", [BOB])
c.refused([BOB, COOKIE], client=STRANGER, old=OLD, source={"asked": 0, "deleted": False}, unchanged=True)

c = case("an adoption evicts, but not for a logout", "ADOPT-9.3 ADOPT-12", [ALICE], max_sessions=1)
c.do("logout", COOKIE, sets=[CLEAR, REMOVAL], store=[ALICE], **AS_ALICE)
c.refused(COOKIE, old=OLD, store=[ALICE])
for does, request in [("read", "GET /"), ("read", "POST /"), ("write cart 4", "POST /")]:
    c = case(f"an adoption evicts in: {request} {does}", "ADOPT-9.3 ADOPT-12", [ALICE], max_sessions=1)
    adopt(does=does, request=request, store=[successor()])

c = case("a postponed adoption ends with its old session", "ADOPT-12 DATA-4.1", [ALICE], max_sessions=1)
with c.meanwhile():
    c.wait(SECOND)
    c.do("nothing")
c.do("wait; write cart 4", COOKIE, 401, store=[ALICE], **AS_ALICE | {"old": OLD | {"expires": c.now}})

for does in ["logout", "login carol", "login bob"]:
    c = case(f"a cookie that was never adopted is spent by: {does}", "ADOPT-10.1 ADOPT-7 ADOPT-11.1", [BOB])
    ours = CLEAR if does == "logout" else cookie(c.next_login(does.split()[1], BOB).token)
    c.do(does, [BOB, COOKIE], admitted=BOB, sets=[ours, REMOVAL], old=OLD, source={"asked": 1, "deleted": True})
    c.refused(COOKIE, old=OLD)

c = case("a pending login beside a session spends it too", "ADOPT-10.1 ADOPT-11.1", [BOB])
c.do("login bob", [BOB, COOKIE], admitted=BOB, login={"pending": True}, old=OLD, source={"asked": 1, "deleted": True})
c.refused(COOKIE, old=OLD)
c.read(BOB)

c = case("a logout deletes an old record that it cannot adopt", "ADOPT-11.1", [BOB])
c.logout([BOB, COOKIE], admitted=BOB, sets=[CLEAR, REMOVAL], old=OLD | {"expires": START}, source={"asked": 1, "deleted": True})

c = case("a logout ends the session that its old cookie stands for", "ADOPT-10.2", [BOB])
adopt()
c.logout([BOB, COOKIE], admitted=BOB, sets=[CLEAR, REMOVAL], old=OLD, store=[])

c = Case(CASES, "the old cookie is removed where it was set", "ADOPT-7", cookie={"partitioned": True},
         old_cookie={"name": "id", "path": "/shop", "domain": "site.example"})
removal = REMOVAL.replace("Path=/", "Path=/shop; Domain=site.example")
c.do("read", COOKIE, sets=[cookie(successor().token, "; Partitioned"), removal], **AS_ALICE)

c = case("a helper is handed nothing, and gives way to its browser", "ADOPT-13.1 ADOPT-13.2 BIND-1.1")
new = successor()
c.do("read", COOKIE, client=Client(PLAYER), **AS_ALICE)
adopt(new, client=Client(PHONE))
c.read(new, client=Client(PHONE))
c.refused(COOKIE, old=OLD, client=STRANGER, events=["mismatch"] * 2, unchanged=True)

c = case("the smallest values are kept, up to the last byte", "ADOPT-9.1", limits={"data_bytes": 10})
data = {"a": "1", "bb": "123", "c": "12", "d": "123456"}
adopt(old=OLD | {"data": data}, events=[{"event": "adopted", "left_out": ["d"]}])

c = case("an entry's size is that of its key and its value, and a reserved one never fits", "ADOPT-9.1", limits={"data_bytes": 30})
adopt(old=OLD | {"data": {"basket": "123456", "\0hallpass.flash": "[]"}}, events=[{"event": "adopted", "left_out": ["\0hallpass.flash"]}])

c = case("a visitor keeps their session beside an old cookie that leads nowhere", "ADOPT-1.3 ADOPT-3.3 LIFE-6.1", [VISITOR])
c.do("get theme", [VISITOR, COOKIE], admitted=VISITOR, result="1", old={"id": ID})
c.do("get theme", [VISITOR, COOKIE], admitted=VISITOR, result="1", old=OLD | {"user": None})
c.logout(adopt())
c.do("get theme", [VISITOR, COOKIE], admitted=VISITOR, result="1", old=OLD)
c.value(c.issues(c.next_login("bob", VISITOR), "login bob", [VISITOR, "id=other"], also=[REMOVAL], admitted=VISITOR, old={"id": "other"}), "theme", "1")

c = case("a cookie whose old record is gone outranks a visitor's session", "ADOPT-11.2", [VISITOR])
adopt(adopt(), [VISITOR, COOKIE], old={"id": ID})

anonymous = {"old": OLD | {"user": None}}
c = case("but not if it was anonymous", "ADOPT-1.3 ADOPT-10.2 ADOPT-11.2", [VISITOR])
c.do("get cart", COOKIE, admitted=Held(ALICE.token), sets=None, result="3", **anonymous)
c.do("get cart", COOKIE, admitted=Held(ALICE.token), sets=None, result="3", old={"id": ID})
c.do("get theme", [VISITOR, COOKIE], admitted=VISITOR, result="1", old={"id": ID})
c.logout([VISITOR, COOKIE], admitted=VISITOR, sets=[CLEAR, *gone(VISITOR), REMOVAL], old={"id": ID}, store=[])

c = case("a visitor's logout spends an anonymous old cookie", "ADOPT-10.1", [VISITOR])
c.logout([VISITOR, COOKIE], admitted=VISITOR, sets=[CLEAR, *gone(VISITOR), REMOVAL], **anonymous)
c.do("open", COOKIE, store=[], **anonymous)

c = case("a login that is refused spends nothing", "ADOPT-10.1", [BOB])
c.do("login ", [BOB, COOKIE], 400, BOB, old=OLD, unchanged=True)

for user, cart in [("alice", "3"), ("bob", None)]:
    c = case(f"a postponed adoption, and a login as {user}", "ADOPT-12", [ALICE], max_sessions=1)
    c.value(adopt(c.next_login(user, successor() if user == "alice" else None), does=f"login {user}"), "cart", cart)
    c.do("list-user alice", result=[handle(ALICE)]) if user == "bob" else c.refused(ALICE)

c = case("a logout that may be forged clears nothing for an old cookie", "ADOPT-6.5 HTTP-9.2")
c.do("logout", COOKIE, headers=hidden, settings={"strict_cross_site": False}, **AS_ALICE)
c.do("logout", COOKIE, headers={"sec-fetch-site": "cross-site"}, settings={"cross_site_check": False}, old=OLD)
