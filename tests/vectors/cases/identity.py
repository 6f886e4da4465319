"""docs/spec/identity.md."""

from cases.script import *

CASES: list[dict] = []
ALICE, BOB = session("alice", roles=("admin",), data=entry("cart", b"3")), session("bob", 201)
VISITOR = session(None, 202, data=entry("cart", b"5"))
PEND = {"login": {"pending": True}}


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, **settings)


def confirm(c: Case, waiting: Held, roles: tuple[str, ...] = (), **more: Any) -> Held:
    return c.issues(c.successor(waiting, "confirm", user="alice", roles=roles), "confirm", waiting, **more)


def impersonate(c: Case, actor: Held | Session, user: str = "bob", **more: Any) -> Held:
    does, login = f"impersonate {user}", {"roles": ["editor"]}
    return c.issues(c.successor(actor, does, login=login, user=user, roles=("editor",)), does, actor, login=login, **more)


def stop(c: Case, acting: Held, roles: tuple[str, ...] = (), **more: Any) -> Held:
    return c.issues(c.successor(acting, "stop", user=acting.whose, roles=roles), "stop", acting, **more)


c = case("a pending login grants nothing until it is confirmed", "ID-1.1 ID-1.3 ID-1.4 ID-3.1", [ALICE, VISITOR],
         remembered=[HOUR, HOUR])
waiting = c.login("alice", VISITOR, login={"pending": True, "roles": ["admin"], "remembered": True}, events=["login_pending"])
for does in ["read", "roles admin", "list", "revoke-others", "impersonate bob"]:
    c.do(does, waiting, 401, unchanged=True)
c.do("list-user alice", result=[handle(ALICE)])
c.do("confirm", ALICE, 401)
c.wait(4 * MINUTE)
real = confirm(c, waiting, ("admin",), lasts=3600, events=["login"])
c.value(real, "cart", "5")
c.refused(waiting)

c = case("a pending login has its own lifetime", "ID-1.2")
idle, busy = [c.login("alice", login={"pending": True, "lifetime": [DAY, DAY]}) for _ in range(2)]
for minute in [4, 5, 9]:
    c.now = START + minute * MINUTE
    c.read(busy)
    if minute == 5:
        c.refused(idle)
c.wait(MINUTE)
c.do("confirm", busy, 401, None)

c = case("revoking the user reaches a pending login, and wins the race", "ID-1.1 ID-3.2 USER-2.2", [ALICE])
waiting = c.login("alice", **PEND)
with c.meanwhile(before_change=1):
    c.do("revoke-user alice", result=2)
c.do("confirm", waiting, 401, store=[])

c = case("a second click confirms too", "ID-3.2")
waiting = c.login("alice", **PEND)
with c.meanwhile(before_change=1):
    first = confirm(c, waiting)
c.read(c.issues(first, "confirm", waiting))

c = case("so does one that comes after the first has been answered", "ID-3.2")
waiting = c.login("alice", **PEND)
first = confirm(c, waiting)
c.issues(first, "confirm", waiting, unchanged=True)
c.logout(first)
c.do("confirm", waiting, 401, None)

among = replace(session("alice", 219, fields={3: b""}).stored(), owner=owner("alice"))
for does in ["confirm", "login alice"]:
    c = case(f"a pending login that is stored among the sessions: {does}", "ID-2.1 ID-3.1", [among], max_sessions=1, when_full="reject")
    confirm(c, Held(Token.issue(219, "alice"), whose="alice")) if does == "confirm" else c.login("alice", store=[NEW])

FULL = [session("alice", 220 + n, START - 16 + n, fields={3: b""}) for n in range(16)]
c = case("the seventeenth pending login evicts the oldest, far below the cap", "ID-2.3", FULL)
c.login("alice", store=[*FULL[1:], NEW], **PEND)

c = case("but not one that is confirmed meanwhile", "ID-2.2 ID-3.2", [replace(it, active=START) for it in FULL])
with c.meanwhile(before_change=2):
    real = confirm(c, Held(FULL[0].token, whose="alice"))
