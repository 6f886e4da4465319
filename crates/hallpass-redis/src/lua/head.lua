-- What load.lua shares with the other scripts.

-- The start of a record, to a little past its body, since the data may be a megabyte. Otherwise it
-- is as `redis.pcall('GET', key)`, which a user who lacks GETRANGE gets instead.
local function get_head(key)
  local head = redis.pcall('GETRANGE', key, '0', '1023')
  if type(head) ~= 'string' or head == '' then return redis.pcall('GET', key) end
  if #head < 1024 then return head end
  local last = $record.width + struct.unpack('>$record.body_length.int', head, $record.body_length.first)
  return last < #head and head or redis.pcall('GETRANGE', key, '0', string.format('%d', last))
end

-- The error of a write, or false if that only says that the primary cannot save. A replica of Valkey
-- says the same, and so does a primary that has lost the replicas which it needs.
local function unless_unsaved(refusal)
  local info = string.find(refusal.err, 'MISCONF') and redis.pcall('INFO', 'replication')
  if type(info) ~= 'string' or string.find(info, 'min_slaves_good_slaves:0') then return refusal end
  return not string.find(info, 'role:master') and { err = 'READONLY This server is a replica' }
end

