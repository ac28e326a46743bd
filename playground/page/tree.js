import { element, strandClass, visible } from './dom.js';

const maxIndent = 40;

/** The tree as an outline. It is one flat list, since the rows may be nested thousands deep. */
export class Outline {
  #rows;
  #items;
  #onLight;
  #chosen = -1;

  /** The function is given the row whose text is to be lit up, and whether to scroll to it. */
  constructor(rows, showsStrands, onLight) {
    this.#rows = rows;
    this.#onLight = onLight;
    this.#items = rows.map((row, index) => this.#item(row, index, showsStrands));
    this.element = element('div', {
      className: 'outline', role: 'tree', ariaLabel: 'Tree', tabIndex: 0,
      onkeydown: event => this.#press(event),
      onmouseleave: () => onLight(rows[this.#chosen]),
    }, ...this.#items);
  }

  /** Chooses the token after an offset of the text, or else the one before it, or else the lowest node around it. */
  follow(offset) {
    const holds = row => row.from <= offset && offset < row.to;
    const tests = [row => row.text !== null && holds(row), row => row.text !== null && row.to === offset, holds];
    this.#choose(tests.map(test => this.#rows.findLastIndex(test)).find(index => index >= 0) ?? -1, false);
  }

  #item(row, index, showsStrands) {
    const hasChildren = this.#rows[index + 1]?.depth > row.depth;
    const item = element('div', {
      id: `node-${index}`, role: 'treeitem', ariaLevel: row.depth + 1, ariaExpanded: hasChildren ? 'true' : null,
      className: `${row.kind} ${showsStrands ? strandClass(row.strand) : ''}`,
      onclick: () => this.#choose(index, true),
      onmouseenter: () => this.#onLight(row),
    },
    element('span', { className: 'twist', onclick: () => hasChildren && this.#fold(index, item.ariaExpanded === 'true') }),
    row.field && element('span', { className: 'field' }, `${row.field}=`),
    (row.kind === 'error' || row.kind === 'missing') && element('span', { className: 'badge' }, row.kind),
    row.name && element('span', { className: 'name' }, row.name),
    row.text !== null && element('span', { className: 'string' }, visible(row.text)),
    element('span', { className: 'span' }, `${row.from}..${row.to}`));
    item.style.setProperty('--depth', Math.min(row.depth, maxIndent));
    return item;
  }

  #parentOf(index) {
    return this.#rows.slice(0, index).findLastIndex(row => row.depth < this.#rows[index].depth);
  }

  #choose(index, scrollsText) {
    this.#items[this.#chosen]?.removeAttribute('aria-selected');
    this.#chosen = index;
    this.#onLight(this.#rows[index], scrollsText);
    const item = this.#items[index];
    if (!item) return;
    for (let above = index; item.hidden;) this.#fold(above = this.#parentOf(above), false);
    item.ariaSelected = 'true';
    this.element.setAttribute('aria-activedescendant', item.id);

    // Only the outline scrolls. On a narrow screen the page must stay at the editor.
    const top = item.offsetTop, box = this.element;
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + item.offsetHeight - box.clientHeight));
  }

  #fold(index, isFolded) {
    this.#items[index].ariaExpanded = `${!isFolded}`;
    let foldedAt = Infinity;
    this.#items.forEach((item, at) => {
      item.hidden = this.#rows[at].depth > foldedAt;
      if (!item.hidden) foldedAt = item.ariaExpanded === 'false' ? this.#rows[at].depth : Infinity;
    });
  }

  #press(event) {
    const at = this.#chosen, expanded = this.#items[at]?.ariaExpanded;
    const go = index => index >= 0 && this.#choose(index, true);
    const down = () => go(this.#items.findIndex((item, index) => index > at && !item.hidden));
    const action = {
      ArrowDown: down,
      ArrowUp: () => go(this.#items.findLastIndex((item, index) => index < at && !item.hidden)),
      ArrowRight: () => expanded === 'false' ? this.#fold(at, false) : down(),
      ArrowLeft: () => expanded === 'true' ? this.#fold(at, true) : at > 0 && go(this.#parentOf(at)),
      Home: () => go(0),
      End: () => go(this.#items.findLastIndex(item => !item.hidden)),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
