"""The derived tokens of docs/spec/issuing.md."""

from dataclasses import dataclass

from formats import *


def user_bytes(user: str, roles: tuple[str, ...] = (), remembered: bool = False) -> bytes:
    return sized(user) + listed([sized(role) for role in roles]) + bytes([remembered])


def tagged(fields: dict[int, bytes]) -> bytes:
    return listed([bytes([tag]) + number(len(value), 2) + value for tag, value in sorted(fields.items())])


def provider_session(issuer: str, session_id: str) -> bytes:
    return digest("provider", number(len(issuer), 8), issuer.encode(), session_id.encode())


def stretch(salt: bytes, series: bytes) -> bytes:
    return b"".join(digest("derived", bytes([n]), salt, series) for n in range(3))[:40]


def change_of(does: str, login: dict | None = None) -> bytes:
    """The digest of an action of docs/spec/vectors.md, with what the app chooses for a login."""
    verb, _, name = does.partition(" ")
    login = login or {}
    user = user_bytes(name, sorted(login.get("roles", ())), login.get("remembered", False))
    fields = {3: b""} if login.get("pending") else {}
    if "lifetime" in login:
        fields[7] = b"".join(number(span, 8) for span in login["lifetime"])
    if "provider" in login:
        fields[11] = provider_session(*login["provider"]) + bytes(8)
    if "factor" in login:
        fields[14] = listed([sized(login["factor"]) + bytes(8)])
    kind, detail = {
        "roles": (1, user_bytes("", (name,))), "factor": (2, name.encode()), "impersonate": (3, user), "stop": (4, b""),
        "login": (5, user + tagged(fields)), "confirm": (6, name.encode()),
    }[verb]
    return digest("change", bytes([kind]), detail)


@dataclass(frozen=True)
class Derivation:
    origin: Token
    salt: bytes
    changes: tuple[bytes, ...]

    @staticmethod
    def of(n: int, origin: Token, *actions: str, login: dict | None = None) -> "Derivation":
        return Derivation(origin, digest("salt", entropy(n)[:16]), tuple(change_of(it, login) for it in actions))

    def token(self, moves_to: str | None = None) -> Token:
        """For the origin's own record, or for the login of that user from it."""
        place = self.origin.moved_to(moves_to) if moves_to else self.origin
        return place.replaced(stretch(digest("changes", self.salt, *self.changes), self.origin.series))

    def field(self, until: int) -> dict[int, bytes]:
        return {22: self.salt + number(until, 8) + listed(list(self.changes))}
