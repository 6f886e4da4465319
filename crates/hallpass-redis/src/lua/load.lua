-- Loads and touches several records. It is the hot path, so it does without common.lua, and
-- compares bytes as numbers because every new string costs an allocation.
-- KEYS: an index and a record for each load.
-- ARGV[1]: the `load` of offsets.rs for each.
local call, try, decode, type = redis.call, redis.pcall, struct.unpack, type
local KEYS, loads, sub, byte = KEYS, ARGV[1], string.sub, string.byte

local function failed(reply)
  return type(reply) == 'table' and not string.find(reply.err, 'WRONGTYPE')
end

local replies, ttl, ttl_text = {}
for i = 1, #KEYS / 2 do
  local key, at = KEYS[2 * i], $load.width * (i - 1)
  local wants_data, record = byte(loads, at + $load.wants_data.first) == 1
  if wants_data then record = try('GET', key) else record = get_head(key) end
  if record and (#record <= $record.width or byte(record) ~= $version) then
    if failed(record) then return record end
    record = ''
  elseif record then
    local a, b, c, active, idle, filing =
      decode('>$record.gate.words$record.active.int$record.idle.int$record.filing.bytes', record)
    local id, _, x, y, z, now =
      decode('>$load.id.bytes$load.wants_data.int$load.gate.words$load.now.int', loads, at + 1)
    local filed = try('ZSCORE', KEYS[2 * i - 1], 'o' .. filing .. id)
    -- The score is text in Redis, and a number in Dragonfly.
    if not filed or type(filed) == 'table' then
      if failed(filed) then return filed end
      record = false
    else
      local left = decode('>$record.until.int', record, $record.until.first) - now
      if a == x and b == y and c == z and active < now and now < active + idle and left > 0 then
        if idle < left then left = idle end
        if left ~= ttl then ttl, ttl_text = left, string.format('%d', math.ceil(left / 1000)) end
        -- PEXPIRE goes first: out of memory, Redis lets a script finish once it has written.
        call('PEXPIRE', key, ttl_text)
        call('SETRANGE', key, '$record.active.offset',
          sub(loads, at + $load.now.first, at + $load.now.last))
      end
      if not wants_data then
        local body = decode('>$record.body_length.int', record, $record.body_length.first)
        record = sub(record, 1, $record.width + body) .. '\0'
      end
    end
  end
  replies[i] = record
end

-- A primary that has become a replica refuses any write, and must not be believed.
if not ttl then
  local refusal = try('ZREM', KEYS[1], '')
  if failed(refusal) then return unless_unsaved(refusal) or replies end
end
return replies
