#!/usr/bin/env python3
"""Writes the test vectors from the formats in docs/spec.md, sharing no code with the core."""

import base64
import hashlib
import ipaddress
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

SECOND, MINUTE, HOUR, DAY = 10**6, 60 * 10**6, 3600 * 10**6, 86400 * 10**6
START = 1_800_000_000 * SECOND
PEER, AGENT = ipaddress.ip_address("192.0.2.10").packed, "curl/8.5.0"
ATTRIBUTES = "HttpOnly; Secure; SameSite=Lax; Path=/"
CLEAR = f"__Host-session=; {ATTRIBUTES}; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT"


def digest(label: str, *parts: bytes) -> bytes:
    return hashlib.sha256(f"hallpass/{label}\0".encode() + b"".join(parts)).digest()[:16]


def text(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def number(value: int, size: int) -> bytes:
    return value.to_bytes(size, "big")


def sized(value: str) -> bytes:
    return number(len(value.encode()), 2) + value.encode()


def listed(items: list[bytes]) -> bytes:
    return number(len(items), 1) + b"".join(items)


def optional(value: bytes | None) -> bytes:
    return b"\0" if value is None else b"\1" + value


def entropy(n: int) -> bytes:
    return hashlib.sha512(bytes([n])).digest()[:50]


def owner(user: str) -> bytes:
    return digest("owner", user.encode())


@dataclass(frozen=True)
class Token:
    bearer: bool
    shard: int
    series: bytes
    generation: int
    secret: bytes

    @staticmethod
    def issue(n: int, user: str | None, bearer: bool = False) -> "Token":
        shard = int.from_bytes(owner(user)[:2] if user else entropy(n)[40:42], "big") >> 4
        return Token(bearer, shard, entropy(n)[:16], 0, entropy(n)[16:40])

    def prefix(self) -> bytes:
        return bytes([1, self.bearer]) + number(self.shard, 2)

    def text(self) -> str:
        return text(self.prefix() + self.series + number(self.generation, 4) + self.secret)

    def handle(self) -> bytes:
        return number(self.shard, 2) + digest("handle", self.prefix(), self.series)

    def verifier(self) -> bytes:
        return digest("secret", self.series, self.secret)

    def entry(self, since: int) -> bytes:
        return number(self.generation, 4) + self.verifier() + number(since, 8)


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
        token, mask = Token.issue(n, user, bearer), entropy(n)[:16]
        masked = bytes(a ^ b for a, b in zip(mask, digest("form", token.series)))
        vectors.append({
            "user": user, "bearer": bearer, "entropy": entropy(n).hex(), "token": token.text(),
            "owner": owner(user).hex(), "shard": token.shard, "handle": text(token.handle()),
            "verifier": token.verifier().hex(), "form_token": text(mask + masked),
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
         records: list[Record] | None = None, **headers: str) -> dict:
    headers = {"user-agent": AGENT} | {name.replace("_", "-"): v for name, v in headers.items()}
    if isinstance(gets, Token):
        gets = f"__Host-session={gets.text()}; {ATTRIBUTES}"
    return {
        "at": at, "request": "GET /" if does == "read" else "POST /", "does": does,
        "headers": headers | ({"cookie": f"__Host-session={sent.text()}"} if sent else {}),
        "entropy": entropy(n).hex(), "response": {"status": status, "set-cookie": gets},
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
            step(2, t[1], "login alice", visitor, 200, alice, [first_sealed, second]),
            step(9, t[2], "write cart 4", visitor, 401),
            step(3, t[3], "roles admin", alice, 200, admin, [first_sealed, second_sealed, third]),
            step(9, t[4], "read", alice, 401),
            step(9, t[4], "read", admin, 200),
            step(9, t[5], "logout", alice, 200, CLEAR, [first_sealed]),
        ]),
        ("a renewal, then a copied cookie", [
            login,
            step(4, due, "read", alice, 200, renewed, [offered]),
            step(9, back, "read", renewed, 200, None, [confirmed]),
            step(9, back + 5 * MINUTE - 1, "read", alice, 200),
            step(9, back + 5 * MINUTE, "read", alice, 401, None, []),
        ]),
        ("refusals that move nothing, then the idle deadline", [
            login,
            step(9, t[1], "read", alice, 401, None, [fresh], user_agent="Wget/1.21"),
            step(9, t[2], "logout", alice, 403, None, [fresh], sec_fetch_site="cross-site"),
            step(9, START + 30 * MINUTE, "read", alice, 303, None, [], accept="text/html"),
        ]),
    ]]


for name, vectors in [("tokens", tokens()), ("scenarios", scenarios())]:
    Path(__file__).with_name(f"{name}.json").write_text(json.dumps(vectors, indent=2) + "\n")
