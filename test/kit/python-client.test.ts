import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { cast, startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { available } from '../support/needs.js';

const python = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import cryptography']).status === 0,
);
const sandbox = await startSandbox();
afterAll(() => sandbox.stop());

const run = (...numbers) =>
  promisify(execFile)(python, ['examples/python_client.py', '--url', sandbox.url, ...numbers], {
    env: { ...process.env, no_proxy: '127.0.0.1' },
  });

it.runIf(available(python !== undefined, 'python3 with cryptography'))(
  'lets the Python example look people up with one token, and tell an outage from a miss',
  async () => {
    const people = [cast.ordinary, cast.fortrolig, cast.strengtFortrolig];
    const { stdout } = await run(...people.map(({ number }) => number), syntheticNumber());
    expect(stdout.trim().split('\n')).toEqual([
      'INGRID TESTDAL: Prøvegården, Prøveveien 14B, 0150 OSLO',
      expect.stringContaining('the address is protected'),
      expect.stringMatching(/the address is protected.* Post to: SOT 6, Postboks/),
      expect.stringMatching(/^No match/),
    ]);
    expect(sandbox.helseId.tokenRequests).toBe(2);

    sandbox.register.setFault('down');
    await expect(run(cast.ordinary.number)).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('503'),
    });
  },
);
