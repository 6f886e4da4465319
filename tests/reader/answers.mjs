// What a route may ask of a session (reading.md, "Answers").
import { Refusal } from './lookup.mjs';

/** @typedef {import('./record.mjs').Opened | null} Session */

/**
 * The headers of a response that used the session, which no cache may hand to another user (HTTP-8).
 * @param {import('./settings.mjs').Settings} settings
 * @param {Record<string, string>} [own] The app's headers, by lower-case name
 * @returns {Record<string, string>}
 */
export function sessionHeaders({ bearer }, own = {}) {
  const vary = [own.vary, 'Cookie', bearer && 'Authorization'].filter(Boolean).join(', ');
  const headers = { 'cache-control': 'no-store', ...own, vary };
  const outranks = (name) => /-cache-control$|^(surrogate-control|edge-control|x-accel-expires)$/.test(name); // HTTP-8.7
  return Object.fromEntries(Object.entries(headers).filter(([name]) => headers['cache-control'] !== 'no-store' || !outranks(name)));
}

/**
 * @param {Session} session
 * @param {number} now
 * @param {{role?: string, within?: number}} [needs]
 * @returns {string} The user id
 * @throws {Refusal}
 */
export function requireLogin(session, now, { role, within = Infinity } = {}) {
  if (!session?.user) throw new Refusal(401, 'a login is needed'); // HTTP-4.1
  if (role !== undefined && !session.user.roles.includes(role)) throw new Refusal(403, 'forbidden'); // HTTP-6.1
  if (now - session.started >= within) throw new Refusal(401, 'a recent login is needed'); // HTTP-6.2
  return session.user.id;
}

/**
 * @param {Session} session
 * @param {string} key
 * @returns {{value: unknown, json: string} | null} The text comes too, since a double cannot hold every number
 * @throws {Refusal}
 */
export function readValue(session, key) {
  const bytes = key.startsWith('\0hallpass.') ? null : session?.data.get(key); // DATA-9
  if (!bytes) return null;
  try {
    const json = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    return { value: JSON.parse(json), json }; // DATA-1.1
  } catch {
    throw new Refusal(500, 'internal error'); // DATA-1.2
  }
}
