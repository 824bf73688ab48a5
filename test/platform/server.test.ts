import { once } from 'node:events';
import { get, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it, onTestFinished, vi } from 'vitest';
import { listen } from '../../src/platform/http/server.js';

const PATIENCE = { timeout: 30_000 };

async function start(handler: RequestListener) {
  const listener = await listen(handler, '127.0.0.1', 0);
  let closing: Promise<void>;
  const close = (graceMs: number) => (closing ??= listener.close(graceMs));
  onTestFinished(() => close(0));
  return { url: listener.url, close };
}

/** Sends several requests on one connection, without waiting for an answer. */
function pipeline(url: string, count: number) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n'.repeat(count));
  return socket;
}

it('lets a client read the rest of a large answer when it stops', async () => {
  // More than the system's buffers hold, so most of it is still in the process.
  const body = Buffer.alloc(32 * 1024 * 1024);
  const { url, close } = await start((_, response) => response.end(body));
  const [answer] = (await once(get(url), 'response')) as [IncomingMessage];
  const closed = close(600_000);
  expect((await buffer(answer)).length).toBe(body.length);
  await closed;
});

it('answers every request that it has taken on a connection when it stops', async () => {
  const responses: ServerResponse[] = [];
  const { url, close } = await start((_, response) => responses.push(response));
  const received = buffer(pipeline(url, 3));
  await vi.waitFor(() => expect(responses).toHaveLength(3), PATIENCE);
  const closed = close(600_000);
  for (const response of responses) response.end();
  expect(String(await received).match(/^Connection: \S+/gm)).toEqual([
    'Connection: keep-alive',
    'Connection: keep-alive',
    'Connection: close',
  ]);
  await closed;
});

it('keeps no answer of a connection that has closed', async () => {
  setFlagsFromString('--expose-gc');
  onTestFinished(() => setFlagsFromString('--no-expose-gc'));
  const collectGarbage = runInNewContext('gc');
  const responses: WeakRef<ServerResponse>[] = [];
  const { url } = await start((_, response) => responses.push(new WeakRef(response)));
  const socket = pipeline(url, 5);
  await vi.waitFor(() => expect(responses).toHaveLength(5), PATIENCE);
  socket.destroy();
  await vi.waitFor(
    () => {
      collectGarbage();
      expect(responses.filter((response) => response.deref()).length).toBe(0);
    },
    { ...PATIENCE, interval: 500 },
  );
});
