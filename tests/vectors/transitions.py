"""Renewals, updates, second logins and policies."""

from records import *

ALICE = Token.issue(1, "alice")
FRESH = Session.create(ALICE, START, "alice")
LOGIN = step(1, START, "login alice", None, 200, [cookie(ALICE)], [FRESH])


def minute(n: int) -> int:
    return START + n * MINUTE


def secrets(name: str, rows: list[tuple[int, int, str]]) -> dict:
    """Each row is a minute, the generation that is presented, and what must come of it."""
    session, tokens, steps = FRESH, {0: ALICE}, [LOGIN]
    for at, generation, outcome in rows:
        now, gets = minute(at), []
        sent = tokens.get(generation) or replace(ALICE, generation=generation)
        if outcome == "forged":
            sent = replace(sent, secret=bytes(24))
        if outcome in ["touch", "offer", "catch up", "confirm", "last"]:
            session = session.touch(now)
        if outcome in ["offer", "catch up"]:
            session = session.offer(entropy(at)[16:40], now, catches_up=outcome == "catch up")
            new = session.offered[-1][0]
            tokens[new.generation], gets = new, [cookie(new)]
        if outcome == "confirm":
            session = session.confirm(sent, now).update()
        if outcome == "last":
            session = session.lasting()
        status = 401 if outcome in ["unknown", "forged", "reused"] else 200
        records, client = ([], Client(peer="203.0.113.5")) if outcome == "reused" else ([session], Client())
        steps.append(step(at, now, "read", sent, status, gets, records, client, admits=AS_ALICE if status == 200 else None))
    return scenario(name, steps)


def passive() -> dict:
    offered = FRESH.offer(entropy(2)[16:40], minute(15))
    renewed = offered.offered[0][0]
    confirmed = offered.confirm(renewed, minute(16)).update()
    return scenario("passive reads offer and confirm, and the session idles out", [
        LOGIN,
        step(9, minute(1), "poll", ALICE, 200, [], [FRESH], admits=AS_ALICE),
        step(2, minute(15), "poll", ALICE, 200, [cookie(renewed)], [offered], admits=AS_ALICE),
        step(9, minute(16), "poll", renewed, 200, [], [confirmed], admits=AS_ALICE),
        step(9, minute(30), "poll", renewed, 401, [], []),
    ])


def updates() -> dict:
    chrome = "Mozilla/5.0 ({}) AppleWebKit/537.36 Chrome/{}.0 Safari/537.36"
    phone, desktop = chrome.format("Linux; Android 10; K", 141), chrome.format("X11; Linux x86_64", 141)
    first = Client(chrome.format("Linux; Android 10; K", 140))
    session = Session.create(ALICE, START, "alice", client=first)
    steps = [step(1, START, "login alice", None, 200, [cookie(ALICE)], [session], first)]
    for at, (client, updated) in enumerate([
        (Client(first.agent, "192.0.2.77"), False),
        (Client(phone), True),
        (Client(phone, "2001:db8:1:2::3"), True),
        (Client(desktop, "198.51.100.4"), True),
        (Client("stagefright/1.2 (Linux;Android 15)", "203.0.113.5"), False),
    ], 1):
        session = session.touch(minute(at))
        session = session.update(client, keeps_agent=client.agent == desktop) if updated else session
        steps.append(step(9, minute(at), "read", ALICE, 200, [], [session], client, admits=AS_ALICE))
    return scenario("a neighbouring address, a new version, IPv6, the desktop site and a player", steps)


def hints() -> dict:
    home, away = Client(peer="10.0.0.1", forwarded="198.51.100.4"), Client(peer="10.0.0.1", forwarded="2001:db8::4")
    renderer, first = Client("node", "127.0.0.1"), Session.create(ALICE, START, "alice", client=home)
    rendered = replace(first.touch(minute(1)).with_field(28, listed([agent_mark("node")])), guard=renderer.guard(first.policy, ALICE))
    offered = rendered.touch(minute(15)).update(away).offer(entropy(2)[16:40], minute(15))
    renewed = offered.offered[0][0]
    confirmed = offered.touch(minute(16)).confirm(renewed, minute(16)).update(away)
    lasting = confirmed.touch(minute(21)).lasting()
    return scenario("behind a proxy that nobody has listed, with a server that renders pages", [
        step(1, START, "login alice", None, 200, [cookie(ALICE)], [first], home),
        step(9, minute(1), "read", ALICE, 200, [], [rendered], renderer, admits=AS_ALICE),
        step(2, minute(15), "read", ALICE, 200, [cookie(renewed)], [offered], away, admits=AS_ALICE),
        step(9, minute(16), "read", renewed, 200, [], [confirmed], away, admits=AS_ALICE),
        step(9, minute(21), "read", renewed, 200, [], [lasting], away, admits=AS_ALICE),
        step(9, minute(22), "read", ALICE, 200, [], [replace(lasting.touch(minute(22)), returned=(1, minute(22)))], renderer, admits=AS_ALICE),
        step(9, minute(27), "read", ALICE, 401, [], [], renderer),
    ])


