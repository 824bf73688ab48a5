/** `serve` and `doctor` behind tinyproxy, with a register and token services that speak TLS. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { fregApi } from '../../mocks/freg/api.js';
import { HelseId } from '../../mocks/helseid/helseid.js';
import { Maskinporten } from '../../mocks/maskinporten/maskinporten.js';
import { persontjenestenApi } from '../../mocks/persontjenesten/api.js';
import { persontjenestenSettings } from '../../mocks/persontjenesten/start.js';
import { callerFetch } from '../../mocks/sandbox/caller-fetch.js';
import { fregSettings } from '../../mocks/sandbox/registries.js';
import { cast, organisations, startMocks } from '../../mocks/testing/index.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { goesThrough } from '../../src/platform/http/proxy.js';
import { freshDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli, serve } from '../support/processes.js';
import { certificateFor, hasProxy, serveOverTls, startProxy } from '../support/proxy.js';

const PUBLIC_URL = 'https://register.example.test';
const PASSWORD = 'proxy-s3cret';
const LOGIN = `BasicAuth freg ${PASSWORD}`;
const mocks = await startMocks();
afterAll(() => mocks.stop());
const { folder, register } = mocks;
const identifier = cast.ordinary.number;

/** HelseID is at `localhost` and the others at `127.0.0.1`, so that one can be exempt without the rest. */
async function surroundings(registry: string, names = 'DNS:localhost,IP:127.0.0.1') {
  const certificate = certificateFor(names, folder);
  const issuer = await serveOverTls(
    'localhost',
    certificate,
    (url) => new HelseId(url, mocks.helseId.signingKey),
  );
  const tokens = await serveOverTls('127.0.0.1', certificate, (url) => new Maskinporten(`${url}/`));
  const context = { helseId: issuer.mock, maskinporten: tokens.mock, folder, overrides: {} };
  const api = await serveOverTls('127.0.0.1', certificate, () => ({
    handle:
      registry === 'freg'
        ? fregApi(register, tokens.mock.scopesOf)
        : persontjenestenApi(register, issuer.mock),
  }));
  const env = {
    ...mocks.env,
    ...(await (registry === 'freg' ? fregSettings : persontjenestenSettings)(api.origin, context)),
    PUBLIC_URL,
    DATABASE_URL: await freshDatabase('sqlite'),
    HELSEID_ISSUER: issuer.origin,
    REGISTRY_TIMEOUT_MS: '30000',
    NODE_EXTRA_CA_CERTS: certificate.file,
  };
  async function start(more: Record<string, string>) {
    const service = await serve({ ...env, ...more });
    const caller = { scopes: ['person.read'] };
    const clinic = client(
      callerFetch(issuer.mock, caller, { url: service.url, publicUrl: PUBLIC_URL, bearer: false }),
    );
    /** Stops the service, and gives all that it logged. */
    const log = async () => (service.child.kill('SIGTERM'), await service.exited, service.lines.join('\n'));
    return { ...service, log, lookUp: () => clinic.persons({ identifier }) };
  }
  const ways = () => [issuer, tokens, api].map((server) => [...server.ways].join());
  return { env, start, ways, api, certificate };
}

async function portOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

const through = ({ port }, password = PASSWORD) => `http://freg:${password}@127.0.0.1:${port}`;

