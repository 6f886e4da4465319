"""docs/spec/provider-logout.md."""

from cases.identity import confirm
from cases.script import *

CASES: list[dict] = []
ISSUER = "https://id.example"


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, renew_every=None, **settings)


def named(sid: str, **more: Any) -> dict:
    return {"login": {"provider": [ISSUER, sid], **more}}


def index(sid: str) -> bytes:
    return digest("provider-owner", provider_session(ISSUER, sid))


def notes(*logins: tuple[Held, str]) -> list[str]:
    """The receipt and the note of each."""
    ids = [(held, sid, digest("provider-receipt", held.token.handle()[2:])) for held, sid in logins]
    return [text(name) for held, sid, receipt in ids
            for name in [held.token.handle()[:2] + receipt, number(shard_of(index(sid)), 2) + digest("provider-note", receipt)]]


c = case("a provider's logout ends its own logins, through replacements", "LIFE-9.2 PROV-2.1 PROV-2.2")
first, bob, other, plain = c.login("alice", **named("a")), c.login("bob", **named("a")), c.login("alice", **named("b")), c.login("alice")
first = c.promote(first)
c.do("revoke-provider https://other.example a", result=0, unchanged=True)
c.do(f"revoke-provider {ISSUER} a", result=2)
c.refused(first)
c.refused(bob)
c.read(other)
c.read(plain)

c = case("a provider's logout leaves the notes", "PROV-2.3")
first = c.login("alice", **named("a"))
c.do(f"revoke-provider {ISSUER} a", result=1, store=[], notes=notes((first, "a")))

c = case("a provider's logout catches a replacement", "PROV-2.1")
first = c.login("alice", **named("a"))
with c.meanwhile(before_change=1):
    second = c.promote(first)
c.do(f"revoke-provider {ISSUER} a", result=1)
c.refused(second)

for failing, left in [(1, 0), (2, 1), (3, 2)]:
    c = case(f"a login writes its receipt, its note and itself in turn, and change {failing} fails", "PROV-1.1 PROV-3.1")
    c.do("login alice", status=503, sets=None, fails_at_change=failing, store=[], notes=notes((c.next("alice"), "a"))[:left], **named("a"))

early = session("alice", fields={11: bytes(range(16)) + number(START + MINUTE, 8)})
c = case("a login ends at the deadline in its field", "PROV-1.3", [early])
c.wait(MINUTE - 1)
c.read(early)
c.wait(1)
c.refused(early)

c = case("a confirmed login has a note and a deadline of its own", "PROV-1.4")
waiting = c.login("alice", **named("a", pending=True))
real = confirm(c, waiting, notes=notes((waiting, "a"), (c.next("alice"), "a")))
c.wait(20 * MINUTE)
c.read(real)
c.do(f"revoke-provider {ISSUER} a", result=1)

name = number(shard_of(index("a")), 2) + bytes(16)
c = case("a note that cannot be read fails the revocation", "PROV-2.4", [Stored(name, b"\0\3", START, HOUR, START + HOUR, index("a"))])
c.do(f"revoke-provider {ISSUER} a", status=503)

c = case("later logins clear stale receipts and their notes away", "PROV-3.2 PROV-3.3")
ended, live = c.login("alice", **named("a")), c.login("alice", **named("b"))
c.logout(ended, notes=notes((ended, "a"), (live, "b")))
c.login("alice", notes=notes((live, "b"), (c.next("alice"), "c")), **named("c"))

c = case("they leave the note of a login that is on its way", "PROV-2.1 PROV-3.3")
with c.meanwhile(before_change=3):
    c.wait(MINUTE - 1)
    for sid in "bc":
        c.login("alice", **named(sid))
c.login("alice", **named("a"))
c.do(f"revoke-provider {ISSUER} a", result=1)

c = case("a login that the cap refuses leaves no note", "PROV-3.4", [session("alice")], max_sessions=1, when_full="reject")
c.do("login alice", status=409, unchanged=True, **named("a"))

c = case("a receipt that was left open is cleared after a minute", "PROV-3.3")
for sid in "ab":
    c.do("login alice", status=503, sets=None, fails_at_change=3, **named(sid))
c.wait(MINUTE)
c.login("alice", notes=notes((c.next("alice"), "c")), **named("c"))

c = case("one that has expired while it was open is cleared too", "PROV-3.3")
for sid in "ab":
    c.do("login alice", status=503, fails_at_change=2, **named(sid))
c.wait(8 * HOUR)
c.login("alice", notes=notes((c.next("alice"), "c")), **named("c"))

c = case("a provider's session has a name", "PROV-1.1")
c.do("login alice", status=400, unchanged=True, **named(""))
