import calculator from '../../grammars/calculator.ebnf';
import csv from '../../grammars/csv.ebnf';
import json from '../../grammars/json.ebnf';
import jsonPeg from '../../grammars/json.peg';
import lua from '../../grammars/lua.ebnf';
import python from '../../grammars/python.ebnf';
import date from '../../samples/data/date.ixml';

const english = `// Who has the telescope, and who is in the park?
%skip /\\s+/

sentence ::= thing action
action   ::= verb thing | action place
thing    ::= 'I' | article noun | thing place
place    ::= preposition thing

article     ~ 'a' | 'the'
noun        ~ 'fox' | 'telescope' | 'park'
preposition ~ 'with' | 'in'
verb        ~ 'saw'
`;

const address = `; A mail address, in the notation of the RFCs.
address = local "@" domain
local   = word *("." word)
domain  = word 1*("." word)
word    = 1*(ALPHA / DIGIT / "-")
`;

const query = `// For a split grammar, paste its lexer and its parser one after the other.
grammar Query;

query : 'select' columns+=NAME (',' columns+=NAME)* 'from' table=NAME ('where' test)? EOF ;
test  : NAME op=('=' | '<' | '>') NUMBER # Compare
      | test 'and' test                  # And
      | test 'or' test                   # Or
      ;

NAME   : [a-z]+ ;
NUMBER : [0-9]+ ;
SPACE  : [ \\t\\r\\n]+ -> skip ;
`;

export const examples = [
  { name: 'JSON, cut in three', grammar: json, input: '{"tea": [1, 2, 3], "cake": [true, null], "to": "go"}', cuts: [14, 34], view: 'strands' },
  { name: 'Arithmetic', grammar: calculator, input: '2 * (3 + 4) - -5 ^ 2' },
  { name: 'Ambiguous English', grammar: english, input: 'I saw a fox with a telescope in the park', view: 'readings' },
  { name: 'A small forest', grammar: "sum ::= sum '-' sum | digit\ndigit ~ [0-9]\n", input: '9-5-2', view: 'forest' },
  { name: 'Broken JSON', grammar: json, input: '{\n  "tea": [1 2, 3],\n  "cake": ? true\n}' },
  { name: 'CSV', grammar: csv, input: 'item,note\ntea,"two lines,\nin quotes"\ncake,\n' },
  { name: 'Lua', grammar: lua, input: 'local function greet(name)\n  return "Hello, " .. name\nend\n' },
  { name: 'Python', grammar: python, input: 'def evens(limit):\n    return [n for n in range(limit) if n % 2 == 0]\n' },
  { name: 'ABNF: an address', notation: 'abnf', grammar: address, input: 'ada@example.org' },
  { name: 'ANTLR: a query', notation: 'g4', grammar: query, input: 'select name, price from teas\nwhere price < 5' },
  { name: 'Invisible XML: a date', notation: 'ixml', grammar: date, input: '4 July 2026' },
  { name: 'PEG: JSON', notation: 'peg', grammar: jsonPeg, input: '{"tea": [1, 2]}' },
];
