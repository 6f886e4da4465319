// What a lookup reads from a request's headers (reading.md, "A request's tokens").
import { BEARER, COOKIE, parseToken } from './token.mjs';

/**
 * @typedef {object} Request
 * @property {string} method
 * @property {Record<string, string[] | undefined>} headers By lower-case name, with one character for each byte
 * @property {string | undefined} peer
 * @property {number} arrival
 */

/**
 * `String.trim` would also take the byte 0xA0, and let a neighbour pass for the session cookie (HTTP-2.2).
 * @param {string} text
 * @returns {string}
 */
export function trim(text) {
  let [start, end] = [0, text.length];
  while (start < end && ' \t\n\f\r'.includes(text[start])) start++;
  while (start < end && ' \t\n\f\r'.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/**
 * The items of a header that is a list, however often it came. An empty one counts, as a hop must (BIND-4).
 * @param {Request} request
 * @param {string} name
 * @param {string} separator
 * @returns {string[]}
 */
export function items(request, name, separator) {
  return (request.headers[name] ?? []).flatMap((value) => value.split(separator)).map(trim);
}

/**
 * Whether the request is safe and no WebSocket handshake (READ-3).
 * @param {Request} request
 * @returns {boolean}
 */
export function isHarmless(request) {
  const handshake = items(request, 'upgrade', ',').some((protocol) => protocol.toLowerCase() === 'websocket');
  return ['GET', 'HEAD', 'OPTIONS', 'TRACE'].includes(request.method) && !handshake;
}

/** @type {(request: Request) => [string, string][]} Each cookie's name and value (HTTP-2) */
function cookies(request) {
  const pairs = items(request, 'cookie', ';').map((pair) => /^([^=]*)=([^,]*)/s.exec(pair)).filter(Boolean);
  return pairs.map(([, name, value]) => [trim(name), trim(value)]);
}

/** @type {(value: string) => boolean} TOK-4, HTTP-13.2 */
const counts = (value) => parseToken(value)?.transport === COOKIE;

/**
 * The values of the visitors' cookies that are read.
 * @param {Request} request
 * @param {string} stem What their names start with
 * @param {boolean} hasEndings
 * @returns {string[]}
 */
function visitorValues(request, stem, hasEndings) {
  const [byName, ending] = [new Map(), hasEndings ? /^(-[\w-]{2,4})?$/ : /^$/];
  for (const [name, value] of cookies(request)) {
    if (!name.startsWith(stem) || !ending.test(name.slice(stem.length))) continue;
    if (byName.size === 128 && !byName.has(name)) continue;
    byName.set(name, counts(value) ? value : byName.get(name));
  }
  const [first, ...rest] = byName.values();
  return [first, ...rest.slice(-15)].filter(Boolean);
}

/**
 * The tokens of the eight latest spare cookies, the latest first.
 * @param {Request} request
 * @param {string} stem What their names start with
 * @returns {string[]}
 */
function spareValues(request, stem) {
  const spares = cookies(request).flatMap(([name, value]) => {
    const [, token = '', since] = /^([^.]*)\.(\d+)$/.exec(value) ?? [];
    const isSpare = name.length === stem.length + 4 && name.startsWith(stem);
    return isSpare && counts(token) ? [{ token, since: Number(since) }] : [];
  });
  return spares.sort((a, b) => b.since - a.since).slice(0, 8).map(({ token }) => token);
}

/**
 * @param {Request} request
 * @param {import('./settings.mjs').Settings} settings
 * @returns {(import('./token.mjs').Token & {spare?: boolean, visitor?: boolean})[]}
 */
export function requestTokens(request, { bearer, cookieName }) {
  if (bearer) { // HTTP-13.1
    for (const header of request.headers.authorization ?? []) {
      const parts = (/^bearer +(.*)$/i.exec(trim(header))?.[1] ?? '').split('.', 9).map(parseToken);
      // HTTP-13.2, HTTP-13.3
      if (parts.every((it) => it?.transport === BEARER)) return parts.map((it, i) => ({ ...it, spare: i > 0 }));
    }
  }
  const values = new Set(cookies(request).filter(([name]) => name === cookieName).map(([, it]) => it).filter(counts));
  const tokens = [...values].map(parseToken);
  const named = (kind) => cookieName.replace(/^(__Host-Http-|__Host-|__Http-|__Secure-)?/i, `$&${kind}-`);
  for (const spare of spareValues(request, `${named('spare')}-`)) {
    if (!values.has(spare)) tokens.push({ ...parseToken(spare), spare: true });
    values.add(spare);
  }
  for (const value of visitorValues(request, named('guest'), isHostOnly(cookieName))) {
    if (!values.has(value)) tokens.push({ ...parseToken(value), visitor: true });
    values.add(value);
  }
  return tokens;
}

/** @type {(cookieName: string) => boolean} */
export function isHostOnly(cookieName) {
  return /^__Host-/i.test(cookieName);
}
