"""docs/spec/pages.md."""

from cases.script import *

CASES: list[dict] = []
ALICE, VISITOR, DEAD = session("alice"), session(None, 202), Held(Token.issue(210, "dave"), whose="dave")
SITE, PAGE, BROWSER = {"host": "site.example"}, "https://site.example/cart?step=2", "text/html,*/*;q=0.8"
BACK, HERE = "/login?next=%2Fcart%3Fstep%3D2", "/login?next=%2Fa%3Fb%3D%252F"


def case(name: str, rules: str, given: list = [], **settings: Any) -> Case:
    return Case(CASES, name, rules, given, **settings)


def sent_to(url: str | None, request: str, headers: dict) -> None:
    c.do("read", status=303 if url else 401, request=request, headers=SITE | headers, response={"location": url})


c = case("only a navigation is sent to the login page", "HTTP-4.1 HTTP-4.2", [ALICE])
for headers, url in [
    (NAVIGATION, HERE), ({"accept": "text/html"}, HERE), ({"accept": ["a/b", "Text/HTML;q=0.5"]}, HERE),
    ({"sec-fetch-mode": "same-origin", "sec-fetch-dest": "empty", "accept": BROWSER}, HERE),
    ({"sec-fetch-mode": "same-origin", "accept": "text/html", "upgrade-insecure-requests": "1"}, HERE),
    ({}, None), ({"accept": "*/*"}, None), ({"accept": "text/html;q=0.0"}, None), ({"sec-fetch-mode": "cors", "accept": BROWSER}, None),
    ({"sec-fetch-mode": "same-origin", "accept": "text/html"}, None),
    ({"sec-fetch-mode": "same-origin", "sec-fetch-dest": "image", "accept": BROWSER}, None),
]:
    sent_to(url, "GET /a?b=%2F", headers)
sent_to("/login", "POST /a", {"accept": BROWSER})
sent_to(None, "POST /a", {"accept": "text/html"})
sent_to(None, "POST /a", {"accept": "*/*"})
sent_to(None, "PUT /a", {"accept": BROWSER})
c.do("logout; read", ALICE, 303, sets=[CLEAR], headers=NAVIGATION)

c = case("the way back is a page of the site", "HTTP-16.1 HTTP-16.2")
for headers, url in [
    ({"referer": PAGE + "#top"}, BACK), ({"referer": "https://other.example/cart"}, "/login"),
    ({"referer": "https://site.example//other.example"}, "/login"),
    ({"host": "inner", "referer": PAGE, "origin": "https://site.example", "sec-fetch-site": "same-origin"}, BACK),
    ({"host": "inner", "referer": PAGE, "sec-fetch-site": "same-origin"}, "/login"),
]:
    sent_to(url, "POST /a", NAVIGATION | headers)
sent_to(BACK, "POST /a", NAVIGATION | {"host": "a", "referer": "https://a/cart?step=2"})
elsewhere = {"referer": "https://app.example/cart", "origin": "https://app.example", "sec-fetch-site": "same-site"}
c.do("read", status=303, request="POST /a", headers=SITE | NAVIGATION | elsewhere, response={"location": "/login"},
     settings={"trusted_origins": ["https://app.example"]})
sent_to("/login", "GET //other.example", NAVIGATION)
for headers in [{"hx-current-url": PAGE, "referer": "https://site.example/a"}, {"referer": PAGE, "hx-target": "row"}]:
    c.refused(None, headers=SITE | NAVIGATION | {"hx-request": "true"} | headers, response={"hx-redirect": BACK, "location": None})

c = case("a stripped prefix is put back", "HTTP-16.1", base_path="/shop", login_path="/in?x=1")
sent_to("/shop/in?x=1&next=%2Fshop%2Fa", "GET /a", NAVIGATION)
sent_to("/shop/in?x=1&next=%2Fshop%3Fa", "POST /a", NAVIGATION | {"referer": "https://site.example/shop?a"})
sent_to("/shop/in?x=1&next=%2Fshop", "POST /a", NAVIGATION | {"referer": "https://site.example/shop"})
sent_to("/shop/in?x=1", "POST /a", NAVIGATION | {"referer": "https://site.example/shopping"})
c.do("read", status=303, headers=NAVIGATION, settings={"login_path": "/shop/in"}, response={"location": "/shop/in?next=%2Fshop%2F"})

