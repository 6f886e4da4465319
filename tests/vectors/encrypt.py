"""Writes encrypted.json from docs/spec/encryption.md, with the `cryptography` package.

It encrypts a signed-in record of the first version, so it shares no code with the core.
"""

import base64
import hashlib
import hmac
import json
import pathlib

from cryptography.hazmat.primitives.ciphers.aead import AESGCMSIV


def H(label, x):
    return hashlib.sha256(b"hallpass/" + label + b"\0" + x).digest()[:16]


def M(key, label, x):
    return hmac.digest(key, b"hallpass/" + label + b"\0" + x, "sha256")


def E(key, nonce, context, plain):
    return nonce + AESGCMSIV(key).encrypt(nonce, plain, context)


def number(value, width):
    return value.to_bytes(width, "big")


def text(raw):
    return base64.urlsafe_b64encode(raw).rstrip(b"=")


def vector(key, index_key):
    now, idle = 7_258_118_400_000_000, 1_800_000_000
    series, secret, owner = b"s" * 16, b"t" * 24, H(b"owner", b"alice")
    shard = number(int.from_bytes(owner[:2], "big") >> 4, 2)
    handle = shard + H(b"handle", b"\1\0" + shard + series)
    body = b"\1" + number(now, 8) + b"\0" + number(0, 4) + H(b"secret", series + secret)
    body += number(now, 8) + b"\0\0" + b"\1\0\5alice\0\0" + b"\0\0\0\0" + b"\0\0"
    body += H(b"body", body)[:4]

    stored_owner = owner
    if index_key:
        keyed = M(index_key, b"index", owner)[:16]
        stored_owner = owner[:1] + bytes([owner[1] & 0xF0 | keyed[1] & 0x0F]) + keyed[2:]
    value_key, name_key, guard, revision = b"v" * 32, b"n" * 16, b"g" * 16, 7
    key_name = M(key, b"key-name", index_key)[:4]
    context = handle + b"\1\0" + stored_owner + guard
    context += number(revision, 8) + number(idle, 8) + number(now + idle, 8)
    plain = value_key + name_key + owner + body
    stored_body = b"\xe1" + key_name + H(b"key-id", key_name)[:4]
    stored_body += E(M(key, b"record-key", index_key), b"1" * 12, context, plain)

    name = text(M(name_key, b"name", b"cart")[:16])
    entry = b"\0\4cart" + number(6, 4) + b'"book"'
    return {
        "key": base64.b64encode(key).decode(),
        "index_key": base64.b64encode(index_key).decode() or None,
        "token": text(b"\1\0" + shard + series + number(0, 4) + secret).decode(),
        "handle": text(handle).decode(),
        "owner": stored_owner.hex(),
        "guard": guard.hex(),
        "revision": revision,
        "active": now,
        "idle": idle,
        "until": now + idle,
        "body": stored_body.hex(),
        "name": name.decode(),
        "value": (b"\xe1" + E(value_key, b"2" * 12, handle + name, entry)).hex(),
        "plain": {
            "key_name": key_name.hex(),
            "record_key": M(key, b"record-key", index_key).hex(),
            "context": context.hex(),
            "value_key": value_key.hex(),
            "name_key": name_key.hex(),
            "owner": owner.hex(),
            "body": body.hex(),
            "data": entry.hex(),
            "user": "alice",
            "values": {"cart": '"book"'},
        },
    }


vectors = [vector(b"k" * 32, b""), vector(b"k" * 32, b"i" * 32)]
pathlib.Path(__file__).with_name("encrypted.json").write_text(json.dumps(vectors, indent=1) + "\n")
