-- Sets or deletes the keys KEYS[2..], as ARGV[1] says, so that survey.rs can see where they are.
write_nothing()
for i = 2, #KEYS do
  if ARGV[1] == 'set' then call('SET', KEYS[i], 'mark', 'PX', '60000') else call('DEL', KEYS[i]) end
end
return {}
