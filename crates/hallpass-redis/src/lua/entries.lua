-- The index entries of the owner ARGV[1].
return read({}, 'ZRANGEBYLEX', index, range_of(ARGV[1]))
