"""docs/spec/stores.md. The times are in the year 2200, so that no store cleans a record up."""

from typing import Any

from records import *

CASES: list[dict] = []
NOW, GUARD = 7_258_118_400 * SECOND, b"g" * 16
ALICE, NEIGHBOUR, BOB = owner("alice"), owner("alice")[:15] + b"x", owner("bob")


def record(n: int, whose: bytes | None = ALICE, **more: Any) -> Stored:
    name = number(shard_of(whose or ALICE), 2) + bytes([n]) * 16
    return replace(Stored(name, b"body", NOW, HOUR, NOW + DAY, whose, guard=GUARD, revision=number(n, 8)), **more)


A, B, C = record(1, data=entry("cart", b"3")), record(2), record(3)
SEALED, SHORT, OTHERS = record(4, None, sealed=True), record(5, until=NOW + MINUTE), [record(6, NEIGHBOUR), record(7, BOB)]


def case(name: str, rules: str, given: list[Stored], *steps: dict) -> None:
    CASES.append({"name": name, "rules": rules.split(), "given": described(given), "steps": list(steps)})


def step(command: str, arguments: dict, reply: Any, after: list[Stored] | None = None) -> dict:
    return {command: arguments, "reply": reply} | ({"unchanged": True} if after is None else {"records": described(after)})


def load(of: Stored, reply: Stored | None, touch: tuple[bytes, int] | None = None, after: list[Stored] | None = None) -> dict:
    arguments = {"handle": text(of.handle)} | ({"touch": {"guard": touch[0].hex(), "now": touch[1]}} if touch else {})
    return step("load", arguments, reply and reply.describe(), after)


def write(to: Stored, n: int, changes: dict, reply: Any, after: list[Stored] | None = None, now: int = NOW, **more: Any) -> dict:
    return step("write", {"handle": text(to.handle), "id": number(n, 8).hex(), "now": now, "changes": changes, **more}, reply, after)


def update(old: Stored, new: Stored, **more: Any) -> dict:
    return {"handle": text(old.handle), "revision": old.revision.hex(), "record": new.describe(), **more}


def delete(old: Stored, **more: Any) -> dict:
    return {"handle": text(old.handle), **more}


def commit(reply: str | list[Stored], after: list[Stored] | None = None, create: Stored | None = None, now: int = NOW, **more: Any) -> dict:
    arguments = {"shard": shard_of(ALICE), "now": now, **more} | ({"limit": {"owner": ALICE.hex(), "most": more["limit"]}} if "limit" in more else {})
    arguments |= {"create": described([create])} if create else {}
    return step("commit", arguments, reply if isinstance(reply, str) else {"applied": handles(reply)}, after)


def handles(records: list[Stored]) -> list[str]:
    return sorted(text(it.handle) for it in records)


touched = replace(A, active=NOW + HOUR - 1)
case("a touch needs an open record and its guard", "STORE-1.1 STORE-2", [A, SEALED],
     load(A, A), load(B, None), load(B, None, (GUARD, NOW + 1)), load(A, A, (b"h" * 16, NOW + 1)), load(A, A, (GUARD, NOW - 1)),
     load(SEALED, SEALED, (GUARD, NOW + 1)), load(A, touched, (GUARD, touched.active), [touched, SEALED]), load(A, touched, (GUARD, NOW + 1)))

one = replace(A, data=A.data + entry("Zoë\0", b"1"), writes=1)
two = replace(one, data=entry("Zoë\0", b"2"), writes=2)
case("a write changes its own keys, once", "STORE-4.1 STORE-4.3 STORE-8.1", [A],
     write(A, 1, {"Zoë\0": "1"}, "applied", [one], expect={"Zoë\0": None}),
     write(A, 2, {"cart": None}, {"differs": "3"}, expect={"cart": "4"}),
     write(A, 3, {"cart": None}, {"differs": "3"}, expect={"cart": None}),
     write(A, 4, {"cart": None}, {"differs": None}, expect={"theme": "1"}),
     write(A, 6, {"cart": None}, "conflict", revision=B.revision.hex(), expect={"cart": "4"}),
     write(A, 5, {"cart": None, "Zoë\0": "2"}, "applied", [two], revision=A.revision.hex(), expect={"cart": "3"}),
     write(A, 1, {"Zoë\0": "1"}, "applied", expect={"Zoë\0": None}))

case("the last 16 writes are remembered", "STORE-8.1", [B],
     *(write(B, n, {"n": str(n)}, "applied", [replace(B, data=entry("n", str(n).encode()), writes=n)]) for n in range(1, 17)),
     write(B, 1, {"n": "1"}, "applied"))

