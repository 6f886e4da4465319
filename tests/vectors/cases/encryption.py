"""docs/spec/encryption.md, on the records of encrypted.json."""

import json
from pathlib import Path

from cases.script import *

CASES: list[dict] = []
PLAIN, INDEXED = json.loads((Path(__file__).parents[1] / "encrypted.json").read_text())
KEY, OTHER_KEY, NOW = PLAIN["key"], base64.b64encode(b"o" * 32).decode(), PLAIN["active"]
ALICE = Held(Token(False, shard_of(owner("alice")), b"s" * 16, 0, b"t" * 24), "alice")
BARE = {"client": Client(None, None)}
SECRETS = ["alice", "cart", "book", "curl"]


def stored(vector: dict) -> Stored:
    body, value, name, guard = (bytes.fromhex(vector[it]) for it in ["body", "value", "owner", "guard"])
    return Stored(ALICE.token.handle(), body, NOW, vector["idle"], vector["until"], name, guard=guard,
                  revision=number(vector["revision"], 8), data=entry(vector["name"], value))


def flipped(data: bytes, at: int) -> bytes:
    return data[:at] + bytes([data[at] ^ 1]) + data[at:][1:]


def case(name: str, rules: str, given: list, **encryption: Any) -> Case:
    made = Case(CASES, name, rules, given, encryption={"keys": [KEY]} | encryption)
    made.now = NOW
    return made


def keys(*names: str, **more: Any) -> dict:
    return {"settings": {"encryption": {"keys": list(names), **more} if names else None}}


RECORD, OPEN = stored(PLAIN), session("bob", at=NOW, data=entry("cart", b'"book"'))

c = case("the store holds nothing readable, and a write changes its own keys", "ENC-1 ENC-2 ENC-6.1 ENC-6.2", [RECORD])
c.value(ALICE, "cart", '"book"', **BARE)
with c.meanwhile():
    c.do("add visits", ALICE, result=1, **BARE)
c.do("wait; add visits", ALICE, result=2, hidden=[*SECRETS, "visits"], **BARE)
new = c.login("alice", ALICE, hidden=SECRETS, **BARE)
c.value(c.promote(new, hidden=[*SECRETS, "admin"], **BARE), "cart", '"book"', **BARE)
c.start(hidden=SECRETS)

c = case("encryption costs no round trip", "ENC-16", [RECORD])
c.do("open", ALICE, **BARE)
c.do("get cart", ALICE, calls=1, **BARE)
c.do("write a 1; add a; add a", ALICE, result=3, calls=4, **BARE)

for name, meanwhile in [("been rotated", lambda: c.rotate(OPEN, **keys())), ("gone idle", lambda: (c.wait(30 * MINUTE), c.do("nothing")))]:
    c = case(f"a write converts no record that has {name}", "ENC-9 DATA-4.1", [OPEN], accept_plain=True)
    with c.meanwhile():
        meanwhile()
    c.do("wait; write a 1", OPEN, 401, unchanged=True)

elsewhere = altered(ALICE, series=b"x" * 16)
for name, rule, record in [
    ("a changed body", "ENC-3.1", replace(RECORD, body=flipped(RECORD.body, 40))),
    ("a changed tag", "ENC-3.1", replace(RECORD, body=flipped(RECORD.body, -1))),
    ("a damaged key id", "ENC-3.1", replace(RECORD, body=flipped(RECORD.body, 1))),
    ("another guard", "ENC-3.1", replace(RECORD, guard=bytes(16))),
    ("another revision", "ENC-3.1", replace(RECORD, revision=bytes(8))),
    ("a later deadline", "ENC-3.1", replace(RECORD, until=RECORD.until + 1)),
    ("a longer idle time", "ENC-3.1", replace(RECORD, idle=RECORD.idle + 1)),
    ("another owner", "ENC-3.1", replace(RECORD, owner=flipped(RECORD.owner, 15))),
    ("another handle", "ENC-3.1", replace(RECORD, handle=elsewhere.token.handle())),
    ("a changed value", "ENC-4.1", replace(RECORD, data=flipped(RECORD.data, -1))),
    ("a value under another name", "ENC-4.1", replace(RECORD, data=flipped(RECORD.data, 2))),
    ("a plain value", "ENC-4.2", replace(RECORD, data=RECORD.data + entry("admin", b"true"))),
]:
    c = case(f"a record with {name} is unreadable", rule, [record])
    c.refused(ALICE if record.handle == RECORD.handle else elsewhere, events=["unreadable"], unchanged=True, **BARE)

