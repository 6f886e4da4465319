"""What a server that writes and issues does about the signs of theft."""

from cases.script import *

CASES: list[dict] = []
ALICE, PHONE, SILENT = session("alice", remembered=True, lifetime=REMEMBERED), session("alice", 201), Client(peer="127.0.0.1")


def renewed(name: str, rules: str, **settings: Any) -> tuple[Case, Held]:
    """The owner has just used a new secret for the first time."""
    c = Case(CASES, name, rules, [ALICE, PHONE], **settings)
    c.wait(15 * MINUTE)
    new = offer(c, ALICE, 1)
    c.read(new)
    return c, new


def offer(c: Case, to: Held | Session, generation: int, **more: Any) -> Held:
    return c.renew(to, generation, lasts=(START + 30 * DAY - c.now) // SECOND, **more)


def outdated(name: str, rules: str, **settings: Any) -> tuple[Case, Held]:
    c, new = renewed(name, rules, **settings)
    c.wait(GRACE)
    c.read(new)
    return c, new


c, new = renewed("a browser that has lost its new secret catches up", "RENEW-6.1 RENEW-7 RENEW-2.1")
c.wait(GRACE - 1)
c.read(ALICE)
c.wait(HOUR + 1)
offer(c, ALICE, 2, client=ELSEWHERE, events=["mismatch"])
c.read(ALICE)

c, new = renewed("two holders cannot take turns", "RENEW-6.3 RENEW-4.3")
c.wait(GRACE)
c.read(offer(c, ALICE, 2, client=ELSEWHERE), client=ELSEWHERE)
c.wait(GRACE)
c.refused(new, events=["reuse", "revoked"], store=[PHONE])

c, new = outdated("a secret in lasting use outdates the one before", "RENEW-6.2 RENEW-4.2 RENEW-4.3 RENEW-7")
c.do("read", [ALICE, new], admitted=new, client=ELSEWHERE, events=["mismatch"])
offer(c, ALICE, 2, client=ELSEWHERE, events=["reuse"])
c.refused(ALICE, client=Client("Wget/1.21", "192.0.2.10"), events=["reuse"], unchanged=True)
c.refused(ALICE, events=["reuse"], unchanged=True, settings={"on_reuse": "reject"})
c.refused(ALICE, events=["reuse", "revoked"], store=[PHONE])

c, new = outdated("from an unknown network it gets one grace, and no offer", "RENEW-8.2 RENEW-8.3 RENEW-9")
for does in ["rotate", "roles admin", "revoke-others", f"revoke {handle(PHONE)}"]:
    c.do(does, ALICE, 401, client=SILENT)
c.read(PHONE, sets=None)
c.wait(GRACE - 1)
c.do("write upload 1", ALICE, client=SILENT, events=["reuse"])
c.value(new, "upload", "1")
c.wait(1)
c.refused(ALICE, client=SILENT, events=["reuse", "revoked"], store=[PHONE])

c = Case(CASES, "a stream is offered nothing", "RENEW-10", [ALICE])
c.wait(15 * MINUTE)
c.read(ALICE, streams=True)
offer(c, ALICE, 1)

c = Case(CASES, "another browser is reported once, and the first one stays", "BIND-1.3 BIND-8.1 BIND-8.2", [ALICE])
for client, events in [(Client("node"), 1), (Client("node"), 0), (Client("node", "203.0.113.5"), 1), (Client(), 1)]:
    c.read(ALICE, client=client, events=["mismatch"] * events)
c.refused(ALICE, client=STRANGER, events=["mismatch"] * 2, unchanged=True)