case("a write needs an open record", "STORE-3.1", [A, SEALED, SHORT],
     write(B, 1, {"a": "1"}, "gone"), write(SEALED, 1, {"a": "1"}, "gone"))
for name, of, now in [("idle limit", A, NOW + HOUR), ("deadline", SHORT, SHORT.until)]:
    case(f"a write and an update fail at the {name}", "STORE-3.1 STORE-3.2", [of],
         write(of, 1, {"a": "1"}, "gone", now=now), commit("conflict", now=now, updates=[update(of, replace(of, revision=bytes(8)))]))

case("a write keeps the limits, and data above them may shrink", "STORE-4.2", [A],
     write(A, 1, {"a": "1"}, "too large", max_keys=1), write(A, 2, {"a": "12"}, "too large", max_bytes=7),
     write(A, 3, {"a": "1"}, "applied", [replace(A, data=A.data + entry("a", b"1"), writes=1)], max_keys=2, max_bytes=7),
     write(A, 4, {"a": None}, "applied", [replace(A, writes=2)], max_keys=0, max_bytes=0))

new = replace(A, body=b"new", guard=bytes(16), revision=b"r" * 8, idle=MINUTE, until=NOW + HOUR)
written = replace(A, data=entry("cart", b"4"), writes=1, active=NOW + 5)
merged = replace(new, data=written.data, writes=1, active=written.active)
case("an update needs its revision, and keeps what others changed", "STORE-3.2 STORE-5.1 STORE-5.3 STORE-8.2", [A, C],
     commit("conflict", updates=[update(B, replace(B, revision=bytes(8)))]),
     commit("conflict", create=B, updates=[update(replace(A, revision=bytes(8)), new)], deletes=[delete(C)]),
     load(A, replace(A, active=NOW + 5), (GUARD, NOW + 5), [replace(A, active=NOW + 5), C]),
     write(A, 1, {"cart": "4"}, "applied", [written, C]),
     commit("conflict", updates=[update(A, new, writes=0, replaces_data=True)]),
     commit([], [merged, C], updates=[update(A, new)]),
     commit([], updates=[update(A, new)], deletes=[delete(C)]),
     commit("conflict", updates=[update(A, replace(new, revision=b"s" * 8))]),
     commit([], [replace(A, writes=1, active=NOW + 9), C], updates=[update(new, replace(A, active=NOW + 9), writes=1, replaces_data=True)]))

case("a deletion has its conditions", "STORE-5.2", [A, C, SEALED],
     commit("conflict", create=B, deletes=[delete(A), delete(SEALED)]),
     commit("conflict", deletes=[delete(C), delete(A, unless_active_after=NOW - 1)]),
     commit([A, SEALED], [C], deletes=[delete(A, unless_active_after=NOW), delete(B), delete(SEALED, even_if_sealed=True)]))

gives_way = replace(A, owner=None, sealed=True, revision=bytes(8))
case("a creation keeps its owner's limit, and happens once", "STORE-5.1 STORE-6 STORE-8.2", [A, *OTHERS],
     commit("full", create=B, limit=1), commit("full", create=B, limit=1, deletes=[delete(OTHERS[0]), delete(C)]),
     commit("full", create=B, limit=1, updates=[update(A, new)]),
     commit("conflict", create=B, limit=1, updates=[update(new, replace(A, revision=b"s" * 8))]),
     commit([], [gives_way, B, *OTHERS], create=B, limit=1, updates=[update(A, gives_way)]),
     commit([], create=replace(B, body=b"again"), limit=1, deletes=[delete(OTHERS[0])]),
     commit("conflict", create=replace(B, revision=b"r" * 8)),
     commit([B], [gives_way, C, *OTHERS], create=C, limit=1, deletes=[delete(B)]),
     commit([], [gives_way, B, C, *OTHERS], create=B, limit=2))

case("an update counts for the limit's owner", "STORE-6", [A, OTHERS[0]],
     commit("full", limit=1, updates=[update(OTHERS[0], moved := replace(OTHERS[0], owner=ALICE, revision=bytes(8)))]),
     commit([], [A, moved], limit=2, updates=[update(OTHERS[0], moved)]))

MANY = [record(n) for n in range(100, 163)]
case("a commit may name 64 records", "STORE-17", MANY, commit(MANY, [A], create=A, deletes=[delete(it) for it in MANY]))

case("a listing goes by the owner", "STORE-7.1", [A, B, C, SEALED, *OTHERS],
     step("list", {"owner": ALICE.hex()}, handles([A, B, C])), step("list", {"owner": bytes(range(16)).hex()}, []))

case("a scan shows every record, and removes none", "STORE-13", [A, SEALED, *OTHERS],
     step("scan", {}, handles([A, SEALED, *OTHERS])))
