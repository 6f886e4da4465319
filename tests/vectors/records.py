"""The changes of docs/spec/writing.md and docs/spec/issuing.md, and a way to write scenarios down with them."""

from dataclasses import dataclass, field, replace

from deriving import *

GRACE, SETTLING = 5 * MINUTE, 10 * SECOND
ORDINARY, REMEMBERED, PENDING = (30 * MINUTE, 8 * HOUR), (14 * DAY, 30 * DAY), (5 * MINUTE, 10 * MINUTE)
PRIVATE = ("10.", "127.", "192.168.")
"""Those that the vectors use."""
DEVICE_ID = f"__Host-session.{text(digest('host'))}"
"""For a request that names no host."""
ACTIONS = ["report", "reject", "revoke"]


def policy(settings: dict) -> bytes:
    actions = [settings.get("on_user_agent_mismatch", "report"), settings.get("on_address_mismatch", "report")]
    actions[0] = "reject" if settings.get("strict_user_agent") and actions[0] == "report" else actions[0]
    defaults = {"anonymous": ORDINARY, "signed_in": ORDINARY, "remembered": REMEMBERED}
    spans = [number(span, 8) for name, default in defaults.items() for span in settings.get(name, default)]
    strict = b"\1" if settings.get("strict_user_agent") else b""
    other = b"" if name_of(settings) == name_of({}) else name_of(settings)
    return digest("policy", bytes([1, *map(ACTIONS.index, actions)]), *spans, strict, other)


def name_of(settings: dict) -> bytes:
    """The value of the field *name*."""
    return digest("name", settings.get("cookie", {}).get("name", "__Host-session").encode())[:4]


def entry(key: str, value: bytes) -> bytes:
    return sized(key) + number(len(value), 4) + value


def cookie(token: Token, more: str = "") -> str:
    return f"__Host-session={token.text()}; {ATTRIBUTES}{more}"


def visitors_name(token: Token) -> str:
    return f"__Host-guest-session-{text(token.tombstone()[2:5])}"


def visitors(token: Token, more: str = "") -> str:
    return cookie(token, more).replace("__Host-session", visitors_name(token))


def shared_name(*keys: str) -> str:
    return f"__Host-guest-session-{digest('keys', ''.join(keys).encode())[0] % 32:02}"


def removal(name: str) -> str:
    return CLEAR.replace("__Host-session", name)


def network(address: str) -> bytes:
    packed = ipaddress.ip_address(address).packed
    return b"\4" + packed[:3] + bytes(5) if len(packed) == 4 else b"\6" + packed[:8]


def agent_mark(browser: str, system: str = "") -> bytes:
    return digest("agent", f"{system}\0{browser}".encode())[:8]


def spare_name(token: Token) -> str:
    return f"__Host-spare-session-{text(digest('spare', token.series_verifier())[:3])}"


def spare(token: Token, since: int) -> str:
    return f"{spare_name(token)}={token.text()}.{since}"


def spare_removal(token: Token) -> str:
    return removal(spare_name(token))


@dataclass(frozen=True)
class Client:
    agent: str | None = AGENT
    peer: str = "192.0.2.10"
    proof: bytes | None = None
    forwarded: str | None = None
    """The address that the peer, which is a private proxy, names."""

    def guard(self, policy: bytes, token: Token) -> bytes:
        place = network(self.peer) + (network(self.forwarded) if self.forwarded else b"")
        agent = optional(None if self.agent is None else self.agent.encode())
        guard = digest("guard", policy, number(token.generation, 4), token.verifier(), place, agent)
        return digest("proven-guard", guard, digest("proof", self.proof)) if self.proof else guard


@dataclass(frozen=True)
class Stored:
    """What a store sees."""

    handle: bytes
    body: bytes
    active: int
    idle: int
    until: int
    owner: bytes | None = None
    sealed: bool = False
    guard: bytes = bytes(16)
    revision: bytes = bytes(8)
    writes: int = 0
    data: bytes = b""

    def describe(self) -> dict:
        fields = {name: value for name, value in vars(self).items() if name != "handle"}
        return {name: value.hex() if isinstance(value, bytes) else value for name, value in fields.items()}


