"""docs/spec/devices.md."""

from cases.reading import DESKTOP, PHONE, PLAYER
from cases.script import *
from devices import JWK, REFRESH, REGISTRATION, X, Y, jwt

CASES: list[dict] = []
INVITATION, CHALLENGE = entropy(2)[:16], entropy(3)[:16]
REGISTER, AGAIN = jwt(INVITATION, REGISTRATION, jwk=JWK), jwt(CHALLENGE, REFRESH)
PROVEN = Client(proof=number(START + 10 * MINUTE, 8) + bytes(24))
INVITED = session("alice", fields={13: b"\1" + INVITATION})
LATE, UNSIGNED = START + 30 * SECOND, {"secure-session-challenge": f'"{text(CHALLENGE)}";id="{DEVICE_ID}"'}
OVER, CLEAR_PROOF = {"has": '"continue":false'}, CLEAR.replace("session", "proof-session")

# Another throwaway key, and its signatures over a registration: as it should be, and with one fault in its header.
ODD_JWK = JWK | {"x": "EizMO_q3wmcHomDakfLgoLqlmBc5Fc_ZW_lf48DTekA", "y": "1KUyiUvK6tmym6Tr_eorTDZvQvDZBw_dAEo3jiEScIg"}
ODD_CONTROL = "V2qj0pn_TcXMzN5a3qY9WlrUnlCf2mfy8wRl8HGXLZk7XcdXkuAU6iN1czd5R9CwLxJ2Lu6B2_66rJKzKh6EKg"
ODD_HEADERS = [
    ({"alg": "ES384"}, "H-UB8GoY9IsvKhQ7tgKSIhcQMz_cUyYa1TqPlIpkofgHGaIKHpIptI7krTGaQCLhIg1NqnM3d6WNuK3nqAm3tg"),
    ({"typ": "JWT"}, "ShKCJ-nUqYE4krvJhfEzpFpAvDFx6F2LfJotF0UE3ufLaTF9L8pvnZTBNjoy3vIqec6BHdByZ74TXrV8tyJRgQ"),
    ({"crit": ["exp"]}, "G58hKttoeiIPVPxvxRWz855nNDEJQIoczbnayEp5-SGXE2K6xMiiibb3AjmBD66dMZqfeqWdNPtiV4uA3wr1nQ"),
    ({"jwk": ODD_JWK | {"crv": "secp256k1"}}, "_EONISVqONdUtG12K7Mis93tkTp_ReEnkf7P20vEZ8wjDbjPOzcBkwlyoeQSa91tBoCW8zTlgzbJoJVmFiNj-Q"),
]


def bound(clients: list[Client]) -> Session:
    field = b"\2" + X + Y + number(START, 8) + CHALLENGE + listed([digest("proof", it.proof) for it in clients])
    return session("alice", client=clients[-1], fields={13: field})


BOUND = bound([PROVEN])


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, bind_device=True, **settings)


def call(endpoint: str, sent: Sent, status: int, headers: dict = {}, **more: Any) -> None:
    c.do("device", sent, status, None, request=f"POST /.hallpass/{endpoint}", headers=headers, **more)


def granted(endpoint: str, sent: Sent, headers: dict, **more: Any) -> Client:
    client = Client(proof=number(c.now + 10 * MINUTE, 8) + c.entropy()[16:40])
    call(endpoint, sent, 200, headers, sets=[f"__Host-proof-session={text(client.proof)}; {ATTRIBUTES}; Max-Age=600"],
         response={"secure-session-challenge": f'"{text(c.entropy()[:16])}";id="{DEVICE_ID}"', "has": '"refresh_url":"/.hallpass/refresh"',
                   "cache-control": "no-store"}, **more)
    return client


def invitation() -> dict:
    return {"secure-session-registration": f'(ES256);path="/.hallpass/register";challenge="{text(c.entropy()[:16])}"'}


