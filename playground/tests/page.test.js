import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, afterEach, test } from 'node:test';
import { toLink } from '../page/link.js';
import { begin, openSite, settled, show } from './site.js';

const site = await openSite();
const page = await site.open();
const status = (of = page) => of.textContent('#status');
const texts = selector => page.locator(selector).allTextContents();
const press = async (...keys) => {
  for (const key of keys) await page.keyboard.press(key);
  await settled(page);
};
const sums = "sum ::= sum '-' sum | digit\ndigit ~ [0-9]";
const lists = "%skip ' '\nvalue ::= 'true' | 'tree' | number | '[' value ** ',' ']'\nnumber ~ [0-9]+";

afterEach(() => assert.deepEqual(site.faults.splice(0), []));
after(site.close);

test('every example parses, with no problem in its grammar', async () => {
  const names = (await texts('#example option')).slice(1);
  assert.ok(names.length >= 10);
  for (const name of names) {
    await page.selectOption('#example', name);
    await settled(page);
    assert.match(await status(), name.startsWith('Broken') ? /2 errors/ : /^Accepted/, name);
    assert.deepEqual(await texts('#grammar-problems li'), [], name);
  }
});

test('mistakes are underlined in both editors as one types, and the tree has the repairs', async () => {
  await show(page, { grammar: `// 😀\n${lists}\nidle ::= 'x'`, input: '[1, 2]' });
  assert.deepEqual(await texts('#grammar .cm-lintRange-warning'), ['idle']);
  await page.focus('#input .cm-content');
  await press('End', 'ArrowLeft', 'Space', '3', '4');
  assert.deepEqual(await texts('#input .cm-lintRange-error'), ['34']);
  assert.deepEqual(await texts('.outline .missing .name'), ["','"]);
  await page.focus('#grammar .cm-content');
  await press('Control+End', 'Space', 'n', 'o');
  assert.deepEqual(await texts('#grammar .cm-lintRange-error'), ['no']);
  assert.equal(await status(), 'The grammar has 1 error');
});

test('a split grammar of ANTLR has its mistakes at their own places', async () => {
  const grammar = "lexer grammar L;\nA : 'a' ;\nparser grammar P;\noptions { tokenVocab = L; }\ns : A+ EOF ;\n";
  await show(page, { notation: 'g4', grammar, input: 'aa' });
  assert.match(await status(), /^Accepted with 1 reading/);
  await show(page, { notation: 'g4', grammar: grammar.replace('A+', 'lost'), input: 'aa' });
  assert.deepEqual(await texts('#grammar .cm-lintRange-error'), ['lost']);
});

test('completions are those that the grammar allows', async () => {
  await show(page, { grammar: lists, input: '[1, ]' });
  await page.focus('#input .cm-content');
  await press('End', 'ArrowLeft', 't');
  await page.waitForSelector('.cm-tooltip-autocomplete');
  assert.deepEqual(await texts('.cm-completionLabel'), ['true', 'tree']);
  await page.click('.cm-completionLabel >> text=tree');
  assert.equal(await page.textContent('#input .cm-content'), '[1, tree]');
});

test('the tree and the text light each other, by keyboard alone', async () => {
  await show(page, { grammar: lists, input: '[10, [20]]' });
  await page.focus('#input .cm-content');
  await press('ArrowRight', 'ArrowRight');
  assert.deepEqual(await texts('.outline [aria-selected] .string'), ['10']);
  await press('Tab', 'Tab', 'ArrowDown', 'ArrowDown');
  assert.equal((await texts('#input .lit')).join(''), '[20]');
  await press('ArrowLeft');
  assert.deepEqual(await texts('.outline > :visible .string'), ['[', '10', ',', ']']);
  await press('Shift+Tab', 'ArrowRight');
  assert.deepEqual(await texts('.readings span'), ['⟨[ 10 , ⟨[ 20 ]⟩ ]⟩']);
});

