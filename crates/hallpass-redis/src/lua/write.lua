-- Mirrors Write::apply. KEYS[2] is the record.
-- ARGV: the record's id, the write's id, the time, the most keys, the most bytes, the ids to
-- remember, the expected key and value, the revision or '', then a key and a value for each change.
-- An optional argument is empty for none, or else has '=' in front.
local record, now = get(KEYS[2]), time_at(ARGV[3], 1)
local function gone()
  write_nothing()
  return { 'gone' }
end
if not is_filed(record, ARGV[1]) then return gone() end

local head = body_end(record)
local ids, data = head + $recent.id.first, data_start(record, head)
for at = ids, data - $recent.id.width, $recent.id.width do
  if sub(record, at, at + $recent.id.width - 1) == ARGV[2] then return { 'applied' } end
end
if is_sealed(record) or ttl_of(record, now) <= 0 then return gone() end
if ARGV[9] ~= '' and ARGV[9] ~= sub(record, $record.revision) then return { 'conflict' } end

local changed, entries, size = {}, {}, 0
for i = 10, #ARGV, 2 do
  local key, value = ARGV[i], ARGV[i + 1]
  changed[key] = true
  if value ~= '' then
    entries[#entries + 1] = encode('>$item.key_length.int', #key) .. key
      .. encode('>$item.value_length.int', #value - 1) .. sub(value, 2)
    size = size + #key + #value - 1
  end
end

local at, old_keys, old_size, current = data, 0, 0, ''
while at <= #record do
  if at + $item.width - 1 > #record then return gone() end
  local key_length, key_start = decode('>$item.key_length.int', record, at)
  local key_end = key_start + key_length - 1
  if key_end + $item.value_length.width > #record then return gone() end
  local value_length, value_start = decode('>$item.value_length.int', record, key_end + 1)
  local last = value_start + value_length - 1
  if last > #record then return gone() end
  local key, bytes = sub(record, key_start, key_end), key_length + value_length
  if '=' .. key == ARGV[7] then current = '=' .. sub(record, value_start, last) end
  if not changed[key] then
    entries[#entries + 1] = sub(record, at, last)
    size = size + bytes
  end
  at, old_keys, old_size = last + 1, old_keys + 1, old_size + bytes
end

if current ~= ARGV[8] then return { 'differs', current } end
local most_keys, most_bytes = tonumber(ARGV[4]), tonumber(ARGV[5])
if #entries > math.max(most_keys, old_keys) or size > math.max(most_bytes, old_size) then
  return { 'too large' }
end

local recent = sub(ARGV[2] .. sub(record, ids, data - 1), 1, $recent.id.width * tonumber(ARGV[6]))
local writes = decode('>$record.writes.int', record, $record.writes.first)
writes = encode('>$record.writes.int', (writes + 1) % 256 ^ $record.writes.width)
call('SET', KEYS[2], sub(record, 1, $record.writes.offset) .. writes
  .. sub(record, $record.body_length.first, head)
  .. string.char(#recent / $recent.id.width) .. recent .. table.concat(entries), 'KEEPTTL')
return { 'applied' }