c = case("a path that leaves the site is refused", "HTTP-14", refuses=[{"login_path": "//other.example"}, {"base_path": "shop"}])
sent_to("/login?next=%2F", "GET /", NAVIGATION)

c = case("Turbo is redirected, and its frame leaves for the login page", "HTTP-19.1 HTTP-19.2")
cors, frame = {"sec-fetch-mode": "cors"}, {"turbo-frame": "row", "referer": PAGE}
sent_to(HERE, "GET /a?b=%2F", cors | {"x-turbo-request-id": "1", "accept": "text/html"})
sent_to(None, "GET /a", cors | {"x-turbo-request-id": "1", "accept": "application/json"})
sent_to(BACK, "POST /a", cors | {"accept": "text/vnd.turbo-stream.html", "referer": PAGE})
sent_to(BACK, "GET /a", frame)
for page in [None, "https://site.example//other.example"]:
    sent_to("/login?next=%2F", "GET /a", {"turbo-frame": "row", "referer": page})
c.do("nothing", request=f"GET {BACK}", headers=SITE | frame, response={"has": 'name="turbo-visit-control" content="reload"'})
for request, headers in [(f"GET {HERE}", frame), (f"POST {BACK}", frame), (f"GET {BACK}", {"referer": PAGE, "hx-request": "true"})]:
    c.do("nothing", request=request, headers=SITE | headers, response={"content-type": None})

c = case("next never leaves the site", "HTTP-5")
for url in ["/", "/a/b?c=//d\\", "/a%20b", "/a%2520b", "/" + "a" * 2047]:
    c.do(f"next {url}", result=url)
for url in ["a", "https://other.example", "//other.example", "/\\other.example", "/.//other.example", "/%2Fother.example",
            "/%252Fother.example", "/%09/other.example", "/\t/other.example", "/é", "/" + "a" * 2048]:
    c.do(f"next {url}", result=None)

c = case("a form token belongs to its session", "HTTP-12.1 HTTP-12.2", [ALICE, VISITOR])
tokens = {}
for it in [ALICE, VISITOR]:
    tokens[it.user] = masked(c.count + 1, digest("form", it.token.series))
    c.do("form", it, response={"form_token": tokens[it.user]})
    c.do(f"verify {tokens[it.user]}", it)
for wrong in [tokens[None], tokens["alice"][:-2], "x"]:
    c.do(f"verify {wrong}", ALICE, 403)
c.do(f"verify {tokens['alice']}", forged(ALICE), 403, None)
c.do(f"verify {tokens[None]}", c.login("bob", VISITOR), 403)
c.do(f"verify {tokens[None]}", VISITOR, admitted=None)
c.wait(15 * MINUTE)
renewed = c.renew(ALICE, 1)
c.do(f"verify {tokens['alice']}", renewed)
promoted = c.promote(renewed)
c.do(f"verify {tokens['alice']}", promoted)
rotated = c.rotate(promoted)
c.do(f"verify {tokens['alice']}", rotated, 403)
c.do(f"verify {tokens['alice']}", promoted, 403, None)
c.do("form", rotated, response={"form_token": masked(c.count + 1, digest("form", ALICE.token.id(), rotated.token.series_verifier()))})

c = case("a visitor's form token stores nothing", "HTTP-15.1 HTTP-15.2 HTTP-12.2", [ALICE, VISITOR], cookie={"same_site": "strict"})
jar = []
for headers in [{}, {"sec-fetch-site": "cross-site"}]:
    seed = c.entropy()[16:32]
    jar.append(f"__Host-form-session-{'0000' if headers else text(seed)[:4]}={text(seed)}")
    token = masked(c.count + 1, digest("form-cookie", seed))
    c.do("form", headers=headers, sets=[f"{jar[-1]}; {ATTRIBUTES}"], unchanged=True, response={"form_token": token, "cache-control": "no-store"})
