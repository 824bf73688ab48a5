/** Settings that are well formed and still wrong, through the real commands. */
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { startMocks } from '../../mocks/testing/index.js';
import { checkCheckDigits } from '../../src/app/doctor/check-digits.js';
import { misspellingsIn } from '../../src/app/settings/misspellings.js';
import { hasProgram, makeCertificate } from '../support/certificate.js';
import { freshDatabase } from '../support/databases.js';
import { runCli } from '../support/processes.js';

const mocks = await startMocks();
afterAll(() => mocks.stop());
const env = {
  ...mocks.env,
  PUBLIC_URL: 'https://register.example.test',
  DATABASE_URL: await freshDatabase('sqlite'),
};

it.each(['doctor', 'serve'])('%s makes no database when DATABASE_URL is misspelt', async (command) => {
  const stray = join(mocks.folder, 'stray.db');
  const change = { DATABASE_URL: `sqlite:${stray}`, DATABSE_URL: 'postgres://u:secret@127.0.0.1/x' };
  const { code, stdout, stderr } = await runCli([command], { ...env, ...change });
  expect(stdout + stderr).toContain('DATABSE_URL is not a setting. Did you mean DATABASE_URL?');
  expect(stdout + stderr).not.toContain('secret');
  expect([code, existsSync(stray)]).toEqual([1, false]);
});

it("tells a slip from another program's variable", () => {
  const meant = (names: string) =>
    misspellingsIn(Object.fromEntries(names.split(' ').map((name) => [name, 'x']))).map(({ meant }) => meant);
  expect(meant('DATABSE_URL ALLOWED_ORGANIZATIONS TRUSTED_PROXY log_level')).toEqual([
    'DATABASE_URL',
    'ALLOWED_ORGANISATIONS',
    'TRUSTED_PROXIES',
    'LOG_LEVEL',
  ]);
  expect(meant('PATH HOME HOSTNAME PGPORT PGHOST HTTPS_PROXY POSTGRES_PASSWORD DATABASE_URL2')).toEqual([]);
});

it.each(['MASKINPORTEN_CONSUMER_ORG', 'PERSONTJENESTEN_ORGANISATION'])(
  'finds a bad check digit in %s',
  (name) => {
    expect([...checkCheckDigits(undefined, { [name]: '910000005' })]).toMatchObject([{ state: 'FAILED' }]);
  },
);

it('finds one bad check digit among 300, a slip in a file, and a PUBLIC_URL that ends in /fhir', async () => {
  const numbers = Array(300).fill('910000004');
  numbers[216] = '910000005';
  const path = join(mocks.folder, 'clinics.env');
  writeFileSync(path, `PROT=80\nSFM_SUPPLIERS=${numbers.join(';\n')}\n`);
  const { code, stdout } = await runCli(['doctor', '--env-file', path], {
    ...env,
    SFM_SUPPLIERS: '',
    PUBLIC_URL: `${env.PUBLIC_URL}/fhir/`,
  });
  expect([code, stdout.match(/^(FAILED|warning).*/gm)]).toEqual([
    1,
    [
      `FAILED  Settings: PROT is not a setting. Did you mean PORT? (${path}, line 1)`,
      `FAILED  Organisation numbers: SFM_SUPPLIERS has a wrong check digit in 910000005, entry 217 of 300. (${path}, line 2)`,
      expect.stringMatching(/^warning Public URL: PUBLIC_URL ends in \/fhir/),
    ],
  ]);
});

it.runIf(hasProgram('openssl'))('names an untrusted certificate wherever it meets one', async () => {
  const { key, cert, certFile } = makeCertificate(mocks.folder);
  const server = createServer({ key, cert }, (_, response) => response.writeHead(404).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const other = await startMocks({ registry: 'persontjenesten' });
  onTestFinished(() => other.stop());
  const origin = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  async function untrusted(change: object) {
    const { code, stdout } = await runCli(['doctor'], { ...env, ...change });
    expect(code).toBe(1);
    return stdout.match(/(?<=^FAILED +)\w[\w ]+(?=:.*not trusted\n.*NODE_EXTRA_CA_CERTS)/gm) ?? [];
  }

  const change = { HELSEID_ISSUER: origin, FREG_URL: `${origin}/v1` };
  expect(await untrusted(change)).toEqual(['HelseID', 'Register']);
  expect(await untrusted({ ...change, NODE_EXTRA_CA_CERTS: certFile })).toEqual([]);
  expect(await untrusted({ MASKINPORTEN_ISSUER: `${origin}/` })).toEqual(['Register token']);
  expect(await untrusted({ ...other.env, HELSEID_ISSUER: origin })).toEqual(['HelseID', 'Register token']);
});

it('fails when certificates are not verified at all', async () => {
  const { code, stdout } = await runCli(['doctor'], { ...env, NODE_TLS_REJECT_UNAUTHORIZED: '0' });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^FAILED +Certificates/m)]);
});
