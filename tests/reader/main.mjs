// A probe site of the reading level. Anyone can move its clock, so it listens on the loopback address only.
import { createServer } from 'node:http';
import { parseArgs } from 'node:util';
import { sessionHeaders } from './answers.mjs';
import { Refusal, lookup } from './lookup.mjs';
import { redisClient } from './resp.mjs';
import { route } from './routes.mjs';
import { DEFAULTS } from './settings.mjs';
import { load } from './store.mjs';

/** @type {(problem: string) => never} */
function quit(problem) {
  console.error(`${problem}\nusage: node main.mjs --store redis://HOST:PORT [--port N] [--bearer]`);
  process.exit(2);
}

/** @returns {{host: string, storePort: number, port: number, bearer: boolean}} */
function readOptions() {
  try {
    const options = { store: { type: 'string' }, port: { type: 'string' }, bearer: { type: 'boolean' } };
    const { store = '', port = '0', bearer = false } = parseArgs({ options }).values;
    const [, host, storePort] = /^redis:\/\/([\w.-]+):(\d+)\/?$/.exec(store) ?? [];
    if (!host || storePort > 65535) quit('--store must be the address of one plain Redis server');
    if (!/^\d+$/.test(port) || port > 65535) quit('--port must be from 0 to 65535');
    return { host, storePort: Number(storePort), port: Number(port), bearer };
  } catch (error) {
    return quit(error.message);
  }
}

const { host, storePort, port, bearer } = readOptions();
const redis = redisClient(host, storePort);
const controls = { aheadMs: 0, down: false };

/** @type {import('./lookup.mjs').Server} */
const server = {
  settings: { ...DEFAULTS, bearer },
  now: () => (Date.now() + controls.aheadMs) * 1000,
  load: (handle) => (controls.down ? Promise.reject(new Error('switched off')) : load(redis, handle)),
};

/** @type {import('node:http').RequestListener} */
async function serve(incoming, response) {
  // `headers` would join some repeated headers and drop others (HTTP-2.1).
  const { method, url, headersDistinct, socket } = incoming;
  const request = { method, headers: headersDistinct, peer: socket.remoteAddress, arrival: server.now() };
  const headers = { 'content-type': 'text/plain; charset=utf-8' };
  const session = () => {
    Object.assign(headers, sessionHeaders(server.settings)); // Other responses are left alone (HTTP-8.3).
    return lookup(server, request);
  };
  let [status, body] = [200, ''];
  try {
    body = await route(method, url, { session, now: server.now, controls });
  } catch (error) {
    if (!(error instanceof Refusal)) console.error(error);
    [status, body] = error instanceof Refusal ? [error.status, error.message] : [500, 'internal error'];
  }
  response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
}

// Node's default of 16 KiB would let a few large neighbours of the session cookie fail the request.
const site = createServer({ maxHeaderSize: 256 * 1024 }, serve);
site.on('error', (error) => (site.listening ? console.error(error.message) : quit(error.message)));
site.listen(port, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${site.address().port}`));
