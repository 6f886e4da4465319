"""A tombstone's mark, a derivation, and a spare."""

from records import *

WAITING, FIRST, SECOND_CLICK, ROUTE = Token.issue(1, "alice"), START + SECOND, START + 2 * SECOND, "POST /confirm"
PENDING_LOGIN = Session.create(WAITING, START, "alice", lifetime=PENDING, fields={3: b""})
HOW = Derivation.of(2, WAITING, "confirm")
TOKEN, TOMBSTONE = HOW.token(), PENDING_LOGIN.tombstone(FIRST, ROUTE)
CONFIRMED = Session.create(TOKEN, FIRST, "alice").derived(HOW).touch(FIRST + 1)


def double_click() -> dict:
    after, later = [TOMBSTONE, CONFIRMED], FIRST + SETTLING
    return scenario("a repeated confirmation gets the same token, and the salt goes afterwards", [
        step(2, FIRST, "confirm", WAITING, 200, [cookie(TOKEN)], after, request=ROUTE, admits=Who()),
        step(9, FIRST, "confirm", WAITING, 401, [], after, request="POST /other"),
        step(3, SECOND_CLICK, "confirm", WAITING, 200, [cookie(TOKEN)], after, request=ROUTE, admits=Who()),
        step(9, later, "read", TOKEN, 200, [], [TOMBSTONE, CONFIRMED.without(22).touch(later)], admits=AS_ALICE),
    ], {"max_sessions": 1}, [PENDING_LOGIN])


def lost_reply() -> dict:
    later, jar = FIRST + MINUTE, f"__Host-session={WAITING.text()}; {spare(TOKEN, FIRST)}"
    offered = CONFIRMED.without(22).touch(later).offer(entropy(3)[16:40], later)
    moved = [cookie(offered.offered[0][0]), spare_removal(TOKEN)]
    return scenario("a confirmation whose reply is lost leaves a spare, which moves into the session cookie", [
        step(2, FIRST, "confirm", WAITING, 503, [f"{spare(TOKEN, FIRST)}; {ATTRIBUTES}"], [TOMBSTONE, CONFIRMED], request=ROUTE,
             admits=Who(), fails_after_change=1),
        step(3, later, "read", jar, 200, moved, [TOMBSTONE, offered], admits=AS_ALICE),
    ], given=[PENDING_LOGIN])


def scenarios() -> list[dict]:
    return [double_click(), lost_reply()]
