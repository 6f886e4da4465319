-- Loads and touches several records. It is the hot path, so it does without common.lua, and
-- compares bytes as numbers because every new string costs an allocation.
-- KEYS: an index and a record for each load.
-- ARGV[1]: for each, the id (16), whether the data is wanted (1), what the record must start with
-- to be touched (18), and the time of the touch or 0 (7).
local call, try, decode, type = redis.call, redis.pcall, struct.unpack, type
local KEYS, loads, sub, byte = KEYS, ARGV[1], string.sub, string.byte

local function failed(reply)
  return type(reply) == 'table' and not string.find(reply.err, 'WRONGTYPE')
end

local replies, ttl, ttl_text = {}
for i = 1, #KEYS / 2 do
  local key = KEYS[2 * i]
  local record = try('GET', key)
  if record and (#record <= 69 or byte(record) ~= 1) then
    if failed(record) then return record end
    record = ''
  elseif record then
    local a, b, c, active, idle, entry = decode('>I6I6I6I7I7c23', record)
    local id, wants_data, x, y, z, now = decode('>c16BI6I6I6I7', loads, 42 * i - 41)
    local filed = try('ZSCORE', KEYS[2 * i - 1], 'o' .. entry .. id)
    if type(filed) ~= 'string' then
      if failed(filed) then return filed end
      record = false
    else
      local left = decode('>I7', record, 49) - now
      if a == x and b == y and c == z and active < now and now < active + idle and left > 0 then
        if idle < left then left = idle end
        if left ~= ttl then ttl, ttl_text = left, string.format('%d', (left + 999) / 1000) end
        -- PEXPIRE goes first: out of memory, Redis lets a script finish once it has written.
        call('PEXPIRE', key, ttl_text)
        call('SETRANGE', key, '18', sub(loads, 42 * i - 6, 42 * i))
      end
      if wants_data == 0 then record = sub(record, 1, 69 + decode('>I2', record, 68)) .. '\0' end
    end
  end
  replies[i] = record
end

-- A primary that has become a replica refuses any write, and must not be believed.
if not ttl then
  local refusal = try('ZREM', KEYS[1], '')
  if failed(refusal) then return refusal end
end
return replies
