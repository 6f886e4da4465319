-- Every entry of the index.
write_nothing()
return read({}, 'ZRANGEBYLEX', index, '[o', '(p')
