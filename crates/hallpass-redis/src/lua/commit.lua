-- Mirrors Commit::refusal and Update::apply. KEYS[2..] are the records, a new one first.
-- ARGV: the time, the limit or '', 'wait' or '', then for each record: what to do, its id, its new
-- bytes, and what it must have: for an update the revision and perhaps the count of writes, and
-- for a deletion perhaps its latest activity.
local now, limit = decode('>I7', ARGV[1]), tonumber(ARGV[2])
mend_index()

local changes, repeated, conflict = {}, false, false
for i = 2, #KEYS do
  local verb, id, new, expected = unpack(ARGV, 4 * i - 4, 4 * i - 1)
  local old = get(KEYS[i])
  local filed = is_filed(old, id)
  if verb == 'create' then
    repeated = repeated or old
  elseif verb == 'update' or verb == 'replace' then
    repeated = repeated or (ARGV[4] ~= 'create' and filed and sub(old, 56, 63) == sub(new, 56, 63))
    conflict = conflict or not filed or ttl_of(old, now) <= 0
      or sub(old, 56, 55 + #expected) ~= expected
  elseif filed then
    conflict = conflict or (verb == 'delete unsealed' and is_sealed(old))
      or (expected ~= '' and decode('>I7', old, 19) > decode('>I7', expected))
  end
  changes[i - 1] = {
    key = KEYS[i], verb = verb, id = id, old = old, new = new ~= '' and new,
    was = filed and entry_of(old, id), is = new ~= '' and entry_of(new, id),
  }
end
if conflict and not repeated then return 'conflict' end
if repeated then changes = {} end

local created = changes[1] and changes[1].verb == 'create' and changes[1]
if created and limit then
  local owner = sub(created.is, 2, 17)
  local count = call('ZLEXCOUNT', index, range_of(owner))
  for _, change in ipairs(changes) do
    -- A corrupt record cannot say where its entry is, and must give up its place all the same.
    if change.old and not change.was then
      for _, entry in ipairs(call('ZRANGEBYLEX', index, range_of(owner))) do
        if sub(entry, 25) == change.id then change.was = entry end
      end
    end
    if change.was and sub(change.was, 2, 17) == owner then count = count - 1 end
    if change.is and sub(change.is, 2, 17) == owner then count = count + 1 end
  end
  if count > limit then return 'full' end
end

-- Only a creation is to fail when memory is full.
if not created then write_nothing() end
local removed, stale = {}, {}
for _, change in ipairs(changes) do
  local old, new = change.old, change.new
  if new and old then
    local head, old_head = body_end(new), body_end(old)
    local data_start = old_head + 2 + 8 * string.byte(old, old_head + 1)
    local data = change.verb == 'replace' and sub(new, head + 2) or sub(old, data_start)
    local active = decode('>I7', old, 19) > decode('>I7', new, 19) and old or new
    new = sub(new, 1, 18) .. sub(active, 19, 25) .. sub(new, 26, 63) .. sub(old, 64, 67)
      .. sub(new, 68, head) .. sub(old, old_head + 1, data_start - 1) .. data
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

-- Each creation clears away more expired entries than it adds.
if created then
  local later = '(t' .. encode('>I7', now + 1)
  for _, due in ipairs(call('ZRANGEBYLEX', index, '[t', later, 'LIMIT', 0, 16)) do
    stale[#stale + 1] = 'o' .. sub(due, 9, 24) .. sub(due, 2, 8) .. sub(due, 25)
  end
end
for _, change in ipairs(changes) do
  if change.is and change.is ~= change.was then file(change.is, now) end
end
if ARGV[3] == 'wait' then write_something() end
unfile(stale)
return removed
