// Bundles the page and its two workers, so that the site loads nothing from elsewhere.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const { metafile } = await build({
  entryPoints: ['page/main.js', 'page/style.css', 'page/engine-worker.js', 'page/graph-worker.js'],
  outdir: 'wwwroot/app',
  bundle: true,
  minify: true,
  format: 'esm',
  loader: { '.ebnf': 'text', '.peg': 'text', '.ixml': 'text' },
  metafile: true,
});

// Whoever serves the bundles must pass on the licences of what is in them.
const packages = new Set(Object.keys(metafile.inputs).flatMap(path => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const notices = [...packages].sort().map(folder => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`));
  const texts = readdirSync(folder).filter(file => /^licen[cs]e/i.test(file)).map(file => readFileSync(`${folder}/${file}`));
  return [`${name} ${version}: ${license}`, ...texts].join('\n\n');
});
const graphviz = '@viz-js/viz holds Graphviz (Eclipse Public License, graphviz.org) and Expat (MIT).';
writeFileSync('wwwroot/app/licences.txt', [readFileSync('../LICENSE'), readFileSync('../LICENSE-UNICODE'), ...notices, graphviz].join('\n\n'));
