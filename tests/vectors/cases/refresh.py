"""docs/spec/refresh.md."""

from cases.identity import impersonate
from cases.script import *

CASES: list[dict] = []
ALICE, VISITOR = session("alice", data=entry("token", b"1")), session(None, 202)
RENEWED = {"data": entry("token", b"2").hex()}


def case(name: str, rules: str) -> Case:
    return Case(CASES, name, rules, [ALICE, VISITOR])


c = case("one request gets the lease, and the others its result", "FRESH-1.2 FRESH-3.1 FRESH-6.1")
c.do("claim token", VISITOR, 401)
with c.meanwhile():
    c.do("claim token", ALICE, result="taken", unchanged=True)
c.do("claim token; wait; store 2", ALICE, store=[(ALICE, RENEWED), VISITOR])
for race in [None, 1]:
    with c.meanwhile(before_change=race):
        c.do("claim token; store 3" if race else "claim token; store 4", ALICE)
    c.do("claim token" if race else "wait; claim token", ALICE, result={"changed": "3" if race else "4"})
c.do("claim token", ALICE, result="won")

c = case("of two claims at once, one wins", "FRESH-1.2")
with c.meanwhile(before_change=1):
    c.do("claim token", ALICE, result="won")
c.do("claim token", ALICE, result="taken", unchanged=True)

c = case("a claim loses to a logout", "FRESH-4.2")
with c.meanwhile(before_change=1):
    c.logout(ALICE)
c.do("claim token", ALICE, 401, store=[VISITOR])

c = case("a request whose token has just been replaced still waits for the holder", "FRESH-6.1")
with c.meanwhile():
    c.do("claim token", ALICE, result="won")
    c.promote(ALICE)
c.do("wait; claim token", ALICE, result="taken", unchanged=True)

c = case("a lease lapses unless it is extended, and can be released", "FRESH-1.2 FRESH-2 FRESH-4.1 FRESH-5.3")
c.do("claim token; release", ALICE, store=[(ALICE, {"data": ALICE.data.hex()}), VISITOR])
with c.meanwhile():
    c.wait(2 * SECOND)
    c.do("nothing")
c.do("claim token; wait; extend", ALICE, store=[(ALICE, {"active": START}), VISITOR])
c.wait(8 * SECOND - 1)
c.do("claim token", ALICE, result="taken")
c.wait(1)
c.do("claim token", ALICE, result="won")

for name, replaces in [("a role change", lambda: c.promote(ALICE)), ("a login", lambda: c.login("alice", ALICE))]:
    c = case(f"the result follows {name}", "FRESH-3.1")
    with c.meanwhile():
        new = replaces()
    c.do("claim token; wait; store 2", ALICE, store=[(ALICE, SEALED | RENEWED), (new, RENEWED), VISITOR])

c = case("the result reaches an actor's data", "FRESH-3.1")
with c.meanwhile():
    new = impersonate(c, ALICE)
aside = {"data": entry("\0hallpass.actor", entry("token", b"2")).hex()}
c.do("claim token; wait; store 2", ALICE, store=[(ALICE, SEALED), (new, aside), VISITOR])

c = case("the app's own change stays", "FRESH-3.2")
with c.meanwhile():
    c.do("write token 7", ALICE)
c.do("claim token; wait; store 2", ALICE, store=[(ALICE, {"data": entry("token", b"7").hex()}), VISITOR])

c = case("so does one that races the result", "FRESH-3.2")
with c.meanwhile(before_change=2):
    c.do("write token 7", ALICE)
c.do("claim token; store 2", ALICE, store=[(ALICE, {"data": entry("token", b"7").hex()}), VISITOR])

c = case("the result finds a successor whose trail has gone", "FRESH-3.1")
with c.meanwhile():
    new = c.promote(ALICE)
    c.do("nothing", given={handle(ALICE): None})
c.do("claim token; wait; store 2", ALICE, store=[(new, RENEWED), VISITOR])

for name, replaces in [("a live record", lambda: c.do("nothing")), ("a sealed record", lambda: c.promote(ALICE))]:
    c = Case(CASES, f"a result that is too large for {name} is refused", "DATA-5.1", [ALICE], limits={"data_bytes": 100})
    with c.meanwhile():
        replaces()
    c.do(f"claim token; wait; store {'1' * 96}", ALICE, 413, unchanged=True)

c = case("a logout wins", "FRESH-4.1 FRESH-4.2")
with c.meanwhile():
    c.logout(ALICE)
c.do("claim token; wait; store 2", ALICE, 401, store=[VISITOR])

c = case("a reload shows other requests' writes, and no ended session", "FRESH-7.1 FRESH-7.2")
with c.meanwhile():
    c.do("write token 7", ALICE)
    c.wait(SECOND)
    c.do("nothing")
c.do("wait; reload; get token", ALICE, result="7", unchanged=True)
with c.meanwhile():
    c.promote(ALICE)
c.do("wait; reload", ALICE, 401)
other = session("bob", 201)
c.do("logout; reload", other, 401, given=described([other]), sets=[CLEAR])
