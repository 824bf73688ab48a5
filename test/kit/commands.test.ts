import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { curlCommandLine } from '../../mocks/sandbox/addresses.js';
import { buildPerson, cast, numberOf, startSandbox } from '../../mocks/testing/index.js';
import { available } from '../support/needs.js';
import { run, spawnSandbox } from './processes.js';

const MAIN = join(import.meta.dirname, '../../dist/src/cli/main.js');
const command = (...args: string[]) => run(process.execPath, [MAIN, ...args]);
const sandboxCommand = (...args: string[]) => spawnSandbox(process.execPath, [MAIN, 'sandbox', ...args]);

const folder = mkdtempSync(join(tmpdir(), 'commands-'));
const sandbox = await startSandbox();
afterAll(async () => {
  await sandbox.stop();
  rmSync(folder, { recursive: true });
});

const { number } = cast.ordinary;
const lookup = (...args: string[]) => command('lookup', ...args, '--url', sandbox.url);

describe('sandbox', () => {
  it('shows a look-up, prints commands that work, and stops cleanly', async () => {
    const { output, stop } = await sandboxCommand();
    expect(output).toContain('Prøveveien 14B, 0150 OSLO');
    expect(output).toContain(cast.samiLetters.shows);

    const printed = [...output.matchAll(/npx freg-fhir (.*)/g)].map(([, args]) =>
      command(...args.split(' ')),
    );
    const [json, without, withRight] = await Promise.all(printed);
    expect(JSON.parse(json.stdout).entry[0].resource.meta.profile[0]).toMatch(/gd-Person$/);
    expect(without.stdout).toContain('Fortrolig (code 7). Whereabouts are withheld');
    expect(without.stdout).not.toContain('Skjulesvingen');
    expect(withRight.stdout).toContain('Skjulesvingen 8');
    expect(await stop()).toBe(0);
  });

  it('serves files and generated people in place of the cast, with bearer tokens', async () => {
    const person = buildPerson({ familyName: 'Filsen', number: cast.ordinary.number });
    writeFileSync(join(folder, 'one.json'), JSON.stringify(person));
    const { url, output } = await sandboxCommand(
      '--persons',
      folder,
      '--generate',
      '20',
      '--seed',
      '7',
      '--bearer',
    );
    expect(output).toContain('21 test persons');
    expect(output).not.toContain('The cast');
    expect(await (await fetch(url)).text()).not.toContain('Changed since the start');

    const token = (await command('token', '--as', 'clinician', '--url', url)).stdout.trim();
    const response = await fetch(`${url}/fhir/Person/_search`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}` },
      body: new URLSearchParams({ identifier: numberOf(person) }),
    });
    expect(await response.text()).toContain('FILSEN');
  });

  it.each([
    [['--port', new URL(sandbox.url).port], 'is taken'],
    [['--port', 'eighty'], 'whole number'],
    [['--seed', '1'], 'without --generate'],
    [['--persons', join(folder, 'gone.json')], 'gone.json: There is no such file'],
    [['--set', 'lower=case'], 'NAME=value'],
  ])('says what is wrong (%#)', async (args, cause) => {
    expect(await command('sandbox', ...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
  });
});

describe('lookup', () => {
  it('takes a number with a space in it, and shows history', async () => {
    const { stdout } = await lookup(number.slice(0, 6), number.slice(6), '--history');
    expect(stdout).toMatch(/Former name +INGRID UTKASTMO/);
  });

  it('shows a voided record when asked to', async () => {
    expect((await lookup(cast.voided.number, '--voided')).stdout).toMatch(/Status +opphoert/);
  });

  it('exits with 1 and the reason when there is no person', async () => {
    expect(await lookup(numberOf(buildPerson()))).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('No person'),
    });
    expect(await lookup(number, '--as', 'colleague')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('403'),
    });
  });

  it('passes no control characters from the register to the terminal', async () => {
    const person = buildPerson({ address: { street: 'Rød\u009b31mveien' } });
    sandbox.register.add(person);
    const { stdout } = await lookup(numberOf(person));
    expect(stdout).toContain('31mveien');
    expect(stdout).not.toContain('\u009b');
  });

  it('says what to do about an unknown caller, or a sandbox that is not there', async () => {
    expect((await lookup(number, '--as', 'doctor')).stderr).toContain('clinician-full');
    expect((await command('lookup', number, '--url', sandbox.helseId.issuer)).stderr).toContain(
      'not a freg-fhir sandbox',
    );
    const stopped = await startSandbox();
    await stopped.stop();
    expect((await command('lookup', number, '--url', stopped.url)).stderr).toContain('No sandbox answers');
  });
});

it('token explains that a DPoP sandbox needs more than a token', async () => {
  expect(await command('token', '--url', sandbox.url)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--bearer'),
  });
});

const hasCurl = available((await run('curl', ['--version'])).code === 0, 'curl');

it.skipIf(!hasCurl)("the console's curl command works in a shell", async () => {
  const { stdout } = await run('sh', ['-c', curlCommandLine(sandbox.url, { identifier: number }, 'clinic')]);
  expect(JSON.parse(stdout).entry[0].resource.name[0].family).toBe('TESTDAL');
});
