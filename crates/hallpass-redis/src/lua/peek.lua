-- The records KEYS[2..] without their data. ARGV has their entries, and those without a record go.
local can_write, records, stale = write_nothing(), {}, {}
for i, entry in ipairs(ARGV) do
  records[i] = without_data(peek(KEYS[i + 1]))
  if not records[i] then stale[#stale + 1] = entry end
end
if can_write then unfile(stale) end
return records
