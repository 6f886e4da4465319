-- The index entries of the owner ARGV[1].
local owner = 'o' .. ARGV[1]
return read({}, 'ZRANGEBYLEX', index, '[' .. owner, '(' .. owner .. '\255')
