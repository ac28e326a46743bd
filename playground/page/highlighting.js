import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { tags } from '@lezer/highlight';

const quoted = /'(\\.|[^'\\])*'|"(\\.|[^"\\])*"/;
const characterClass = /\[(\\.|[^\]\\])*\]/;
const slashes = /\/\/.*|\/\*.*?(\*\/|$)/;

// Only for colour: the library's readers say what is right.
const notations = {
  ebnf: {
    comment: slashes, string: quoted, regexp: new RegExp(`${characterClass.source}|/(${characterClass.source}|\\\\.|[^/\\\\])+/[ism]*`),
    keyword: /[%@]\w+|->\s*\w+|EOF\b/, heading: /[\p{L}_][\p{L}\d_-]*(?=\s*(::=|~))/u,
  },
  abnf: { comment: /;.*/, string: /(%[si])?"[^"]*"/, regexp: /%[bdx][\da-f.-]+/i, heading: /[a-z][\w-]*(?=\s*=)/i },
  g4: {
    comment: slashes, string: quoted, regexp: characterClass,
    keyword: /(grammar|lexer|parser|fragment|options|import|mode|EOF)\b|(#|->)\s*\w+/, heading: /\w+(?=\s*:)/,
  },
  ixml: { comment: /\{.*?(\}|$)/, string: /'[^']*'|"[^"]*"|#[\da-f]+/i, regexp: /~?\[[^\]]*\]/, heading: /\w[\w-]*(?=\s*[:=])/ },
  peg: { comment: /#.*/, string: quoted, regexp: characterClass, heading: /\w+(?=\s*<-)/ },
};

const colours = HighlightStyle.define(['comment', 'string', 'regexp', 'keyword', 'heading'].map(name => ({ tag: tags[name], class: name })));

export const isNotation = name => Object.hasOwn(notations, name);

export const highlighting = notation => [
  syntaxHighlighting(colours),
  StreamLanguage.define({
    token(stream) {
      const kind = Object.keys(notations[notation]).find(name => stream.match(notations[notation][name]));
      if (!kind && !stream.match(/\w+/)) stream.next();
      return kind ?? null;
    },
  }),
];
