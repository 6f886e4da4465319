"""docs/spec/redis.md. The times are in the year 2200, so that no session has expired on a real server."""

from typing import Callable

from records import *

CASES: list[dict] = []
NOW = 7_258_118_400 * SECOND


def value(it: Stored) -> bytes:
    head = [bytes([1, it.sealed]), it.guard, number(it.active, 7), number(it.idle, 7), it.owner, number(it.until, 7)]
    return b"".join([*head, it.revision, number(it.writes, 4), number(len(it.body), 2), it.body, b"\1", b"write id", it.data])


def members(it: Stored) -> list[bytes]:
    return [b"o" + it.owner + number(it.until, 7) + it.handle[2:], b"t" + number(it.until, 7) + it.owner + it.handle[2:]]


def case(name: str, rules: str, admits: bool = False, record: Callable[[Stored], bytes | list[bytes]] = value,
         index: Callable[[Stored], bytes | list[bytes]] = members) -> None:
    """Bytes make a string, and a list a sorted set."""
    user = f"user{len(CASES)}"
    token = Token.issue(len(CASES), user)
    stored = Session.create(token, NOW, user, data=entry("cart", b"3")).stored()
    keys = {f"hallpass:1:{{{token.shard:03x}}}:{key}": make(stored) for key, make in [(text(stored.handle), record), ("index", index)]}
    given = {key: it.hex() if isinstance(it, bytes) else [member.hex() for member in it] for key, it in keys.items()}
    step = {"headers": {"user-agent": AGENT, "cookie": f"__Host-session={token.text()}"}, "admitted": admission(Who(user) if admits else None)}
    CASES.append({"name": name, "rules": rules.split(), "given": given, "steps": [step]})


case("a record that is filed", "STORE-10", admits=True)
case("no index", "STORE-10", index=lambda it: [])
case("an index that has only the record's expiry", "STORE-10", index=lambda it: members(it)[1:])
case("an entry with another deadline", "STORE-10", index=lambda it: members(replace(it, until=it.until + 1)))
case("an entry of another owner", "STORE-10", index=lambda it: members(replace(it, owner=it.owner[:15] + b"x")))
case("an index of another type", "STORE-10", index=lambda it: b"text")
case("an entry without its record", "STORE-10", record=lambda it: [])
case("a record of another type", "REC-2.1", record=lambda it: [b"member"])
case("a record of another layout", "REC-2.1", record=lambda it: b"\2" + value(it)[1:])
case("a record whose data is cut short", "REC-2.1", record=lambda it: value(it)[:-1])
case("a record whose data has a key that is not UTF-8", "REC-2.1", record=lambda it: value(it).replace(b"cart", b"car\xff"))
