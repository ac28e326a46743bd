export const byId = id => document.getElementById(id);

/** Children that are strings become text nodes, so nothing that a user wrote is ever read as markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const note = text => element('p', { className: 'note' }, text);

/** Text with its line breaks and other control characters written as escapes. */
export const visible = text => text.replace(/[\0-\x1f]/g, char => JSON.stringify(char).slice(1, -1)).replace(/[\ufffe\uffff]/g, '\ufffd');

/** The class that gives a strand its colour. */
export const strandClass = strand => strand < 0 ? 'wound' : `strand-${strand % 4}`;