c = case("a plain record is unreadable, and so is an encrypted one without keys", "ENC-3.2 ENC-12", [RECORD, OPEN])
c.refused(OPEN, events=["unreadable"], unchanged=True)
c.refused(ALICE, events=["unreadable"], unchanged=True, **keys(), **BARE)
c.do("revoke-handle bob " + handle(OPEN), store=[RECORD])

c = case("the limits count plain bytes", "ENC-7 DATA-5.2", [RECORD])
limits = {"settings": {"limits": {"keys": 2, "data_bytes": 14}}, **BARE}
c.do("write a 123", ALICE, **limits)
c.do("write a 1234", ALICE, 413, **limits)
c.do("remove a; write b 1", ALICE, **limits)
c.do("write c 1", ALICE, 413, **limits)
c.do("write cart 1", ALICE, settings={"limits": {"keys": 1, "data_bytes": 5}}, **BARE)

c = case("a write is judged by what the store holds, and not by what its request loaded", "ENC-7 DATA-5.1", [RECORD])
c.do("open", ALICE, **BARE)
with c.meanwhile():
    c.do("write a 1", ALICE, **limits)
c.do("wait; write b 1", ALICE, 413, unchanged=True, **limits)
with c.meanwhile():
    c.do("remove a", ALICE, **limits)
c.do("wait; write b 1", ALICE, **limits)
roomy = {"settings": {"limits": {"data_bytes": 16}}, **BARE}
with c.meanwhile():
    c.do("write c 1", ALICE, **roomy)
c.do("wait; write d 1", ALICE, **roomy)

for does in ["write a 1", "open"]:
    c = case(f"a record moves to the first key in: {does}", "ENC-8 ENC-15", [RECORD])
    c.do("open", ALICE, **BARE)
    client = Client(None, None if "write" in does else "192.0.2.1")
    c.do(does, ALICE, client=client, **keys(OTHER_KEY, KEY))
    c.value(ALICE, "cart", '"book"', client=client, **keys(OTHER_KEY))

c = case("a plain record is converted whole, with a write that races that", "ENC-9 ENC-15", [OPEN], accept_plain=True)
c.value(OPEN, "cart", '"book"', unchanged=True)
with c.meanwhile(before_change=1):
    c.do("write early 1", OPEN, **keys())
c.do("write late 2", OPEN, hidden=["bob", "cart", "early", "late"])
for key, value in [("cart", '"book"'), ("early", "1"), ("late", "2")]:
    c.value(OPEN, key, value, **keys(KEY))

moved = {"client": Client(peer="198.51.100.4")}
c = case("so it is by an update", "ENC-9 ENC-15", [OPEN], accept_plain=True)
with c.meanwhile(before_change=1):
    c.do("write early 1", OPEN, **keys())
c.do("open", OPEN, **moved)
c.do("open", OPEN, hidden=["bob", "cart", "early"], client=Client(peer="203.0.113.4"))
for key, value in [("cart", '"book"'), ("early", "1")]:
    c.value(OPEN, key, value, **keys(KEY))

c = case("a seal that converts a record still empties it", "ENC-9 LIFE-6.1", [OPEN], accept_plain=True)
c.login("carol", OPEN, store=[(OPEN, SEALED | {"data": ""}), NEW], hidden=["bob"])

c = case("a plain value in an encrypted record is the later", "ENC-9", [replace(RECORD, data=RECORD.data + entry("cart", b"2"))], accept_plain=True)
c.value(ALICE, "cart", "2", hidden=SECRETS, **BARE)

c = case("on standby, each record stays the kind that it is", "ENC-10 ENC-15", [RECORD, OPEN], standby=True)
c.do("write a 1", ALICE, **BARE)
c.value(ALICE, "a", "1", **keys(KEY), **BARE)
c.do("write a 1", OPEN)
c.value(OPEN, "a", "1", **keys())
c.do("remove a", OPEN, **moved)
c.value(OPEN, "a", None, **keys(), **moved)
c.do("open", OPEN)
c.read(c.login("carol"), **keys())
with c.meanwhile(before_change=1):
    c.do("add n", OPEN, result=1, **keys(KEY, accept_plain=True))
c.do("add n", OPEN, result=2)
new = c.start()
with c.meanwhile(before_change=1):
    c.do("write a 1", new, **keys(KEY, accept_plain=True))
c.do("remove cart", new)
c.value(new, "cart", None)

c = case("a missing key is an outage, until the browser lets go", "ENC-11.1 ENC-18.1 ENC-18.2 ENC-18.3", [RECORD], keys=[OTHER_KEY])
for does, request in [("open", "GET /"), ("read", "POST /"), ("write a 1", "POST /"), ("open", "GET /login"), ("list-user alice", "GET /")]:
    c.do(does, ALICE, 503, None, request=request, unchanged=True, **BARE)
