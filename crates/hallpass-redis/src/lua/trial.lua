-- Runs each command that the other scripts use on KEYS[1], which nobody else has, and names the
-- one that fails. The first counts as a write, so that a server which is out of memory allows the rest.
local key, unpack = KEYS[1], table.unpack or unpack
for _, words in ipairs({
  { 'ZREM', key, '' },
  { 'DEL', key },
  { 'SET', key, 'trial', 'PX', '60000' },
  { 'SETRANGE', key, '0', 't' },
  { 'GET', key },
  { 'PEXPIRE', key, '60000' },
  { 'PTTL', key },
  { 'DEL', key },
  { 'ZSCORE', key, '' },
  { 'ZCARD', key },
  { 'ZLEXCOUNT', key, '-', '+' },
  { 'ZRANGEBYLEX', key, '-', '+' },
  { 'ZREVRANGEBYLEX', key, '+', '-' },
  { 'ZADD', key, '0', '' },
  { 'DEL', key },
}) do
  local reply = redis.pcall(unpack(words))
  if type(reply) == 'table' and reply.err then
    return { err = reply.err .. ', at ' .. words[1] }
  end
end

-- Whether this is older than Redis 7, and whether its settings may be read. A refusal would be logged.
local is_known, may_ask = pcall(redis.acl_check_cmd, 'CONFIG', 'GET', 'save')
return { redis.REDIS_VERSION and 0 or 1, (may_ask or not is_known) and 1 or 0 }
