"""docs/spec/reading.md. Every step starts from the given records, so that a reader and a writer agree."""

from cases.script import *

CASES: list[dict] = []
ALICE, BOB = session("alice", roles=("editor", "admin"), data=entry("cart", b"3")), session("bob", 201)
VISITOR, BEARER = session(None, 202), session("carol", 203, bearer=True)
DEAD = [Held(Token.issue(n, "dave"), whose="dave") for n in range(210, 214)]
FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:{0}.0) Gecko/20100101 Firefox/{0}.0"
PHONE, DESKTOP = [f"Mozilla/5.0 ({it}) AppleWebKit/537.36 Chrome/140.0 Safari/537.36" for it in ["Linux; Android 10; K", "X11; Linux x86_64"]]
NAMED = ALICE.with_field(30, name_of({}))
PLAYER = "stagefright/1.2 (Linux;Android 15)"


def case(name: str, rules: str, given: list = [ALICE, BOB, VISITOR, BEARER], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, each_alone=True, renew_every=None, **settings)


c = case("only an issued token is admitted", "TOK-3.1 RENEW-5 REC-1.1 HTTP-4.1")
c.read(ALICE)
c.read(BOB)
c.read(VISITOR)
c.refused(None)
c.refused(DEAD[0], unchanged=True)
c.refused(forged(ALICE), unchanged=True)
c.refused(altered(ALICE, secret=ALICE.token.secret[:-1] + bytes([ALICE.token.secret[-1] ^ 1])), unchanged=True)
c.refused(altered(ALICE, secret=BOB.token.secret), unchanged=True)
c.refused(altered(ALICE, generation=1), unchanged=True)
c.refused(altered(ALICE, shard=ALICE.token.shard ^ 1), unchanged=True)

c = case("a session works only under the name that it was issued with, if it has one", "TOK-8.1", [NAMED, BOB])
admin = {"cookie": {"name": "__Host-admin"}}
c.read(NAMED)
c.refused(pair(NAMED, "__Host-admin"), settings=admin, unchanged=True)
c.do("read", pair(BOB, "__Host-admin"), admitted=BOB, settings=admin)
c.do("read", pair(BOB, "__Host-admin"), admitted=BOB, settings=admin, given=described([BOB.with_field(30, name_of(admin))]))
c.refused(BOB, given=described([BOB.with_field(30, name_of(admin))]))

c = case("junk and routes without a session cost no lookup", "TOK-4 LIFE-2.1")
good = ALICE.token.text()
for junk in [good[:-1], good + "A", good + "=", good[:-1] + "+", "Ag" + good[2:], f'"{good}"', "",
             replace(ALICE.token, bearer=2).text(), replace(ALICE.token, shard=4096).text()]:
    c.refused(f"__Host-session={junk}", calls=0)
c.do("nothing", ALICE, admitted=None, calls=0)

c = case("cookies are split at semicolons, and named exactly", "HTTP-2.1 HTTP-2.2")
for neighbour in ["bare", 'a="open', "p=100%", "=", "", "n=Zoë", "a=1, b=2", "__Host-session=junk"]:
    c.do("read", [neighbour, ALICE], admitted=ALICE)
    c.do("read", f"{pair(ALICE)};{neighbour}", admitted=ALICE)
c.do("read", admitted=ALICE, headers={"cookie": ["a=1", pair(ALICE), "b=2"]})
c.do("read", f"a=1;\t__Host-session = {good} ", admitted=ALICE)
for name in ["__host-session", "x__Host-session", "__Host-session2", "%5F_Host-session", "a=__Host-session", "a=1, __Host-session",
             "\u00a0__Host-session"]:
    c.refused(pair(ALICE, name))

c = case("of several cookies, the one live session wins", "HTTP-3.1 HTTP-3.2")
c.do("read", [*DEAD[:3], ALICE], admitted=ALICE)
c.do("read", [ALICE, forged(ALICE), forged(BOB)], admitted=ALICE)
c.do("read", [forged(ALICE), altered(ALICE, series=bytes(16)), ALICE], admitted=ALICE)
c.do("read", [ALICE] * 6, admitted=ALICE)
c.refused([ALICE, *DEAD], unchanged=True)
c.refused([ALICE, BOB], unchanged=True)
c.refused([pair(VISITOR), ALICE], unchanged=True)
c.do("read", f"{pair(ALICE)}, a=1", admitted=ALICE)

