// Holds the state, and has the input parsed again whenever that changes.
import { cutsOf, setCuts, toggleCut } from './cuts.js';
import { byId, element } from './dom.js';
import { grammarEditor, inputEditor, light, setNotation, setText, showProblems } from './editors.js';
import { examples } from './examples.js';
import { isNotation } from './highlighting.js';
import { fromLink, toLink } from './link.js';
import { follow, say, showAnswer, showFailure } from './result.js';
import { Helper } from './worker.js';

const views = ['tree', 'readings', 'forest', 'strands'];
const typingPause = 120;

// The library stops a parse sooner. This limit is for loading a grammar, and for all the steps together.
const engine = new Helper('engine-worker.js', 20);
let view = 'tree', reading = 0, version = 0, timer;

const grammar = grammarEditor(update => update.docChanged && edited());
const input = inputEditor(update => {
  if (update.docChanged) edited();
  else if (cutsOf(update.state) !== cutsOf(update.startState)) refresh();
  else if (update.selectionSet) queueMicrotask(() => follow(input.state.selection.main.head));
}, complete);

const actions = {
  light: (node, scrolls) => light(input, node, scrolls),
  read(index) {
    reading = index;
    refresh();
  },
};

const currentState = () => ({
  notation: byId('notation').value, grammar: grammar.state.doc.toString(), start: byId('start').value.trim(),
  input: input.state.doc.toString(), cuts: cutsOf(input.state), view, reading,
});

const questionOf = state => ({ ...state, grammar: { notation: state.notation, text: state.grammar, start: state.start } });

function edited() {
  reading = 0;
  byId('example').value = '';
  refresh(typingPause);
}

function refresh(delay = 0) {
  const own = ++version;
  byId('result').ariaBusy = 'true';
  clearTimeout(timer);
  timer = setTimeout(() => parse(currentState(), () => own !== version), delay);
}

async function parse(state, isStale) {
  byId('uncut').hidden = state.cuts.length === 0;
  try {
    const link = await toLink(state);
    if (!isStale()) history.replaceState(null, '', link ?? location.pathname + location.search);
    const answer = await engine.ask({ method: 'Parse', question: questionOf(state) }, isStale);
    if (isStale()) return;
    reading = answer.reading;
    showProblems(grammar, byId('grammar-problems'), answer.grammarProblems);
    showProblems(input, byId('input-problems'), answer.inputProblems);
    actions.light(null);
    await showAnswer(answer, state, actions, isStale);
  } catch (failure) {
    if (!isStale()) showFailure(failure.message);
  }
  if (!isStale()) byId('result').ariaBusy = 'false';
}

async function complete(context) {
  // The list opens by itself only within a word, so that it is not in the way of Enter.
  if (!context.explicit && !context.matchBefore(/\p{L}/u)) return null;
  const question = questionOf({ ...currentState(), input: context.state.sliceDoc(0, context.pos) });
  const next = await engine.ask({ method: 'Complete', question }, () => context.aborted).catch(() => null);
  const typed = next && context.state.sliceDoc(next.from, context.pos);
  return next && {
    from: next.from,
    filter: false,
    options: [
      ...next.literals.filter(text => context.explicit || text !== typed)
        .map(text => ({ label: text, displayLabel: text.trim() ? text : JSON.stringify(text) })),
      ...context.explicit ? next.tokens.map(name => ({ label: name, detail: 'token', apply: typed })) : [],
    ],
  };
}

function showView(name) {
  view = views.includes(name) ? name : views[0];
  for (const each of views) Object.assign(byId(`tab-${each}`), { ariaSelected: each === view, tabIndex: each === view ? 0 : -1 });
  byId('panel').setAttribute('aria-labelledby', `tab-${view}`);
  refresh();
}

function load(state) {
  byId('notation').value = isNotation(state.notation) ? state.notation : 'ebnf';
  byId('start').value = state.start ?? '';
  setNotation(grammar, byId('notation').value);
  setText(grammar, state.grammar);
  setText(input, state.input);
  setCuts(input, state.cuts ?? []);
  reading = state.reading ?? 0;
  showView(state.view);
  byId('example').value = examples.find(({ grammar, input }) => grammar === state.grammar && input === state.input)?.name ?? '';
}

async function openLink() {
  const state = location.hash.length > 1 ? await fromLink(location.hash) : examples[0];
  byId('damaged').hidden = state !== null;
  load(state ?? examples[0]);
}

byId('example').append(
  element('option', { value: '', hidden: true }, 'Your own'), ...examples.map(({ name }) => element('option', { value: name }, name)));
byId('example').onchange = ({ target }) => {
  // So that Back returns to what was typed.
  history.pushState(null, '', location.href);
  load(examples.find(({ name }) => name === target.value));
};
byId('notation').onchange = ({ target }) => {
  setNotation(grammar, target.value);
  edited();
};
byId('start').oninput = edited;
byId('cut').onclick = () => toggleCut(input) && input.focus();
byId('uncut').onclick = () => {
  setCuts(input, []);
  input.focus();
};
for (const [id, step] of [['previous', -1], ['next', 1]]) byId(id).onclick = () => actions.read(Math.max(0, reading + step));
for (const name of views) byId(`tab-${name}`).onclick = () => showView(name);
byId('tabs').onkeydown = ({ key }) => {
  const step = { ArrowLeft: views.length - 1, ArrowRight: 1 }[key];
  if (!step) return;
  showView(views[(views.indexOf(view) + step) % views.length]);
  byId(`tab-${view}`).focus();
};
byId('share').onclick = async () => {
  const link = await toLink(currentState());
  if (!link) return say('warning', 'The grammar and the input are too long for a link');
  history.replaceState(null, '', link);
  try {
    await navigator.clipboard.writeText(location.href);
    say('accepted', 'The link has been copied');
  } catch {
    say('warning', 'Copy the link from the address bar');
  }
};
addEventListener('hashchange', openLink);
openLink();
