import { afterAll, afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { cast, startSandbox } from '../../mocks/testing/index.js';
import { watchList } from '../watch/support.js';

const sandbox = await startSandbox({ env: { FEED_POLL_MS: '20' } });
afterEach(() => sandbox.reset());
afterAll(() => sandbox.stop());

const { register } = sandbox;
const { number } = cast.ordinary;
const PATIENT = { timeoutMs: 50_000 };
const BRIEF = { timeoutMs: 100 };

async function followedList() {
  const list = await watchList(sandbox.as('watcher'), [number]);
  await list.poll();
  await sandbox.waitForFeed(PATIENT);
  return list;
}

async function waitOverHttp(input?: object) {
  const response = await fetch(`${sandbox.url}/sandbox/feed/wait`, {
    method: 'POST',
    body: JSON.stringify(input),
  });
  return [response.status, await response.text()];
}

it('resolves once the next poll tells the change, also behind other events and a slow register', async () => {
  const list = await followedList();
  register.setFault({ kind: 'slow', ms: 40 });
  register.feed.emit({ count: 3000 });
  register.changeName(number, { familyName: 'Nyvik' });
  await sandbox.waitForFeed(PATIENT);
  expect(await list.news()).toEqual([expect.stringContaining(`${number} name`)]);
});

it('has nothing to wait for without a list', async () => {
  register.feed.set({ down: true });
  await expect(sandbox.waitForFeed({ timeoutMs: 1 })).resolves.toBeUndefined();
  expect(await waitOverHttp()).toEqual([204, '']);
});

it.each([
  ['`down` is on', () => register.feed.set({ down: true })],
  ['"announced"', () => register.feed.set({ delivery: 'announced' })],
  ['the fault "html"', () => register.setFault('html')],
])('names the cause when time is up: %s', async (cause, spoil) => {
  await followedList();
  spoil();
  register.protect(number, 'fortrolig');
  await expect(sandbox.waitForFeed(BRIEF)).rejects.toThrow(new RegExp(`not read within 100 ms.*${cause}`));
});

it("passes on the service's own failure", async () => {
  await followedList();
  sandbox.maskinporten.setDown(true);
  sandbox.maskinporten.revokeTokens();
  await vi.waitFor(
    () => expect(sandbox.waitForFeed({ timeoutMs: 500 })).rejects.toThrow('failed to follow it'),
    50_000,
  );
});

it('names the poll interval when that is too long', async () => {
  const slow = await startSandbox({ env: { FEED_POLL_MS: '600000' } });
  onTestFinished(() => slow.stop());
  await watchList(slow.as('watcher'), [number]);
  await expect(slow.waitForFeed(BRIEF)).rejects.toThrow('every 600000 ms (FEED_POLL_MS)');
});

it('goes on waiting across a restart and an outage', async () => {
  const list = await followedList();
  register.feed.set({ down: true });
  register.protect(number, 'fortrolig');
  const waiting = sandbox.waitForFeed(PATIENT);
  await sandbox.restart();
  register.feed.set({ down: false });
  await waiting;
  expect(await list.news()).toEqual([expect.stringContaining(`${number} protection`)]);
});

it('is in the control API', async () => {
  const list = await followedList();
  register.feed.set({ down: true });
  register.protect(number, 'fortrolig');
  expect(await waitOverHttp(BRIEF)).toEqual([409, expect.stringContaining('`down` is on')]);
  expect(await waitOverHttp({ timeoutMs: '5s' })).toEqual([400, expect.stringContaining('timeoutMs')]);
  register.feed.set({ down: false });
  expect(await waitOverHttp(PATIENT)).toEqual([204, '']);
  expect(await list.news()).toEqual([expect.stringContaining(`${number} protection`)]);
});
