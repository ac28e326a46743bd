// Times tree-sitter as a line is typed: node type.js LANGUAGE FILE, where the file is JSON with the text, the places and the line.
const Parser = require("tree-sitter");
const [language, path] = process.argv.slice(2);
const { text, places, line } = JSON.parse(require("fs").readFileSync(path, "utf8"));
const parser = new Parser();
parser.setLanguage(require(language === "lua" ? "@tree-sitter-grammars/tree-sitter-lua" : `tree-sitter-${language}`));

// The text is read in pieces through a function, so that no edit copies it.
let place = 0, typed = "";
const read = index => index < place ? text.slice(index, Math.min(place, index + 1024))
  : index < place + typed.length ? typed.slice(index - place)
  : text.substr(index - typed.length, 1024);
const after = (start, part) => part.includes("\n")
  ? { row: start.row + part.split("\n").length - 1, column: part.length - part.lastIndexOf("\n") - 1 }
  : { row: start.row, column: start.column + part.length };

let tree = parser.parse(read), origin;
function change(to) {
  const kept = to.length > typed.length ? typed : to;
  tree.edit({
    startIndex: place + kept.length, oldEndIndex: place + typed.length, newEndIndex: place + to.length,
    startPosition: after(origin, kept), oldEndPosition: after(origin, typed), newEndPosition: after(origin, to),
  });
  typed = to;
  tree = parser.parse(read, tree);
  return [tree.rootNode.hasError, tree.rootNode.descendantForIndex(place + kept.length)];
}

const times = [];
for (place of places) {
  origin = after({ row: 0, column: 0 }, text.slice(0, place));
  for (let length = 1; length <= line.length; length++) {
    const started = performance.now();
    change(line.slice(0, length));
    times.push((performance.now() - started) / 1000);
  }
  change("");
}
times.sort((a, b) => a - b);
console.log(`median=${times[times.length >> 1]} mean=${times.reduce((a, b) => a + b) / times.length}`);
