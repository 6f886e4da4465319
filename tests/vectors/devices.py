"""A login that is bound to a key, as docs/spec/devices.md says."""

import json

from records import *

# A throwaway P-256 key, and its ES256 signatures over the two messages that `jwt` makes.
X = bytes.fromhex("b4a7789535050bc2adb0288445757905bd515b68192c1c0bf91dfcb21c8980c4")
Y = bytes.fromhex("0e6ccf34c2daa49eaf6a6cbffa8ee5fba21aad95c6e7965f2439fa2243c95589")
REGISTRATION = "fXq24y_5JH5ONWhQWrI2pmKG2t80cdKS5F-birT1-JnRhWQNRiVDPKRzqYYDWTg-mQSIjFoh2wT4AhRvIsraGg"
REFRESH = "EDhrUzpj_SnYCVB_SDNYj4DVuCvXPr_Ao-vGFNWuvajQZ72b_Z5tT7M9lfM7E4lqtvmaD1w6_ZzabWe5oAej8w"
JWK = {"kty": "EC", "crv": "P-256", "x": text(X), "y": text(Y)}


def jwt(challenge: bytes, signature: str, **more) -> dict:
    parts = [{"alg": "ES256", "typ": "dbsc+jwt", **more}, {"jti": text(challenge)}]
    return {"secure-session-response": ".".join([*(text(json.dumps(part).encode()) for part in parts), signature])}


def scenarios() -> list[dict]:
    alice, t = Token.issue(1, "alice"), [START + n * MINUTE for n in range(14)]
    challenges = {n: entropy(n)[:16] for n in [2, 3, 4]}
    first, second = [Client(proof=number(at + 10 * MINUTE, 8) + entropy(n)[16:40]) for n, at in [(3, t[2]), (4, t[11])]]

    def granted(session: Session, n: int, *clients: Client) -> Session:
        proofs = listed([digest("proof", client.proof) for client in clients])
        return session.with_field(13, b"\2" + X + Y + number(t[2], 8) + challenges[n] + proofs).update(clients[-1])

    def answer(client: Client) -> list[str]:
        return [f"__Host-proof-session={text(client.proof)}; {ATTRIBUTES}; Max-Age=600"]

    def sign(n: int) -> dict:
        return {"secure-session-challenge": f'"{text(challenges[n])}";id="{DEVICE_ID}"'}

    eligible = Session.create(alice, START, "alice", fields={13: b"\0"})
    offered = eligible.touch(t[1]).with_field(13, b"\1" + challenges[2])
    bound = granted(offered, 3, first)
    used = bound.touch(t[4])
    refreshed = granted(used, 4, first, second).with_field(32, number(t[11], 8))
    offer = f'(ES256);path="/.hallpass/register";challenge="{text(challenges[2])}"'
    register, refresh = "POST /.hallpass/register", "POST /.hallpass/refresh"
    from_provider = {"sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate"}
    return [scenario("an offer, a registration, a refresh, and requests without a proof", [
        step(1, t[0], "login alice", None, 200, [cookie(alice)], [eligible], request="GET /", headers=from_provider),
        step(2, t[1], "read", alice, 200, [], [offered], response={"secure-session-registration": offer}, admits=AS_ALICE),
        step(3, t[2], "device", alice, 200, answer(first), [bound], request=register,
             headers=jwt(challenges[2], REGISTRATION, jwk=JWK), response=sign(3)),
        step(9, t[3], "read", alice, 401, [], [bound]),
        step(9, t[4], "read", alice, 200, [], [used], first, admits=AS_ALICE),
        step(9, t[11], "device", alice, 403, [], [used], request=refresh, response=sign(3)),
        step(4, t[11], "device", alice, 200, answer(second), [refreshed], request=refresh,
             headers=jwt(challenges[3], REFRESH), response=sign(4)),
        step(9, t[13], "read", alice, 401, [], [refreshed], first),
        step(9, t[13], "read", alice, 200, [], [refreshed.touch(t[13])], second, admits=AS_ALICE),
    ], {"bind_device": True})]
