// Finds out who a request is (reading.md, "Lookup" and "Verdicts").
// A reader acts on no verdict but Admitted, so the others are not told apart.
import { timingSafeEqual } from 'node:crypto';
import { isOtherNetwork, requestAddress } from './address.mjs';
import { agentBytes, compareAgents } from './agents.mjs';
import { Unreadable } from './cursor.mjs';
import { openRecord } from './record.mjs';
import { isHarmless, requestTokens } from './request.mjs';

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

/**
 * Whether the secret is current, offered or retired (RENEW-3.1), and so neither reused nor unknown.
 * @type {(record: Opened, token: import('./token.mjs').Token, arrival: number, grace: number) => boolean}
 */
function verifies({ current, offered, retired }, token, arrival, grace) {
  const accepted = [current, ...offered, ...retired.filter(({ since }) => arrival < since + grace)];
  const secret = accepted.find(({ generation }) => generation === token.generation);
  return secret !== undefined && timingSafeEqual(secret.verifier, token.verifier); // TOK-2.1
}

/**
 * Whether the client has a mismatch whose action is not report (BIND-1).
 * @type {(record: Opened, request: Request, settings: Settings) => boolean}
 */
function isRefusedClient(record, request, settings) {
  const agent = compareAgents(record.agent, agentBytes(request.headers['user-agent']?.[0]), settings.strictAgents);
  if (settings.agentAction !== 'report' && agent === 'stranger') return true;
  if (settings.networkAction === 'report') return false;
  return isOtherNetwork(record, requestAddress(request, settings), settings.learning);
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
  const tokens = requestTokens(request, settings);
  if (tokens.filter(({ spare }) => !spare).length > 4) return null; // HTTP-3.2
  const records = await Promise.all(tokens.map((token) => loadRecord(server, token.handle)));

  const sessions = new Map();
  for (const [i, token] of tokens.entries()) {
    const record = records[i];
    if ((token.spare || token.guest) && sessions.size > 0) continue; // LIFE-22.1
    if (!record || record.sealed || isExpired(record, settings, server.now())) continue; // LIFE-10.1
    if (!hasSeries(record, token) || !verifies(record, token, request.arrival, settings.grace)) continue;
    if (!isRefusedClient(record, request, settings)) sessions.set(token.handle.toString('hex'), record);
  }
  return sessions.size === 1 ? [...sessions.values()][0] : null; // HTTP-3
}
