"""docs/spec/realms.md."""

from cases.script import *

CASES: list[dict] = []
SHOP, BLOG = digest("realm", b"shop"), digest("realm", b"blog")
OURS, THEIRS, OUTSIDE = session("alice", realm=SHOP), session("alice", 201, realm=BLOG), session("alice", 202)
VISITORS = [session(None, 203, realm=SHOP), session(None, 204, realm=BLOG)]
ALL = [OURS, THEIRS, OUTSIDE, *VISITORS]

c = Case(CASES, "tokens, listings and the cap stay in their realm", "REALM-1.1 REALM-1.2 REALM-2", ALL, realm="shop", max_sessions=1)
c.read(OURS)
for other in [THEIRS, OUTSIDE]:
    c.refused(other)
    c.logout(other, admitted=None, unchanged=True)
    c.do(f"revoke {handle(other)}", OURS, result=0, unchanged=True)
c.do("list-user alice", result=[handle(OURS)])
new = c.next("alice")
c.login("alice", store=[(new, {"body": Session.create(new.token, START, "alice").body().hex()}), *ALL[1:]])
c.do("revoke-user alice", result=1, store=ALL[1:])

c = Case(CASES, "a realm without a name is refused", "HTTP-14", ALL, realm="shop", refuses=[{"realm": ""}])
c.read(OURS)

for realm, other, own in [("shop", THEIRS, OURS), ("shop", OUTSIDE, OURS), (None, OURS, OUTSIDE)]:
    moved = Held(replace(other.token, realm=own.token.realm), "alice")
    c = Case(CASES, "a body of another realm is unreadable", "REALM-1.3", [replace(other.stored(), handle=moved.token.handle())], realm=realm)
    c.refused(moved, events=["unreadable"], unchanged=True)
    c.login("alice", moved, admitted=None, store=[NEW])

lost = damaged(session("bob", 205, realm=SHOP))
c = Case(CASES, "revoking everyone leaves other realms", "REALM-3.1", [*ALL, lost], realm="shop")
c.do("revoke-everyone", result=2, store=[THEIRS, OUTSIDE, VISITORS[1], lost])
c = Case(CASES, "outside any realm, it leaves every realm", "REALM-3.1", [*ALL, lost])
c.do("revoke-everyone", result=1, store=[OURS, THEIRS, *VISITORS])

foreign = newer(session("bob", 205, realm=SHOP))
c = Case(CASES, "a foreign session may be the realm's, until it expires", "REC-4.3", [OURS, foreign], realm="shop")
c.wait(30 * MINUTE - SECOND)
c.do("revoke-everyone", status=503, store=[foreign])
c.wait(SECOND)
c.do("revoke-everyone", result=0)

c = Case(CASES, "a realm below its host's root has cookies of its own", "REALM-4.1 REALM-4.2", ALL, realm="shop")
own, below = f"session.{text(SHOP[:6])}", {"below_root": "shop"}
c.do("read", [THEIRS, pair(OURS, f"__Host-{own}")], admitted=OURS, **below)
moved = altered(OURS, generation=1, secret=c.entropy()[16:40])
c.do("read", OURS, sets=[cookie(moved.token).replace("session", own)], **below)
c.do("open", pair(VISITORS[0], "__Host-guest-session"), admitted=VISITORS[0], **below)
c.do("write cart 1", [THEIRS, VISITORS[1]], sets=[visitors(c.next(None).token).replace("session", own)], **below)
c.do("logout", [THEIRS, VISITORS[1], pair(moved, f"__Host-{own}")], admitted=OURS, sets=[CLEAR.replace("session", own)], **below)
