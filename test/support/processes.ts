/** The built command line, as real processes. `npm test` builds it first. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

const MAIN = 'dist/src/cli/main.js';

export function runCli(args: string[], env: Record<string, string | undefined> = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [MAIN, ...args], { env, maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Starts `serve` on a free port. It is killed when the test ends. */
export async function serve(env: Record<string, string>, nodeFlags: string[] = [], args: string[] = []) {
  const child = spawn(process.execPath, [...nodeFlags, MAIN, 'serve', ...args], {
    env: { PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  onTestFinished(async () => void (child.kill('SIGKILL'), await exited));
  const lines: string[] = [];
  const listening = await new Promise<{ url: string; metricsUrl?: string }>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      lines.push(line);
      if (line.includes('"listening"')) resolve(JSON.parse(line));
    });
    void exited.then(([code]) => reject(new Error(`serve ended with ${code}`)));
  });
  return { ...listening, child, exited, lines };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}
