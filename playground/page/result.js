// The pane that shows the parser's answer.
import { byId, element, note } from './dom.js';
import { forestView, strandsView } from './drawings.js';
import { Outline } from './tree.js';

const readingsOnPage = 10;
let outline = null;

const counted = (count, thing) => `${count} ${thing}${`${count}` === '1' ? '' : 's'}`;
const brief = digits => digits.length > 15 ? `about ${digits[0]}.${digits[1]}e${digits.length - 1}` : BigInt(digits).toLocaleString('en');

export function say(kind, text) {
  byId('status').className = kind;
  byId('status').textContent = text;
}

export const follow = offset => outline?.follow(offset);

export function showFailure(message) {
  outline = null;
  byId('stepper').hidden = true;
  byId('panel').replaceChildren(note('Try a shorter input, or a less ambiguous grammar.'));
  say('error', `Stopped: ${message}`);
}

export async function showAnswer(answer, state, actions, isStale) {
  showStatus(answer);
  byId('stepper').hidden = (answer.count ?? '1') === '1';
  byId('reading').textContent = `${answer.reading + 1} of ${brief(answer.count ?? '1')}`;
  byId('previous').ariaDisabled = answer.reading === 0;
  byId('next').ariaDisabled = `${answer.reading + 1}` === answer.count;

  outline = state.view === 'tree' ? new Outline(answer.rows, state.cuts.length > 0 && state.notation !== 'peg', actions.light) : null;
  const parts = await viewOf(answer, state, actions, isStale);
  if (isStale()) return;
  const hadFocus = byId('panel').contains(document.activeElement);
  byId('panel').replaceChildren(...parts);
  if (hadFocus) byId('panel').querySelector('[aria-pressed=true], [tabindex]')?.focus();
}

function showStatus({ limit, count, milliseconds, grammarProblems, inputProblems }) {
  const [inGrammar, inInput] = [grammarProblems, inputProblems].map(all => all.filter(problem => problem.severity === 'error').length);
  if (limit) say('error', `Stopped: ${limit}`);
  else if (inGrammar > 0) say('error', `The grammar has ${counted(inGrammar, 'error')}`);
  else if (inInput > 0) say('error', `The input has ${counted(inInput, 'error')}${count ? '. The tree shows the repairs' : ''}`);
  else say(count === '1' ? 'accepted' : 'warning', `Accepted with ${counted(brief(count), 'reading')}, in ${Math.ceil(milliseconds)} ms`);
}

function viewOf(answer, state, actions, isStale) {
  if (answer.rows.length === 0) return [note(answer.limit ? 'Try a shorter input, or a less ambiguous grammar.' : 'Mend the errors to see a tree.')];
  switch (state.view) {
    case 'readings':
      return [readingsView(answer, actions.read)];
    case 'forest':
      return forestView(answer, isStale);
    case 'strands':
      return state.notation === 'peg' ? [note('A PEG is parsed whole, and has no strands.')] : strandsView(answer, state.cuts, actions.light, isStale);
    default:
      return [...answer.hasMoreRows ? [note(`These are the first ${answer.rows.length} nodes.`)] : [], outline.element];
  }
}

function readingsView({ readings, reading }, read) {
  const first = reading - reading % readingsOnPage;
  return element('ol', { className: 'readings' }, ...readings.map(({ grouped, tree }, index) => element('li', {},
    element('button', { ariaPressed: first + index === reading, onclick: () => read(first + index) },
      element('b', {}, `${first + index + 1}`), element('span', {}, grouped), element('small', {}, tree)))));
}
