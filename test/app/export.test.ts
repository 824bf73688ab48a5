import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { emptyLog, eventsIn } from '../audit/support.js';
import { hasProgram } from '../support/certificate.js';
import { runCli } from '../support/processes.js';

it.each([
  ['', 'freg-fhir'],
  [' https://Register.example.test/ ', 'https://register.example.test'],
])('audit export reads the PUBLIC_URL "%s" as the service does', async (PUBLIC_URL, display) => {
  const { env, add } = await emptyLog('sqlite');
  await add(['2024-06-01']);
  const events = eventsIn(await runCli(['audit', 'export'], { ...env, PUBLIC_URL }));
  expect(events).toMatchObject([{ source: { observer: { display } } }]);
});

it.runIf(hasProgram('prlimit'))('audit export fails if its file has no room for the last byte', async () => {
  const { env, add, audit } = await emptyLog('sqlite');
  await add(Array(300).fill('2024-06-01'));
  const whole = (await audit('export')).stdout;
  const path = `${env.DATABASE_URL.replace('sqlite:', '')}.ndjson`;

  function exportWithRoomFor(bytes: number) {
    const file = openSync(path, 'w');
    const command = [`--fsize=${bytes}`, process.execPath, 'dist/src/cli/main.js', 'audit', 'export'];
    const { status, stderr } = spawnSync('prlimit', command, { env, stdio: ['ignore', file, 'pipe'] });
    closeSync(file);
    return { status, stderr: String(stderr), isWhole: readFileSync(path, 'utf8') === whole };
  }

  const size = Buffer.byteLength(whole);
  expect(exportWithRoomFor(size)).toMatchObject({ status: 0, isWhole: true });
  expect(exportWithRoomFor(size - 1)).toEqual({
    status: 1,
    stderr: expect.stringMatching(/^The output is not whole.*EFBIG.*\n$/m),
    isWhole: false,
  });
});
