-- The records KEYS[2..] without their data, whatever the index says of them by now: one that was
-- sealed after its entry was read must not be missed.
write_nothing()
local records = {}
for i = 2, #KEYS do records[i - 1] = without_data(get(KEYS[i])) end
return records
