"""Tokens, and scenarios with the default settings."""

from records import *


def tokens() -> list[dict]:
    vectors = []
    for n, (user, bearer) in enumerate([("alice", False), ("alice", True), ("Zoë\0☃", False)]):
        token = Token.issue(n, user, bearer)
        vectors.append({
            "user": user, "bearer": bearer, "entropy": entropy(n).hex(), "token": token.text(),
            "owner": owner(user).hex(), "shard": token.shard, "handle": text(token.handle()),
            "verifier": token.verifier().hex(), "form_token": masked(n, digest("form", token.series)),
        })
    good = Token.issue(0, "alice")
    second = good.replaced(entropy(9))
    vectors.append({
        "user": "alice", "bearer": False, "token": second.text(), "owner": owner("alice").hex(), "shard": second.shard,
        "handle": text(second.handle()), "verifier": second.verifier().hex(),
    })
    return vectors + [{"token": token, "malformed": why} for why, token in [
        ("too short", good.text()[:-4]),
        ("too long", good.text() + "AAAA"),
        ("not base64url", good.text()[:-1] + "+"),
        ("version 2 without an id", "Ag" + good.text()[2:]),
        ("version 1 with an id", "AQ" + second.text()[2:]),
        ("version 3", "Aw" + second.text()[2:]),
        ("an id that is the series", replace(good, own_id=good.series).text()),
        ("bits left over", second.text()[:-1] + chr(ord(second.text()[-1]) + 1)),
        ("transport 2", replace(good, bearer=2).text()),
        ("shard 4096", replace(good, shard=4096).text()),
    ]]


def scenarios() -> list[dict]:
    t, visitor = [START + n * SECOND for n in range(6)], Token.issue(1, None)
    login = Derivation.of(2, visitor, "login alice")
    promotion = Derivation.of(3, alice := login.token("alice"), "roles admin")
    admin, first = promotion.token(), Session.create(visitor, t[0], None, data=entry("cart", b"3"))
    second = Session.create(alice, t[1], "alice", data=first.data, parent=visitor.handle()).derived(login)
    third = replace(second.replaced(admin, t[3]), roles=("admin",)).derived(promotion)
    first_sealed, tombstone = first.seal(owner("alice"), t[1], request="POST /login"), second.tombstone(t[3], "POST /roles")

    plain, due, back = Token.issue(2, "alice"), START + 15 * MINUTE, START + 16 * MINUTE
    fresh = Session.create(plain, START, "alice")
    offered = fresh.touch(due).offer(entropy(4)[16:40], due)
    renewed = offered.offered[0][0]
    signs_in = step(2, START, "login alice", None, 200, [cookie(plain)], [fresh])
    return [
        scenario("from the first write to the logout", [
            step(1, t[0], "write cart 3", None, 200, [visitors(visitor)], [first]),
            step(2, t[1], "login alice", f"{visitors_name(visitor)}={visitor.text()}", 200, [cookie(alice), removal(visitors_name(visitor))], [first_sealed, second], request="POST /login", admits=Who()),
            step(9, t[2], "write cart 4", visitor, 401, [], None),
            step(3, t[3], "roles admin", alice, 200, [cookie(admin)], [first_sealed, tombstone, third], request="POST /roles", admits=AS_ALICE),
            step(9, t[4], "read", alice, 401, [], None),
            step(9, t[4], "read", admin, 200, [], None, admits=Who("alice", ("admin",))),
            step(9, t[5], "logout", alice, 200, [CLEAR], [first_sealed]),
        ]),
        scenario("a renewal, then a copied cookie", [
            signs_in,
            step(4, due, "read", plain, 200, [cookie(renewed)], [offered], admits=AS_ALICE),
            step(9, back, "read", renewed, 200, [], [offered.touch(back).confirm(renewed, back).update()], admits=AS_ALICE),
            step(9, back + GRACE - 1, "read", plain, 200, [], None, admits=AS_ALICE),
            step(9, back + GRACE, "read", renewed, 200, [], None, admits=AS_ALICE),
            step(9, back + GRACE, "read", plain, 401, [], [], Client(peer="203.0.113.5")),
        ]),
        scenario("refusals that move nothing, then the idle deadline", [
            signs_in,
            step(9, t[1], "read", plain, 401, [], [fresh], Client("Wget/1.21", "203.0.113.5")),
            step(9, t[2], "logout", plain, 403, [], [fresh], headers={"sec-fetch-site": "cross-site"}),
            step(9, START + 30 * MINUTE, "read", plain, 303, [], [], headers={"accept": "text/html"}),
        ]),
    ]
