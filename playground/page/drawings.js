import { element, note, strandClass, visible } from './dom.js';
import { Helper } from './worker.js';

const maxDrawnRows = 400;
const graphviz = new Helper('graph-worker.js', 8);

/** Graphviz reads backslashes and HTML entities even within quotes. */
const escaped = text => text.replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;');

async function drawing(dot, label, isStale) {
  const text = await graphviz.ask(dot, isStale);
  if (text === null) return null;
  const svg = new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('svg');
  svg.querySelectorAll('title').forEach(title => title.remove());
  svg.style.setProperty('--width', svg.getAttribute('width'));
  return element('div', { className: 'drawing', role: 'img', ariaLabel: label, tabIndex: 0 }, svg);
}

export async function forestView({ dot, count }, isStale) {
  if (!dot) return [note('This forest is too large to draw. Try a shorter input.')];
  return [
    note(count === '1' ? 'The input has one reading, so its forest is one tree.'
      : 'Every reading in one graph. A red node has several, each along a dashed edge, and they share all that they can.'),
    await drawing(dot, 'The forest', isStale),
  ];
}

export async function strandsView({ rows }, cuts, onLight, isStale) {
  if (cuts.length === 0) return [note('Put the cursor anywhere in the input, even within a token, and press Cut at cursor.')];
  if (rows.length > maxDrawnRows) return [note('This tree is too large to draw. The Tree view has the same colours.')];
  const path = [];
  const lines = rows.map((row, index) => {
    const label = [row.name, row.text].filter(Boolean).map(visible).map(escaped).join('\\n');
    path[row.depth] = index;
    return `n${index} [id="drawn-${index}", label="${label}", class="${strandClass(row.strand)}"];`
      + (index > 0 ? `n${path[row.depth - 1]} -> n${index};` : '');
  });
  const picture = await drawing(
    `digraph { ordering=out; nodesep=0.14; ranksep=0.3; edge [arrowhead=none];
     node [fontname="Helvetica", fontsize=12, shape=box, style="rounded,filled", height=0.32, width=0.32, margin="0.1,0.05"];
     ${lines.join('\n')} }`,
    'The tree, coloured by strand', isStale);
  for (const node of picture?.querySelectorAll('.node') ?? []) {
    node.onmouseenter = () => onLight(rows[node.id.slice('drawn-'.length)]);
    node.onmouseleave = () => onLight(null);
  }

  const key = strand => element('li', { className: strandClass(strand) }, strand < 0 ? 'made by winding' : `strand ${strand + 1}`,
    element('b', {}, `${rows.filter(row => row.strand === strand).length}`));
  return [
    note('Each strand was parsed with no knowledge of the others. Winding made the nodes at the cuts'
      + ([0, ...cuts].every((_, strand) => rows.some(row => row.strand === strand)) ? '.'
        : ', and parsed again where a strand had guessed its first token wrongly, or had no whole one.')),
    element('ul', { className: 'legend', ariaLabel: 'Nodes' }, ...[0, ...cuts].slice(0, 12).map((_, strand) => key(strand)), key(-1)),
    picture,
  ];
}