c = case("a login is invited once, within its window", "DEV-1.1 DEV-1.2 DEV-1.3", bearer=True)
c.login("alice", login={"pending": True})
c.login("alice", login={"bearer": True})
first = c.login("alice", response=invitation())
c.read(first)
c.read(c.rotate(first))
elsewhere = {"request": "GET /", "headers": NAVIGATION | {"sec-fetch-site": "cross-site"}}
first, second = c.login("alice", **elsewhere), c.login("alice", **elsewhere)
c.wait(5 * MINUTE - 1)
c.do("nothing", first, admitted=None)
c.read(first, response=invitation())
c.wait(1)
c.read(second)

phone = session("alice", client=Client(PHONE), fields={13: b"\0"})
c = case("a helper, a repeat and a response that used no session invite nobody", "DEV-1.2 BIND-7.2 LIFE-19.3 HTTP-8.3", [phone])
c.read(phone, client=Client(PLAYER), unchanged=True)
c.do("nothing", phone, admitted=None, client=Client(PHONE), settings={"count_every_request": True}, unchanged=True)
c.promote(phone, client=Client(PHONE), headers=NAVIGATION, response=invitation())
c.do("open", phone, client=Client(PHONE), request="POST /roles", unchanged=True)

others = [session("alice", 201, fields={13: b"\0"}), session("alice", 202, fields={13: b"\1" + CHALLENGE}), session("alice", 203)]
c = case("a registration needs its challenge, its signature and its time", "DEV-2.1", [INVITED, *others])
message = REGISTER["secure-session-response"].rsplit(".", 1)[0]
for signed in [{}, {"secure-session-response": f"{message}.{REFRESH}"}, {"secure-session-response": f"{message}."}]:
    call("register", INVITED, 400, signed, unchanged=True)
for other in [*others, None]:
    call("register", other, 400, REGISTER, unchanged=True)
call("register", others[1], 400, AGAIN, unchanged=True)
call("register", forged(INVITED), 503, REGISTER, unchanged=True)
c.wait(5 * MINUTE - 1)
c.read(INVITED, client=granted("register", INVITED, REGISTER, events=["device_bound"]), needs={"bound": True})
call("register", INVITED, 400, REGISTER, unchanged=True)

c = case("a registration comes too late", "DEV-2.1", [INVITED])
c.wait(5 * MINUTE)
call("register", INVITED, 400, REGISTER, unchanged=True)

c = case("a registration's header is checked, although it is signed", "DEV-2.1", [INVITED])
for header, signature in ODD_HEADERS:
    call("register", INVITED, 400, jwt(INVITATION, signature, **{"jwk": ODD_JWK} | header), unchanged=True)
granted("register", INVITED, jwt(INVITATION, ODD_CONTROL, jwk=ODD_JWK))

c = case("a login is invited after it has copied a late write", "DEV-1.2", [visitor := session(None, 202)])
with c.meanwhile(before_change=2):
    c.do("write cart 7", visitor)
c.login("alice", visitor, response=invitation())

c = case("a challenge is never cached", "HTTP-8.5 DEV-1.2", [others[0]])
c.read(others[0], app=UNCACHED["app"], response=invitation() | UNCACHED["response"])

c = case("a registration that a replacement has overtaken leaves the record no guard", "DEV-2.2", [INVITED])
first = c.rotate(INVITED)
proven = granted("register", INVITED, REGISTER, store=[tombstone(INVITED), (first, {"guard": bytes(16).hex()})])
c.read(first, client=proven, needs={"bound": True})

c = case("a registration follows a replacement, which keeps the binding", "DEV-2.2 LIFE-9.2 DEV-7.3", [INVITED, others[2]])
new = c.promote(c.rotate(INVITED))
call("register", forged(INVITED), 503, REGISTER, unchanged=True)
call("refresh", INVITED, 503, REGISTER, unchanged=True)
proven = granted("register", INVITED, REGISTER)
new = c.rotate(new, client=proven)
c.do("read", new, 403, needs={"bound": True})
c.do("read", others[2], 403, needs={"bound": True}, client=proven)
c.now = LATE
c.refused(new)
c.read(new, client=proven, needs={"bound": True})

