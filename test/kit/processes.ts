import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Runs a program to its end. A failure is a result, not an exception. */
export function run(program: string, args: string[], cwd?: string) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    execFile(program, args, { cwd }, (error, stdout, stderr) =>
      resolve({ code: Number(error?.code ?? 0), stdout, stderr }),
    );
  });
}

/** Starts the `sandbox` command, waits until it has printed its welcome, and stops it with the test. */
export async function spawnSandbox(program: string, args: string[], cwd?: string) {
  // In a group of its own, because npx does not pass signals on.
  const child = spawn(program, [...args, '--port', '0'], { cwd, detached: true });
  const closed = once(child, 'close');
  let output = '';
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGINT');
    return (await closed)[0];
  };
  onTestFinished(async () => void (await stop()));

  await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.setEncoding('utf8').on('data', (chunk) => {
      output += chunk;
      if (output.includes('--json')) resolve(undefined);
    });
    void closed.then(() => reject(new Error(`The sandbox ended early:\n${output}`)));
  });
  return { output, url: /Console +(http:\S+)\//.exec(output)[1], stop };
}
