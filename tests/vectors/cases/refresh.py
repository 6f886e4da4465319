"""docs/spec/refresh.md."""

from cases.identity import impersonate, stop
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

c = case("the result is stored after the lease has been extended", "FRESH-2 FRESH-3.1")
c.do("claim token; extend; store 2", ALICE, store=[(ALICE, RENEWED), VISITOR])

c = case("a holder whose lease has been taken over still stores its result", "FRESH-3.1")
with c.meanwhile():
    c.wait(8 * SECOND)
    c.do("claim token; release", ALICE)
c.do("claim token; wait; store 2", ALICE, store=[(ALICE, RENEWED), VISITOR])

c = case("but it does not release the other's lease", "FRESH-1.2")
with c.meanwhile():
    c.wait(8 * SECOND)
    c.do("claim token", ALICE, result="won")
c.do("claim token; wait; release", ALICE, unchanged=True)
c.do("remove \0hallpass.lease/token", ALICE, 400, unchanged=True)
c.do("claim token", ALICE, result="taken")

c = Case(CASES, "a lease counts toward the limits, and its result may take its place", "DATA-5.1 FRESH-3.1", [ALICE], limits={"keys": 2, "key_bytes": 5})
c.do("claim token", ALICE, 413, unchanged=True, settings={"limits": {"keys": 1}})
c.do("claim tokens", ALICE, 413, unchanged=True)
with c.meanwhile():
    new = c.promote(ALICE)
c.do("claim other; wait; store 2", ALICE)
c.value(new, "other", "2")

for name, replaces in [("a role change", lambda: c.promote(ALICE)), ("a rotation", lambda: c.rotate(ALICE)), ("a login", lambda: c.login("alice", ALICE))]:
    c = case(f"the result outlasts {name}", "FRESH-3.1")
    with c.meanwhile():
        replaces()
    c.do("claim token; wait; store 2", ALICE, store=[tombstone(ALICE), (ALICE, RENEWED), VISITOR])

for name, user, client in [("another user", "bob", Client()), ("a stranger", "alice", STRANGER)]:
    c = case(f"the result does not follow the login of {name}, which inherits nothing", "FRESH-4.2")
    with c.meanwhile():
        new = c.login(user, ALICE, client=client, admitted=ALICE if user == "bob" else None)
    c.do("claim absent; wait; store 2", ALICE, 401, store=[(ALICE, SEALED), (new, {"data": ""}), VISITOR])

c = case("a claim fails once a login has left the data behind", "FRESH-4.2")
with c.meanwhile():
    c.login("bob", ALICE)
c.do("wait; claim token", ALICE, 401, unchanged=True)

c = case("the result reaches an actor's data, which cannot be claimed", "FRESH-3.1 ID-5.2")
with c.meanwhile():
    new = impersonate(c, ALICE)
c.do("claim token; wait; store 2", ALICE, store=[tombstone(ALICE), (new, RENEWED), VISITOR])
c.do("claim \0hallpass.as/token", new, 400, unchanged=True)

c = Case(CASES, "it does so however much the impersonation has stored", "FRESH-3.1 ID-5.3", [ALICE], limits={"data_bytes": 100})
with c.meanwhile():
    new = impersonate(c, ALICE)
    c.do(f"write note {'1' * 96}", new)
c.do(f"claim token; wait; store {'2' * 95}", ALICE)
c.value(stop(c, new), "token", "2" * 95)

c = case("the app's own change stays", "FRESH-3.2")
with c.meanwhile():
    c.do("write token 7", ALICE)
c.do("claim token; wait; store 2", ALICE, store=[(ALICE, {"data": entry("token", b"7").hex()}), VISITOR])

c = case("so does one that races the result", "FRESH-3.2")
with c.meanwhile(before_change=2):
    c.do("write token 7", ALICE)
c.do("claim token; store 2", ALICE, store=[(ALICE, {"data": entry("token", b"7").hex()}), VISITOR])

for name, replaces in [("a live record", lambda: c.do("nothing")), ("an actor's data", lambda: impersonate(c, ALICE))]:
    c = Case(CASES, f"a result that is too large for {name} is refused", "DATA-5.1", [ALICE], limits={"data_bytes": 100})
    with c.meanwhile():
        replaces()
    c.do(f"claim token; wait; store {'1' * 96}", ALICE, 413, unchanged=True)

c = Case(CASES, "a result may shrink data that is above the limits", "DATA-5.2 FRESH-3.1", [ALICE], limits={"keys": 2, "data_bytes": 100})
with c.meanwhile():
    c.do(f"write a 1; write b {'1' * 100}", ALICE, settings={"limits": {}})
    new = c.promote(ALICE)
c.do("claim token; wait; store 2", ALICE)
c.value(new, "token", "2")

other = session("alice", 201, START - 1, data=entry("token", b"2"))
c = Case(CASES, "a logout wins, whatever the user's other sessions hold", "FRESH-4.1 FRESH-4.2", [ALICE, other])
with c.meanwhile():
    c.logout(ALICE)
c.do("claim token; wait; store 2", ALICE, 401, store=[other])

c = case("a reload shows other requests' writes, and no ended session", "FRESH-7.1 FRESH-7.2")
with c.meanwhile():
    c.do("write token 7", ALICE)
    c.wait(SECOND)
    c.do("nothing")
c.do("wait; reload; get token", ALICE, result="7", unchanged=True)
with c.meanwhile():
    new = c.promote(ALICE)
c.do("wait; reload", ALICE)
with c.meanwhile():
    c.rotate(new)
c.do("wait; reload", new, 401)
other = session("bob", 201)
c.do("logout; reload", other, 401, given=described([other]), sets=[CLEAR])

c = case("a repeat goes on seeing what the first click saw", "FRESH-7.3")
c.do("write token 7", c.promote(ALICE, headers=NAVIGATION))
c.do("reload; get token", ALICE, request="POST /roles", result="1")
c.do("reload")
