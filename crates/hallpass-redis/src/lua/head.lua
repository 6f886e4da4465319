-- Precedes every script that reads records.

-- The start of a record, to a little past its body, since the data may be a megabyte. Otherwise it
-- is as `redis.pcall('GET', key)`, which a user who lacks GETRANGE gets instead.
local function get_head(key)
  local head = redis.pcall('GETRANGE', key, '0', '1023')
  if type(head) ~= 'string' or head == '' then return redis.pcall('GET', key) end
  if #head < 1024 then return head end
  local last = $record.width + struct.unpack('>$record.body_length.int', head, $record.body_length.first)
  return last < #head and head or redis.pcall('GETRANGE', key, '0', string.format('%d', last))
end

