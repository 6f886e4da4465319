"""Anonymous sessions and their cookies, in docs/spec/issuing.md."""

from cases.script import *

CASES: list[dict] = []
ALICE, DEAD, GONE = session("alice"), Held(Token.issue(210, "dave"), whose="dave"), Held(Token.issue(211, None))
CART = session(None, 202, data=entry("cart", b"1") + entry("both", b"1"))
TAB = session(None, 203, START + 1, data=entry("state", b"2") + entry("both", b"2"))
IMAGE, SITE = {"sec-fetch-mode": "no-cors"}, {"host": "site.example"}
HIDDEN = {"sec-fetch-site": "same-origin", "sec-fetch-dest": "empty", "sec-fetch-mode": "same-origin", "origin": "null"}


def case(name: str, rules: str, given: list | tuple = (CART, TAB), **settings: Any) -> Case:
    made = Case(CASES, name, rules, list(given), **settings)
    made.wait(SECOND)
    return made


def holding(record: Session, **values: str) -> tuple[Session, dict]:
    return record, {"data": b"".join(entry(key, json.encode()) for key, json in values.items()).hex()}


c = case("a first write never sets the session cookie", "HTTP-18.1 HTTP-22.1 HTTP-8.5", [])
for headers in [{}, NAVIGATION, NAVIGATION | {"sec-fetch-site": "cross-site"}, {"sec-fetch-dest": "document"}]:
    c.start(request="GET /", headers=headers, **UNCACHED)
c.start(DEAD, admitted=None, headers=IMAGE)
for headers in [IMAGE, {"sec-fetch-dest": "image"}, {"accept": "image/png"}, NAVIGATION | {"sec-fetch-dest": "iframe"}]:
    c.start_shared(DEAD, "write seen 1", request="GET /", headers=headers)
c.start_shared(headers=HIDDEN, settings={"strict_cross_site": False})
by_script = f"__Host-guest-session-{text(digest('keys', b'seen')[:2])}"
c.do("write seen 1", request="GET /", headers={"sec-fetch-dest": "empty"}, sets=[f"{pair(c.next(None), by_script)}; {ATTRIBUTES}"])
c.start(headers=SITE | HIDDEN | {"origin": "https://site.example", "referer": "https://site.example/cart"})
c.do("write cart 1", sets=[f"guest-s={c.next(None).token.text()}; {ATTRIBUTES}"], settings={"cookie": {"name": "s"}})

c = case("what a page stores moves out of a shared cookie", "HTTP-22.2")
shared = pair(CART, shared_name("both", "cart"))
c.do("write cart 2", shared, admitted=CART, request="GET /", headers=IMAGE)
c.do("open", shared, admitted=CART)
c.do("write cart 3", shared, admitted=CART, sets=[visitors(CART.token)])
c.do("write cart 3", shared, admitted=CART, request="GET /", headers={"sec-fetch-dest": "empty"}, sets=[visitors(CART.token)])
c.do("write cart 4", [shared, CART], admitted=CART)
c.do("write cart 5", pair(CART, "__Host-guest-session"), admitted=CART)

c = case("cookies that are of no more use are removed", "HTTP-18.3 HTTP-8.5", [CART, TAB, ALICE])
c.do("open", GONE, admitted=None)
c.do("open", [GONE, pair(GONE, shared_name()), CART], admitted=CART, sets=gone(GONE), **UNCACHED)
c.do("open", [TAB, pair(GONE, shared_name()), ALICE], admitted=ALICE, sets=[*gone(TAB), removal(shared_name())])
junk = [f"__Host-guest-session-{n:04}" for n in range(20)]
c.do("open", [CART, *(f"{name}=junk" for name in junk[:15])], admitted=CART)
c.do("open", [CART, *(f"{name}=junk" for name in junk)], admitted=CART, sets=[removal(name) for name in junk[:16]])

c = case("a write goes to the session that has its key", "DATA-10.2 DATA-5.1", limits={"keys": 4})
both = {"admitted": CART}
c.do("add state", [TAB, CART], result=3, store=[holding(CART, cart="1", both="1"), holding(TAB, both="2", state="3")], **both)
c.do("remove both", [TAB, CART], store=[holding(CART, cart="1"), holding(TAB, state="3")], **both)
c.do("write a 1; write b 1", [TAB, CART], store=[holding(CART, cart="1", a="1", b="1"), holding(TAB, state="3")], **both)
c.do("write c 1", [TAB, CART], 413, unchanged=True, **both)

c = case("companions stay alive, and share forms", "LIFE-3.5 HTTP-12.2", renew_every=None)
c.wait(29 * MINUTE)
c.do(f"verify {masked(1, digest('form', TAB.token.series))}", [TAB, CART], **both)
c.wait(29 * MINUTE)
c.value(TAB, "state", "2")

c = case("a login folds them, and so does its second click", "LIFE-6.1 LIFE-5.2 LIFE-20.1 HTTP-18.3")
new = c.login("alice", [TAB, CART], **both)
c.issues(new, "login alice", [TAB, CART], **both)
for key, json in [("cart", "1"), ("state", "2"), ("both", "1")]:
    c.value(new, key, json)
c.do("open", [TAB, CART], admitted=None)

c = case("a logout ends them all, and leaves the session cookie", "LIFE-11.1 HTTP-9.2")
c.logout([TAB, CART], store=[], **both)

c = case("a rotation replaces them all", "ID-6.1")
first, second = c.successor(CART), c.successor(TAB)
c.do("rotate", [TAB, CART], sets=[visitors(first.token), visitors(second.token), *gone(TAB, CART)], **both)
c.do("get state", [first, second], admitted=first, result="2")
c.do("open", [TAB, CART], admitted=None)

c = case("a pending login leaves the visitor their cart", "ID-8.1 ID-8.2 DATA-10.2")
pending = c.login("alice", [pair(CART), TAB], origin=CART, login={"pending": True}, also=[visitors(CART.token)], **both)
c.do("write state 3; write code 7; get cart", [pending, TAB, CART], admitted=pending, result="1")
c.do("write late 1", TAB)
c.do("get late", [pending, TAB, CART], admitted=pending, result=None)
c.wait(6 * MINUTE)
for key, json in [("cart", "1"), ("state", "3"), ("code", None)]:
    c.do(f"get {key}", [pending, TAB, CART], result=json, **both)

c = case("a confirmation takes the visitor's sessions over", "ID-8.1 LIFE-6.2")
pending = c.login("alice", CART, login={"pending": True})
c.do("write code 7", [pending, CART], admitted=pending)
c.do("write cart 5", CART)
new = c.issues(c.successor(pending, "confirm", user="alice"), "confirm", [pending, CART], admitted=pending)
for key, json in [("cart", "5"), ("code", "7")]:
    c.value(new, key, json)
c.do("open", CART, admitted=None)

api = session("alice", 204, bearer=True, data=entry("key", b"1"))
c = case("a login leaves one of another transport alone", "LIFE-23", [ALICE, api], bearer=True)
c.login("alice", ALICE, origin=None, login={"bearer": True})
c.read(ALICE)
c.value(c.login("alice", api, origin=None), "key", None)
c.read(api)
