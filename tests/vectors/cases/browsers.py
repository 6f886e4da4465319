"""The cases of docs/spec/browsers.md."""

from cases.script import *

CASES: list[dict] = []
ALICE, USER, LASTS = session("alice"), owner("alice"), 400 * 24 * HOUR
HOME, WORK, PLANTED = bytes([1] * 16), bytes([2] * 16), bytes([3] * 16)


def case(name: str, rules: str, given: list, **settings: Any) -> Case:
    return Case(CASES, name, rules, given, renew_every=None, remember_browsers=True, **settings)


def holding(*secrets: bytes) -> str:
    return "__Host-browser-session=" + ".".join(map(text, secrets))


def known(secret: bytes, trusted_until: int = 0) -> bytes:
    times = b"".join(number(it, 8) for it in [START, START, trusted_until, 0])
    return bytes(reversed(secret)) + b"\1" + digest("browser", USER + secret) + number(START, 8) + bytes(16) + times + b"\0\0"


def book(*browsers: bytes) -> Stored:
    name = digest("user-note", bytes([129]) + USER)
    body = bytes([0, 129, len(browsers)]) + b"".join(browsers)
    return Stored(number(shard_of(USER), 2) + name, body, START, LASTS, START + LASTS, sealed=True, owner=in_shard_of(USER, name))


def finds(c: Case, cookie: str, result: str, user: str = "alice") -> None:
    c.do(f"browser {user}", cookie, result=result)


BOTH = book(known(HOME, START + HOUR), known(WORK, START + HOUR))

c = case("a browser is known by its secret for that user, and trusted for a time", "KNOWN-1 KNOWN-2.1", [book(known(HOME, START + HOUR), known(WORK))])
finds(c, holding(PLANTED, HOME), "trusted")
finds(c, holding(HOME), "new", "bob")
finds(c, holding(WORK), "known")
finds(c, holding(PLANTED), "new")
c.wait(HOUR)
finds(c, holding(HOME), "known")

c = case("a login keeps a known secret, and takes no other for its own", "KNOWN-2.2 KNOWN-3.1 KNOWN-3.2", [book(known(HOME))])
c.login("alice", holding(PLANTED, HOME), also=[f"{holding(HOME, PLANTED)}; {ATTRIBUTES}; Max-Age=34560000"],
        events=[{"event": "login", "browser": "known"}])
c.do("login alice", holding(PLANTED), sets=None, events=[{"event": "login", "browser": "new"}])
finds(c, holding(PLANTED), "new")

c = case("trust comes with a new secret", "KNOWN-4.1", [ALICE, book(known(HOME))])
c.do(f"trust {HOUR}; browser alice", [ALICE, holding(HOME)], admitted=ALICE, sets=None, result="trusted")
finds(c, holding(HOME), "new")

c = case("a pending login and an impersonation reach no browser", "KNOWN-3.3 KNOWN-4.2", [ALICE])
waiting = c.login("alice", login={"pending": True})
c.do(f"trust {HOUR}", waiting, 401)
acting = c.issues(c.successor(ALICE, "impersonate bob", user="bob"), "impersonate bob", ALICE)
for does in [f"trust {HOUR}", "browsers", f"forget {handle(ALICE)}"]:
    c.do(does, acting, 403, notes=[])

for does in ["revoke-user alice", "revoke-everyone"]:
    c = case(f"{does} ends all trust", "KNOWN-5.1", [BOTH])
    c.do(does, result=0)
    c.wait(20 * MINUTE)
    finds(c, holding(HOME), "known")

c = case("revoking the others leaves trust to the new secret alone", "KNOWN-5.2", [ALICE, BOTH])
c.do("revoke-others; browser alice", [ALICE, holding(HOME)], admitted=ALICE, sets=None, result="trusted")
finds(c, holding(HOME), "new")
finds(c, holding(WORK), "known")

crowd = [known(HOME), *(known(bytes([n] * 16)) for n in range(10, 39)), known(PLANTED), known(WORK, START + HOUR)]
c = case("the longest unseen browser that is not trusted makes room", "KNOWN-6", [book(*crowd)])
c.do("login alice", sets=None)
for secret, result in [(HOME, "known"), (PLANTED, "new"), (WORK, "trusted")]:
    finds(c, holding(secret), result)
