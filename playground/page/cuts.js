// The places at which the input is cut. They move with the text, and each chunk has the colour of its strand.
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, keymap, WidgetType } from '@codemirror/view';
import { element, strandClass } from './dom.js';

const replace = StateEffect.define();

class Cut extends WidgetType {
  toDOM = () => element('span', { className: 'cut', ariaHidden: 'true' });
  eq = () => true;
}

const cuts = StateField.define({
  create: () => [],
  update(before, change) {
    const given = change.effects.find(effect => effect.is(replace))?.value;
    if (!given && !change.docChanged) return before;
    return [...new Set(given ?? before.map(at => change.changes.mapPos(at)))].filter(at => at > 0 && at < change.newDoc.length).sort((a, b) => a - b);
  },
});

const marks = EditorView.decorations.compute([cuts], state => {
  const all = state.field(cuts);
  const chunks = all.length === 0 ? [] : [0, ...all].map((from, strand) =>
    Decoration.mark({ class: `chunk ${strandClass(strand)}` }).range(from, all[strand] ?? state.doc.length));
  return Decoration.set([...chunks, ...all.map(at => Decoration.widget({ widget: new Cut() }).range(at))], true);
});

export const cutsOf = state => state.field(cuts);

export const setCuts = (view, places) => view.dispatch({ effects: replace.of(places) });

export function toggleCut(view, at = view.state.selection.main.head) {
  const all = cutsOf(view.state);
  setCuts(view, all.includes(at) ? all.filter(other => other !== at) : [...all, at]);
  return true;
}

export const cutting = [
  cuts,
  marks,
  keymap.of([{ key: 'Ctrl-Enter', run: view => toggleCut(view) }]),
  EditorView.domEventHandlers({ mousedown: (event, view) => event.altKey && toggleCut(view, view.posAtCoords(event, false)) }),
];
