-- Loads and touches several records. It is the hot path, so it does without common.lua.
-- KEYS: an index and a record for each load.
-- ARGV: for each, the id (16), 'd' if the data is wanted, and for a touch: what the record must
-- start with (18) and the time (7).
local call, try, sub, decode = redis.call, redis.pcall, string.sub, struct.unpack
local replies, wrote = {}, false
for i = 1, #ARGV do
  local key, load = KEYS[2 * i], ARGV[i]
  local record = try('GET', key)
  if type(record) == 'table' then
    if not string.find(record.err, 'WRONGTYPE') then return record end
    record = ''
  elseif record and #record > 69 and string.byte(record) == 1 then
    local filed = try('ZSCORE', KEYS[2 * i - 1], 'o' .. sub(record, 33, 55) .. sub(load, 1, 16))
    if type(filed) ~= 'string' then
      if filed and not string.find(filed.err, 'WRONGTYPE') then return filed end
      record = false
    else
      if sub(record, 1, 18) == sub(load, 18, 35) then
        local active, idle, deadline = decode('>I7I7xxxxxxxxxxxxxxxxI7', record, 19)
        local now = decode('>I7', load, 36)
        if active < now and now < active + idle and now < deadline then
          -- PEXPIRE goes first: out of memory, Redis lets a script finish once it has written.
          call('PEXPIRE', key, string.format('%d', (math.min(idle, deadline - now) + 999) / 1000))
          call('SETRANGE', key, '18', sub(load, 36))
          wrote = true
        end
      end
      if string.byte(load, 17) ~= 100 then
        record = sub(record, 1, 69 + decode('>I2', record, 68)) .. '\0'
      end
    end
  elseif record then
    record = ''
  end
  replies[i] = record
end
-- A primary that has become a replica refuses any write, and must not be believed.
if not wrote then
  local refusal = try('ZREM', KEYS[1], '')
  if type(refusal) == 'table' and not string.find(refusal.err, 'WRONGTYPE') then return refusal end
end
return replies