TAB = session(None, 204, START + 1, data=entry("state", b"2") + entry("cart", b"2"))
CART, GUEST = session(None, 205, data=entry("cart", b"1")), "__Host-guest-session"
c = case("a visitor's sessions are read together, unless there is a login", "DATA-10.1 HTTP-23.1", [ALICE, TAB, CART])
for jar in [[TAB, CART], [pair(TAB, GUEST), pair(CART)], [pair(TAB, f"{GUEST}-07"), ALICE.token.text(), *DEAD, altered(ALICE, generation=1), CART]]:
    c.do("get cart", jar, admitted=CART, result="1")
    c.do("get state", jar, admitted=CART, result="2")
c.do("get state", [TAB, ALICE], admitted=ALICE, result=None, sets=None)
c.do("open", [pair(DEAD[0], GUEST), pair(TAB, GUEST), f"{GUEST}=junk"], admitted=TAB)
for jar in [[pair(TAB, GUEST), pair(DEAD[0], GUEST)], pair(ALICE, f"{GUEST}-AAAA"), pair(TAB, f"{GUEST}-A"), pair(TAB, f"{GUEST}-AA!A")]:
    c.do("open", jar, admitted=None)
junk = [f"{GUEST}-{n:04}=junk" for n in range(15)]
c.do("get state", [CART, TAB, *junk[1:]], admitted=CART, result="2")
c.do("get state", [CART, TAB, *junk], admitted=CART, result=None, sets=None)

c = case("without the prefix, a request has one visitor's session", "HTTP-23.2", [TAB, CART], cookie={"name": "s"})
c.do("get state", [pair(CART, "s"), pair(TAB, "guest-s")], admitted=CART, result=None)
c.do("get cart", [pair(TAB, "guest-s"), pair(CART, "guest-s-AAAA")], admitted=TAB, result="2")

c = case("bearer tokens are off", "HTTP-13.1")
c.refused(BEARER)
c.do("read", [BEARER, ALICE], admitted=ALICE)

c = case("a bearer token counts in its header alone, and before any cookie", "HTTP-13.2 HTTP-13.3 HTTP-8.1", bearer=True)
c.read(BEARER, response={"vary": "Cookie, Authorization"})
c.do("read", admitted=BEARER, headers={"authorization": f"bEARER {BEARER.token.text()}"})
c.refused(None, headers={"authorization": f"Basic {BEARER.token.text()}"})
c.refused(None, headers={"authorization": f"Bearer {good}"})
c.refused(pair(BEARER))
c.refused(pair(altered(BEARER, bearer=False)))
c.do("read", [BEARER, ALICE], admitted=BEARER)
c.refused([forged(BEARER), ALICE])
c.read(ALICE, headers={"authorization": f"Bearer {BOB.token.text()}"})
c.do("read", admitted=BEARER, headers={"authorization": ["Basic YTpi", f"Bearer  {BEARER.token.text()}", f"Bearer {forged(BEARER).token.text()}"]})

ADMIN = session("alice", roles=("admin",))
for what, record in {
    "a wrong checksum": damaged(ADMIN),
    "version 3": newer(ADMIN),
    "the mark of encryption": rewritten(ADMIN, lambda body: b"\xe1" + body[1:]),
    "a byte too many": rewritten(ADMIN, lambda body: body + b"\0"),
    "a byte too few": rewritten(ADMIN, lambda body: body[:-1]),
    "a flag of 2": rewritten(ADMIN, lambda body: body[:-3] + b"\2" + body[-2:]),
    "a time of 2^53": rewritten(ADMIN, lambda body: body[:1] + number(2**53, 8) + body[9:]),
    "a role that is not UTF-8": rewritten(ADMIN, lambda body: body.replace(b"admin", b"\xffdmin")),
    "a parent in shard 4,096": replace(ADMIN, parent=number(4096, 2) + bytes(16)),
    "version 2 and no field": rewritten(ADMIN, lambda body: b"\2" + body[1:] + b"\0"),
    "one tag twice": rewritten(ADMIN, lambda body: b"\2" + body[1:] + b"\2\xc8\0\0\xc8\0\0"),
    "falling tags": rewritten(ADMIN, lambda body: b"\2" + body[1:] + b"\2\xca\0\0\xc8\0\0"),
    "a known field that is too short": ADMIN.with_field(7, (number(HOUR, 8) * 2)[:-1]),
    "a known field that is too long": ADMIN.with_field(7, number(HOUR, 8) * 2 + b"\0"),
    "a duration of 2^53": ADMIN.with_field(7, number(2**53, 8) * 2),
    "another user's owner": replace(ADMIN.stored(), owner=owner("bob")),
    "a user and no owner": replace(ADMIN.stored(), owner=None),
    "an heir and no seal": replace(sealed(ADMIN, BOB).stored(), sealed=False, owner=owner("alice")),
    "an heir, no seal and no owner": replace(sealed(ADMIN, BOB).stored(), sealed=False),
    "an empty body": replace(ADMIN.stored(), body=b""),
}.items():
    case(f"a record with {what} is no session", "REC-2.1 ENC-12", [record]).refused(ADMIN, unchanged=True)

