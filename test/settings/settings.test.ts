import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { startMocks } from '../../mocks/testing/index.js';
import { examine } from '../../src/app/doctor/examine.js';
import { readSettings, readSettingsWithoutRegistry } from '../../src/app/settings/settings.js';
import { advanceClock } from '../support/clock.js';
import { freshDatabase, openDatabase } from '../support/databases.js';
import { freePort, runCli, serve } from '../support/processes.js';

const mocks = await startMocks();
afterAll(() => mocks.stop());
const env = {
  ...mocks.env,
  PUBLIC_URL: 'https://register.example.test',
  DATABASE_URL: await freshDatabase('sqlite'),
};

function file(name: string, content: string) {
  writeFileSync(join(mocks.folder, name), content);
  return join(mocks.folder, name);
}

const jwk = JSON.parse(readFileSync(env.MASKINPORTEN_KEY_FILE, 'utf8'));
const pemOf = (key) => key.export({ type: 'pkcs8', format: 'pem' });
const pem = file('key.pem', pemOf(createPrivateKey({ key: jwk, format: 'jwk' })));

describe('settings', () => {
  it('are all listed at a bad start, without their values', async () => {
    const { code, stderr } = await runCli(['serve'], {
      REGISTRY: 'freg',
      SERVICE_KEY: 'short-secret',
      PORT: 'eighty',
    });
    expect(code).toBe(1);
    expect(stderr.match(/(?<=- )[A-Z_]+/g).sort()).toEqual([
      'ALLOWED_ORGANISATIONS',
      'FREG_URL',
      'HELSEID_AUDIENCE',
      'HELSEID_ISSUER',
      'MASKINPORTEN_CLIENT_ID',
      'MASKINPORTEN_ISSUER',
      'MASKINPORTEN_KEY_FILE',
      'PORT',
      'PUBLIC_URL',
      'SERVICE_KEY',
    ]);
    expect(stderr).not.toContain('short-secret');
  });

  it.each([
    [{ PUBLIC_URL: 'http://register.example.test' }, 'PUBLIC_URL must be an https URL'],
    [{ PUBLIC_URL: 'https://register.example.test/?' }, 'PUBLIC_URL must have no query'],
    [{ PUBLIC_URL: 'https://:secret@register.example.test' }, 'PUBLIC_URL must have no query'],
    [{ HELSEID_ISSUER: 'http://127.0.0.1.example.test' }, 'HELSEID_ISSUER must be an https URL'],
    [{ FREG_URL: 'https://freg.example.test/folkeregisteret' }, 'ending in /v1'],
    [{ HELSEID_SCHEME: 'dpop,bearer' }, 'HELSEID_SCHEME must be one of'],
    [{ HELSEID_AUDIENCE: 'e-helse:sfm.api' }, "the real SFM's"],
    [{ ALLOWED_ORGANISATIONS: '12345' }, 'nine-digit'],
    [{ DATABASE_URL: 'sqlite::memory:' }, 'must name a file'],
    [{ DATABASE_URL: 'mysql://x' }, 'sqlite:PATH or postgres'],
    [{ SERVICE_KEY_FILE: pem }, 'both set'],
    [{ MASKINPORTEN_KEY_FILE: pem }, 'MASKINPORTEN_KEY_ID is missing'],
    [
      { MASKINPORTEN_KEY_FILE: file('public.json', JSON.stringify({ kty: 'RSA', n: jwk.n, e: jwk.e })) },
      'must hold a private key',
    ],
    [
      {
        MASKINPORTEN_KEY_FILE: file(
          'ec.pem',
          pemOf(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey),
        ),
      },
      'RSA key',
    ],
    [{ MASKINPORTEN_KEY_FILE: join(mocks.folder, 'missing') }, 'cannot be read (ENOENT)'],
    [{ REGISTRY: 'persontjenesten' }, 'PERSONTJENESTEN_URL is missing'],
    [{ REGISTRY: '' }, 'REGISTRY is missing'],
    [{ REGISTRY: 'dsf' }, 'REGISTRY must be freg or persontjenesten'],
    [{ PORT: '65536' }, 'PORT must be a whole number from 0 to 65535'],
    [{ TRUSTED_PROXIES: 'ingress' }, 'IP addresses or subnets'],
  ])('refuse %o', (change, fault) => {
    expect(() => readSettings({ ...env, ...change })).toThrow(fault);
  });

  it('list a rule that spans two variables beside the faults of others', () => {
    const change = {
      PUBLIC_URL: ' ',
      PORT: '9',
      METRICS_PORT: '9',
      FREG_URL: '',
      MASKINPORTEN_KEY_FILE: pem,
    };
    expect(() => readSettings({ ...env, ...change })).toThrow(
      expect.objectContaining({
        faults: [
          expect.stringMatching(/^PUBLIC_URL is missing/),
          'METRICS_PORT must differ from PORT.',
          expect.stringMatching(/^FREG_URL is missing/),
          expect.stringMatching(/^MASKINPORTEN_KEY_ID is missing/),
        ],
      }),
    );
  });

  it('are plain data, with no register for a user who brings a gateway', () => {
    const { registry, ...rest } = readSettings(env);
    expect(structuredClone(registry)).toMatchObject({ kind: 'freg', url: env.FREG_URL, timeoutMs: 5000 });
    expect(readSettingsWithoutRegistry({ ...env, REGISTRY: 'unknown' })).toEqual(rest);
  });

  it('take keys from a file as tools and editors write them', () => {
    const keys = [Buffer.alloc(64, 1), Buffer.alloc(32, 2)];
    const text = `\ufeff${keys[0].toString('base64').replace(/.{64}/, '$&\r\n')},\r\n${keys[1].toString('base64')}\r\n`;
    expect(
      readSettings({ ...env, SERVICE_KEY: '', SERVICE_KEY_FILE: file('service-key', text) }).serviceKeys,
    ).toEqual(keys);
  });

  it('name a port that is taken', async () => {
    const PORT = new URL((await serve(env)).url).port;
    expect(await runCli(['serve'], { ...env, PORT })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`port ${PORT} (EADDRINUSE)`),
    });
  });
});

