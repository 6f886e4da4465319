// Finds out who a request is (reading.md, "Lookup" and "Verdicts").
// A reader acts on no verdict but Admitted, so the others are not told apart.
import { timingSafeEqual } from 'node:crypto';
import { Unreadable } from './cursor.mjs';
import { openRecord } from './record.mjs';
import { isHarmless, isHostOnly, requestTokens } from './request.mjs';
import { isRefused } from './signs.mjs';
import { digest } from './token.mjs';

/** @typedef {import('./record.mjs').Opened} Opened */
/** @typedef {import('./request.mjs').Request} Request */
/** @typedef {import('./settings.mjs').Settings} Settings */
/**
 * @typedef {object} Server
 * @property {Settings} settings
 * @property {() => number} now
 * @property {(handle: Buffer) => Promise<import('./record.mjs').Stored | null>} load Its only store call (READ-1)
 */

/** Ends a request with a status. The message is the response's body, so it names no token or key. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @type {(server: Server, handle: Buffer) => Promise<Opened | null>} */
async function loadRecord(server, handle) {
  try {
    const stored = await server.load(handle);
    return stored && openRecord(stored);
  } catch (error) {
    if (error instanceof Unreadable) return null; // REC-2.1
    throw new Refusal(503, 'the session store is unavailable'); // HTTP-7.1
  }
}

/**
 * Today's settings count beside the stored expiry, since they may be stricter (LIFE-4.1).
 * @type {(record: Opened, settings: Settings, now: number) => boolean}
 */
function isExpired({ lifetime, user, started, active, idle, until }, settings, now) {
  const limits = lifetime ?? (user?.remembered ? settings.remembered : user ? settings.signedIn : settings.anonymous);
  return now >= Math.min(active + idle, until, active + limits.idle, started + limits.absolute);
}

/**
 * Whether the record has the token's series (TOK-7.1).
 * @type {(record: Opened, token: import('./token.mjs').Token) => boolean}
 */
function hasSeries({ series }, token) {
  return series && token.series ? timingSafeEqual(series, token.series) : series === token.series;
}

/** @type {(record: Opened, token: import('./token.mjs').Token, request: Request, settings: Settings) => boolean} */
function admits(record, { generation, verifier }, request, settings) {
  const { current, offered, retired, fallback, returned } = record;
  const secret = [current, ...offered, ...retired].find((it) => it.generation === generation);
  const isBehind = generation !== current.generation && generation < (offered[0] ?? current).generation;
  if (secret ? !timingSafeEqual(secret.verifier, verifier) : !isBehind) return false; // RENEW-5
  const isFresh = secret && (request.arrival < secret.since + settings.grace || generation === fallback);
  const isOutdated = isBehind && !isFresh; // RENEW-3.1, RENEW-6.1
  const since = secret && generation >= returned?.generation ? undefined : returned?.since;
  return !isRefused(record, request, settings, isOutdated ? { returned: since } : null);
}

/**
 * The oldest, with the keys of all (DATA-10.1).
 * @type {(sessions: {handle: Buffer, record: Opened}[]) => Opened | null}
 */
function together(sessions) {
  sessions.sort((a, b) => a.record.started - b.record.started || a.handle.compare(b.handle));
  const data = new Map(sessions.flatMap(({ record }) => [...record.data]).reverse());
  return sessions.length > 0 ? { ...sessions[0].record, data } : null;
}

/**
 * @param {Server} server
 * @param {Request} request
 * @returns {Promise<Opened | null>} The record of the request's session
 * @throws {Refusal}
 */
export async function lookup(server, request) {
  const { settings } = server;
  if (settings.networkAction !== 'report' && !request.peer) {
    throw new Refusal(500, 'sessions are bound to networks, but the peer is unknown'); // BIND-5
  }
  if (!isHarmless(request)) return null; // READ-3: this server makes no cross-site check.
  const all = requestTokens(request, settings);
  const isTooMany = all.filter(({ spare, visitor }) => !spare && !visitor).length > 4; // HTTP-3.2
  const tokens = all.filter(({ visitor }) => visitor || !isTooMany);
  const records = await Promise.all(tokens.map((token) => loadRecord(server, token.handle)));
  const admitted = tokens.map((token, i) => ({ ...token, record: records[i] })).filter(({ record, ...token }) => {
    if (!record || record.sealed || isExpired(record, settings, server.now())) return false; // LIFE-10.1
    if (record.name && !record.name.equals(digest('name', settings.cookieName).subarray(0, 4))) return false; // TOK-8.1
    return hasSeries(record, token) && admits(record, token, request, settings);
  });

  const visitors = admitted.filter(({ visitor, record }) => visitor && !record.user); // HTTP-23.1
  const sessions = new Map();
  for (const it of admitted.filter(({ visitor }) => !visitor)) {
    const hasParent = visitors.some(({ handle }) => it.record.parent?.equals(handle));
    if (!it.spare || (sessions.size === 0 && !hasParent)) sessions.set(it.handle.toString('hex'), it); // LIFE-22.1
  }
  const [own] = sessions.size === 1 ? sessions.values() : []; // HTTP-3
  if (own && (own.record.user || !isHostOnly(settings.cookieName))) return own.record; // HTTP-23.2
  return together(own ? [own, ...visitors] : visitors);
}
