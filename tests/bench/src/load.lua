-- wrk's script. Arguments: a file of requests that blank lines end, and `strict` or `fast`.
local requests, at = {}, 0

function init(args)
  local text = io.open(args[1], "rb"):read("*a")
  for request in text:gmatch(".-\r\n\r\n") do requests[#requests + 1] = request end
  collectgarbage("stop")
  -- With this hook wrk parses every header, which costs as much as some of what is measured.
  if args[2] ~= "strict" then response = nil end
  -- Each run starts somewhere else, so that no cache keeps the first sessions warm.
  at = tonumber(args[3]) % #requests
end

function request()
  at = at % #requests + 1
  return requests[at]
end

function response(status)
  if status ~= 200 then os.exit(1) end
end

function done(summary, latency)
  local e = summary.errors
  local failures = e.connect + e.read + e.write + e.status + e.timeout
  print(string.format("RESULT %d %d %d %d", summary.requests, summary.duration, latency:percentile(99), failures))
end