even, odd = session("alice", fields={200: b"later", 202: b""}), session("bob", 201, fields={200: b"", 201: b"later"})
c = case("an unknown field counts by its tag", "REC-1.1 REC-3.1 REC-3.2", [even, odd])
c.read(even)
c.refused(odd, unchanged=True)

c = case("a sealed record admits nobody", "LIFE-10.1", [sealed(ALICE, BOB), BOB])
c.refused(ALICE, unchanged=True)
c.do("read", [ALICE, BOB], admitted=BOB)

grave, NEXT = replaced(ALICE)
c = case("a record admits its present series alone", "TOK-7.1 LIFE-10.1", [grave, NEXT, BOB])
c.read(NEXT)
for old in [ALICE, altered(NEXT, series=bytes(16)), altered(BOB, own_id=BOB.token.series, series=bytes(16))]:
    c.refused(old, unchanged=True)
c.do("read", [ALICE, NEXT], admitted=NEXT)

later = replace(NEXT, token=replace(NEXT.token, generation=1))
c = case("an earlier series cannot pass for an outdated secret", "TOK-7.1", [later])
c.refused(ALICE, unchanged=True)

LOST = [spare(Token.issue(n, "dave"), START + n) for n in range(1, 9)]
c = case("a spare counts while nothing before it does", "LIFE-22.1 HTTP-3.1", [NEXT, BOB, VISITOR, BEARER], bearer=True)
good_spare, any_cookie = spare(NEXT.token, START), {"sets": None}
c.do("read", [ALICE, *DEAD[:3], good_spare, *LOST[:7]], admitted=NEXT, **any_cookie)
c.do("read", [VISITOR, good_spare], admitted=NEXT, **any_cookie)
c.do("read", [good_spare, BOB], admitted=BOB, **any_cookie)
c.do("read", [good_spare, spare(BOB.token, START + 1)], admitted=BOB, **any_cookie)
for jar in [[good_spare, *LOST], good_spare.replace("session-", "session-x"), good_spare.rsplit(".", 1)[0], spare(BEARER.token, START)]:
    c.refused(jar)
for rest, who in [(BEARER.token.text(), BEARER), (NEXT.token.text(), None)]:
    c.do("open", admitted=who, headers={"authorization": f"Bearer {forged(BEARER).token.text()}.{rest}"})

FOR_EVER = {"idle": 1000 * DAY, "until": START + 1000 * DAY}
own = session("alice", 204, remembered=True, fields={7: number(MINUTE, 8) + number(HOUR, 8)})
for name, record, (idle, absolute) in [
    ("an anonymous session", VISITOR, (7 * MINUTE, 7 * HOUR)),
    ("a login", ALICE, ORDINARY),
    ("a remembered login", session("alice", 205, remembered=True), REMEMBERED),
    ("a login with its own lifetime", own, (MINUTE, HOUR)),
]:
    for limit, active, end in [("idle limit", START, START + idle), ("absolute limit", START + absolute - 2, START + absolute)]:
        given = [replace(record, active=active, **FOR_EVER)]
        c = case(f"{name} ends at today's {limit}", "LIFE-4.1", given, anonymous=[7 * MINUTE, 7 * HOUR])
        c.now = end - 1
        c.read(record)
        c.now = end
        c.refused(record)

short = [replace(ALICE, idle=MINUTE), replace(BOB, until=START + MINUTE)]
c = case("the stored expiry counts when it is the earlier", "LIFE-4.1", short)
for it in short:
    c.now = START + MINUTE - 1
    c.read(it)
    c.wait(1)
    c.refused(it)

secrets = [altered(ALICE, generation=n, secret=entropy(n)[:24]) for n in range(7)]
renewed = replace(ALICE, token=secrets[3].token, retired=((secrets[1].token, START - MINUTE), (secrets[2].token, START)),
                  offered=((secrets[4].token, START), (secrets[5].token, START)))
