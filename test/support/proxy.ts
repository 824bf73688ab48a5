/** A real forward proxy, and mocks that speak TLS, all on loopback. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';
import { available } from './needs.js';
import { freePort } from './processes.js';

/** The proxy connects from this address, so a mock can tell which way a call came. */
const PROXY_ADDRESS = '127.0.0.2';

export const hasProxy = () =>
  available(
    !spawnSync('tinyproxy', ['-v']).error && !spawnSync('openssl', ['version']).error,
    'tinyproxy and openssl',
  );

/** A self-signed certificate. `file` is for `NODE_EXTRA_CA_CERTS`. */
export function certificateFor(names: string, folder: string) {
  const file = join(folder, `${names.replace(/\W/g, '-')}.pem`);
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=mock -addext subjectAltName=${names}`;
  execFileSync('openssl', [...command.split(' '), '-keyout', `${file}.key`, '-out', file], { stdio: 'pipe' });
  return { file, cert: readFileSync(file), key: readFileSync(`${file}.key`) };
}

/** Serves a mock until the test ends. `ways` tells whether calls came by the proxy or directly. */
export async function serveOverTls(host: string, { cert, key }, create) {
  const server = createServer({ cert, key }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `https://${host}:${server.address().port}`;
  const served = { origin, mock: create(origin), ways: new Set(), connections: 0, headerNames: new Set() };
  server.on('connection', () => served.connections++);
  async function answer(request, response) {
    const { method, url, headers, socket } = request;
    served.ways.add(socket.remoteAddress === PROXY_ADDRESS ? 'proxy' : 'direct');
    for (const name of Object.keys(headers)) served.headerNames.add(name);
    const body = await text(request);
    const reply = await served.mock.handle({ method, url: new URL(origin + url), headers, body });
    response.writeHead(reply.status, reply.headers).end(reply.body);
  }
  server.on('request', (request, response) => void answer(request, response));
  return served;
}

/** Runs tinyproxy until the test ends. `settings` are more lines of its configuration. */
export async function startProxy(folder: string, ...settings: string[]) {
  const port = await freePort();
  const file = join(folder, `tinyproxy-${port}.conf`);
  const lines = [`Port ${port}`, 'Listen 127.0.0.1', `Bind ${PROXY_ADDRESS}`, 'Timeout 60', ...settings];
  writeFileSync(file, `${lines.join('\n')}\n`);
  const child = spawn('tinyproxy', ['-d', '-c', file], { stdio: 'ignore' });
  const exited = once(child, 'close');
  const stop = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(stop);
  await vi.waitFor(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect').finally(() => socket.destroy());
  }, 30_000);
  return { port, stop };
}
