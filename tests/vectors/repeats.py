"""The mark of a sealed record, and the twin that a repeat makes."""

from records import *

TOKENS = [Token.issue(n, "alice") for n in (1, 2, 3)]
FIRST, SECOND_CLICK, ROUTE = START + SECOND, START + 2 * SECOND, "POST /confirm"


def double_click(name: str, settings: dict) -> dict:
    waiting, first, second = TOKENS
    pending = Session.create(waiting, START, "alice", lifetime=PENDING, fields={3: b""}).commit()
    mark = digest("repeat", waiting.verifier(), digest("route", ROUTE.encode()))
    sealed = replace(pending.seal(owner("alice"), first, FIRST), guard=mark).commit()
    earlier = Session.create(first, FIRST, "alice", parent=waiting.handle()).commit()
    twin = replace(earlier, token=second, since=SECOND_CLICK, active=SECOND_CLICK, revision=bytes(8))
    gives_way = earlier.seal(owner("alice"), second, SECOND_CLICK) if settings else replace(earlier, guard=b"\xff" * 16)
    after = [sealed.lead_to(second).touch(SECOND_CLICK).commit(), gives_way.commit(), twin.update().commit()]
    return scenario(name, [
        step(1, START, "login alice", None, 200, [cookie(waiting)], [pending], login={"pending": True}),
        step(2, FIRST, "confirm", waiting, 200, [cookie(first)], [sealed, earlier], request=ROUTE, admits=Who()),
        step(9, FIRST, "confirm", waiting, 401, [], [sealed, earlier], request="POST /other"),
        step(3, SECOND_CLICK, "confirm", waiting, 200, [cookie(second)], after, request=ROUTE, admits=Who()),
    ], settings)


def scenarios() -> list[dict]:
    return [
        double_click("a repeated confirmation makes a twin", {}),
        double_click("at the cap, the twin replaces the earlier one", {"max_sessions": 1}),
    ]
