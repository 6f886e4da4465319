"""Factors, a pending login beside a session, and a lease."""

from records import *

ALICE, LATER = Token.issue(1, "alice"), START + SECOND


def factors(*passed: tuple[str, int]) -> dict[int, bytes]:
    return {14: listed([sized(name) + number(at, 8) for name, at in passed])}


def factor() -> dict:
    first = Session.create(ALICE, START, "alice", fields=factors(("password", START)))
    how = Derivation.of(3, ALICE, "factor passkey")
    second = replace(first.replaced(how.token(), LATER), fields=first.fields | factors(("password", START), ("passkey", LATER))).derived(how)
    return scenario("a login with a factor, and a second one", [
        step(1, START, "login alice", None, 200, [cookie(ALICE)], [first], login={"factor": "password"}),
        step(3, LATER, "factor passkey", ALICE, 200, [cookie(second.token)], [first.tombstone(LATER, "POST /"), second], admits=AS_ALICE),
    ])


def beside() -> dict:
    first, salt, roles = Session.create(ALICE, START, "alice"), entropy(2)[:16], ("admin",)
    derived = stretch(salt, ALICE.series)
    token = replace(ALICE, series=derived[:16], secret=derived[16:40])
    pending = Session.create(token, START, "alice", lifetime=PENDING, fields={3: b""}, roles=roles, parent=ALICE.handle())
    leading = first.with_field(16, salt + number(START + PENDING[0], 8) + user_bytes("alice", roles))
    how = Derivation.of(3, ALICE, "confirm")
    real = Session.create(how.token(), LATER, "alice", roles=roles).derived(how)
    sealed = [leading.tombstone(LATER, "POST /"), pending.seal(owner("alice"), LATER).lead_to(ALICE)]
    return scenario("a pending login beside a session, and its confirmation", [
        step(2, START, "login alice", ALICE, 200, [], [leading, pending], login={"pending": True, "roles": roles}, admits=AS_ALICE),
        step(3, LATER, "confirm", ALICE, 200, [cookie(real.token)], [*sealed, real], admits=AS_ALICE),
    ], given=[first])


def lease() -> dict:
    first = Session.create(ALICE, START, "alice")
    value = f'["{int.from_bytes(entropy(2)[:8], "big")}",{START + 8 * SECOND}]'
    held = first.write("\0hallpass.lease/token", value.encode())
    return scenario("a lease is taken once", [
        step(2, START, "claim token", ALICE, 200, [], [held], admits=AS_ALICE),
        step(3, LATER, "claim token", ALICE, 200, [], [held.touch(LATER)], admits=AS_ALICE),
    ], given=[first])


def no_factor() -> dict:
    malformed = Session.create(ALICE, START, "alice", fields=factors())
    return scenario("an empty list of factors is unreadable", [
        step(9, LATER, "read", ALICE, 401, [], [malformed.touch(LATER)]),
    ], given=[malformed])


def scenarios() -> list[dict]:
    return [factor(), no_factor(), beside(), lease()]
