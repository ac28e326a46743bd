// Counts the damaged files that tree-sitter recovers well, as CharacterMistakes.cs defines that: node recover.js LANGUAGE FILE.
const Parser = require("tree-sitter");
const [language, path] = process.argv.slice(2);
const { files, kinds } = JSON.parse(require("fs").readFileSync(path, "utf8"));
const parser = new Parser();
parser.setLanguage(require(language === "lua" ? "@tree-sitter-grammars/tree-sitter-lua" : `tree-sitter-${language}`));

// Gives the nodes that have children, and the number of outermost errors.
function read(text) {
  const cursor = parser.parse(text, undefined, { bufferSize: 2 * text.length + 2 }).walk();
  const nodes = [];
  let errors = 0, errorEnd = -1;
  for (let depth = 0; ;) {
    const [type, start, end] = [cursor.nodeType, cursor.startIndex, cursor.endIndex];
    if ((type === "ERROR" || cursor.nodeIsMissing) && end > errorEnd) [errors, errorEnd] = [errors + 1, end];
    if (cursor.gotoFirstChild()) {
      nodes.push([type, start, end, depth++]);
      continue;
    }
    for (; !cursor.gotoNextSibling(); depth--) {
      if (!cursor.gotoParent()) return { nodes, errors };
    }
  }
}

const valid = files.map(read);
kinds.forEach((kind, index) => {
  const good = kind.filter(({ file, edits, lines }) => {
    const after = read(edits.reduceRight((text, edit) =>
      text.slice(0, edit.Start) + edit.Inserted + text.slice(edit.Start + edit.Removed), files[file]));
    const found = new Set(after.nodes.map(String));
    const outside = valid[file].nodes.filter(([, start, end]) => lines.every(([first, last]) => end <= first || start >= last));
    const kept = outside.filter(([type, start, end, depth]) => {
      const shift = edits.reduce((sum, edit) => sum + (edit.Start < start ? edit.Inserted.length - edit.Removed : 0), 0);
      return found.has(String([type, start + shift, end + shift, depth]));
    });
    return after.errors - valid[file].errors <= edits.length && kept.length >= 0.99 * outside.length;
  });
  console.log(`kind${index}=${good.length}`);
});
