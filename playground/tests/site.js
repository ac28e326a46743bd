// Serves the published site on loopback, below a path as a plain host might, and opens it in Chromium.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { toLink } from '../page/link.js';

const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml', '.wasm': 'application/wasm' };

export async function openSite(folder = process.env.PLAYGROUND_SITE) {
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname.replace(/^\/try\/|^.*/, '/').replace(/\/$/, '/index.html');
    readFile(join(folder, path)).then(
      bytes => response.writeHead(200, { 'content-type': types[extname(path)] ?? 'application/octet-stream' }).end(bytes),
      () => response.writeHead(404).end());
  });
  await new Promise(listening => server.listen(0, '127.0.0.1', listening));
  const address = `http://127.0.0.1:${server.address().port}/try/`;
  const browser = await chromium.launch({ executablePath: process.env.PLAYGROUND_BROWSER ?? '/usr/bin/chromium' });
  const faults = [];

  async function open(options, link = '') {
    const page = await (await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options })).newPage();
    page.setDefaultTimeout(60_000);
    page.on('pageerror', error => faults.push(`${error}`));
    page.on('console', message => message.type() === 'error' && faults.push(message.text()));
    await page.context().route(url => !url.href.startsWith(address), route => faults.push(route.request().url()) && route.abort());
    await page.goto(address + link);
    await settled(page);
    return page;
  }

  return { open, faults, close: () => browser.close().finally(() => server.close()) };
}

export const settled = page => page.waitForSelector('#result[aria-busy=false]');

/** Follows a link to some state, without waiting for its parse. */
export async function begin(page, state) {
  const link = await toLink({ notation: 'ebnf', start: '', cuts: [], view: 'tree', reading: 0, ...state });
  await page.evaluate(hash => new Promise(done => {
    new MutationObserver(done).observe(document.getElementById('result'), { attributeFilter: ['aria-busy'] });
    location.hash = hash;
  }).then(() => {}), link);
}

export const show = (page, state) => begin(page, state).then(() => settled(page));
