// The state lies after the # of the address, deflated, so it reaches no server.

const maxBytes = 4 << 20;

// As an address, this is just under the 1 MB that Firefox allows.
const maxDeflatedBytes = 750_000;

/** Null for a state that is too long to be opened again, by this page or by a browser's address bar. */
export async function toLink(state) {
  const text = new Blob([JSON.stringify(state)]);
  if (text.size > maxBytes) return null;
  const stream = text.stream().pipeThrough(new CompressionStream('deflate-raw'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return bytes.length > maxDeflatedBytes ? null : `#${btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join('')).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** Null for a link that is damaged. What it gives has the right types, whoever made the link. */
export async function fromLink(hash) {
  try {
    const bytes = Uint8Array.from(atob(hash.slice(1).replaceAll('-', '+').replaceAll('_', '/')), char => char.charCodeAt(0));
    let length = 0;
    const bounded = new TransformStream({
      transform: (chunk, next) => (length += chunk.length) > maxBytes ? next.error() : next.enqueue(chunk),
    });
    const state = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')).pipeThrough(bounded)).json();
    const isSound = ['notation', 'grammar', 'start', 'input', 'view'].every(key => typeof state[key] === 'string')
      && [state.reading, ...state.cuts].every(number => Number.isInteger(number) && number >= 0 && number <= 1e9);
    return isSound ? state : null;
  } catch {
    return null;
  }
}
