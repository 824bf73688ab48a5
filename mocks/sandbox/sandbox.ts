import { mkdir, rm } from 'node:fs/promises';
import type { RequestListener } from 'node:http';
import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import { listen, LOOPBACK, type Listener } from '../common/http.js';
import { InputError, textAt } from '../common/input.js';
import { waitForFeed } from './feed-wait.js';
import { frontDoor } from './front-door.js';
import { startMocks, type MockOptions } from './mocks.js';
import { officerSettings } from './officer.js';
import type { Sandbox } from './running-sandbox.js';
import { ServiceSlot, type Log } from './service-slot.js';

export interface SandboxOptions extends MockOptions {
  /** A free one when left out. */
  port?: number;
  /** Loopback when left out. */
  host?: string;
  /** Host names besides loopback's that the console and the control API answer to. */
  allowedHosts?: readonly string[];
  /** Serves the privacy officer's page. That needs an organisations file, whose entries become the log's first records. */
  officer?: boolean;
  /** Gets the service's log lines. Silent when left out. */
  log?: Log;
}

/** The real service over real HTTP, with mocks for everything that it talks to. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { port = 0, host = LOOPBACK } = options;
  const listener = await listenOrExplain(port, host);
  // The port opens before the mocks are up, and a script that polls it must not be left hanging.
  let answer: RequestListener = (_, response) =>
    response
      .writeHead(503, { 'content-type': 'text/plain', 'retry-after': '1' })
      .end('The sandbox is starting.');
  listener.server.on('request', (request, response) => answer(request, response));
  const service = new ServiceSlot(options.log ?? { write: () => undefined });
  const mocks = await startMocks(options).catch(async (error: unknown) => {
    await listener.close();
    throw error;
  });

  const url = originOf(host, listener.port);
  const data = join(mocks.folder, 'data');
  const env = { PUBLIC_URL: url, DATABASE_URL: `sqlite:${join(data, 'freg-fhir.db')}`, ...mocks.env };
  // A list of organisations names no officers, so the page is then left off.
  if (options.officer && !options.env?.ALLOWED_ORGANISATIONS)
    Object.assign(env, await officerSettings(mocks, env));
  let stopping: Promise<void> | undefined;

  async function shutDown(): Promise<void> {
    await listener.close();
    await service.swap(() => undefined).finally(() => mocks.stop());
  }

  async function startService(prepare?: () => Promise<void>): Promise<void> {
    if (stopping) throw new Error('The sandbox has been stopped.');
    await service.swap(async () => {
      await prepare?.();
      await mkdir(data, { recursive: true });
      return env;
    });
  }

  const sandbox: Sandbox = {
    url,
    env,
    register: mocks.register,
    helseId: mocks.helseId,
    maskinporten: mocks.maskinporten,
    as: (caller) => mocks.as(caller, url, env.PUBLIC_URL),
    waitForFeed: (wait) => waitForFeed(mocks, () => service.feedProgress(), wait),
    reset: () =>
      startService(async () => {
        mocks.reset();
        await rm(data, { recursive: true, force: true });
      }),
    restart: () => startService(),
    stop: () => (stopping ??= shutDown()),
  };

  const ownHosts = [url, env.PUBLIC_URL].flatMap((address) => URL.parse(address)?.hostname ?? []);
  answer = frontDoor(sandbox, service.handle, [...ownHosts, ...(options.allowedHosts ?? [])]);
  await startService().catch(async (error: unknown) => {
    await sandbox.stop();
    throw error;
  });
  return sandbox;
}

async function listenOrExplain(port: number, host: string): Promise<Listener> {
  try {
    return await listen(port, host);
  } catch (error) {
    const code = textAt(error, 'code');
    if (code === 'EADDRINUSE') {
      throw new InputError(`Port ${port} is taken. Stop what is using it, or choose another with --port.`);
    }
    throw new InputError(`Cannot listen on ${host}, port ${port} (${code ?? String(error)}).`);
  }
}

function originOf(host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `http://${LOOPBACK}:${port}`;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
