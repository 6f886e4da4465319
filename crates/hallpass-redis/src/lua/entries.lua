-- The index entries of the owner ARGV[1].
write_nothing()
return read({}, 'ZRANGEBYLEX', index, range_of(ARGV[1]))
