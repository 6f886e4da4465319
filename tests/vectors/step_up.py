"""Factors, a pending login beside a session, and a lease."""

from records import *

ALICE, NEXT, LATER = Token.issue(1, "alice"), Token.issue(3, "alice"), START + SECOND


def factors(*passed: tuple[str, int]) -> dict[int, bytes]:
    return {14: listed([sized(name) + number(at, 8) for name, at in passed])}


def factor() -> dict:
    first = Session.create(ALICE, START, "alice", fields=factors(("password", START))).commit()
    fields = factors(("password", START), ("passkey", LATER))
    second = replace(first, token=NEXT, since=LATER, active=LATER, revision=bytes(8), fields=fields).update().commit()
    sealed = first.seal(owner("alice"), NEXT, LATER).commit()
    return scenario("a login with a factor, and a second one", [
        step(1, START, "login alice", None, 200, [cookie(ALICE)], [first], login={"factor": "password"}),
        step(3, LATER, "factor passkey", ALICE, 200, [cookie(NEXT)], [sealed, second], admits=AS_ALICE),
    ])


def beside() -> dict:
    first, salt, roles = Session.create(ALICE, START, "alice").commit(), entropy(2)[:16], ("admin",)
    derived = b"".join(digest("derived", bytes([n]), salt, ALICE.series) for n in range(3))
    token = replace(ALICE, series=derived[:16], secret=derived[16:40])
    chosen = {"roles": roles, "parent": ALICE.handle()}
    pending = Session.create(token, START, "alice", lifetime=PENDING, fields={3: b""}, **chosen).commit()
    leading = first.with_field(16, salt + number(START + PENDING[0], 8) + user_bytes("alice", roles)).commit()
    sealed = [leading.seal(owner("alice"), NEXT, LATER).commit(), pending.seal(owner("alice"), NEXT, LATER).commit()]
    return scenario("a pending login beside a session, and its confirmation", [
        step(2, START, "login alice", ALICE, 200, [], [leading, pending], login={"pending": True, "roles": roles}, admits=AS_ALICE),
        step(3, LATER, "confirm", ALICE, 200, [cookie(NEXT)], [*sealed, Session.create(NEXT, LATER, "alice", **chosen).commit()], admits=AS_ALICE),
    ], given=[first])


def lease() -> dict:
    first = Session.create(ALICE, START, "alice").commit()
    value = f'["{int.from_bytes(entropy(2)[:8], "big")}",{START + 8 * SECOND}]'
    held = first.write("\0hallpass.lease/token", value.encode())
    return scenario("a lease is taken once", [
        step(2, START, "claim token", ALICE, 200, [], [held], admits=AS_ALICE),
        step(3, LATER, "claim token", ALICE, 200, [], [held.touch(LATER)], admits=AS_ALICE),
    ], given=[first])


def no_factor() -> dict:
    malformed = Session.create(ALICE, START, "alice", fields=factors()).commit()
    return scenario("an empty list of factors is unreadable", [
        step(9, LATER, "read", ALICE, 401, [], [malformed.touch(LATER)]),
    ], given=[malformed])


def scenarios() -> list[dict]:
    return [factor(), no_factor(), beside(), lease()]