c.login("alice", store=[tombstone(FULL[0]), *FULL, NEW], **PEND)

c = case("pending logins have a bound of their own", "ID-2.1 ID-2.2 ID-2.3", [ALICE], max_sessions=1)
waiting = []
for _ in range(17):
    c.wait(1)
    waiting.append(c.login("alice", **PEND))
c.do("nothing", store=[ALICE, *waiting[1:]])
real = c.login("alice", store=[c.next("alice"), *waiting[1:]])
confirm(c, waiting[1], store=[tombstone(waiting[1]), *waiting[1:]])

c = case("a pending login that is confirmed meanwhile takes the last place", "ID-2.1 USER-4.1", max_sessions=1, when_full="reject")
waiting, late = c.login("alice", **PEND), c.login("alice", **PEND)
with c.meanwhile(before_change=1):
    real = confirm(c, waiting)
c.do("login alice", status=409, store=[tombstone(waiting), late, real])
c.do("confirm", late, 409)

c = case("an impersonation is the actor's session, with none of their roles or data",
         "ID-4.1 ID-4.2 ID-4.3 ID-4.4 ID-4.5 ID-4.6 ID-5.1 ID-5.2 ID-5.3 ID-5.4", [ALICE, BOB], limits={"keys": 1, "data_bytes": 8})
aside = {"data": ALICE.data.hex(), "owner": owner("alice").hex()}
acting = impersonate(c, ALICE, store=[tombstone(ALICE), BOB, (ALICE, aside)],
                     events=[{"event": "impersonation_started", "user": "alice", "impersonating": "bob"}])
c.refused(ALICE)
c.do("read", acting, 403, needs={"role": "admin"})
c.do("read", acting, 401, needs={"within": HOUR})
c.do("impersonate carol", acting, 400, unchanged=True)
c.value(acting, "cart", None)
c.do("write note 1234", acting)
c.value(acting, "\0hallpass.as/note", None)
c.do("remove \0hallpass.as/note", acting, 400, unchanged=True)
c.do("write note 12345", acting, 413)
c.do("write more 1", acting, 413)
c.do("list-user alice", result=[handle(acting)])
c.do("revoke-user bob", result=1)
acting = c.promote(acting, "viewer")
own = stop(c, acting, ("admin",), events=[{"event": "impersonation_stopped", "user": "alice", "impersonating": "bob"}])
c.value(own, "cart", "3")
c.value(own, "note", None)
c.do("stop", own, unchanged=True)

c = case("a login inherits nothing from an impersonation", "ID-5.5 ID-5.1", [BOB])
acting = impersonate(c, BOB, "carol")
c.do("write note 1", acting)
c.value(c.login("bob", acting), "note", None)

left = replace(ALICE, data=ALICE.data + entry("\0hallpass.as/note", b"1"))
c = case("an impersonation starts without data, and leaves none", "ID-5.1 ID-5.4", [left])
c.value(acting := impersonate(c, ALICE), "note", None)
c.do("write note 2", acting)
stop(c, acting, ("admin",), store=[tombstone(ALICE), tombstone(acting), (ALICE, {"data": ALICE.data.hex()})])

packed = replace(ALICE, data=entry("\0hallpass.actor", ALICE.data) + entry("note", b"1")).with_field(5, user_bytes("bob"))
c, acting = case("one with packed data goes on, and stops", "ID-5.2 ID-5.3 ID-5.4", [packed], limits={"keys": 1}), Held(ALICE.token, "bob", whose="alice")
c.value(acting, "note", "1")
c.value(acting, "\0hallpass.actor", None)
c.do("write note 2", acting)
stop(c, acting, ("admin",), store=[tombstone(ALICE), (ALICE, {"data": ALICE.data.hex()})])

c = case("the actor's data adds nothing to the limits", "ID-5.3 DATA-5.1", [ALICE], limits={"data_bytes": 8, "user_bytes": 5})
c.do("impersonate robert", ALICE, 413, unchanged=True)
acting = impersonate(c, ALICE)
c.do("write a 123; write b 123", acting)
c.do("write b 1234", acting, 413, unchanged=True)
