// Checks this reader against the test vectors (vectors.md): node vectors.mjs FOLDER
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { agentBytes, compareAgents, describeAgent } from './agents.mjs';
import { readValue, requireLogin, sessionHeaders } from './answers.mjs';
import { Refusal, lookup } from './lookup.mjs';
import { DEFAULTS } from './settings.mjs';
import { BEARER, digest, parseToken } from './token.mjs';

const SETTING_NAMES = {
  bearer: 'bearer',
  anonymous: 'anonymous',
  strict_user_agent: 'strictAgents',
  on_user_agent_mismatch: 'agentAction',
  on_address_mismatch: 'networkAction',
  learn_second_family: 'learning',
  trusted_proxies: 'trustedProxies',
  forwarding_header: 'forwardingHeader',
};
const VERDICTS = { S: 'same', M: 'other mode', H: 'helper', '-': 'different' };
const counts = { checks: 0, failures: 0, skipped: 0 };

/** @type {(name: string, actual: unknown, expected: unknown) => void} */
function check(name, actual, expected) {
  if (expected === undefined) return; // A key that is absent is not checked.
  counts.checks++;
  if (isDeepStrictEqual(actual, expected)) return;
  counts.failures++;
  console.log(`FAILED ${name}: expected ${inspect(expected)}, got ${inspect(actual)}`);
}

/** @type {(text: string) => string} As Node gives a header: one character for each byte. */
const onWire = (text) => Buffer.from(text).toString('latin1');

/** @type {(items: object[]) => void} */
function checkTokens(items) {
  for (const [i, item] of items.entries()) {
    const name = `token ${i} (${item.malformed ?? item.user})`;
    const token = parseToken(item.token);
    check(`${name}, malformed`, token === null, 'malformed' in item);
    if (!token || 'malformed' in item) continue;
    check(`${name}, bearer`, token.transport === BEARER, item.bearer);
    check(`${name}, shard`, token.handle.readUInt16BE(), item.shard);
    check(`${name}, handle`, token.handle.toString('base64url'), item.handle);
    check(`${name}, verifier`, token.verifier.toString('hex'), item.verifier);
    check(`${name}, owner`, digest('owner', item.user).toString('hex'), item.owner);
  }
}

/** @type {(items: object[]) => void} */
function checkAgents(items) {
  const agents = items.map(({ agent }) => (agent === null ? null : agentBytes(onWire(agent))));
  for (const [i, item] of items.entries()) {
    const { browser = null, system = null } = agents[i] ? describeAgent(agents[i]) : {};
    check(`agent ${i} (${item.agent})`, [browser, system], [item.browser, item.system]);
    for (const [j, other] of agents.entries()) {
      const [name, letter] = [`agent ${i} against ${j}`, item.verdicts[j]];
      check(name, compareAgents(agents[i], other, false), VERDICTS[letter]);
      check(`${name}, strict`, compareAgents(agents[i], other, true), letter === 'S' ? 'same' : 'different');
    }
  }
}

/** @type {(given: object) => import('./settings.mjs').Settings} */
function toSettings(given) {
  const settings = { ...DEFAULTS };
  for (const [key, value] of Object.entries(given)) {
    if (key === 'renew_every') continue; // It is the issuing level's.
    if (key === 'cookie') {
      settings.cookieName = value.name;
      continue;
    }
    if (!SETTING_NAMES[key]) throw new Error(`unknown setting ${key}`);
    settings[SETTING_NAMES[key]] = key === 'anonymous' ? { idle: value[0], absolute: value[1] } : value;
  }
  return settings;
}

/** @type {(given: object) => import('./record.mjs').Stored} */
function toStored({ owner, body, data, ...rest }) {
  const bytes = (hex) => Buffer.from(hex, 'hex');
  return { ...rest, owner: owner && bytes(owner), body: bytes(body), data: bytes(data) };
}

/**
 * The store has nothing but a load, which gives copies, so no step can change it (READ-1).
 * @param {object} step
 * @param {import('./settings.mjs').Settings} settings
 * @param {Record<string, object | null>} records
 * @returns {Promise<object>} What came of the step, under the keys that the vectors use
 */
async function runStep(step, settings, records) {
  const seen = { admitted: null, calls: 0, response: { status: 200, ...step.app } };
  const load = async (handle) => {
    seen.calls++;
    if (step.down) throw new Error('down');
    const record = records[handle.toString('base64url')];
    return record ? toStored(record) : null;
  };
  const headers = Object.fromEntries(Object.entries(step.headers ?? {}).map(([k, v]) => [k, [v].flat().map(onWire)]));
  const { at, peer = '192.0.2.10' } = step;
  const request = { method: step.request.split(' ')[0], headers, peer, arrival: at };
  const [, action, key] = /^(nothing|open|optional|read|get)(?: (.*))?$/s.exec(step.does) ?? [];
  if (!action) throw new Error(`unknown action ${step.does}`);
  if (action === 'nothing') return seen;
  seen.response = { status: 200, ...sessionHeaders(settings, step.app) };
  try {
    // No route of this reader catches a failed lookup, so `optional` is `open` (HTTP-7.2).
    const session = await lookup({ settings, now: () => at, load }, request);
    seen.admitted = session && { user: session.user?.id ?? null, roles: session.user?.roles ?? [] };
    if (action === 'read') requireLogin(session, at, step.needs);
    if (action === 'get') seen.result = readValue(session, key)?.json ?? null;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    seen.response.status = error.status;
  }
  return seen;
}

/** @type {(cases: object[]) => Promise<void>} */
async function checkCases(cases) {
  for (const { name, settings, given, steps } of cases) {
    for (const [i, step] of steps.entries()) {
      if (!/^(GET|HEAD|OPTIONS|TRACE) /.test(step.request)) {
        counts.skipped++;
        continue;
      }
      const seen = await runStep(step, toSettings({ ...settings, ...step.settings }), { ...given, ...step.given });
      const where = `"${name}", step ${i + 1}`;
      for (const key of ['admitted', 'result', 'calls']) check(`${where}, ${key}`, seen[key], step[key]);
      for (const [key, value] of Object.entries(step.response)) {
        if (key !== 'set-cookie') check(`${where}, ${key}`, seen.response[key] ?? null, value);
      }
    }
  }
}

const folder = process.argv[2];
if (!folder) {
  console.error('usage: node vectors.mjs FOLDER');
  process.exit(2);
}
/** @type {(file: string) => object[]} */
const read = (file) => JSON.parse(readFileSync(join(folder, file), 'utf8'));
checkTokens(read('tokens.json'));
checkAgents(read('agents.json'));
await checkCases(read('cases/reading.json'));
console.log(`${counts.checks} checks, ${counts.failures} failed; ${counts.skipped} steps passed over as not safe`);
process.exitCode = counts.failures > 0 ? 1 : 0;
