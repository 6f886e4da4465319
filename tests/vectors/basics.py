"""Tokens, and scenarios with the default settings."""

from dataclasses import dataclass, field, replace

from formats import *


@dataclass(frozen=True)
class Record:
    token: Token
    started: int
    since: int
    active: int
    user: str | None = None
    roles: list[str] = field(default_factory=list)
    data: bytes = b""
    retired: list[bytes] = field(default_factory=list)
    offered: list[bytes] = field(default_factory=list)
    parent: bytes | None = None
    replaced: bytes | None = None

    def describe(self) -> dict:
        user = self.user and sized(self.user) + listed([sized(r) for r in self.roles]) + b"\0"
        body = b"".join([
            b"\1", number(self.started, 8),
            listed(self.retired), self.token.entry(self.since), listed(self.offered), b"\0",
            optional(user), optional(sized(AGENT)), optional(PEER), optional(None), b"\0",
            optional(self.parent), optional(self.replaced),
        ])
        lifetimes = [30 * MINUTE, 8 * HOUR, 30 * MINUTE, 8 * HOUR, 14 * DAY, 30 * DAY]
        policy = digest("policy", bytes([1, 1, 0]), *(number(micros, 8) for micros in lifetimes))
        client = b"\4" + PEER[:3] + bytes(5) + b"\1" + AGENT.encode()
        guard = digest("guard", policy, number(self.token.generation, 4), self.token.verifier(), client)
        sealed = self.replaced is not None
        return {
            "owner": owner(self.user).hex() if self.user and not sealed else None,
            "sealed": sealed,
            "guard": (bytes(16) if sealed else guard).hex(),
            "active": self.active,
            "idle": 10 * SECOND if sealed else 30 * MINUTE,
            "until": self.active + 10 * SECOND if sealed else self.started + 8 * HOUR,
            "body": (body + digest("body", body)[:4]).hex(),
            "data": self.data.hex(),
        }


def tokens() -> list[dict]:
    vectors = []
    for n, (user, bearer) in enumerate([("alice", False), ("alice", True), ("Zoë\0☃", False)]):
        token = Token.issue(n, user, bearer)
        vectors.append({
            "user": user, "bearer": bearer, "entropy": entropy(n).hex(), "token": token.text(),
            "owner": owner(user).hex(), "shard": token.shard, "handle": text(token.handle()),
            "verifier": token.verifier().hex(), "form_token": masked(n, digest("form", token.series)),
        })
    good = Token.issue(0, "alice")
    return vectors + [{"token": token, "malformed": why} for why, token in [
        ("too short", good.text()[:-4]),
        ("too long", good.text() + "AAAA"),
        ("not base64url", good.text()[:-1] + "+"),
        ("version 2", "Ag" + good.text()[2:]),
        ("transport 2", replace(good, bearer=2).text()),
        ("shard 4096", replace(good, shard=4096).text()),
    ]]


def step(n: int, at: int, does: str, sent: Token | None, status: int, gets: Token | str | None = None,
         records: list[Record] | None = None, admits: Who | None = None, **headers: str) -> dict:
    headers = {"user-agent": AGENT} | {name.replace("_", "-"): v for name, v in headers.items()}
    if isinstance(gets, Token):
        gets = f"__Host-session={gets.text()}; {ATTRIBUTES}"
    return {
        "at": at, "request": "GET /" if does == "read" else "POST /", "does": does,
        "headers": headers | ({"cookie": f"__Host-session={sent.text()}"} if sent else {}),
        "entropy": entropy(n).hex(), "admitted": admission(admits),
        "response": {"status": status, "set-cookie": gets},
    } | ({} if records is None else {"records": {text(r.token.handle()): r.describe() for r in records}})


def scenarios() -> list[dict]:
    t = [START + n * SECOND for n in range(6)]
    visitor, alice, admin = Token.issue(1, None), Token.issue(2, "alice"), Token.issue(3, "alice")
    first = Record(visitor, t[0], t[0], t[0], data=sized("cart") + number(1, 4) + b"3")
    second = Record(alice, t[1], t[1], t[1], "alice", data=first.data, parent=visitor.handle())
    third = replace(second, token=admin, since=t[3], active=t[3], roles=["admin"])
    first_sealed = replace(first, active=t[1], replaced=owner("alice") + listed([]))
    second_sealed = replace(second, active=t[3], replaced=owner("alice") + listed([admin.handle()]))

    fresh, renewed = Record(alice, START, START, START, "alice"), replace(alice, generation=1, secret=entropy(4)[16:40])
    due, back = START + 15 * MINUTE, START + 16 * MINUTE
    offered = replace(fresh, active=due, offered=[renewed.entry(due)])
    confirmed = replace(fresh, token=renewed, since=back, active=back, retired=[alice.entry(back)])
    login = step(2, START, "login alice", None, 200, alice, [fresh])
    return [{"name": name, "steps": steps} for name, steps in [
        ("from the first write to the logout", [
            step(1, t[0], "write cart 3", None, 200, visitor, [first]),
            step(2, t[1], "login alice", visitor, 200, alice, [first_sealed, second], admits=Who()),
            step(9, t[2], "write cart 4", visitor, 401, admits=Who()),
            step(3, t[3], "roles admin", alice, 200, admin, [first_sealed, second_sealed, third], admits=AS_ALICE),
            step(9, t[4], "read", alice, 401),
            step(9, t[4], "read", admin, 200, admits=Who("alice", ("admin",))),
            step(9, t[5], "logout", alice, 200, CLEAR, [first_sealed]),
        ]),
        ("a renewal, then a copied cookie", [
            login,
            step(4, due, "read", alice, 200, renewed, [offered], admits=AS_ALICE),
            step(9, back, "read", renewed, 200, None, [confirmed], admits=AS_ALICE),
            step(9, back + 5 * MINUTE - 1, "read", alice, 200, admits=AS_ALICE),
            step(9, back + 5 * MINUTE, "read", alice, 401, None, []),
        ]),
        ("refusals that move nothing, then the idle deadline", [
            login,
            step(9, t[1], "read", alice, 401, None, [fresh], user_agent="Wget/1.21"),
            step(9, t[2], "logout", alice, 403, None, [fresh], sec_fetch_site="cross-site"),
            step(9, START + 30 * MINUTE, "read", alice, 303, None, [], accept="text/html"),
        ]),
    ]]