test('an ambiguous input shows its count, its readings and its forest', async () => {
  await show(page, { grammar: sums, input: '1-2-3', view: 'readings' });
  assert.deepEqual((await texts('.readings span')).sort(), ['⟨1 - ⟨2 - 3⟩⟩', '⟨⟨1 - 2⟩ - 3⟩']);
  assert.equal((await texts('#input .cm-lintRange-warning')).join(''), '1-2-3');
  await page.click('#next');
  await page.click('#tab-forest');
  await settled(page);
  assert.equal(await page.textContent('#reading'), '2 of 2');
  assert.equal(await page.locator('.drawing .edge [stroke-dasharray]').count(), 2);
  await show(page, { grammar: sums, input: Array(11).fill(1).join('-') });
  assert.match(await status(), /16,796 readings/);
});

test('a cut shows the nodes of each strand and of winding, and changes no tree', async () => {
  await show(page, { grammar: lists, input: '[1, 23, 4]' });
  const whole = await texts('.outline > div');
  await page.focus('#input .cm-content');
  await press(...Array(4).fill('ArrowRight'), 'Control+Enter');
  assert.deepEqual(await texts('.outline > div'), whole);
  assert.deepEqual(await texts('.outline .strand-1 .string'), ['23', ',', '4', ']']);
  await page.click('#tab-strands');
  await settled(page);
  assert.deepEqual(await texts('.legend li'), ['strand 14', 'strand 26', 'made by winding1']);
  assert.equal(await page.locator('.drawing .node.wound').count(), 1);
  await show(page, { grammar: lists, input: '[1, true, 4]', cuts: [6] });
  assert.deepEqual(await texts('.outline .wound .string'), ['true']);
});

test('the address holds the state, and a damaged one says so', async () => {
  await show(page, { grammar: sums, input: '1-2-3', cuts: [2] });
  await page.click('#next');
  await settled(page);
  const link = new URL(page.url()).hash, other = await site.open({}, link);
  assert.deepEqual(await other.locator('.outline > div').allTextContents(), await texts('.outline > div'));
  assert.equal(await other.textContent('#reading'), '2 of 2');
  assert.equal(await other.locator('.cut').count(), 1);
  await other.evaluate(hash => { location.hash = hash; }, link.slice(0, -9));
  await other.waitForSelector('#damaged');
  await other.close();
});

test('a state too long to be opened again gets no link', async () => {
  assert.equal(await toLink({ input: '\n'.repeat(3_600_000) }), null);
  assert.equal(await toLink({ input: randomBytes(1_000_000).toString('base64') }), null);
  assert.match(await toLink({ input: 'a'.repeat(3_600_000) }), /^#/);
});

test('a runaway parse meets a limit, while the page goes on answering', async () => {
  await begin(page, { grammar: "s ::= s s s | s s | 'a'", input: 'a'.repeat(5000) });
  await page.focus('#start');
  assert.equal(await page.getAttribute('#result', 'aria-busy'), 'true');
  await settled(page);
  assert.match(await status(), /^Stopped: the parse .* limit/);
  await show(page, { grammar: "s ::= 'a'{999999999}", input: 'a' });
  assert.match(await status(), /^Stopped: .* limit/);
  await show(page, { grammar: lists, input: '['.repeat(5000) + ']'.repeat(5000) });
  assert.match(await status(), /^Accepted/);
});

test('a worker that never answers is replaced', async () => {
  const other = await site.open();
  await other.clock.install();
  await other.workers()[0].evaluate(() => { self.postMessage = () => {}; });
  await other.click('#tab-tree');
  while (await other.getAttribute('#result', 'aria-busy') === 'true') await other.clock.fastForward(5000);
  assert.match(await status(other), /^Stopped: the work took longer/);
  await other.click('#tab-readings');
  await settled(other);
  assert.match(await status(other), /^Accepted/);
  await other.close();
});

test('what users write stays text', async () => {
  const markup = '<img src=x onerror=alert(1)>"];x[URL="y\\N&lt;\u0001';
  for (const view of ['tree', 'readings', 'forest', 'strands']) {
    await show(page, { grammar: "s ::= /[^!]+/ '!'", input: `${markup}!`, cuts: [3], view });
    assert.match(await page.textContent('#panel'), /<img src=x onerror/, view);
    assert.equal(await page.locator('main img[src=x], #panel a').count(), 0);
  }
});

test('it fits a narrow screen, and follows dark mode', async () => {
  const phone = await site.open({ viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  const red = of => of.evaluate(() => +getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]);
  assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.ok(await red(phone) < 40 && await red(page) > 200);
  await phone.close();
});
