#!/usr/bin/env lua
-- Times LPeg on JSON, with the rules of grammars/json.peg: only matching, or building a table for each object and array.
-- LPeg reads bytes, so it does not check that the text is UTF-8. Strings and numbers are captured as they are written.
local lpeg = require "lpeg"
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

local TIMED_RUNS = 3

local path, mode = arg[1], arg[2]
if #arg ~= 2 or (mode ~= "match" and mode ~= "tables") then
  io.stderr:write("usage: ", arg[0], " FILE.json match|tables\n")
  os.exit(2)
end
local file = assert(io.open(path, "rb"))
local text = file:read("a")
file:close()

local function plain(pattern) return pattern end
local leaf = mode == "tables" and lpeg.C or plain
local node = mode == "tables" and lpeg.Ct or plain

local space = S(" \t\n\r")^0
local digit = R("09")
local hex = R("09", "AF", "af")
local escape = "\\" * (S('"\\/bfnrt') + "u" * hex * hex * hex * hex)
local unescaped = P(1) - S('"\\') - R("\0\31")

-- Written so that LPeg uses its span instruction, as the machine does.
local quoted = leaf('"' * unescaped^0 * (escape * unescaped^0)^0 * '"')
local number = leaf(P("-")^-1 * ("0" + R("19") * digit^0) * ("." * digit^1)^-1 * (S("eE") * S("+-")^-1 * digit^1)^-1)

local function list(open, item, close)
  return node(open * space * (item * space * ("," * space * item * space)^0)^-1 * close)
end

local json = P {
  space * V("value") * space * -1,
  value = quoted + number + V("object") + V("array") + leaf(P("true") + "false" + "null"),
  object = list("{", quoted * space * ":" * space * V("value"), "}"),
  array = list("[", V("value"), "]"),
}

-- Collecting first keeps the cost of freeing the previous result out of the time.
local function seconds_of_parse()
  collectgarbage()
  local start = os.clock()
  local result = json:match(text)
  local seconds = os.clock() - start
  assert(result, path .. ": not JSON")
  return seconds
end

seconds_of_parse()
local best = math.huge
for _ = 1, TIMED_RUNS do
  best = math.min(best, seconds_of_parse())
end
print(string.format("seconds=%.6f", best))
