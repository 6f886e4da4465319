-- The records KEYS[2..] without their data. ARGV has their entries, and those that lead to no
-- record any more are removed, so that they stop counting towards the cap.
mend_index()
local can_write = write_nothing()
local records, stale = {}, {}
for i, entry in ipairs(ARGV) do
  local record, id = peek(KEYS[i + 1]), sub(entry, $entry.id)
  local head = body_end(record)
  -- One that a login has sealed since its entry was read still leads to that login.
  local gone = head and not (is_filed(record, id)
    and (is_sealed(record) or sub(record, $record.owner) == sub(entry, $entry.owner)))
  records[i] = not gone and without_data(record)
  if not record or (head and entry_of(record, id) ~= entry) then
    stale[#stale + 1] = entry
  end
end
if can_write then unfile(stale) end
return records
