-- Deletes the purged records KEYS, and returns them without their data. Their index is not among
-- the keys: it may be gone, and a slot that is moving refuses a script with a missing key.
local records = {}
for i, key in ipairs(KEYS) do
  records[i] = without_data(get(key))
  call('DEL', key)
end
return records
