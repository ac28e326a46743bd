// Times tree-sitter on a file, warm: node parse.js LANGUAGE FILE. Run `npm install` in this folder first.
const Parser = require("tree-sitter");
const [language, path] = process.argv.slice(2);
const text = require("fs").readFileSync(path, "utf8");
const parser = new Parser();
parser.setLanguage(require(`tree-sitter-${language}`));
const times = [0, 1, 2].map(() => {
  const started = performance.now();
  parser.parse(text, undefined, { bufferSize: 2 * text.length + 2 });
  return (performance.now() - started) / 1000;
});
console.log(`seconds=${times.sort((a, b) => a - b)[1]}`);