describe('doctor', () => {
  async function failures(change = {}) {
    const failed = [];
    for await (const diagnosis of examine({ ...env, ...change }))
      if (diagnosis.state === 'FAILED') failed.push(diagnosis);
    return failed;
  }

  it('passes right settings, with a PEM key too, and looks nobody up', async () => {
    await (await openDatabase(env.DATABASE_URL)).close();
    const { code, stdout } = await runCli(['doctor'], {
      ...env,
      MASKINPORTEN_KEY_FILE: pem,
      MASKINPORTEN_KEY_ID: jwk.kid,
    });
    expect([code, stdout.match(/^ok +[^:]+/gm).map((line) => line.slice(8))]).toEqual([
      0,
      ['Settings', 'Database', 'Audit log', 'HelseID', 'Clock', 'Register token', 'Register'],
    ]);
    // It tries every part that the service asks for, with a number that is nobody's.
    expect(mocks.register.calls).toMatchObject([
      { path: '/hendelser/siste/sekvensnummer' },
      {
        query: { part: expect.arrayContaining(['navn', 'foreldreansvar']) },
        body: { foedselsEllerDNummer: ['99999999928'] },
      },
    ]);
  });

  it('passes Persontjenesten', async () => {
    const other = await startMocks({ registry: 'persontjenesten' });
    onTestFinished(() => other.stop());
    expect(await failures(other.env)).toEqual([]);
  });

  it.each([
    [
      'Database',
      async () => ({ DATABASE_URL: `postgres://127.0.0.1:${await freePort()}/x` }),
      'ECONNREFUSED',
    ],
    ['HelseID', () => ({ HELSEID_ISSUER: `${env.HELSEID_ISSUER}/` }), 'another issuer'],
    ['Register token', () => ({ MASKINPORTEN_CLIENT_ID: 'unknown' }), 'MP-100'],
    ['Register', () => ({ FREG_URL: env.FREG_URL.replace('/api/', '/wrong/') }), 'FREG_URL'],
    ['Register', () => ({ FREG_PACKAGE: 'uten-hjemmel' }), '403'],
  ])('names a fault in: %s, with a remedy', async (name, change, cause) => {
    expect(await failures(await change())).toEqual([
      { name, state: 'FAILED', text: expect.stringContaining(cause), remedy: expect.any(String) },
    ]);
  });

  it('notices a clock that has drifted, and exits with 1 on a fault', async () => {
    expect((await runCli(['doctor'], {})).code).toBe(1);
    advanceClock(60);
    expect(await failures()).toMatchObject([
      { name: 'Clock', text: expect.stringContaining('ahead of HelseID') },
    ]);
  });
});
