// Loads a record from Redis, without a touch (redis.md).
import { Cursor, ensure } from './cursor.mjs';

const PREFIX = 'hallpass:';

// A script, so that no commit comes between the record and its entry. A record that is not filed is absent
// (STORE-10). The ZREM changes nothing, but a replica, which may not have seen a logout yet, refuses it.
const LOAD = `
local function call(...)
  local reply = redis.pcall(...)
  if type(reply) ~= 'table' or not reply.err then return reply end
  if reply.err:find('WRONGTYPE', 1, true) then return false end
  error(reply)
end
local record = call('GET', KEYS[1])
local filed = record and call('ZSCORE', KEYS[2], 'o' .. record:sub(33, 55) .. ARGV[1])
call('ZREM', KEYS[2], '')
return filed and record`;

/**
 * @param {Buffer} value
 * @returns {import('./record.mjs').Stored}
 * @throws {import('./cursor.mjs').Unreadable}
 */
function readLayout(value) {
  const c = new Cursor(value);
  ensure(c.number(1) === 1, 'an unknown layout');
  const sealed = c.flag();
  c.take(16); // guard
  const [active, idle, owner, until] = [c.number(7), c.number(7), c.take(16), c.number(7)];
  c.take(8 + 4); // revision, writes
  const body = c.bytes();
  ensure(c.list(() => c.take(8)).length <= 16, 'too many recent writes');
  return { sealed, active, idle, until, owner: owner.some(Boolean) ? owner : null, body, data: c.rest };
}

/**
 * @param {ReturnType<typeof import('./resp.mjs').redisClient>} redis
 * @param {Buffer} handle
 * @returns {Promise<import('./record.mjs').Stored | null>}
 */
export async function load(redis, handle) {
  const shard = `${PREFIX}1:{${handle.toString('hex', 0, 2).slice(1)}}:`;
  const keys = [shard + handle.toString('base64url'), `${shard}index`];
  const value = await redis('EVAL', LOAD, '2', ...keys, handle.subarray(2));
  return value && readLayout(value);
}
