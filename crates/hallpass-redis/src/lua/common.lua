-- Precedes every script but load.lua. KEYS[1] is the shard's index.
-- script.rs explains the names that start with a dollar sign. Every script is valid both in
-- Lua 5.1, which Redis has, and in Lua 5.4.
local call, sub, decode, encode = redis.call, string.sub, struct.unpack, struct.pack
local index, unpack = KEYS[1], table.unpack or unpack

local function time_at(bytes, first) return (decode('>$time.int', bytes, first)) end

-- A key of the wrong type reads as `otherwise`. Any other error is a real one.
local function checked(otherwise, value)
  if type(value) ~= 'table' or not value.err then return value end
  if not string.find(value.err, 'WRONGTYPE') then error(value.err) end
  return otherwise
end

local function read(otherwise, ...) return checked(otherwise, redis.pcall(...)) end

local function get(key) return read('', 'GET', key) end

local function peek(key) return checked('', get_head(key)) end

-- Where the body ends, if the record is of this layout.
local function body_end(record)
  if not record or #record <= $record.width or string.byte(record) ~= $version then return false end
  local last = $record.width + decode('>$record.body_length.int', record, $record.body_length.first)
  return last < #record and last
end

-- Where the data starts, past the ids of recent writes.
local function data_start(record, head)
  return head + $recent.id.first + $recent.id.width * string.byte(record, head + $recent.count.first)
end

-- Anything corrupt comes out empty.
local function without_data(record)
  local head = body_end(record)
  return head and sub(record, 1, head) .. '\0' or (record and '')
end

local function is_sealed(record) return string.byte(record, $record.sealed.first) == 1 end

local function entry_of(record, id) return 'o' .. sub(record, $record.filing) .. id end

-- The bounds of one owner's entries. A deadline's first byte is never 255.
local function range_of(owner) return '[o' .. owner, '(o' .. owner .. '\255' end

local function is_filed(record, id)
  return body_end(record) and read(false, 'ZSCORE', index, entry_of(record, id))
end

-- False if the user may not ask.
local function server_time()
  local time = redis.pcall('TIME')
  return not time.err and tonumber(time[1]) * 1000000 + tonumber(time[2])
end

local function millis(micros) return math.ceil(micros / 1000) end

-- Some servers would read a round number as 1e+8, and 0 or less would delete the key.
local function as_ttl(ms) return string.format('%d', math.max(ms, 1)) end

-- Counts as a write and changes nothing. A replica refuses it, so that one is not believed. A
-- server that is out of memory allows it, and then lets the script finish.
-- The result is false on a primary that takes no writes because it cannot save.
local function write_nothing()
  local reply = redis.pcall('ZREM', index, '')
  return checked(0, type(reply) ~= 'table' or unless_unsaved(reply))
end

-- The milliseconds that a record has left.
local function ttl_of(record, now)
  local idle_until = time_at(record, $record.active.first) + time_at(record, $record.idle.first)
  return millis(math.min(idle_until, time_at(record, $record.until.first)) - now)
end

local function by_time(entry)
  return 't' .. sub(entry, $entry.until) .. sub(entry, $entry.owner) .. sub(entry, $entry.id)
end

local function file(entry, now)
  call('ZADD', index, 0, entry, 0, by_time(entry))
  local ttl = millis(time_at(entry, $entry.until.first) - now)
  if math.max(ttl, 1) > call('PTTL', index) then call('PEXPIRE', index, as_ttl(ttl)) end
end

local function latest_deadline()
  local last = call('ZREVRANGEBYLEX', index, '(u', '[t', 'LIMIT', 0, 1)[1]
  return last and #last == $expiry.width and time_at(last, $expiry.until.first)
end

-- Removes entries, and shortens the index's life to that of the longest one left. It must come
-- last in a script: while a slot moves, a key that has gone may not be named again.
local function unfile(entries)
  if #entries == 0 then return end
  local before = latest_deadline()
  call('ZADD', index, 0, '')
  for _, entry in ipairs(entries) do call('ZREM', index, entry, by_time(entry)) end
  local after = latest_deadline()
  local now = before and after and after < before and server_time()
  if now then
    -- Both clocks must agree: the deadline that has gone may have come from one that is ahead.
    local left = call('PTTL', index)
    local ttl = math.max(left - math.floor((before - after) / 1000), millis(after - now))
    if ttl < left then call('PEXPIRE', index, as_ttl(ttl)) end
  end
  call('ZREM', index, '')
end

local function mend_index()
  if not read(false, 'ZCARD', index) then call('DEL', index) end
end

-- WAIT covers its connection's last write, so a call that changed nothing needs one to wait for.
local function write_something()
  call('ZADD', index, 0, '')
  call('ZREM', index, '')
end
