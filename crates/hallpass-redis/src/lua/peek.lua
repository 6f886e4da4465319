-- The records KEYS[2..] without their data.
write_nothing()
local records = {}
for i = 2, #KEYS do records[i - 1] = without_data(get(KEYS[i])) end
return records
