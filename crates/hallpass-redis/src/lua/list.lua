-- The records KEYS[2..] without their data. ARGV has their entries, and those that lead to no
-- record any more are removed, so that they stop counting towards the cap.
mend_index()
write_nothing()
local records, stale = {}, {}
for i, entry in ipairs(ARGV) do
  local record = get(KEYS[i + 1])
  local head = body_end(record)
  local gone = head and not (sub(record, 33, 48) == sub(entry, 2, 17) and is_filed(record, sub(entry, 25)))
  records[i] = not gone and without_data(record)
  if not record or (head and entry_of(record, sub(entry, 25)) ~= entry) then
    stale[#stale + 1] = entry
  end
end
unfile(stale)
return records