hidden = {"sec-fetch-site": "same-origin", "sec-fetch-dest": "empty", "sec-fetch-mode": "same-origin", "origin": "null"}
c.do("form", request="POST /", headers=hidden, settings={"strict_cross_site": False},
     sets=[f"__Host-form-session-0000={text(c.entropy()[16:32])}; {ATTRIBUTES}"])
c.do("form", jar[::-1], response={"form_token": masked(c.count + 1, digest("form-cookie", seed))})
c.do(f"verify {token}", jar)
c.do(f"verify {token}", [*jar, VISITOR], admitted=VISITOR)
c.do(f"verify {token}", [*jar, ALICE], 403, ALICE)
c.do(f"verify {token}", jar[0], 403)
for others, status in [(63, 200), (64, 403)]:
    c.do(f"verify {token}", [jar[0]] * others + [jar[1]], status)

c = case("a form cookie goes wherever the session cookie does, and is never cached", "HTTP-15.2 HTTP-8.5", cookie={"same_site": "none"})
seed = text(c.entropy()[16:32])
c.do("form", sets=[f"__Host-form-session-{seed[:4]}={seed}; {ATTRIBUTES.replace('Lax', 'None')}"], **UNCACHED)

c = case("a flash message shows once, to someone who is looking", "DATA-7.1 DATA-8", [ALICE], limits={"key_bytes": 5})
c.do("flash saved", ALICE, store=[(ALICE, {"data": entry("\0hallpass.flash", b'[["info","saved"]]').hex()})])
for request, headers in [("HEAD /", {}), ("OPTIONS /", {}), *(("GET /", {name: "prefetch;a"}) for name in ["sec-purpose", "x-sec-purpose", "purpose", "x-moz"])]:
    c.do("flashes", ALICE, request=request, headers=headers, result=[], unchanged=True)
c.do("flashes", ALICE, request=f"GET {BACK}", headers=SITE | frame, result=[], unchanged=True)
with c.meanwhile():
    c.do("flashes", ALICE, result=["saved"])
c.do("wait; flashes", ALICE, result=[])

four = [session(user, 220 + n) for n, user in enumerate(["alice", "bob", "carol", "dave"])]
c = case("only a flash message follows the request's own logout", "DATA-7.2 DATA-7.3 HTTP-17", four, clear_on_logout=["cache", "cookies"])
c.do("logout; write cart 1", four[0], 401, sets=[CLEAR])
c.do("logout; write cart 1", DEAD, 401, None, sets=[CLEAR])
c.do("flashes", c.start(four[1], "logout; flash bye", first=[CLEAR], response={"clear-site-data": '"cache"'}), result=["bye"])
c.start(four[2], "open; revoke-user carol; flash bye", admitted=four[2], request="POST /")
with c.meanwhile():
    c.logout(four[3])
c.do("wait; flash bye", four[3], 401, unchanged=True)
with c.meanwhile():
    c.logout(ALICE)
c.do("wait; try write cart 1; flash bye", ALICE, 401, given=described([ALICE]), unchanged=True)
c.start(ALICE, f"revoke {handle(ALICE)}; flash bye", admitted=ALICE, given=described([ALICE]))

api = session("alice", bearer=True)
c = case("a message that no cookie could carry lasts for its request", "DATA-7.4 HTTP-13.5", [api], bearer=True)
c.do("logout; flash bye", [api, DEAD], admitted=api, sets=[CLEAR], store=[])
c.do("logout; flash bye", api, given=described([api]), store=[], events=["logout", "write_not_stored"])
c.do("logout; flash bye", headers={"sec-fetch-site": "cross-site"}, settings={"cross_site_check": False}, store=[])
c.do("open; revoke-user alice; flash bye", api, request="POST /", given=described([api]), store=[], events=["revoked", "write_not_stored"])
