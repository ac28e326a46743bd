// Times tree-sitter on a file: node parse.js LANGUAGE FILE. Run `npm install` in this folder first.
const Parser = require("tree-sitter");
const [language, path] = process.argv.slice(2);
const text = require("fs").readFileSync(path, "utf8");
const parser = new Parser();
parser.setLanguage(require(`tree-sitter-${language}`));
const started = performance.now();
parser.parse(text, undefined, { bufferSize: 2 * text.length + 2 });
console.log(`seconds=${(performance.now() - started) / 1000}`);