c = case("each generation has its verdict", "RENEW-3.1 RENEW-4.1 RENEW-6.1 RENEW-5 HTTP-3.1", [renewed])
for it in secrets[1:6]:
    c.read(it)
    c.refused(forged(it), unchanged=True)
c.refused(secrets[0], client=ELSEWHERE)
c.refused(secrets[6], unchanged=True)
c.do("read", [secrets[0], secrets[3]], admitted=ALICE)
c.do("read", [secrets[2], secrets[3]], admitted=ALICE)
c.now = START + GRACE - 1
c.refused(secrets[1], client=ELSEWHERE)
c.read(secrets[2], client=ELSEWHERE)
c.wait(1)
c.refused(secrets[2], client=ELSEWHERE)
c.refused(secrets[2], client=Client("Wget/1.21"))
c.refused(forged(secrets[2]), unchanged=True)
for it in [secrets[0], secrets[2]]:
    c.read(it, sets=None)
c.read(secrets[2], client=ELSEWHERE, given=described([replace(renewed, fallback=2)]), sets=None)

SILENT = Client(peer="127.0.0.1")
c = case("from an unknown network, an outdated secret has one grace", "RENEW-8.1", [replace(renewed, returned=(3, START))])
c.now = START + GRACE - 1
c.read(secrets[1], client=SILENT)
c.wait(1)
c.refused(secrets[1], client=SILENT)
c.read(secrets[1], sets=None, given=described([replace(renewed, returned=(3, START))]))
c.refused(secrets[1], given=described([replace(renewed, returned=(3, START), is_unplaced=True)]))

c = case("an offer that later ones have pushed out is outdated", "RENEW-4.1", [replace(renewed, offered=renewed.offered[1:])])
c.read(secrets[4], sets=None)
c.refused(secrets[4], client=ELSEWHERE)


def behind(address: str, agent: str = AGENT) -> Client:
    return Client(agent, "10.0.0.1", forwarded=address)


home, office = session("alice", client=behind("198.51.100.4", PHONE)), session("bob", 201, client=behind("192.168.1.4", PHONE))
rendered, fetched = session("carol", 202, client=Client("node", "127.0.0.1")), session("dave", 203, client=Client(PHONE, "127.0.0.1"))
c = case("another browser is refused on another network alone", "BIND-10 BIND-9 BIND-8.1 BIND-4", [home, office, rendered, fetched])
for held, client, is_admitted in [
    (home, behind("198.51.100.200"), True), (home, behind("203.0.113.4", PHONE), True), (home, behind("203.0.113.4", DESKTOP), True),
    (home, SILENT, True), (home, behind("10.1.2.3"), True), (home, behind("unknown"), True), (home, behind("203.0.113.4"), False),
    (home, behind("198.51.100.4, 203.0.113.4"), False), (home, behind("203.0.113.4, 172.17.0.1"), False), (home, ELSEWHERE, False),
    (home, Client(peer="203.0.113.5", forwarded="198.51.100.4"), False), (home, Client(peer=None, forwarded="203.0.113.4"), False),
    (home, behind("2001:db8::4"), False), (office, behind("192.168.1.9"), True), (office, behind("192.168.2.4"), False),
    (office, behind("fd00::1"), True), (office, behind("127.0.0.1"), True), (rendered, behind("203.0.113.4"), True), (fetched, behind("203.0.113.4"), False),
]:
    c.read(held, client=client) if is_admitted else c.refused(held, client=client, unchanged=True)
c.read(home, client=behind("2001:db8::4"), settings={"learn_second_family": True})
c.read(home, client=ELSEWHERE, settings={"trusted_proxies": ["203.0.113.5"]})
knows_curl = described([home.with_field(28, listed([agent_mark("node"), agent_mark("curl")]))])
c.read(home, client=ELSEWHERE, given=knows_curl)
c.refused(home, client=behind("198.51.100.4"), given=knows_curl, settings={"on_user_agent_mismatch": "reject"})

relayed = b"\4\xff" + digest("network", network("203.0.113.4"))[:2] + digest("network", network("198.51.100.4"))[:5]
by_cdn = described([replace(home, networks=(relayed, None))])
c = case("a proxy with a public address names the client too", "BIND-4 BIND-9", [])
for hops in ["198.51.100.9, 203.0.113.9", "198.51.100.4, 192.0.2.1"]:
    c.read(home, client=behind(hops), given=by_cdn)
for hops in ["192.0.2.1, 203.0.113.4", "203.0.113.4", "198.51.100.4"]:
    c.refused(home, client=behind(hops), given=by_cdn)
