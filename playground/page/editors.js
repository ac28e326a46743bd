import { autocompletion, completeAnyWord } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { lintKeymap, setDiagnostics } from '@codemirror/lint';
import { Compartment, StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers } from '@codemirror/view';
import { cutting } from './cuts.js';
import { byId, element } from './dom.js';
import { highlighting } from './highlighting.js';

const maxListed = 50;
const language = new Compartment();
const setLit = StateEffect.define();
const lit = StateField.define({
  create: () => Decoration.none,
  update(marks, change) {
    const span = change.effects.find(effect => effect.is(setLit))?.value;
    if (!span) return change.docChanged ? Decoration.none : marks;
    return span.from < span.to ? Decoration.set(Decoration.mark({ class: 'lit' }).range(span.from, span.to)) : Decoration.none;
  },
  provide: field => EditorView.decorations.from(field),
});

// Tab is left to the browser, so that the keyboard can leave an editor.
const editor = (id, label, onUpdate, ...extensions) => new EditorView({
  parent: byId(id),
  extensions: [
    ...extensions, lineNumbers(), history(), keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    EditorView.contentAttributes.of({ 'aria-label': label }), EditorView.updateListener.of(onUpdate),
  ],
});

export const grammarEditor = onUpdate =>
  editor('grammar', 'Grammar', onUpdate, language.of([]), autocompletion({ override: [completeAnyWord], activateOnTyping: false, icons: false }));

export const inputEditor = (onUpdate, complete) =>
  editor('input', 'Input', onUpdate, lit, cutting, EditorView.lineWrapping, autocompletion({ override: [complete], icons: false }));

export const setNotation = (view, notation) => view.dispatch({ effects: language.reconfigure(highlighting(notation)) });

export const setText = (view, text) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, selection: { anchor: 0 } });

/** Lights up the span of a node, or with none nothing. */
export function light(view, node, scrolls) {
  const span = node?.to <= view.state.doc.length ? node : { from: 0, to: 0 };
  view.dispatch({ effects: [setLit.of(span), ...scrolls ? [EditorView.scrollIntoView(span.from)] : []] });
}

/** Underlines them, and lists them beneath the editor. */
export function showProblems(view, list, problems) {
  const { doc } = view.state;
  const placed = problems.map(problem => {
    const from = Math.min(problem.from, doc.length);
    const to = problem.to > from ? problem.to : view.state.wordAt(from)?.to ?? from;
    return { ...problem, from, to: Math.min(to > from ? to : Math.min(from + 1, doc.lineAt(from).to), doc.length) };
  });
  view.dispatch(setDiagnostics(view.state, placed.map(problem => ({ ...problem, message: `${problem.message}\n${problem.detail}` }))));
  list.replaceChildren(...placed.slice(0, maxListed).map(({ from, severity, message, detail }) => {
    const line = doc.lineAt(from);
    const onclick = () => {
      view.dispatch({ selection: { anchor: Math.min(from, view.state.doc.length) }, scrollIntoView: true });
      view.focus();
    };
    return element('li', {}, element('button', { className: severity, onclick },
      element('b', {}, `${line.number}:${[...doc.sliceString(line.from, from)].length + 1} ${severity}`), ` ${message}`,
      severity === 'error' && element('small', {}, detail)));
  }));
}
