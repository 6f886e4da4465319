-- Deletes the purged records KEYS[2..], and returns them without their data.
local records = {}
for i = 2, #KEYS do
  local record = get(KEYS[i])
  local head = body_end(record)
  records[i - 1] = head and sub(record, 1, head) or (record and '')
  call('DEL', KEYS[i])
end
return records