def second_logins() -> dict:
    t, written = [START + n * SECOND for n in range(5)], FRESH.write("cart", b"3")
    own, other = Derivation.of(2, ALICE, "login alice"), Derivation.of(4, ALICE, "login bob")
    again = Session.create(own.token(), t[1], "alice", data=written.data, writes=1).derived(own)
    bob, tombstone = Session.create(other.token("bob"), t[3], "bob", parent=ALICE.handle()).derived(other), written.tombstone(t[1], "POST /")
    return scenario("the user's own login keeps the record, another's is a successor, and the old token's logout ends both", [
        LOGIN,
        step(9, START, "write cart 3", ALICE, 200, [], [written], admits=AS_ALICE),
        step(2, t[1], "login alice", ALICE, 200, [cookie(again.token)], [tombstone, again], admits=AS_ALICE),
        step(3, t[2], "login alice", ALICE, 200, [cookie(again.token)], [tombstone, again], admits=AS_ALICE),
        step(4, t[3], "login bob", ALICE, 200, [cookie(bob.token)], [tombstone.lead_to(bob.token), again, bob], admits=AS_ALICE),
        step(9, t[4], "logout", ALICE, 200, [CLEAR], [], request="POST /logout"),
    ])


def other_user() -> dict:
    how, written = Derivation.of(2, ALICE, "login bob"), FRESH.write("cart", b"3")
    new = Session.create(how.token("bob"), minute(1), "bob", parent=ALICE.handle()).derived(how)
    old = written.seal(owner("bob"), minute(1), inherited=False, request="POST /").lead_to(new.token)
    return scenario("another user's login empties the record that it seals", [
        LOGIN,
        step(9, START, "write cart 3", ALICE, 200, [], [written], admits=AS_ALICE),
        step(2, minute(1), "login bob", ALICE, 200, [cookie(new.token)], [old, new], admits=AS_ALICE),
    ])


def policies() -> list[dict]:
    lifetimes = {"anonymous": [MINUTE, HOUR], "signed_in": [2 * MINUTE, 2 * HOUR], "remembered": [DAY, 3 * DAY]}
    actions = {"on_user_agent_mismatch": "revoke", "on_address_mismatch": "reject"}
    return [scenario(name, [step(1, START, "login alice", None, 200, [cookie(ALICE)], [
        Session.create(ALICE, START, "alice", settings, client, settings.get("signed_in", ORDINARY)),
    ], client)], settings) for name, settings, client in [
        ("a strict policy", {"strict_user_agent": True}, Client()),
        ("a policy of other actions and lifetimes, and no user agent", actions | lifetimes, Client(None)),
    ]]


def scenarios() -> list[dict]:
    return [
        secrets("the table of secrets", [
            (15, 0, "offer"), (19, 0, "touch"), (20, 0, "offer"), (25, 0, "offer"), (26, 2, "confirm"),
            (27, 1, "touch"), (28, 4, "unknown"), (32, 3, "confirm"), (33, 1, "catch up"), (34, 1, "reused"),
        ]),
        secrets("the fifth offer pushes the first out, and wrong secrets move nothing", [
            *((at, 0, "offer") for at in range(15, 40, 5)), (36, 6, "unknown"), (37, 0, "forged"),
            (38, 3, "forged"), (39, 5, "confirm"), (40, 0, "forged"), (41, 1, "reused"),
        ]),
        secrets("a browser falls back twice, and then saves its secret", [
            (15, 0, "offer"), (16, 1, "confirm"), (20, 0, "touch"), (21, 0, "catch up"), (22, 0, "touch"), (23, 2, "confirm"),
            (40, 0, "catch up"), (41, 3, "confirm"), (45, 3, "touch"), (46, 3, "last"), (47, 0, "reused"),
        ]),
        hints(),
        passive(), updates(), second_logins(), other_user(), *policies(),
    ]