eligible = session("alice", fields={13: b"\0"})
c = case("a repeat is sent the first click's challenge, and no other request is", "DEV-1.3", [eligible])
c.wait(SECOND)
challenge = invitation()
first = c.promote(eligible, response=challenge)
c.issues(first, "roles admin", eligible, response=challenge, unchanged=True)
c.promote(first, "editor")

c = case("a request without a proof is refused, and moves nothing", "DEV-3.1 DEV-3.2 DEV-3.3 DEV-3.4 DEV-3.5",
         [replace(BOUND, token=replace(BOUND.token, generation=1)).update(PROVEN)], on_user_agent_mismatch="revoke")
current = altered(BOUND, generation=1)
c.now = LATE - 1
c.read(current, client=Client(peer="198.51.100.4"))
c.read(current, client=PROVEN, events=[])
c.now = LATE
for sent, client in [(current, Client()), (current, Client(proof=PROVEN.proof[:-1] + b"\1")), (BOUND, Client()), (current, Client(DESKTOP))]:
    c.refused(sent, client=client, unchanged=True, events=["unproven"])
c.logout(current, admitted=None, sets=None, unchanged=True)
c.login("bob", current, admitted=None, response=invitation())
c.login("alice", current, admitted=None, login={"pending": True})
c.now = START + 10 * MINUTE + 30 * SECOND - 1
c.read(current, client=PROVEN)
c.wait(1)
c.refused(current, client=PROVEN, unchanged=True)
c.login("alice", current, origin=None, admitted=None, response=invitation())
c.do("open", current, admitted=None, events=[])

c = case("a refresh needs the open challenge, signed by the bound key", "DEV-4.1 DEV-4.2 DEV-4.3 DEV-4.4", [BOUND])
wrong = jwt(CHALLENGE, REGISTRATION)
call("refresh", BOUND, 503, wrong, unchanged=True)
c.now = LATE
call("refresh", BOUND, 400, wrong, unchanged=True, events=["unproven"])
for signed in [{}, REGISTER]:
    call("refresh", BOUND, 403, signed, unchanged=True, response=UNSIGNED)
with c.meanwhile(before_change=1):
    challenge = {"secure-session-challenge": f'"{text(c.entropy()[:16])}";id="{DEVICE_ID}"'}
    proven = granted("refresh", BOUND, AGAIN)
call("refresh", BOUND, 403, AGAIN, unchanged=True, response=challenge)
c.read(BOUND, client=proven)
c.read(BOUND, client=PROVEN)
c.logout(BOUND, client=proven, sets=[CLEAR, CLEAR_PROOF], store=[])

for late, status in [(10 * MINUTE + 30 * SECOND, 403), (10 * MINUTE + 30 * SECOND - 1, 200)]:
    for made, record in [(START, BOUND), (START + MINUTE, BOUND.with_field(32, number(START + MINUTE, 8)))]:
        c = case("a challenge lasts as long as a proof and its grace", "DEV-4.1 DEV-4.3 DEV-4.5", [record])
        c.now = made + late
        fresh = {"secure-session-challenge": f'"{text(c.entropy()[:16])}";id="{DEVICE_ID}"'}
        call("refresh", BOUND, status, AGAIN, sets=[] if status == 403 else None, response=fresh)
        call("refresh", BOUND, 403, AGAIN, response=fresh, unchanged=True)

c = case("a refresh lets no stranger past the lookup", "DEV-4.1 BIND-1.1", [BOUND])
c.refused(BOUND, client=replace(STRANGER, proof=granted("refresh", BOUND, AGAIN, client=STRANGER).proof), unchanged=True)

proofs = [Client(proof=PROVEN.proof[:-1] + bytes([n])) for n in range(8)]
c = case("a refresh keeps the last eight proofs", "DEV-3.1", [bound(proofs)])
c.now = LATE
granted("refresh", BOUND, AGAIN)
c.refused(BOUND, client=proofs[0])
c.read(BOUND, client=proofs[1])

