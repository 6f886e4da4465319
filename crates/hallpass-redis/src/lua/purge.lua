-- Takes entries out of the index, which ends their sessions, and returns them.
-- ARGV: the owner, the id to keep or '', and 'wait' or ''.
mend_index()
write_nothing()
if ARGV[3] == 'wait' then write_something() end

local entries, kept = {}, ARGV[2] == ''
for _, entry in ipairs(call('ZRANGEBYLEX', index, range_of(ARGV[1]))) do
  if sub(entry, $entry.id) == ARGV[2] then kept = true else entries[#entries + 1] = entry end
end
if not kept then return false end
unfile(entries)
return entries
