-- Does nothing, and fails on a replica. history.rs adds a comment that no other store has.
local reply = redis.pcall('ZREM', KEYS[1], '')
return type(reply) == 'table' and string.find(reply.err, 'READONLY') and reply or 0