@dataclass(frozen=True)
class Session:
    """Each change gives a new one."""

    token: Token
    policy: bytes
    started: int
    since: int
    active: int
    lifetime: tuple[int, int]
    user: str | None
    roles: tuple[str, ...] = ()
    remembered: bool = False
    retired: tuple[tuple[Token, int], ...] = ()
    offered: tuple[tuple[Token, int], ...] = ()
    ignored: int = 0
    fallback: int | None = None
    catch_ups: tuple[int, ...] = ()
    returned: tuple[int, int] | None = None
    is_unplaced: bool = False
    networks: tuple[bytes | None, bytes | None] = (None, None)
    agent: str | None = None
    v4: bytes | None = None
    v6: bytes | None = None
    v6_is_later: bool = False
    parent: bytes | None = None
    heir: bytes | None = None
    successors: tuple[bytes, ...] = ()
    fields: dict[int, bytes] = field(default_factory=dict)
    guard: bytes = bytes(16)
    idle: int = 0
    until: int = 0
    epoch: bytes | None = None
    is_tombstone: bool = False
    writes: int = 0
    data: bytes = b""

    @staticmethod
    def create(token: Token, now: int, user: str | None, settings: dict = {}, client: Client = Client(),
               lifetime: tuple[int, int] = ORDINARY, **more) -> "Session":
        epoch = token.series_verifier() if token.own_id else None
        return Session(token, policy(settings), now, now, now, lifetime, user, epoch=epoch, agent=client.agent,
                       **more | {"fields": {30: name_of(settings)} | more.get("fields", {})}).update(client)

    def derived(self, how: Derivation) -> "Session":
        return replace(self, fields=self.fields | how.field(self.active + SETTLING))

    def without(self, *tags: int) -> "Session":
        return replace(self, fields={tag: value for tag, value in self.fields.items() if tag not in tags})

    def replaced(self, token: Token, now: int, keeps_epoch: bool = True, client: Client = Client()) -> "Session":
        epoch = self.epoch if keeps_epoch else token.series_verifier()
        return replace(self.without(16, 22), token=token, since=now, active=now, retired=(), offered=(), ignored=0, epoch=epoch,
                       fallback=None, catch_ups=(), returned=None).update(client)

    def touch(self, now: int) -> "Session":
        return replace(self, active=now)

    def write(self, key: str, value: bytes) -> "Session":
        return replace(self, data=self.data + entry(key, value), writes=self.writes + 1)

    def with_field(self, tag: int, value: bytes) -> "Session":
        return replace(self, fields=self.fields | {tag: value})

    def update(self, client: Client = Client(), keeps_agent: bool = False) -> "Session":
        address, known = ipaddress.ip_address(client.peer), list(self.networks)
        if client.forwarded or not client.peer.startswith(PRIVATE):
            seen = network(client.forwarded or client.peer)
            known[seen[0] == 6] = seen
        return replace(
            self, agent=self.agent if keeps_agent else client.agent, v6_is_later=address.version == 6, networks=tuple(known),
            fields=self.fields | ({34: b""} if self.token.bearer else {}),
            guard=client.guard(self.policy, self.token), idle=self.lifetime[0],
            until=self.started + self.lifetime[1], **{f"v{address.version}": address.packed},
        )

    def offer(self, secret: bytes, now: int, catches_up: bool = False) -> "Session":
        latest = self.offered[-1][0] if self.offered else self.token
        new = replace(latest, generation=latest.generation + 1, secret=secret)
        offered = (*self.offered, (new, now))[-4:]
        catch_ups = [n for n in self.catch_ups if n >= offered[0][0].generation] + [new.generation] * catches_up
        return replace(self, ignored=self.ignored + bool(self.offered), offered=offered, catch_ups=tuple(catch_ups))

    def confirm(self, token: Token, now: int) -> "Session":
        fallback = self.fallback if token.generation in self.catch_ups else self.token.generation
        kept = [(old, since) for old, since in self.retired if now < since + GRACE or old.generation == fallback]
        passed = [self.token] + [offer for offer, _ in self.offered if offer.generation < token.generation]
        later = tuple(offer for offer in self.offered if offer[0].generation > token.generation)
        retired = (*kept, *((old, now) for old in passed))
        return replace(self, token=token, since=now, retired=retired, offered=later, ignored=0, fallback=fallback,
                       catch_ups=tuple(offer.generation for offer, _ in later), networks=(None, None))

    def lasting(self) -> "Session":
        return replace(self, fallback=None)

    def traces(self) -> dict[int, bytes]:
        """The fields *descent* and *networks*, where the body needs them."""
        back = self.returned and number(self.returned[0], 4) + number(self.returned[1], 8)
        descent = optional(None if self.fallback is None else number(self.fallback, 4))
        descent += listed([number(n, 4) for n in self.catch_ups]) + optional(back) + bytes([self.is_unplaced])
        addresses = [it and str(ipaddress.ip_address(it)) for it in (self.v4, self.v6)]
        given = tuple(network(it) if it and not it.startswith(PRIVATE) else None for it in addresses)
        networks = {26: b"".join(map(optional, self.networks))} if self.networks != given else {}
        return networks | ({24: descent} if any(descent) else {})

    def seal(self, heir: bytes, now: int, inherited: bool = True, request: str | None = None) -> "Session":
        until = min(now + SETTLING, self.started + self.lifetime[1] + GRACE)
        fields = self.without(22).fields | ({20: digest("route", request.encode())} if request else {})
        data = self.data if inherited else b""
        return replace(self, heir=heir, guard=bytes(16), active=now, idle=SETTLING, until=until, fields=fields, data=data)

    def tombstone(self, now: int, request: str | None = None) -> "Session":
        heir = owner(self.user, self.token.realm) if self.user else bytes(16)
        return replace(self.seal(heir, now, request=request), is_tombstone=True, writes=0)

    def lead_to(self, successor: Token) -> "Session":
        return replace(self, successors=(*self.successors, successor.handle())) if self.user else self

    def body(self) -> bytes:
        fields = self.fields | self.traces() | ({1: self.token.realm} if self.token.realm else {})
        fields |= {15: self.token.series_verifier() + optional(self.epoch)} if self.token.own_id else {}
        body = b"".join([
            b"\2" if fields else b"\1", number(self.started, 8),
            listed([token.entry(since) for token, since in self.retired]), self.token.entry(self.since),
            listed([token.entry(since) for token, since in self.offered]), bytes([self.ignored]),
            optional(self.user and user_bytes(self.user, self.roles, self.remembered)),
            optional(self.agent and sized(self.agent)), optional(self.v4), optional(self.v6),
            bytes([self.v6_is_later]), optional(self.parent),
            optional(self.heir and self.heir + listed(list(self.successors))), tagged(fields) if fields else b"",
        ])
        return body + digest("body", body)[:4]

    def stored(self) -> Stored:
        filed = owner(self.user, self.token.realm) if self.user and not self.heir else None
        if filed and 3 in self.fields:
            filed = in_shard_of(filed, digest("pending-owner", filed))
        name = self.token.tombstone() if self.is_tombstone else self.token.handle()
        # Any revision will do for a given record, if it changes with the record.
        revision = digest("revision", self.body(), self.guard)[:8]
        return Stored(name, self.body(), self.active, self.idle, self.until, filed, bool(self.heir), self.guard, revision,
                      self.writes, self.data)


