-- Serves the commands that lua54.rs passes on: scripts here, and all others through Redis.
-- lua54.rs defines `show` before this.
local function receive()
  local line = io.read('l') or os.exit()
  local kind, text = line:sub(1, 1), line:sub(2, -2)
  if kind == '+' then return { ok = text } end
  if kind == '-' then return { err = text } end
  local number = tonumber(text)
  if kind == ':' then return number end
  if number < 0 then return false end
  if kind == '$' then return io.read(number + 2):sub(1, number) end
  local items = {}
  for i = 1, number do items[i] = receive() end
  return items
end

local function encode(value)
  if not value then return '$-1\r\n' end
  if type(value) == 'number' then return (':%d\r\n'):format(value) end
  if type(value) == 'string' then return '$' .. #value .. '\r\n' .. value .. '\r\n' end
  if value.ok then return '+' .. value.ok .. '\r\n' end
  if value.err then return '-' .. value.err:gsub('%s', ' ') .. '\r\n' end
  local items = {}
  for i, item in ipairs(value) do items[i] = encode(item) end
  return '*' .. #items .. '\r\n' .. table.concat(items)
end

local function send(addressee, value)
  io.write('+', addressee, '\r\n', encode(value))
  io.flush()
end

redis, struct = {}, { pack = string.pack, unpack = string.unpack }

function redis.pcall(...)
  local words = { ... }
  for i, word in ipairs(words) do words[i] = tostring(word) end
  send('redis', words)
  local reply = receive()
  if words[1] == 'ZSCORE' and type(reply) == 'string' then return show(reply) end
  return reply
end

function redis.call(...)
  local reply = redis.pcall(...)
  if type(reply) == 'table' and reply.err then error(reply.err) end
  return reply
end

local function run(words)
  if words[1] == 'EVALSHA' then return { err = 'NOSCRIPT send the source' } end
  if words[1] ~= 'EVAL' then return redis.pcall(table.unpack(words)) end
  local last_key = 3 + tonumber(words[3])
  KEYS, ARGV = table.move(words, 4, last_key, 1, {}), table.move(words, last_key + 1, #words, 1, {})
  return assert(load(words[2], 'script'))()
end

while true do
  local ran, reply = pcall(run, receive())
  if not ran then reply = { err = 'ERR ' .. reply } end
  send('client', reply)
end
