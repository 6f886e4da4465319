-- Mirrors Write::apply. KEYS[2] is the record.
-- ARGV: the record's id, the write's id, the time, the most keys, the most bytes, the ids to
-- remember, the expected key and value, then a key and a value for each change.
-- An optional argument is empty for none, or else has '=' in front.
local record, now = get(KEYS[2]), decode('>I7', ARGV[3])
local function gone()
  write_nothing()
  return { 'gone' }
end
if not is_filed(record, ARGV[1]) then return gone() end

local head = body_end(record)
local data_start = head + 2 + 8 * string.byte(record, head + 1)
for at = head + 2, data_start - 8, 8 do
  if sub(record, at, at + 7) == ARGV[2] then return { 'applied' } end
end
if is_sealed(record) or ttl_of(record, now) <= 0 then return gone() end

local changed, entries, size = {}, {}, 0
for i = 9, #ARGV, 2 do
  local key, value = ARGV[i], ARGV[i + 1]
  changed[key] = true
  if value ~= '' then
    entries[#entries + 1] = encode('>I2', #key) .. key .. encode('>I4', #value - 1) .. sub(value, 2)
    size = size + #key + #value - 1
  end
end

local at, old_keys, old_size, current = data_start, 0, 0, ''
while at <= #record do
  if at + 5 > #record then return gone() end
  local key_end = at + 1 + decode('>I2', record, at)
  if key_end + 4 > #record then return gone() end
  local last = key_end + 4 + decode('>I4', record, key_end + 1)
  if last > #record then return gone() end
  local key, bytes = sub(record, at + 2, key_end), last - at - 5
  if '=' .. key == ARGV[7] then current = '=' .. sub(record, key_end + 5, last) end
  if not changed[key] then
    entries[#entries + 1] = sub(record, at, last)
    size = size + bytes
  end
  at, old_keys, old_size = last + 1, old_keys + 1, old_size + bytes
end

if current ~= ARGV[8] then return { 'differs', current } end
if #entries > math.max(ARGV[4], old_keys) or size > math.max(ARGV[5], old_size) then
  return { 'too large' }
end

local recent = sub(ARGV[2] .. sub(record, head + 2, data_start - 1), 1, 8 * ARGV[6])
local writes = encode('>I4', (decode('>I4', record, 64) + 1) % 4294967296)
call('SET', KEYS[2], sub(record, 1, 63) .. writes .. sub(record, 68, head)
  .. string.char(#recent / 8) .. recent .. table.concat(entries), 'KEEPTTL')
return { 'applied' }
