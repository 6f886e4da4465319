-- Removes those of the entries in ARGV whose records, KEYS[2..], have expired. Says how many.
write_nothing()
local stale = {}
for i, entry in ipairs(ARGV) do
  if call('PTTL', KEYS[i + 1]) == -2 then stale[#stale + 1] = entry end
end
unfile(stale)
return #stale
