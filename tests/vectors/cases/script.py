"""A way to write a case down, one request to a line."""

from contextlib import contextmanager
from typing import Any, Callable, Iterator

from records import *

OWN: Any = object()
"""In place of a value: what follows from the token that was sent."""
NEW: Any = object()
"""In a list of records: that of the token which the request is issued."""

SAFE = {"read", "poll", "open", "nothing", "guard", "get", "form", "list", "count", "all", "watch", "flashes", "next"}
NAVIGATION = {"sec-fetch-mode": "navigate"}
SEALED = {"sealed": True}
UNCACHED = {"app": {"cache-control": "max-age=60"}, "response": {"cache-control": "no-store"}}
STRANGER = Client("Wget/1.21", "203.0.113.5")
ELSEWHERE = Client(peer="203.0.113.5")


@dataclass(frozen=True)
class Held:
    """A token, and whom it stands for."""

    token: Token
    user: str | None = None
    roles: tuple[str, ...] = ()
    whose: str | None = None
    """The user of a pending login, or the actor."""


Sent = Held | Session | str | list | None


def session(user: str | None, n: int = 200, at: int = START, bearer: bool = False, realm: bytes = b"",
            **more: Any) -> Session:
    """A stored session, which works under any cookie's name. Each `n` from 200 on gives another token."""
    return Session.create(Token.issue(n, user, bearer, realm), at, user, **more).without(30)


def sealed(old: Session, new: Session, at: int = START) -> Session:
    """By the login `new`, which has a record of its own."""
    return old.seal(owner(new.user, new.token.realm), at).lead_to(new.token)


def replaced(old: Session, n: int = 240, at: int = START, keeps_epoch: bool = True) -> list[Session]:
    """The tombstone and the record that a replacement leaves."""
    return [old.tombstone(at), old.replaced(old.token.replaced(entropy(n)), at, keeps_epoch)]


def tombstone(old: Held | Session, **fields: Any) -> tuple[Stored, dict]:
    """For a list of records."""
    return Stored(old.token.tombstone(), b"", 0, 0, 0), SEALED | fields


def user_of(held: Held | Session) -> str | None:
    return getattr(held, "whose", None) or held.user


def rewritten(record: Session, edit: Callable[[bytes], bytes]) -> Stored:
    """With another body, and that body's checksum."""
    body = edit(record.body()[:-4])
    return replace(record.stored(), body=body + digest("body", body)[:4])


def newer(record: Session) -> Stored:
    """As a later release would write it."""
    return rewritten(record, lambda body: b"\3" + body[1:])


def damaged(record: Session) -> Stored:
    return replace(record.stored(), body=record.body()[:-1] + bytes([record.body()[-1] ^ 1]))


def altered(held: Held | Session, **changes: Any) -> Held:
    return Held(replace(held.token, **changes), held.user, held.roles, user_of(held))


def forged(held: Held | Session) -> Held:
    return altered(held, secret=bytes(24))


def pair(held: Held | Session, name: str = "__Host-session") -> str:
    return f"{name}={held.token.text()}"


def is_visitor(held: Held | Session) -> bool:
    return not (user_of(held) or held.token.bearer)


def brought(held: Held | Session) -> str:
    """In the cookie that it was issued in."""
    return pair(held, visitors_name(held.token)) if is_visitor(held) else pair(held)


def gone(*held: Held | Session) -> list[str]:
    """The removals of these visitors' cookies."""
    return [removal(visitors_name(it.token)) for it in held]


def visitors_in(sent: Sent) -> list[Held | Session]:
    return [it for it in (sent if isinstance(sent, list) else [sent]) if isinstance(it, Held | Session) and is_visitor(it)]


def handle(record: Held | Session | Stored) -> str:
    record = record.stored() if isinstance(record, Session) else record
    return text(record.handle if isinstance(record, Stored) else record.token.handle())


def note(name: bytes, kind: int, value: bytes = bytes(16), at: int = START, lasts: int = HOUR, **more: Any) -> Stored:
    return Stored(name, bytes([0, kind]) + value, at, lasts, at + lasts, **more)