c = case("a request with its proof is renewed, and one without is no repeat", "RENEW-3.2 LIFE-19.2 DEV-3.1", [BOUND], renew_every=SECOND)
c.now = LATE
new = c.renew(BOUND, 1, client=PROVEN)
c.read(new, client=PROVEN, events=["renewal"])
c.promote(new, client=PROVEN, headers=NAVIGATION)
c.do("open", new, admitted=None, request="POST /roles")
c.do("open", new, client=PROVEN, request="POST /roles")

renewed = replace(BOUND, token=replace(BOUND.token, generation=1), retired=((BOUND.token, START),)).update(PROVEN)
c = case("a refresh lets no old secret past the end of its grace", "DEV-4.1 LIFE-3.2", [renewed], on_reuse="reject")
proven = granted("refresh", BOUND, AGAIN)
c.wait(GRACE)
c.refused(BOUND, client=replace(proven, peer=ELSEWHERE.peer), unchanged=True)

c = case("a browser that has lost its key gives its session up", "USER-5", [BOUND], max_sessions=1, when_full="reject")
c.now = LATE
c.do("login alice", status=409)
c.logout(BOUND, admitted=None, sets=None)
c.login("alice", response=invitation(), store=[c.next("alice")])

c = case("a cookie that a key cannot serve is refused", "DEV-7.4", [BOUND], refuses=[
    {"cookie": it} for it in [{"insecure_http_for_development": True}, {"partitioned": True}, {"name": "id", "domain": "site.example"}]])
c.read(BOUND, client=PROVEN)

settling, broken = session("alice", 204), session("alice", 205)
c = case("a browser is told to forget its key only when that is certain", "DEV-5.1 DEV-5.2", [BOUND, *others, sealed(settling, BOUND), damaged(broken)])
for sent in [settling, broken, forged(BOUND), *others[:2]]:
    call("refresh", sent, 503, AGAIN)
call("refresh", BOUND, 503, AGAIN, down=True)
call("refresh", others[2], 200, AGAIN, response=OVER)
c.wait(5 * MINUTE)
for sent in [None, Held(Token.issue(210, "dave"), whose="dave"), *others]:
    call("refresh", sent, 200, AGAIN, response=OVER)

c = case("without a proof, a link is bounced and a page of the site can start a visitor's session", "DEV-6 DEV-8.2 HTTP-8.3 ADOPT-1.4", [BOUND])
c.now = LATE
for site in ["cross-site", "same-site"]:
    c.do("open", BOUND, 401, None, headers=NAVIGATION | {"sec-fetch-site": site}, response={"refresh": "0"}, events=[])
for headers in [{"sec-fetch-site": "same-origin"}, {}, NAVIGATION]:
    c.start(BOUND, admitted=None, headers=headers)
link = NAVIGATION | {"sec-fetch-site": "same-site"}
c.do("open", BOUND, admitted=None, request="POST /", headers=link, settings={"cross_site_check": False}, events=["unproven"])
c.do("nothing", BOUND, admitted=None, headers=link, settings={"count_every_request": True})
visitor = c.start(BOUND, admitted=None, headers=NAVIGATION)
c.do("get cart", [BOUND, visitor, "id=old"], admitted=visitor, result="1", settings={"old_cookie": "id"},
     old="fails", source={"asked": 0, "deleted": False})

c = case("the identifier names the host, unless the browser holds the cookie's name", "DEV-9.1 DEV-9.2", [BOUND])
c.now, of_shop = LATE, f"__Host-session.{text(digest('host', b'shop.example'))}"
for headers, name in [
    ({"host": "Shop.example"}, of_shop), ({"host": "app", "x-forwarded-host": "shop.example"}, of_shop),
    ({"host": "app", "origin": "https://shop.example", "sec-fetch-site": "same-origin"}, of_shop),
    ({"sec-secure-session-id": '"__Host-session"'}, "__Host-session"), ({"sec-secure-session-id": "other"}, DEVICE_ID),
]:
    c.do("device", BOUND, 403, None, request="POST /.hallpass/refresh", headers=headers,
         response={"secure-session-challenge": f'"{text(CHALLENGE)}";id="{name}"'})