c.do("open", ALICE, 503, None, request="GET /login", headers=NAVIGATION | {"sec-purpose": "prefetch"}, unchanged=True)
c.do("open", ALICE, 503, None, request="GET /other", headers=NAVIGATION, unchanged=True, settings={"base_path": "/shop", "login_path": "/shop/login"})
for request in ["POST /", "POST /login"]:
    c.do("open", ALICE, admitted=None, request=request, headers=NAVIGATION, unchanged=True)
c.do("open", ALICE, admitted=None, request="GET /login", headers=NAVIGATION, sets=[CLEAR], store=[])
for path in ["/login", "/shop/login"]:
    c.do("open", ALICE, admitted=None, request="GET /login", headers=NAVIGATION, given=described([RECORD]),
         sets=[CLEAR], store=[], settings={"base_path": "/shop", "login_path": path})
c.logout(ALICE, admitted=None, given=described([RECORD]), store=[])
c.do("revoke-user alice", given=described([RECORD]), result=0, store=[])
c.login("alice", ALICE, admitted=None, given=described([RECORD]), store=[NEW])

c = case("it stops neither another cookie, nor a message after a logout, nor anything once it has expired", "ENC-11.1 ENC-18.2", [RECORD], keys=[OTHER_KEY])
good = c.login("bob")
c.do("write a 1", [ALICE, good], admitted=good)
c.do("open", [ALICE, good], admitted=good, request="GET /login", headers=NAVIGATION)
c.start(ALICE, "logout; flash bye", admitted=None, first=[CLEAR], given=described([RECORD]))
c.wait(RECORD.idle)
c.refused(ALICE, given=described([RECORD]))

c = case("only a cookie under a missing key is let go of", "ENC-18.1 ENC-18.3 HTTP-9.2", [replace(RECORD, guard=bytes(16))])
c.do("open", ALICE, admitted=None, request="GET /login", headers=NAVIGATION, unchanged=True)
api = c.login("bob", login={"bearer": True}, settings={"bearer": True})
c.do("open", api, 503, None, request="POST /", settings=keys(OTHER_KEY)["settings"] | {"bearer": True})

c = case("a note under a missing key is unreadable, and no foreign session", "ENC-11.2 REC-4.3", [], keys=[KEY])
old = {"old": {"id": "kq3Zr8w1T0uYb5nC", "expires": NOW + DAY, "user": "alice", "data": {}}}
c.do("logout", "id=kq3Zr8w1T0uYb5nC", admitted=ALICE, sets=None, settings={"old_cookie": "id"}, **old)
c.refused("id=kq3Zr8w1T0uYb5nC", unchanged=True, settings={"old_cookie": "id", "encryption": {"keys": [OTHER_KEY]}}, **old)
in_a_realm = {"settings": {"realm": "shop", "encryption": None}}
c.do("revoke-everyone", result=0, unchanged=True, **in_a_realm)
c.do("revoke-everyone", status=503, given=described([RECORD]), unchanged=True, **in_a_realm)

c = case("a session under a missing key keeps an old cookie from being adopted", "ENC-18.2 ADOPT-1.4", [RECORD], keys=[OTHER_KEY])
c.do("read", [ALICE, "id=kq3Zr8w1T0uYb5nC"], 503, request="POST /", unchanged=True, settings={"old_cookie": "id"}, **old)

c = case("it does not stop its user's logins at a provider", "ENC-11.1", [RECORD], keys=[OTHER_KEY])
for sid in "abc":
    c.login("alice", login={"provider": ["https://id.example", sid]})

short = base64.b64encode(b"o" * 31).decode()
c = Case(CASES, "keys that cannot work are refused", "ENC-14.2", encryption={"keys": [KEY]}, refuses=[
    {"encryption": it} for it in [{"keys": []}, {"keys": [KEY, short]}, *({"keys": [KEY], "index_key": OTHER_KEY, plain: True} for plain in ["accept_plain", "standby"])]])
c.login("alice")

c = case("a plain note is read", "ENC-3.2", [])
c.do("login alice", sets=None, login={"provider": ["https://id.example", "a"]}, **keys())
c.do("revoke-provider https://id.example a", store=[])

c = case("an index key hides the owner", "ENC-13.1 ENC-13.2", [stored(INDEXED)], index_key=INDEXED["index_key"])
c.do("read", ALICE, 503, None, unchanged=True, **keys(KEY), **BARE)
c.read(ALICE, **BARE)
c.login("alice", store=[ALICE, (c.next("alice"), {"owner": INDEXED["owner"]})])
c.do("revoke-user alice", result=2, store=[])
c.do("read", ALICE, 503, None, given=described([RECORD]), **BARE)
