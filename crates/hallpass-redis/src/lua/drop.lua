-- Deletes the purged records KEYS[2..], and returns them without their data.
local records = {}
for i = 2, #KEYS do
  records[i - 1] = without_data(get(KEYS[i]))
  call('DEL', KEYS[i])
end
return records