c.read(home, client=behind("10.0.0.7, 198.51.100.4"), given=described([home]))

desk, phone = session("alice", client=Client(FIREFOX.format(139))), session("bob", 201, client=Client(PHONE))
long = session("carol", 202, client=Client("tool " + "x" * 507))
c = case("user agents are compared by browser and system", "BIND-1.1 BIND-2 BIND-6.1 BIND-7.1", [desk, phone, long],
         on_user_agent_mismatch="reject")
c.read(desk, client=Client(FIREFOX.format(140)))
for agent in [None, "", DESKTOP, "curl/8.5.0", "NSPlayer/12.0"]:
    c.refused(desk, client=Client(agent), unchanged=True)
c.read(phone, client=Client(DESKTOP))
c.read(phone, client=Client(PLAYER))
c.read(long, client=Client("tool " + "x" * 507 + " Firefox/1"))
c.read(desk, headers={"user-agent": [FIREFOX.format(139), "curl/8.5.0"]})
c.refused(phone, client=Client(PLAYER), request="POST /")
c.refused(phone, client=Client(PLAYER), headers={"upgrade": "websocket"})

tool = session("alice", client=Client("Tool Two"))
c = case("product names are split at Unicode's white space", "BIND-2", [tool], on_user_agent_mismatch="reject")
c.read(tool, client=Client("(a) Tool\u0085Two/2"))
c.refused(tool, client=Client("Tool\ufeffTwo"))

apps = [session("alice", 200 + n, client=Client(agent)) for n, agent in enumerate(["Tool (iPhone)", "Mozilla/5.0 (iPhone) AppleWebKit/605 Mobile"])]
c = case("only a web view may gain a word", "BIND-2 BIND-6.1", apps, on_user_agent_mismatch="reject")
c.refused(apps[0], client=Client("Tool (iPhone) Shop"))
c.refused(apps[1], client=Client(apps[1].agent + "Shop"))
c.read(apps[1], client=Client(apps[1].agent + " Shop"))

c = case("strict user agents have no modes and no helpers", "BIND-6.1 BIND-7.1", [phone], strict_user_agent=True)
c.read(phone, client=Client(PHONE.replace("140", "141")))
c.refused(phone, client=Client(DESKTOP))
c.refused(phone, client=Client(PLAYER))

c = case("a mismatch that is only reported admits", "BIND-1.2", on_user_agent_mismatch="report")
c.read(ALICE, client=Client(DESKTOP))
c.read(ALICE, client=ELSEWHERE)

c = case("a mismatch that revokes admits nobody", "BIND-1.1", on_user_agent_mismatch="revoke")
c.refused(ALICE, client=Client(DESKTOP))

six, nowhere = session("bob", 201, client=Client(peer="2001:db8:1:2::a")), replace(session("carol", 202), v4=None)
c = case("addresses are compared by network", "BIND-3 BIND-5", [ALICE, six, nowhere], on_address_mismatch="reject")
for record, near, far in [
    (ALICE, ["192.0.2.255", "::ffff:192.0.2.1"], ["192.0.3.10", "193.0.2.10", "2001:db8:1:2::a"]),
    (six, ["2001:db8:1:2:ffff::1"], ["2001:db8:1:3::a", "192.0.2.10"]),
    (nowhere, [], ["192.0.2.10"]),
]:
    for peer in near:
        c.read(record, client=Client(peer=peer))
    for peer in far:
        c.refused(record, client=Client(peer=peer), unchanged=True)
c.do("read", ALICE, 500, None, client=Client(peer=None))

c = case("a second family can be learned", "BIND-3", [ALICE, nowhere], on_address_mismatch="reject", learn_second_family=True)
c.read(ALICE, client=Client(peer="2001:db8::1"))
c.refused(ALICE, client=Client(peer="198.51.100.1"))
c.refused(nowhere)

PROXY = Client(peer="10.0.0.1")
behind = {"on_address_mismatch": "reject", "trusted_proxies": ["10.0.0.0/8"]}
c = case("forwarding headers are read from the right, behind trusted proxies", "BIND-4 BIND-3", [ALICE, six, nowhere], **behind)
for hops in ["192.0.2.7", "198.51.100.1, 192.0.2.7:4711", "junk,, 192.0.2.7 , 10.0.0.2", ["198.51.100.1", "192.0.2.7"], "::ffff:192.0.2.7"]:
    c.read(ALICE, client=PROXY, headers={"x-forwarded-for": hops})
