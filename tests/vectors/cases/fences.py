"""The fences of docs/spec/writing.md and docs/spec/issuing.md."""

from cases.script import *

CASES: list[dict] = []
ISSUER = "https://id.example"
ALICE = session("alice")
FROM_PROVIDER = {"provider": [ISSUER, "a"]}
REVOCATIONS = {
    "revoke-user alice": owner("alice"),
    "revoke-everyone": digest("everyone"),
    f"revoke-provider {ISSUER} a": digest("provider-owner", provider_session(ISSUER, "a")),
}


def case(name: str, rules: str, given: list | None = None, **settings: Any) -> Case:
    return Case(CASES, name, rules, given or [], renew_every=None, **settings)


def fence(subject: bytes, caller: bytes, latest: int, others: int = 0, at: int | None = None, lasts: int = 16 * MINUTE) -> Stored:
    name = digest("fence", subject)
    return note(number(shard_of(subject), 2) + name, 7, number(latest, 8) + number(others, 8), latest if at is None else at, lasts,
                sealed=True, owner=in_shard_of(subject, name), guard=caller[:16])


def refused(c: Case, does: str = "wait; login alice", **more: Any) -> None:
    c.do(does, status=401, login=FROM_PROVIDER, response={"has": "log in again"}, **more)


for does, subject in REVOCATIONS.items():
    c = case(f"{does} leaves a fence with its latest times", "FENCE-1.1 FENCE-1.2 FENCE-6.1")
    c.do(does, result=0, fences=expected([fence(subject, c.entropy(), c.now)]))
    c.wait(SECOND)
    c.do(does, result=0, fences=expected([fence(subject, c.entropy(), c.now, START)]))
    c.wait(16 * MINUTE)
    c.do(does, result=0, fences=expected([fence(subject, c.entropy(), c.now)]))

    c = case(f"{does} stops a login that arrived before it, and no later one", "FENCE-2.1 FENCE-2.2 FENCE-5.2")
    with c.meanwhile():
        c.wait(SECOND)
        c.do(does, result=0)
    refused(c, store=[], notes=[], events=[])
    c.login("alice", login=FROM_PROVIDER)

    c = case(f"{does} stops a login whose commit is on its way", "FENCE-2.1 FENCE-5.1 FENCE-5.2")
    with c.meanwhile(before_change=3):
        c.wait(SECOND)
        c.do(does, result=0)
    refused(c, "login alice", store=[], notes=[])

    c = case(f"a request is exempt from its own {does} alone", "FENCE-3.1 FENCE-3.2")
    with c.meanwhile():
        c.wait(SECOND)
        c.do("nothing")
    c.issues(c.next("alice"), f"wait; {does}; login alice", login=FROM_PROVIDER)
    c.wait(SECOND)
    with c.meanwhile():
        c.wait(SECOND)
        c.do(does, result=1)
    refused(c, f"wait; {does}; login alice", store=[])

    c = case(f"{does} is timed by the store's clock", "FENCE-4")
    c.do(does, result=0, store_ahead=-SECOND, fences=expected([fence(subject, c.entropy(), c.now - SECOND, at=c.now)]))
    c.wait(-2 * SECOND)
    c.login("alice", login=FROM_PROVIDER, store_ahead=SECOND)
    c.wait(3 * SECOND)
    with c.meanwhile():
        c.wait(SECOND)
        c.do("nothing")
    refused(c, store_ahead=-2 * SECOND - 1)

c = case("revoking the others fences the user, unless the session that asks has ended", "FENCE-1.1 USER-2.3", [ALICE])
with c.meanwhile():
    c.logout(ALICE)
c.do("wait; revoke-others", ALICE, 401, fences={})
c.do("revoke-others", ALICE, result=0, given=described([ALICE]), fences=expected([fence(owner("alice"), c.entropy(), c.now)]))

c = case("a confirmation passes the fence that its pending login has passed", "FENCE-3.3")
with c.meanwhile():
    c.wait(SECOND)
    c.do("nothing")
waiting = c.issues(Held(c.next("alice").token, whose="alice"), "wait; revoke-user alice; login alice", login={"pending": True})
c.do("confirm", waiting, sets=None, store_ahead=-SECOND)

c = case("a login that is slower than any fence lasts is refused", "FENCE-6.2")
for span, status in [(15 * MINUTE, 401), (15 * MINUTE - 1, 200)]:
    with c.meanwhile():
        c.wait(span)
        c.do("nothing")
    c.do("wait; login alice", status=status, sets=None)

for does, subject in list(REVOCATIONS.items())[:2]:
    c = case(f"{does} reaches an old cookie", "ADOPT-14.1 ADOPT-14.2", old_cookie="id")
    c.do(does, result=0, fences=expected([fence(subject, c.entropy(), c.now, lasts=3650 * DAY)]))
    c.wait(400 * DAY)
    old = {"id": "kq3Zr8w1T0uYb5nC", "expires": c.now + DAY, "user": "alice"}
    c.refused("id=kq3Zr8w1T0uYb5nC", old=old, store=[], events=["adoption_refused"], source={"asked": 1, "deleted": True})

c = case("a fence stays plain, and holds under another key", "ENC-19.1", encryption={"keys": ["AQ" + "EBAQ" * 10 + "E="]})
with c.meanwhile():
    c.wait(SECOND)
    c.do("revoke-user alice", result=0, fences=expected([fence(owner("alice"), c.entropy(), c.now)]))
refused(c, settings={"encryption": {"keys": ["Ag" + "ICAg" * 10 + "I="]}})
