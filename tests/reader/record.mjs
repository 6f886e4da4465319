// Decodes a record's body and data (spec.md, "Record"; reading.md, "Unreadable records").
import { Cursor, ensure } from './cursor.mjs';
import { digest } from './token.mjs';

const LIFETIME_TAG = 7;
const SERIES_TAG = 15;
const DESCENT_TAG = 24;
const NETWORKS_TAG = 26;
const AGENTS_TAG = 28;
const NAME_TAG = 30;

/**
 * What a store holds, less the fields that a reader ignores.
 * @typedef {object} Stored
 * @property {Buffer | null} owner
 * @property {boolean} sealed
 * @property {number} active
 * @property {number} idle
 * @property {number} until
 * @property {Buffer} body
 * @property {Buffer} data
 */
/** @typedef {ReturnType<typeof openRecord>} Opened */

/**
 * @param {Cursor} cursor
 * @returns {object} The fields that a reader knows
 */
function readFields(cursor) {
  const fields = cursor.list(() => ({ tag: cursor.number(1), value: new Cursor(cursor.bytes()) }));
  ensure(fields.length > 0, 'version 2 without a field');
  const known = {};
  for (const [i, { tag, value }] of fields.entries()) {
    ensure(i === 0 || tag > fields[i - 1].tag, 'tags that do not rise');
    if (tag === LIFETIME_TAG) {
      known.lifetime = { idle: value.number(8), absolute: value.number(8) };
      value.end();
    } else if (tag === SERIES_TAG) {
      known.series = value.take(16);
      value.option(() => value.take(16));
      value.end();
    } else if (tag === DESCENT_TAG) {
      known.fallback = value.option(() => value.number(4));
      value.list(() => value.number(4));
      known.returned = value.option(() => ({ generation: value.number(4), since: value.number(8) }));
      known.unplaced = value.flag();
      value.end();
    } else if (tag === NETWORKS_TAG) {
      known.networks = [value.option(() => value.take(9)), value.option(() => value.take(9))].filter(Boolean);
      value.end();
    } else if (tag === AGENTS_TAG) {
      known.agents = value.list(() => value.take(8));
      value.end();
    } else if (tag === NAME_TAG) {
      known.name = value.take(4);
      value.end();
    } else {
      ensure(tag % 2 === 0, 'an unknown odd tag'); // REC-3
    }
  }
  return known;
}

/** @param {Buffer} bytes */
function readBody(bytes) {
  const checked = bytes.subarray(0, -4);
  ensure(digest('body', checked).subarray(0, 4).equals(bytes.subarray(-4)), 'a wrong checksum');
  const c = new Cursor(checked);
  const version = c.number(1);
  ensure(version === 1 || version === 2, 'an unknown version'); // REC-1.1
  const secret = () => ({ generation: c.number(4), verifier: c.take(16), since: c.number(8) });
  const handle = () => {
    const taken = c.take(18);
    ensure(taken.readUInt16BE() <= 4095, 'a shard above 4,095');
    return taken;
  };
  const body = {
    started: c.number(8),
    retired: c.list(secret),
    current: secret(),
    offered: c.list(secret),
    ignoredOffers: c.number(1),
    user: c.option(() => ({ id: c.text(), roles: c.list(() => c.text()), remembered: c.flag() })),
    agent: c.option(() => c.bytes()),
    ipv4: c.option(() => c.take(4)),
    ipv6: c.option(() => c.take(16)),
    ipv6IsLater: c.flag(),
    parent: c.option(handle),
    heir: c.option(() => ({ owner: c.take(16), successors: c.list(handle) })),
    lifetime: null,
    series: null,
    fallback: null,
    returned: null,
    networks: null,
    agents: [],
    ...(version === 2 ? readFields(c) : {}),
  };
  c.end();
  return body;
}

/**
 * Values stay bytes, so that one which is not JSON spoils only its own key (DATA-1.2).
 * @param {Buffer} bytes
 * @returns {Map<string, Buffer>}
 */
function readData(bytes) {
  const cursor = new Cursor(bytes);
  const data = new Map();
  while (cursor.rest.length > 0) {
    const key = cursor.text();
    data.set(key, cursor.take(cursor.number(4)));
  }
  return data;
}

/**
 * @param {Stored} stored
 * @throws {import('./cursor.mjs').Unreadable}
 */
export function openRecord({ owner, sealed, active, idle, until, body: bytes, data }) {
  const body = readBody(bytes);
  ensure(sealed === (body.heir !== null), 'an heir without a seal, or the reverse');
  const expected = body.user && !sealed ? digest('owner', body.user.id) : null;
  ensure(owner && expected ? owner.equals(expected) : owner === expected, 'a wrong owner');
  return { ...body, sealed, active, idle, until, data: readData(data) };
}
