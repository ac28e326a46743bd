// Parsing and layout run off the page's thread, so that neither can freeze it.

/** The worker's side. It says once that it is ready, and then answers each message. */
export function serve(start) {
  const reply = work => Promise.resolve().then(work).then(value => postMessage({ value }), error => postMessage({ error: `${error}` }));
  reply(async () => {
    const answer = await start();
    addEventListener('message', ({ data }) => reply(() => answer(data)));
  });
}

/** The page's side. A worker that fails or takes too long is replaced. */
export class Helper {
  #script;
  #seconds;
  #worker;
  #last = Promise.resolve();

  constructor(script, seconds) {
    this.#script = script;
    this.#seconds = seconds;
  }

  /** Messages take turns. One that is stale when its turn comes is not sent, and gives null. */
  ask(message, isStale) {
    const answer = this.#last.then(() => isStale() ? null : this.#send(message));
    this.#last = answer.catch(() => {});
    return answer;
  }

  async #send(message) {
    try {
      if (!this.#worker) {
        this.#worker = new Worker(new URL(this.#script, import.meta.url), { type: 'module' });
        await this.#reply();
      }
      this.#worker.postMessage(message);
      return await this.#reply(this.#seconds);
    } catch (failure) {
      this.#worker?.terminate();
      this.#worker = null;
      throw failure;
    }
  }

  #reply(seconds) {
    let timer;
    return new Promise((resolve, reject) => {
      this.#worker.onmessage = ({ data }) => 'error' in data ? reject(new Error(data.error)) : resolve(data.value);
      this.#worker.onerror = () => reject(new Error('a part of the page could not be loaded.'));
      timer = seconds && setTimeout(() => reject(new Error(`the work took longer than the time limit of ${seconds} s.`)), seconds * 1000);
    }).finally(() => clearTimeout(timer));
  }
}
