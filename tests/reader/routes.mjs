// The routes of a probe site that only reads (conformance.md, "Routes").
import { readValue, requireLogin } from './answers.mjs';
import { Refusal } from './lookup.mjs';

/** @typedef {{aheadMs: number, down: boolean}} Controls */

/** @type {(query: URLSearchParams, name: string) => number} */
function integer(query, name) {
  if (!/^\d{1,15}$/.test(query.get(name) ?? '')) throw new Refusal(400, `${name} must be a whole number`);
  return Number(query.get(name));
}

/** @type {(text: string) => string} */
function percentDecode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Refusal(400, 'the key is not percent-encoded UTF-8');
  }
}

/**
 * @param {string} method
 * @param {string} target
 * @param {object} context
 * @param {() => Promise<import('./answers.mjs').Session>} context.session Only a route that calls it pays (LIFE-2.1)
 * @param {() => number} context.now
 * @param {Controls} context.controls
 * @returns {Promise<string>} The body of a 200
 * @throws {Refusal}
 */
export async function route(method, target, { session, now, controls }) {
  const [path] = target.split('?', 1);
  const query = new URLSearchParams(target.slice(path.length));

  switch (`${method === 'HEAD' ? 'GET' : method} ${path.startsWith('/data/') ? '/data/KEY' : path}`) {
    case 'GET /public':
      return 'ok';
    case 'GET /me':
    case 'POST /me':
      return requireLogin(await session(), now());
    case 'GET /optional':
      return (await session())?.user?.id ?? 'nobody';
    case 'GET /admin':
      requireLogin(await session(), now(), { role: 'admin' });
      return 'ok';
    case 'GET /sensitive': {
      if (query.has('factor')) break; // That route is the step-up level's.
      const within = integer(query, 'within_ms') * 1000;
      requireLogin(await session(), now(), { within });
      return 'ok';
    }
    case 'GET /data/KEY': {
      const key = percentDecode(path.slice('/data/'.length));
      const found = readValue(await session(), key);
      if (!found) throw new Refusal(404, 'not found');
      return typeof found.value === 'string' ? found.value : found.json;
    }
    case 'POST /control/clock':
      controls.aheadMs = integer(query, 'ahead_ms');
      return 'ok';
    case 'POST /control/store':
      controls.down = integer(query, 'down') !== 0;
      return 'ok';
  }
  throw new Refusal(501, 'not implemented');
}
