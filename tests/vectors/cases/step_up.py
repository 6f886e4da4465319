"""docs/spec/step-up.md."""

from cases.identity import FULL, PEND, confirm, impersonate
from cases.script import *

CASES: list[dict] = []
ALICE = session("alice", roles=("admin",), data=entry("cart", b"3"))


def case(name: str, rules: str, given: list = [ALICE], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, **settings)


def passes(old: Held | Session, name: str, **more: Any) -> Held:
    return c.issues(c.successor(old, f"factor {name}"), f"factor {name}", old, **more)


def has(held: Held | Session, name: str, status: int = 200, within: int = HOUR, **more: Any) -> None:
    c.do("read", held, status, needs={"factor": name, "within": within}, **more)


c = case("a factor replaces the token, and counts for a while", "STEP-1.1 STEP-1.2 STEP-3 STEP-4.1 STEP-4.2")
has(ALICE, "pass key", 303, headers=NAVIGATION, unchanged=True, response={"location": "/verify?factor=pass%20key&next=%2F"})
framed = {"host": "site.example", "turbo-frame": "row", "referer": "https://site.example/"}
c.do("nothing", request="GET /verify?factor=code&next=%2F", headers=framed, response={"has": "turbo-visit-control"})
c.do("nothing", request="GET /other?factor=code&next=%2F", headers=framed, response={"content-type": None})
c.wait(MINUTE)
new = passes(ALICE, "passkey", events=["factor_passed"])
c.refused(ALICE)
c.value(new, "cart", "3")
c.wait(MINUTE)
has(new, "passkey", within=MINUTE + 1)
has(new, "passkey", 401, within=MINUTE)
has(new, "password", 401)
c.do("read", new, 401, needs={"within": 2 * MINUTE})
c.do("read", new, 403, needs={"role": "owner", "factor": "password", "within": HOUR})
has(c.promote(new), "passkey")

c = case("the latest 16 factors are kept", "STEP-1.2")
new = ALICE
for name in [*range(16), 0, 16, 16]:
    new = passes(new, f"f{name}")
for name, status in [(0, 200), (1, 401), (2, 200), (16, 200)]:
    has(new, f"f{name}", status)

c = case("an impersonation has no factor, and gets none", "STEP-1.3 STEP-3")
c.do("factor passkey", status=401)
acting = impersonate(c, passes(ALICE, "passkey"))
has(acting, "passkey", 401)
c.do("factor passkey", acting, 400, unchanged=True)

c = case("a login has only the factors that it names", "STEP-2.1 STEP-2.2")
new = c.login("alice", passes(ALICE, "passkey"), login={"factor": "password"})
has(new, "password")
has(new, "passkey", 401)
pending = c.login("alice", login={"pending": True, "factor": "password"})
new = c.issues(c.successor(pending, "confirm code", user="alice"), "confirm code", pending)
has(new, "password")
has(new, "code")

api = session("alice", bearer=True)
c = case("a bearer is told to keep its token", "STEP-4.3", [api], bearer=True)
has(api, "passkey", 401, response={"www-authenticate": 'Bearer error="insufficient_user_authentication"'})

c = case("another factor is no repeat", "LIFE-20.3")
first = passes(ALICE, "passkey")
c.do("factor code", ALICE, 401, unchanged=True)
c.issues(first, "factor passkey", ALICE, unchanged=True)

c = case("a pending login leaves its user's session working", "STEP-6.1 STEP-6.2 STEP-7.1 STEP-7.2")
c.do("login alice", ALICE, **PEND)
c.do("write cart 4", ALICE)
c.value(confirm(c, ALICE), "cart", "4")
c.refused(ALICE)

for name, meanwhile in [("a logout", lambda: c.logout(ALICE, store=[])), ("revoking the others", lambda: c.do("revoke-others", ALICE, result=1))]:
    c = case(f"{name} ends the pending login beside a session", "STEP-7.1 STEP-7.2")
    c.do("login alice", ALICE, **PEND)
    with c.meanwhile():
        meanwhile()
    c.do("wait; confirm", ALICE, 401)

for name, rival in [("revoking the pending login", lambda: c.do("revoke-others", ALICE, result=1)), ("a rotation", lambda: c.rotate(ALICE))]:
    c = case(f"a confirmation loses to {name}", "STEP-7.2")
    c.do("login alice", ALICE, **PEND)
    with c.meanwhile(before_change=1):
        rival()
    c.do("confirm", ALICE, 401, unchanged=True)

c = case("a pending login beside a session loses to its logout", "STEP-6.2")
with c.meanwhile(before_change=1):
    c.logout(ALICE)
c.do("login alice", ALICE, 401, store=[], **PEND)

c = case("one of another transport gets a token of its own, and so does a repeat's", "STEP-6.1 STEP-6.2 LIFE-20.3", bearer=True)
c.login("alice", ALICE, login={"pending": True, "bearer": True}, store=[(ALICE, {"body": ALICE.body().hex()}), c.next("alice", bearer=True)])
c.promote(ALICE, headers=NAVIGATION)
c.login("alice", ALICE, origin=ALICE, request="POST /roles", **PEND)

c = case("the seventeenth pending login can be beside a session", "STEP-6.1 ID-2.3", [ALICE, *FULL])
c.do("login alice", ALICE, **PEND)
c.refused(Held(FULL[0].token, whose="alice"))
confirm(c, ALICE)

c = case("a request ends the pending login that it has made itself", "STEP-7.1")
c.do("login alice; logout", ALICE, sets=[CLEAR], store=[], **PEND)

c = case("a replacement drops the field", "STEP-7.3", [ALICE.with_field(16, bytes(16) + number(START + MINUTE, 8) + user_bytes("alice"))])
new = c.successor(ALICE)
c.rotate(ALICE, store=[tombstone(ALICE), (new, {"body": ALICE.replaced(new.token, START, keeps_epoch=False).body().hex()})])

c = case("a replacement and time each end the way to the pending login", "STEP-7.3 STEP-7.1")
c.do("login alice", ALICE, **PEND)
new = c.rotate(ALICE)
c.do("confirm", new, 401)
c.do("login alice", new, **PEND)
c.wait(5 * MINUTE)
c.do("confirm", new, 401)

c = case("a second pending login replaces the first", "STEP-6.1", [])
first = c.login("alice", **PEND)
c.login("alice", first, **PEND)
c.do("confirm", first, 401, None)

c = case("a factor's name has 1 to 64 bytes", "STEP-1.2")
c.do("factor " + "x" * 65, ALICE, 400, unchanged=True)
c.do("login alice", status=400, login={"factor": ""}, unchanged=True)
passes(ALICE, "x" * 64)

for name in ["", "x" * 65]:
    c = case(f"a stored name of {len(name)} bytes makes the record unreadable", "REC-2.1", [ALICE.with_field(14, listed([sized(name) + number(START, 8)]))])
    c.refused(ALICE, events=["unreadable"], unchanged=True)

c = case("a confirmation beside a session can be repeated", "STEP-2.2 STEP-1.2 LIFE-20.1")
c.do("login alice", ALICE, login={"pending": True, "factor": "password"})
new = c.successor(ALICE, "confirm code", roles=())
for _ in range(2):
    c.issues(new, "confirm code", ALICE)
for factor in ["password", "code"]:
    has(new, factor)
c.do("confirm " + "x" * 65, ALICE, 400, unchanged=True)
