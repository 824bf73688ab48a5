/** The container runs Node 24, and the rest of the suite whichever Node it is started with. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { engines, freshDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { available } from '../support/needs.js';
import { PUBLIC_URL, tempFolder, until, useService } from './support.js';

const DIR = process.env.TEST_NODE24_DIR;
const { mocks, envFor } = await useService();

/** A copy of the build, which finds the better-sqlite3 that was compiled for Node 24 before the usual one. */
function install() {
  const root = tempFolder();
  cpSync('dist/src', join(root, 'dist/src'), { recursive: true });
  for (const name of ['package.json', 'profiles', 'node_modules'])
    symlinkSync(resolve(name), join(root, name));
  mkdirSync(join(root, 'dist/node_modules'));
  symlinkSync(join(DIR, 'better-sqlite3'), join(root, 'dist/node_modules/better-sqlite3'));
  return join(root, 'dist/src/cli/main.js');
}

describe.runIf(available(DIR !== undefined, 'Node 24 (TEST_NODE24_DIR)'))('under Node 24', () => {
  it.each(engines)('answers a look-up on %s, records it, and prints no warning', async (engine) => {
    const [node, main] = [join(DIR, 'node/bin/node'), install()];
    const env = envFor(await freshDatabase(engine), { PORT: '0', NODE_PATH: resolve('node_modules') });
    const run = (...args: string[]) => promisify(execFile)(node, args, { env });
    const shipped = /^ARG BASE=node:(\d+)/.exec(readFileSync('Dockerfile', 'utf8'))[1];
    expect((await run('--version')).stdout).toMatch(new RegExp(`^v${shipped}\\.`));

    const child = spawn(node, [main, 'serve'], { env });
    const exited = once(child, 'close');
    onTestFinished(async () => void (child.kill('SIGKILL'), await exited));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
    await until(() => expect(output.stdout, output.stderr).toMatch(/"listening".*\n/));
    const { url } = JSON.parse(output.stdout.split('\n').find((line) => line.includes('"listening"')));

    const found = await client(mocks.as('clinic', url, PUBLIC_URL)).persons({
      identifier: cast.ordinary.number,
    });
    expect(found.numbers).toEqual([cast.ordinary.number]);
    child.kill('SIGTERM');
    expect([await exited, output.stderr]).toEqual([[0, null], '']);
    expect(await run(main, 'audit', 'verify')).toEqual({
      stdout: expect.stringMatching(/\b1 record/),
      stderr: expect.stringMatching(/^The end is unchecked.*\n$/),
    });
  });
});