describe.runIf(hasProxy())('OUTGOING_PROXY', () => {
  it.each([
    ['freg', ['proxy', 'proxy', 'proxy']],
    ['persontjenesten', ['proxy', '', 'proxy']],
  ])('carries every call of serve and doctor on %s', async (registry, expected) => {
    const { env, start, ways, api } = await surroundings(registry);
    const proxy = await startProxy(folder, LOGIN);
    // The look-ups are made in the clinic's name, and doctor also asks in the service's own.
    const file = join(folder, 'organisations.json');
    writeFileSync(file, JSON.stringify([{ number: organisations.clinic, onBehalf: true }]));
    const settings = {
      OUTGOING_PROXY: through(proxy),
      LOG_LEVEL: 'trace',
      ALLOWED_ORGANISATIONS: '',
      ORGANISATIONS_FILE: file,
    };
    const service = await start(settings);
    for (let i = 0; i < 3; i++) expect((await service.lookUp()).numbers).toEqual([identifier]);
    expect(api.connections, 'the tunnel is kept').toBe(1);

    const doctor = await runCli(['doctor'], { ...env, ...settings, DEBUG: '*' });
    expect(doctor.stdout).toMatch(/ok +HelseID: [^]*ok +Register: [^]*ok +On behalf: /);
    expect(ways()).toEqual(expected);
    expect(api.headerNames).not.toContain('proxy-authorization');

    await proxy.stop();
    expect((await service.lookUp()).refusal).toBe('503 transient register-unavailable');
    expect(ways(), 'nothing goes round a proxy that is down').toEqual(expected);
    const printed = (await service.log()) + doctor.stdout + doctor.stderr;
    expect(printed).toContain('PROXY_ECONNREFUSED');
    expect(printed).not.toContain(PASSWORD);
    expect(printed).not.toContain(btoa(`freg:${PASSWORD}`));
  });

  it('passes over exempt hosts, and may itself speak TLS', async () => {
    const { start, ways, certificate } = await surroundings('freg');
    const proxy = await startProxy(folder, LOGIN);
    const front = createTlsServer(certificate, (socket) => {
      const inner = connect(proxy.port, '127.0.0.1');
      socket.pipe(inner).pipe(socket);
      for (const end of [socket, inner]) end.on('error', () => end.destroy());
    });
    const service = await start({
      OUTGOING_PROXY: `https://freg:${PASSWORD}@localhost:${await portOf(front)}`,
      OUTGOING_PROXY_EXEMPT: 'LOCALHOST',
    });
    expect((await service.lookUp()).numbers).toEqual([identifier]);
    expect(ways()).toEqual(['direct', 'proxy', 'proxy']);
  });

  it('is not set by HTTPS_PROXY', async () => {
    const { start, ways } = await surroundings('persontjenesten');
    const proxy = through(await startProxy(folder, LOGIN));
    const service = await start({ HTTPS_PROXY: proxy, https_proxy: proxy, ALL_PROXY: proxy });
    expect((await service.lookUp()).numbers).toEqual([identifier]);
    expect(ways()).toEqual(['direct', '', 'direct']);
  });

  it("gives an outage, and never the register's answer, when the proxy refuses", async () => {
    const { env, start, ways } = await surroundings('freg');
    const proxy = await startProxy(folder, LOGIN, 'ConnectPort 443');
    const service = await start({ OUTGOING_PROXY: through(proxy), OUTGOING_PROXY_EXEMPT: 'localhost' });
    expect((await service.lookUp()).refusal).toBe('503 transient register-unavailable');
    expect(await service.log()).toContain('Maskinporten could not be reached: PROXY_403');

    const doctor = await runCli(['doctor'], { ...env, OUTGOING_PROXY: through(proxy, 'wrong-s3cret') });
    expect(doctor.code).toBe(1);
    expect(doctor.stdout).toMatch(/FAILED +HelseID: .*PROXY_40[17].*\n.*password in OUTGOING_PROXY/);
    expect(doctor.stdout + doctor.stderr).not.toContain('s3cret');
    expect(ways()).toEqual(['direct', '', '']);
  });

  it("checks the host's certificate inside the tunnel", async () => {
    const { env, ways } = await surroundings('freg', 'DNS:localhost');
    const { port } = await startProxy(folder);
    const { stdout } = await runCli(['doctor'], { ...env, OUTGOING_PROXY: `localhost:${port}` });
    expect(stdout).toMatch(/FAILED +Register token: .*ERR_TLS_CERT_ALTNAME_INVALID/);
    expect(ways()).toEqual(['proxy', '', '']);
  });

  it('gives a timeout when the proxy is silent, and leaves no socket open at the stop', async () => {
    const { start } = await surroundings('freg');
    const silent = createServer((socket) => socket.on('error', () => socket.destroy()).resume());
    const service = await start({
      OUTGOING_PROXY: `127.0.0.1:${await portOf(silent)}`,
      OUTGOING_PROXY_EXEMPT: 'localhost',
      REGISTRY_TIMEOUT_MS: '200',
    });
    expect((await service.lookUp()).refusal).toBe('504 timeout register-timeout');
    await service.log();
    expect(await service.exited).toEqual([0, null]);
  });
});

describe('the settings of the proxy', () => {
  const proxyOf = (env) =>
    readSettings({ ...mocks.env, PUBLIC_URL, OUTGOING_PROXY: 'proxy.test:3128', ...env }).proxy;

  it('decode a password, and keep it out of the address', () => {
    expect(proxyOf({ OUTGOING_PROXY: 'http://ola:p%2F@ø:1@proxy.test:3128/' })).toEqual({
      origin: 'http://proxy.test:3128',
      authorization: `Basic ${Buffer.from('ola:p/@ø:1').toString('base64')}`,
      exempt: [],
    });
  });

  it.each([
    ['https://nhn.test/a', false],
    ['https://sts.nhn.test:8443/a', false],
    ['https://notnhn.test/a', true],
    ['https://api.skatt.test/a', false],
    ['https://[::1]/a', false],
    ['https://10.0.0.7/a', false],
    ['https://110.0.0.7/a', true],
    ['http://127.0.0.1/a', false],
  ])('decide that %s goes through it: %s', (url, expected) => {
    const proxy = proxyOf({ OUTGOING_PROXY_EXEMPT: '.NHN.test, *.skatt.test, ::1, 10.0.0.7' });
    expect(goesThrough(proxy, url)).toBe(expected);
  });

  it.each([
    [{ OUTGOING_PROXY: 'socks5://a:s3cret@proxy.test' }, 'OUTGOING_PROXY must be http://'],
    [{ OUTGOING_PROXY: 'http://a:1/s3cret@proxy.test' }, 'Percent-encode'],
    [{ OUTGOING_PROXY_EXEMPT: 'nhn.test, 10.0.0.0/8' }, 'Item 2 is not one'],
    [{ OUTGOING_PROXY_EXEMPT: 'nhn.test:443' }, 'Item 1 is not one'],
  ])('refuse %o', (env, fault) => {
    expect(() => proxyOf(env)).toThrow(fault);
    expect(() => proxyOf(env)).not.toThrow('s3cret');
  });
});