for hops in ["192.0.2.7, 198.51.100.1", ["192.0.2.7", "198.51.100.1"], "192.0.2.7, unknown", "192.0.2.7:port", "192.0.2.7:_", "192.0.2.7:_a/b", "192.0.2.7:65536", "192.0.2.7,", None]:
    c.refused(ALICE, client=PROXY, headers={"x-forwarded-for": hops})
for hop in ["2001:db8:1:2::b", "[2001:db8:1:2::b]", "[2001:db8:1:2::b]:443"]:
    c.read(six, client=PROXY, headers={"x-forwarded-for": hop})
for hop in ["[2001:db8:1:2::b]x", "2001:db8:1:2::b%eth0"]:
    c.refused(six, client=PROXY, headers={"x-forwarded-for": hop})
c.read(nowhere, client=PROXY, headers={"x-forwarded-for": "unknown"})
c.refused(ALICE, client=PROXY, headers={"forwarded": "for=192.0.2.7"})
c.refused(ALICE, client=Client(peer="198.51.100.1"), headers={"x-forwarded-for": "192.0.2.7"})

c = case("a hop of Forwarded is its parameter for", "BIND-4", [ALICE, six], forwarding_header="forwarded", **behind)
c.read(ALICE, client=PROXY, headers={"forwarded": "for=198.51.100.1, proto=https;For=192.0.2.7"})
c.read(six, client=PROXY, headers={"forwarded": 'for="[2001:db8:1:2::b]:_a.b-c_1"'})
c.refused(ALICE, client=PROXY, headers={"forwarded": "for=192.0.2.7, by=192.0.2.7"})
c.refused(ALICE, client=PROXY, headers={"x-forwarded-for": "192.0.2.7"})

c = case("a route can need a role, or a recent login", "HTTP-6.1 HTTP-6.2")
c.read(ALICE, needs={"role": "admin"})
c.do("read", BOB, 403, needs={"role": "admin"})
c.do("read", ALICE, 403, needs={"role": "Admin"})
c.do("read", VISITOR, 401, needs={"role": "admin"})
c.wait(MINUTE)
c.read(ALICE, needs={"within": MINUTE + 1})
c.do("read", ALICE, 401, needs={"within": MINUTE})
c.do("read", BOB, 403, needs={"role": "admin", "within": MINUTE})

c = case("an outage is no absent session", "HTTP-7.1 HTTP-7.2")
c.do("read", ALICE, 503, None, down=True)
c.do("optional", ALICE, 503, None, down=True, request="GET /")
c.do("nothing", ALICE, admitted=None, down=True)
c.refused(None, down=True)

c = case("a response that used the session stays out of caches", "HTTP-8.1 HTTP-8.2 HTTP-8.3")
c.read(ALICE, response={"cache-control": "no-store", "vary": "Cookie"})
c.do("open", response={"cache-control": "no-store", "vary": "Cookie"})
c.read(ALICE, app={"cache-control": "max-age=60", "vary": "Accept"}, response={"cache-control": "max-age=60", "vary": "Accept, Cookie"})
c.read(ALICE, app={"access-control-allow-headers": "Cookie"}, response={"vary": "Cookie"})
c.do("nothing", ALICE, admitted=None, response={"cache-control": None, "vary": None})

c = case("no header of a CDN outranks no-store", "HTTP-8.7")
names = ["cdn-cache-control", "cloudflare-cdn-cache-control", "surrogate-control", "edge-control", "x-accel-expires"]
for_cdns, other = dict.fromkeys(names, "max-age=60"), {"surrogate-key": "home"}
for app in [{}, {"cache-control": "no-store"}]:
    c.read(ALICE, app=app | for_cdns | other, response=dict.fromkeys(names) | other)
c.read(ALICE, app={"cache-control": "max-age=60"} | for_cdns, response=for_cdns)
c.do("nothing", ALICE, admitted=None, app=for_cdns, response=for_cdns)

full = replace(ALICE, data=entry("cart", b'{"book":2}') + entry("Zoë", b"null") + entry("\0hallpass.flash", b"[]"))
c = case("the data is JSON under string keys, some of which are reserved", "DATA-1.1 DATA-9", [full])
c.value(full, "cart", '{"book":2}')
c.value(full, "Zoë", "null")
c.value(full, "car", None)
c.value(full, "\0hallpass.flash", None)

c = Case(CASES, "the next request sees that a record is gone", "LOOK-1", [ALICE])
c.read(ALICE)
c.refused(ALICE, given={handle(ALICE): None})
