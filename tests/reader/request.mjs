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

/**
 * The well-formed values of a cookie, in order (HTTP-2, TOK-4, HTTP-13.2).
 * @param {Request} request
 * @param {string} name
 * @returns {string[]}
 */
function cookieValues(request, name) {
  return items(request, 'cookie', ';').flatMap((pair) => {
    const equals = pair.indexOf('=');
    if (equals < 0 || trim(pair.slice(0, equals)) !== name) return [];
    const value = trim(pair.slice(equals + 1));
    return parseToken(value)?.transport === COOKIE ? [value] : [];
  });
}

/**
 * The tokens of the eight latest spare cookies, the latest first.
 * @param {Request} request
 * @param {string} stem What their names start with
 * @returns {string[]}
 */
function spareValues(request, stem) {
  const spares = items(request, 'cookie', ';').flatMap((pair) => {
    const [, name = '', value = ''] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    const [, token = '', since] = /^([^.]*)\.(\d+)$/.exec(trim(value)) ?? [];
    const isSpare = trim(name).length === stem.length + 4 && name.startsWith(stem);
    return isSpare && parseToken(token)?.transport === COOKIE ? [{ token, since: Number(since) }] : [];
  });
  return spares.sort((a, b) => b.since - a.since).slice(0, 8).map(({ token }) => token);
}

/**
 * @param {Request} request
 * @param {import('./settings.mjs').Settings} settings
 * @returns {(import('./token.mjs').Token & {spare?: boolean, guest?: boolean})[]}
 */
export function requestTokens(request, { bearer, cookieName }) {
  if (bearer) { // HTTP-13.1
    for (const header of request.headers.authorization ?? []) {
      const parts = (/^bearer +(.*)$/i.exec(trim(header))?.[1] ?? '').split('.', 9).map(parseToken);
      // HTTP-13.2, HTTP-13.3
      if (parts.every((it) => it?.transport === BEARER)) return parts.map((it, i) => ({ ...it, spare: i > 0 }));
    }
  }
  const values = new Set(cookieValues(request, cookieName));
  const tokens = [...values].map(parseToken);
  const named = (kind) => cookieName.replace(/^(__Host-Http-|__Host-|__Http-|__Secure-)?/i, `$&${kind}-`);
  for (const spare of spareValues(request, `${named('spare')}-`)) {
    if (!values.has(spare)) tokens.push({ ...parseToken(spare), spare: true });
    values.add(spare);
  }
  const guest = cookieValues(request, named('guest')).at(-1);
  if (guest && !values.has(guest)) tokens.push({ ...parseToken(guest), guest: true });
  return tokens;
}
