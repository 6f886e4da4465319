-- Mirrors Commit::refusal and Update::apply. KEYS[2..] are the records, a new one first.
-- ARGV: the time, the limit's owner and number or '', 'wait' or '', then for each record: what to do,
-- its id, its new bytes, and what it must have: for an update the revision and perhaps the count of
-- writes, and for a deletion perhaps its latest activity. For a creation that is 'even if full' or ''.
local now, owner = time_at(ARGV[1], 1), sub(ARGV[2], 1, $record.owner.width)
local limit = tonumber(sub(ARGV[2], $record.owner.width + 1))
mend_index()

local function active_of(record) return time_at(record, $record.active.first) end

local changes, repeated, conflict = {}, false, false
for i = 2, #KEYS do
  local verb, id, new, expected = unpack(ARGV, 4 * i - 4, 4 * i - 1)
  local is_update = verb == 'update' or verb == 'replace'
  local old = (is_update and get or peek)(KEYS[i])
  local filed = is_filed(old, id)
  repeated = repeated
    or (new ~= '' and body_end(old) and (filed or verb == 'create')
      and sub(old, $record.revision) == sub(new, $record.revision))
  if verb == 'create' then
    conflict = conflict or filed
    -- What is corrupt, or lost from the index, is overwritten.
    old = false
  elseif is_update then
    conflict = conflict or not filed or ttl_of(old, now) <= 0
      or sub(old, $record.revision.first, $record.revision.offset + #expected) ~= expected
  elseif filed then
    conflict = conflict or (verb == 'delete unsealed' and is_sealed(old))
      or (expected ~= '' and active_of(old) > time_at(expected, 1))
  end
  changes[i - 1] = {
    key = KEYS[i], verb = verb, id = id, old = old, new = new ~= '' and new,
    was = old and filed and entry_of(old, id), is = new ~= '' and entry_of(new, id),
  }
end
if conflict and not repeated then return 'conflict' end
if repeated then changes = {} end

local created = changes[1] and changes[1].verb == 'create' and changes[1]
if limit and not repeated then
  local count = call('ZLEXCOUNT', index, range_of(owner))
  for _, change in ipairs(changes) do
    -- A corrupt record cannot say where its entry is, and must give up its place all the same.
    if change.old and not change.was then
      for _, entry in ipairs(call('ZRANGEBYLEX', index, range_of(owner))) do
        if sub(entry, $entry.id) == change.id then change.was = entry end
      end
    end
    if change.was and sub(change.was, $entry.owner) == owner then count = count - 1 end
    if change.is and sub(change.is, $entry.owner) == owner then count = count + 1 end
  end
  if count > limit then return 'full' end
end

-- Only a creation is to fail when memory is full.
if not created or ARGV[7] == 'even if full' then write_nothing() end
local removed, stale = {}, {}
for _, change in ipairs(changes) do
  local old, new = change.old, change.new
  if new and old then
    local head, old_head = body_end(new), body_end(old)
    local old_data = data_start(old, old_head)
    local data = change.verb == 'replace' and sub(new, data_start(new, head)) or sub(old, old_data)
    local active = active_of(old) > active_of(new) and old or new
    new = sub(new, $record.gate) .. sub(active, $record.active)
      .. sub(new, $record.idle.first, $record.revision.last) .. sub(old, $record.writes)
      .. sub(new, $record.body_length.first, head) .. sub(old, old_head + 1, old_data - 1) .. data
  end
  if new then
    call('SET', change.key, new, 'PX', as_ttl(ttl_of(new, now)))
  elseif old then
    call('DEL', change.key)
    -- A record that the index has lost had ended already.
    if change.was or not body_end(old) then removed[#removed + 1] = change.id end
  end
  if change.was and change.was ~= change.is then stale[#stale + 1] = change.was end
end

local function due_by(time)
  local later = '(t' .. encode('>$expiry.until.int', time + 1)
  return call('ZRANGEBYLEX', index, '[t', later, 'LIMIT', 0, 16)
end

-- Each creation clears away more expired entries than it adds. The server's clock must agree.
if created then
  local expired = due_by(now)
  local time = expired[1] and server_time()
  for _, due in ipairs(time and time < now and due_by(time) or expired) do
    stale[#stale + 1] =
      'o' .. sub(due, $expiry.owner) .. sub(due, $expiry.until) .. sub(due, $expiry.id)
  end
end
for _, change in ipairs(changes) do
  if change.is and change.is ~= change.was then file(change.is, now) end
end
if ARGV[3] == 'wait' then write_something() end
unfile(stale)
return removed