def described(records: list[Session | Stored]) -> dict:
    stored = [record.stored() if isinstance(record, Session) else record for record in records]
    return {text(record.handle): record.describe() for record in stored}


def expected(records: list[Session | Stored]) -> dict:
    """Without their revisions, which are random."""
    return {name: {key: value for key, value in it.items() if key != "revision"} for name, it in described(records).items()}


def step(n: int, at: int, does: str, sent: Token | str | None, status: int, gets: list[str],
         records: list[Session | Stored] | None, client: Client = Client(), request: str | None = None,
         headers: dict = {}, response: dict = {}, admits: Who | None = None, **more) -> dict:
    cookies = [f"__Host-session={sent.text()}" if isinstance(sent, Token) else sent]
    cookies += [client.proof and f"__Host-proof-session={text(client.proof)}"]
    headers = {"user-agent": client.agent, "x-forwarded-for": client.forwarded, "cookie": "; ".join(filter(None, cookies))} | headers
    return {
        "at": at, "request": request or ("GET /" if does in ["read", "poll", "form"] else "POST /"),
        "headers": {name: value for name, value in headers.items() if value}, "peer": client.peer,
        "does": does, **more, "entropy": entropy(n).hex(), "admitted": admission(admits),
        "response": {"status": status, "set-cookie": gets} | response,
    } | ({} if records is None else {"records": expected(records)})


def scenario(name: str, steps: list[dict], settings: dict = {}, given: list[Session] = []) -> dict:
    return {"name": name, "settings": settings, "policy": policy(settings).hex(), "given": described(given),
            "steps": steps}