class Case:
    def __init__(self, into: list[dict], name: str, rules: str, given: list = [], each_alone: bool = False,
                 refuses: list[dict] = [], **settings: Any) -> None:
        self.now, self.count, self.steps, self.inner = START, 0, [], None
        self.realm = digest("realm", settings["realm"].encode()) if settings.get("realm") else b""
        into.append({"name": name, "rules": rules.split(), "settings": settings, "given": described(given)}
                    | ({"each_alone": True} if each_alone else {}) | ({"refuses": refuses} if refuses else {})
                    | {"steps": self.steps})

    def wait(self, span: int) -> None:
        self.now += span

    def entropy(self) -> bytes:
        """That of the next request."""
        return entropy(self.count + 1)

    @contextmanager
    def meanwhile(self, before_change: int | list[int] | None = None, when: str = "at wait") -> Iterator[None]:
        """The requests inside come in the middle of the next one after them."""
        outer, arrival, self.steps = self.steps, self.now, []
        yield
        changes = before_change if isinstance(before_change, list) else [before_change] * len(self.steps)
        steps = [step | {"when": f"before change {n}" if n else when} for step, n in zip(self.steps, changes)]
        self.steps, self.inner = outer, {"at": arrival, "meanwhile": steps}

    def do(self, does: str, sent: Sent = None, status: int = 200, admitted: Held | Session | None = OWN,
           sets: list[str] | None = [], request: str | None = None, client: Client = Client(), headers: dict = {},
           response: dict = {}, store: list | None = None, **more: Any) -> None:
        """`store` lists every session's record, each alone or paired with fields that it must have."""
        if admitted is OWN:
            admitted = sent if isinstance(sent, Held | Session) else None
        all_sent = sent if isinstance(sent, list) else [sent] if sent else []
        bearers = [it for it in all_sent if not isinstance(it, str) and it.token.bearer]
        cookies = [it if isinstance(it, str) else brought(it) for it in all_sent if it not in bearers]
        cookies += [f"__Host-proof-session={text(client.proof)}"] if client.proof else []
        usual = {"user-agent": client.agent, "x-forwarded-for": client.forwarded, "cookie": "; ".join(cookies) or None,
                 "authorization": f"Bearer {bearers[0].token.text()}" if bearers else None}
        verb = does.removeprefix("wait; ").replace(";", " ").split()[0]
        if store is not None:
            pairs = [it if isinstance(it, tuple) else (it, {}) for it in store]
            more["store"] = {handle(record): {"sealed": False} | fields for record, fields in pairs}
        self.count += 1
        self.steps.append({
            "at": self.now, "request": request or ("GET /" if verb in SAFE else f"POST /{verb}"),
            "headers": {name: value for name, value in (usual | headers).items() if value is not None},
            "peer": client.peer, "does": does, "entropy": entropy(self.count).hex(), **(self.inner or {}),
            "admitted": admission(admitted),
            "response": {"status": status} | ({} if sets is None else {"set-cookie": sets}) | response, **more,
        })
        self.inner = None

    def read(self, sent: Held | Session, **more: Any) -> None:
        self.do("read", sent, 200 if sent.user else 401, **more)

    def refused(self, sent: Sent, **more: Any) -> None:
        self.do("read", sent, 401, None, **more)

    def value(self, sent: Held | Session, key: str, json: str | None, **more: Any) -> None:
        self.do(f"get {key}", sent, result=json, **more)

    def logout(self, sent: Sent, **more: Any) -> None:
        has_login = len(visitors_in(sent)) < len(sent if isinstance(sent, list) else [sent])
        self.do("logout", sent, **{"sets": [CLEAR] * has_login + gone(*visitors_in(sent))} | more)

    def next(self, user: str | None, roles: tuple[str, ...] = (), bearer: bool = False) -> Held:
        """The token that the next request is issued, if that is random."""
        return Held(Token.issue(self.count + 1, user, bearer, self.realm), user, roles)

    def issues(self, new: Held, does: str, sent: Sent = None, lasts: int | None = None, also: list[str] = [],
               first: list[str] = [], **more: Any) -> Held:
        if "store" in more:
            more["store"] = [new if it is NEW else (new, it[1]) if isinstance(it, tuple) and it[0] is NEW else it for it in more["store"]]
        # A login ends the visitors' cookies, and a visitor's new token ends those of earlier series.
        is_earlier = [it.token.handle() == new.token.handle() and it.token.series != new.token.series for it in visitors_in(sent)]
        removals = gone(*(it for it, earlier in zip(visitors_in(sent), is_earlier) if new.user or earlier))
        if new.token.bearer:
            self.do(does, sent, sets=removals, response={"token": new.token.text()}, **more)
        else:
            line = (visitors if is_visitor(new) else cookie)(new.token, f"; Max-Age={lasts}" if lasts else "")
            self.do(does, sent, sets=[*first, line, *removals, *also], **more)
        return new

    def derivation(self, origin: Held | Session, *actions: str, login: dict = {}) -> Derivation:
        """That of the next request."""
        return Derivation.of(self.count + 1, origin.token, *actions, login=login)

    def next_login(self, user: str, origin: Held | Session | None, is_live: bool = True, login: dict = {}) -> Held:
        token = self.next(user, bearer=login.get("bearer", False)).token
        if origin and origin.token.bearer == token.bearer:
            token = self.derivation(origin, f"login {user}", login=login).token(None if is_live and user_of(origin) == user else user)
        return Held(token, whose=user) if login.get("pending") else Held(token, user, tuple(login.get("roles", ())))

    def login(self, user: str, sent: Sent = None, origin: Held | Session | None = OWN, **more: Any) -> Held:
        """Unless it is named, the origin is the token that admits the request, or else its first."""
        tokens = [it for it in (sent if isinstance(sent, list) else [sent]) if isinstance(it, Held | Session)]
        admitted = more.get("admitted", sent if isinstance(sent, Held | Session) else None)
        is_live = admitted is not None and origin is OWN
        origin = admitted or next(iter(tokens), None) if origin is OWN else origin
        return self.issues(self.next_login(user, origin, is_live, more.get("login", {})), f"login {user}", sent, **more)

    def in_doubt(self, new: Held, does: str, sent: Sent = None, also: list[str] = [], **more: Any) -> str:
        """A request that fails and hands out a spare, which this gives."""
        self.do(does, sent, 503, sets=[*also, f"{spare(new.token, self.now)}; {ATTRIBUTES}"], **more)
        return spare(new.token, self.now)

    def start(self, sent: Sent = None, does: str = "write cart 1", **more: Any) -> Held:
        return self.issues(self.next(None), does, sent, **more)

    def start_shared(self, sent: Sent = None, does: str = "write cart 1", **more: Any) -> Held:
        new = self.next(None)
        self.do(does, sent, **{"admitted": None, "sets": [f"{pair(new, shared_name(does.split()[1]))}; {ATTRIBUTES}"]} | more)
        return new

    def successor(self, old: Held | Session, *actions: str, login: dict = {}, **who: Any) -> Held:
        """The token that the next request is issued, if it replaces `old` by these actions, or else by a rotation."""
        token = self.derivation(old, *actions, login=login).token() if actions else old.token.replaced(self.entropy())
        return replace(Held(token, old.user, old.roles, user_of(old)), **who)

    def promote(self, old: Held | Session, role: str = "admin", **more: Any) -> Held:
        return self.issues(self.successor(old, f"roles {role}", roles=(role,)), f"roles {role}", old, **more)

    def rotate(self, old: Held | Session, **more: Any) -> Held:
        return self.issues(self.successor(old), "rotate", old, **more)

    def renew(self, old: Held | Session, generation: int, **more: Any) -> Held:
        return self.issues(altered(old, generation=generation, secret=self.entropy()[16:40]), "open", old, **more)
