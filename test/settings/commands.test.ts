/** `--env-file`, through the real commands. */
import { createPrivateKey, randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { cast, startMocks } from '../../mocks/testing/index.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { client } from '../support/fhir.js';
import { runCli, serve } from '../support/processes.js';

const mocks = await startMocks();
afterAll(() => mocks.stop());
const PUBLIC_URL = 'https://register.example.test';
const jwk = JSON.parse(readFileSync(mocks.env.MASKINPORTEN_KEY_FILE, 'utf8'));
const pem = String(createPrivateKey({ key: jwk, format: 'jwk' }).export({ type: 'pkcs8', format: 'pem' }));

function file(text: string) {
  const path = join(mocks.folder, randomUUID());
  writeFileSync(path, text);
  return path;
}

const linesOf = (env: object) => Object.entries(env).map(([name, value]) => `export ${name}="${value}"`);

it('serves a look-up from a file as people write one, and the other commands read it too', async () => {
  const database = join(mocks.folder, 'from-file.db');
  const { ALLOWED_ORGANISATIONS, ...rest } = mocks.env;
  const lines = linesOf({
    ...rest,
    PUBLIC_URL,
    DATABASE_URL: `sqlite:${database}`,
    SYNTHETIC_NUMBERS: 'True',
    LOG_LEVEL: 'INFO',
    REGISTRY: 'FREG',
    TRUSTED_PROXIES: '10.0.0.0/8; 127.0.0.1',
    MASKINPORTEN_KEY_FILE: pem.replaceAll('\n', '\\n'),
    MASKINPORTEN_KEY_ID: jwk.kid,
  });
  const list = ALLOWED_ORGANISATIONS.split(',').map((number) => `  ${number} # a clinic`);
  const path = file(['\ufeffALLOWED_ORGANISATIONS=', ...list, ...lines].join('\r\n'));

  const [imageDefault] = /(?<=DATABASE_URL=)\S+/.exec(readFileSync('Dockerfile', 'utf8'));
  const { url } = await serve({ DATABASE_URL: imageDefault }, [], ['--env-file', path]);
  const found = await client(mocks.as('clinic', url, PUBLIC_URL)).persons({
    identifier: cast.ordinary.number,
  });
  expect(found.numbers).toEqual([cast.ordinary.number]);
  expect(existsSync(database)).toBe(true);

  for (const args of [
    ['audit', 'verify', `--env-file=${path}`],
    ['--env-file', path, 'audit', 'verify'],
  ])
    expect(await runCli(args)).toMatchObject({ code: 0, stdout: expect.stringMatching(/\b1 record/) });
});

it('lets the environment win over files and a later file over an earlier, and names the line of a fault', async () => {
  const first = file('PORT=eighty\nLOG_LEVEL=loud\nNUMBER_IN_URL=perhaps\n');
  const second = file('LOG_LEVEL=warn\n');
  const env = { ...mocks.env, PUBLIC_URL, PORT: '0' };
  const { code, stderr } = await runCli(['serve', '--env-file', first, '--env-file', second], env);
  expect([code, stderr.trim().split('\n')]).toEqual([
    1,
    [
      `PORT in the environment wins over ${first}, line 1.`,
      'The settings are not right:',
      `  - NUMBER_IN_URL must be one of: refuse, allow. (${first}, line 3)`,
    ],
  ]);
});

it('stops at a file that is missing, empty or has a line that it cannot read', async () => {
  const missing = join(mocks.folder, 'missing.env');
  for (const [path, cause] of [
    [missing, missing],
    [file('# nothing\n'), 'holds no settings'],
    [file('PORT=1\nDATABASE_URL: postgres://u:secret@db\n'), 'line 2, is not NAME=value'],
  ]) {
    const { code, stdout, stderr } = await runCli(['doctor', '--env-file', path]);
    expect(code).not.toBe(0);
    expect([stdout, stderr]).toEqual(['', expect.stringContaining(cause)]);
    expect(stderr).not.toContain('secret');
  }
});

it('reads lists and keys in their usual forms', () => {
  const read = (more: object) => readSettings({ ...mocks.env, PUBLIC_URL, ...more });
  for (const between of [';', '\n', ' ', ' ,\r\n', '\\n'])
    expect(read({ ALLOWED_ORGANISATIONS: `910000004${between}910000012` }).organisations).toEqual(
      new Set(['910000004', '910000012']),
    );
  expect(() => read({ ALLOWED_ORGANISATIONS: '910 000 004;91000001;*' })).toThrow('Entry 2 of 3');

  const keys = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
  for (const between of [';', '\n'])
    expect(
      read({ SERVICE_KEY: keys.map((key) => key.toString('base64')).join(between) }).serviceKeys,
    ).toEqual(keys);

  for (const lineEnd of ['', ' ', '\\r\\n']) {
    const MASKINPORTEN_KEY_FILE = file(pem.replaceAll('\n', lineEnd));
    expect(() => read({ MASKINPORTEN_KEY_FILE, MASKINPORTEN_KEY_ID: 'a' })).not.toThrow();
  }
});
