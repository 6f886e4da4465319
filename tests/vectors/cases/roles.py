"""The cases of docs/spec/roles.md."""

from cases.script import *

CASES: list[dict] = []
ADMIN = session("alice", roles=("admin", "staff"))
STAFF = Held(ADMIN.token, "alice", ("staff",))
AS_ADMIN = {"roles": ["admin"]}


def case(name: str, rules: str, given: list | None = None, **settings: Any) -> Case:
    return Case(CASES, name, rules, given or [], renew_every=None, **settings)


c = case("a role that is taken away is gone at the next request", "ROLE-1.1 ROLE-8", [ADMIN, session("bob", 201)])
with c.meanwhile():
    c.do("user-roles alice staff", result=1, events=["user_roles_set"])
c.do("wait; watch", ADMIN, result=False)
c.read(STAFF)
c.do("user-roles alice staff", result=1, events=[])

c = case("an added role comes with the next secret alone", "ROLE-2.1 ROLE-2.2 ROLE-2.3 ROLE-3.1", [ADMIN])
c.do("user-roles alice owner staff", result=1)
new = replace(c.renew(STAFF, 1), roles=("owner", "staff"))
c.read(STAFF)
c.read(new)
c.read(STAFF)
c.do("user-roles alice owner staff audit", result=1)
newer_still = replace(c.renew(new, 2), roles=("owner", "staff", "audit"))
c.read(newer_still)
c.read(new)

api = session("alice", bearer=True)
c = case("a bearer token gains a role when it is replaced", "ROLE-2.2 ROLE-4", [api], bearer=True)
c.do("user-roles alice admin", result=1)
c.read(api)
c.read(replace(c.rotate(api), roles=("admin",)))

c = case("a pending login is confirmed with the roles that it has by then", "ROLE-5.1 ROLE-5.2")
waiting = c.login("alice", login=AS_ADMIN | {"pending": True})
with c.meanwhile():
    c.do("user-roles alice staff", result=1)
c.read(c.issues(c.successor(waiting, "confirm", user="alice", roles=("staff",)), "wait; confirm", waiting))

c = case("a login that is under way gets the roles, and a later one keeps its own", "ROLE-6.1 ROLE-6.2 ROLE-6.3")
with c.meanwhile():
    c.wait(SECOND)
    c.do("user-roles alice staff", result=0)
c.read(c.issues(c.next("alice", ("staff",)), "wait; login alice", login=AS_ADMIN))
c.read(c.login("alice", login=AS_ADMIN))

c = case("a repeat loses the role too", "ROLE-1.2", [ADMIN])
c.issues(c.successor(ADMIN, "factor key"), "factor key", ADMIN)
c.do("user-roles alice staff", result=1)
c.do("factor key", STAFF, sets=None)

c = case("of two calls at once, the one whose note came last decides", "ROLE-7", [ADMIN])
with c.meanwhile(before_change=3):
    c.do("user-roles alice staff", result=1)
c.do("user-roles alice admin", result=1)
c.read(STAFF)

c = case("the field and the note have these bytes", "ROLE-2.1 ROLE-6.1", [ADMIN])
grants = number(1, 4) + b"\1" + b"\0" + number(1, 4) + number(5, 2) + b"owner"
c.do("user-roles alice owner staff", result=1, store=[(ADMIN, {"body": replace(ADMIN, roles=("staff",)).with_field(36, grants).body().hex()})])
name, fence_name = digest("user-note", bytes([128]) + owner("alice")), digest("fence", owner("alice"))
shard, later = number(shard_of(owner("alice")), 2), START + SECOND
roles = bytes([0, 128]) + number(later, 8) + bytes(16) + b"\1" + number(5, 2) + b"audit"
stored = [Stored(shard + name, roles, later, HOUR, later + HOUR, sealed=True), note(shard + fence_name, 8, sealed=True)]
c.read(c.issues(c.next("alice", ("audit",)), "login alice", login=AS_ADMIN, given=described(stored)))
