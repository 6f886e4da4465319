"""Each field of a version 2 body, realms, form cookies, notes and adoption."""

from records import *

ALICE, LATER = Token.issue(1, "alice"), START + SECOND


def realm_of(settings: dict) -> bytes:
    return digest("realm", settings["realm"].encode()) if "realm" in settings else b""


def pending() -> dict:
    own, how = (2 * MINUTE, 15 * MINUTE), Derivation.of(2, ALICE, "confirm")
    chosen, fields = {"roles": ("editor",), "remembered": True}, {7: number(own[0], 8) + number(own[1], 8)}
    first = Session.create(ALICE, START, "alice", lifetime=PENDING, fields=fields | {3: b""}, **chosen)
    real = Session.create(how.token(), LATER, "alice", lifetime=own, fields=fields, **chosen).derived(how).touch(LATER + 1)
    login = chosen | {"pending": True, "lifetime": own}
    return scenario("a pending login with its own lifetime, and its confirmation", [
        step(1, START, "login alice", None, 200, [cookie(ALICE)], [first], login=login),
        step(9, START, "read", ALICE, 401, [], [first], admits=Who()),
        step(2, LATER, "confirm", ALICE, 200, [cookie(real.token, "; Max-Age=900")], [first.tombstone(LATER, "POST /"), real], admits=Who()),
    ])


def impersonation() -> dict:
    login, first = {"roles": ["editor"]}, Session.create(ALICE, START, "alice")
    how, written = Derivation.of(2, ALICE, "impersonate bob", login=login), first.write("cart", b"3")
    acting = written.replaced(how.token(), LATER, keeps_epoch=False).with_field(17, user_bytes("bob", ("editor",))).derived(how)
    tombstone, as_bob = written.tombstone(LATER, "POST /"), Who("bob", ("editor",))
    return scenario("an impersonation", [
        step(1, START, "login alice", None, 200, [cookie(ALICE)], [first]),
        step(9, START, "write cart 3", ALICE, 200, [], [written], admits=AS_ALICE),
        step(2, LATER, "impersonate bob", ALICE, 200, [cookie(acting.token)], [tombstone, acting], login=login, admits=AS_ALICE),
        step(3, LATER, "write cart 4", acting.token, 200, [], [tombstone, acting.write("\0hallpass.as/cart", b"4")], admits=as_bob),
    ])


def unknown_fields() -> dict:
    bob, moved = Token.issue(2, "bob"), Client(peer="198.51.100.4")
    even = Session.create(ALICE, START, "alice", fields={200: b"later"})
    odd = Session.create(bob, START, "bob", fields={201: b"later"})
    kept = even.touch(LATER).update(moved)
    return scenario("an unknown even tag is kept, and an odd one is unreadable", [
        step(9, LATER, "read", ALICE, 200, [], [kept, odd], moved, admits=AS_ALICE),
        step(9, LATER, "read", bob, 401, [], [kept, odd], moved),
    ], given=[even, odd])


def realm() -> dict:
    settings = {"realm": "shop"}
    sent, outside = replace(ALICE, realm=realm_of(settings)), Session.create(ALICE, START, "alice")
    how = Derivation.of(2, sent, "login alice")
    inside = Session.create(token := how.token("alice"), START, "alice", parent=sent.handle()).derived(how)
    return scenario("a realm has its own handles and owners", [
        step(9, START, "read", ALICE, 401, [], [outside]),
        step(2, START, "login alice", ALICE, 200, [cookie(token)], [outside, inside]),
    ], settings, [outside])


def form(name: str, settings: dict) -> dict:
    seed = entropy(1)[16:32]
    pair, secret = f"__Host-form-session-{text(seed)[:4]}={text(seed)}", digest("form-cookie", seed, realm_of(settings))
    return scenario(name, [
        step(1, START, "form", None, 200, [f"{pair}; {ATTRIBUTES}"], [], response={"form_token": masked(1, secret)}),
        step(2, START, "form", pair, 200, [], [], response={"form_token": masked(2, secret)}),
    ], settings)


def provider(name: str, settings: dict) -> dict:
    realm, issuer, sid, until = realm_of(settings), "https://id.example.com", "08a5019c", START + 8 * HOUR
    token = Token.issue(1, "alice", realm=realm)
    session = provider_session(issuer, sid)
    index = digest("provider-owner", session, realm)
    user, receipt_id = owner("alice", realm), digest("provider-receipt", token.handle()[2:])
    receipts = in_shard_of(user, digest("provider-receipts", user))
    receipt = Stored(token.handle()[:2] + receipt_id, b"\0\5" + index, START, until - START, until, receipts, sealed=True)
    handle = number(shard_of(index), 2) + digest("provider-note", receipt_id)
    note = Stored(handle, b"\0\3" + user, START, until - START, until, index, sealed=True)
    login = Session.create(token, START, "alice", fields={11: session + number(until, 8)})
    return scenario(name, [
        step(1, START, "login alice", None, 200, [cookie(token)], [receipt, note, login], login={"provider": [issuer, sid]}),
    ], settings)


def adoption(name: str, user: str | None, settings: dict) -> dict:
    realm, old_id, salt, expires = realm_of(settings), "kq3Zr8w1T0uYb5nC2xVd7A", entropy(1)[:16], START + DAY
    scope, whose = optional(realm or None) + old_id.encode(), owner(user, realm) if user else bytes(16)
    claim, until = digest("adoption-claim", scope), expires + 31 * DAY
    shard = shard_of(whose if user else claim)

    def note(handle: bytes, body: bytes) -> Stored:
        return Stored(handle, body, START, until - START, until, sealed=True)

    def block(generation: int, n: int) -> bytes:
        return digest("adoption-token", bytes([generation, n]), salt, old_id.encode())

    latch = note(number(shard, 2) + digest("adoption-latch", scope), b"\0\1" + whose)
    notes = [note(number(shard_of(claim), 2) + claim, latch.body), note(latch.handle, b"\0\2" + salt)]
    if realm:
        outer = digest("adoption-claim", optional(None) + old_id.encode())
        notes.append(note(number(shard_of(outer), 2) + outer, b"\0\1" + digest("adoption-realm", realm)))
    stand_in, successor = [Token(False, shard, block(0, 0), g, (block(g, 1) + block(g, 2))[:24], realm) for g in [0, 1]]
    session = Session.create(stand_in, START, user, fields={9: b""} if user else {}, data=entry("cart", b"3"))
    session = session.offer(successor.secret, START)
    confirmed = session.touch(LATER).confirm(successor, LATER).update()
    old, status = {"id": old_id, "expires": expires, "user": user, "data": {"cart": "3"}}, 200 if user else 401
    gets = [(cookie if user else visitors)(successor), CLEAR.replace("__Host-session", "id")]
    return scenario(name, [
        step(1, START, "read", f"id={old_id}", status, gets, [*notes, session], old=old, admits=Who(user)),
        step(9, LATER, "read", successor, status, [], [*notes, confirmed], admits=Who(user)),
        step(9, LATER + GRACE, "read", f"id={old_id}", 401, [], [*notes, confirmed], old=old),
    ], settings | {"old_cookie": "id"})


def scenarios() -> list[dict]:
    shop = {"realm": "shop"}
    return [
        pending(), impersonation(), unknown_fields(), realm(),
        form("a form cookie", {}), form("a form cookie in a realm", shop),
        provider("a provider's session", {}), provider("a provider's session in a realm", shop),
        adoption("the adoption of a login", "alice", {}), adoption("an anonymous adoption in a realm", None, shop),
    ]
