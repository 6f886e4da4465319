"""docs/spec/census.md."""

from cases.script import *

CASES: list[dict] = []
COUNTED = [session(user, 200 + n, START - n) for n, user in enumerate(["alice", "alice", "bob", "carol", "dave"])]
COUNTED[3] = COUNTED[3].with_field(5, user_bytes("bob"))
COUNTED[4] = COUNTED[4].with_field(5, user_bytes("alice"))
OTHERS = [session(None, 210), session("erin", 211, START - HOUR), session("erin", 212, fields={3: b""}), damaged(session("erin", 213)),
          session("erin", 214, realm=digest("realm", b"shop"), fields={5: user_bytes("bob")})]
IN_ORDER = sorted(COUNTED, key=lambda it: it.token.handle())


def page(start: int, end: int) -> dict:
    return {"sessions": [handle(it) for it in IN_ORDER[start:end]], "next": next(map(handle, IN_ORDER[end:]), None)}


c = Case(CASES, "a count and its pages cover the live logins", "ALL-1.1 ALL-1.2 ALL-2.2 ALL-2.3", COUNTED + OTHERS)
c.wait(SECOND)
c.do("count", result=5, unchanged=True)
c.do("all 5", result=page(0, 5), unchanged=True)
first = page(0, 2)
c.do("all 2", result=first)
c.do(f"all 2 {first['next']}", result=page(2, 4))
c.do(f"all 3 {first['next']}", result=page(2, 5))

c = Case(CASES, "a session that has just been replaced counts once", "ALL-1.1", COUNTED)
c.rotate(COUNTED[0])
c.do("count", result=5)

c = Case(CASES, "so does one that is replaced in the middle of the scan", "ALL-1.1", COUNTED[:2])
with c.meanwhile(when="during scan"):
    c.rotate(COUNTED[0])
c.do("count", result=2)

c = Case(CASES, "revoking a user's impersonations ends those alone", "ALL-4.1 ALL-4.2", COUNTED + OTHERS)
acting = Held(COUNTED[3].token, "bob")
with c.meanwhile(before_change=1):
    c.rotate(acting)
c.do("revoke-impersonations bob", result=1, store=[tombstone(acting), *COUNTED[:3], COUNTED[4], *OTHERS])

c = Case(CASES, "it ends one that is replaced in the middle of the scan", "ALL-4.1", [COUNTED[3]])
with c.meanwhile(when="during scan"):
    new = c.rotate(acting)
c.do("revoke-impersonations bob", result=1)
c.refused(new)

foreign = newer(COUNTED[4])
c = Case(CASES, "it fails for a foreign session, once it has ended the rest", "ALL-4.1 REC-4.3", [COUNTED[3], foreign])
c.do("revoke-impersonations bob", status=503, store=[foreign])
