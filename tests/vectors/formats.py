"""The notation and the token of docs/spec.md."""

import base64
import hashlib
import ipaddress
from dataclasses import dataclass, replace
from typing import Any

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


def owner(user: str, realm: bytes = b"") -> bytes:
    return digest("realm-owner" if realm else "owner", realm, user.encode())


def in_shard_of(user: bytes, rest: bytes) -> bytes:
    return bytes([user[0], user[1] & 0xF0 | rest[1] & 0x0F]) + rest[2:]


def shard_of(name: bytes) -> int:
    return int.from_bytes(name[:2], "big") >> 4


@dataclass(frozen=True)
class Who:
    """Whom a session stands for. An anonymous one and a pending login have no user."""

    user: str | None = None
    roles: tuple[str, ...] = ()


AS_ALICE = Who("alice")


def admission(session: Any) -> dict | None:
    """Who a request is, given its session: anything with a `user` and `roles`."""
    return session and {"user": session.user, "roles": list(session.roles)}


def masked(n: int, secret: bytes) -> str:
    mask = entropy(n)[:16]
    return text(mask + bytes(a ^ b for a, b in zip(mask, secret)))


@dataclass(frozen=True)
class Token:
    bearer: bool
    shard: int
    series: bytes
    generation: int
    secret: bytes
    realm: bytes = b""
    own_id: bytes = b""
    """Empty in version 1, where the series is the id."""

    @staticmethod
    def issue(n: int, user: str | None, bearer: bool = False, realm: bytes = b"") -> "Token":
        shard = shard_of(owner(user, realm) if user else entropy(n)[40:42])
        return Token(bearer, shard, entropy(n)[:16], 0, entropy(n)[16:40], realm)

    def id(self) -> bytes:
        return self.own_id or self.series

    def replaced(self, source: bytes) -> "Token":
        return replace(self, own_id=self.id(), series=source[:16], generation=0, secret=source[16:40])

    def moved_to(self, user: str) -> "Token":
        """With the id of the user's login from it."""
        whose = owner(user, self.realm)
        return replace(self, shard=shard_of(whose), own_id=digest("login", self.series, whose))

    def prefix(self, version: int) -> bytes:
        return bytes([version, self.bearer]) + number(self.shard, 2)

    def text(self) -> str:
        return text(self.prefix(2 if self.own_id else 1) + self.own_id + self.series + number(self.generation, 4) + self.secret)

    def handle(self) -> bytes:
        return number(self.shard, 2) + digest("handle", self.prefix(1), self.id(), self.realm)

    def tombstone(self) -> bytes:
        return number(self.shard, 2) + digest("tombstone", self.handle()[2:], self.series)

    def series_verifier(self) -> bytes:
        return digest("series", self.series)

    def verifier(self) -> bytes:
        return digest("secret", self.series, self.secret)

    def entry(self, since: int) -> bytes:
        return number(self.generation, 4) + self.verifier() + number(since, 8)
