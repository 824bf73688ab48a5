/** The organisations file, through `serve` and `doctor`. */
import { randomUUID } from 'node:crypto';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { sql } from 'kysely';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { json, serveMock } from '../../mocks/common/http.js';
import { fregApi } from '../../mocks/freg/api.js';
import { CLAIM } from '../../mocks/helseid/claims.js';
import { persontjenestenApi } from '../../mocks/persontjenesten/api.js';
import { persontjenestenSettings } from '../../mocks/persontjenesten/start.js';
import { fregSettings } from '../../mocks/sandbox/registries.js';
import { callers, cast, organisations, startMocks } from '../../mocks/testing/index.js';
import { openGateway } from '../../src/app/gateways.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { createService } from '../../src/index.js';
import { scrape } from '../monitoring/support.js';
import { recordsOf } from '../support/audit.js';
import { engines, freshDatabase, openDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { threeHundredClinics } from '../support/organisations.js';
import { runCli, serve } from '../support/processes.js';

const PUBLIC_URL = 'https://register.example.test';
const mocks = await startMocks();
afterAll(() => mocks.stop());

const { clinic, otherClinic, supplier } = organisations;
const identifier = cast.ordinary.number;
const officer = callers['privacy-officer'].user.pid;
const WIDE = ['person.read', 'person.protected-address', 'audit.read'];
const IN_FORCE = 'the organisations file is in force';
const REFUSED = 'the organisations file was refused, and the last good one stays in force';
const NOT_ALLOWED = '403 forbidden organisation-not-allowed';

/** A file and the settings that name it. `save` replaces it in one step, as the docs advise. */
async function deployment(content, more = {}, engine: 'sqlite' | 'postgres' = 'sqlite') {
  const path = join(mocks.folder, `${randomUUID()}.jsonc`);
  function save(value) {
    writeFileSync(`${path}.new`, typeof value === 'string' ? value : JSON.stringify(value, null, 2));
    renameSync(`${path}.new`, path);
  }
  save(content);
  const env = {
    ...mocks.env,
    PUBLIC_URL,
    DATABASE_URL: await freshDatabase(engine),
    ALLOWED_ORGANISATIONS: '',
    ORGANISATIONS_FILE: path,
    REGISTRY_TIMEOUT_MS: '30000',
    METRICS_PORT: '0',
    ...more,
  };
  return { path, save, env };
}

async function start(env) {
  const service = await serve(env);
  let read = 0;
  return {
    ...service,
    as: (caller) => client(mocks.as(caller, service.url, PUBLIC_URL)),
    /** Waits for the next line with this message. */
    logs: (message: string) =>
      vi.waitFor(() => {
        const at = service.lines.findIndex((line, index) => index >= read && line.includes(message));
        expect(at, message).not.toBe(-1);
        read = at + 1;
        return JSON.parse(service.lines[at]);
      }, 30_000),
    isRefusing: async () =>
      (await (await fetch(service.metricsUrl)).text()).includes('organisations_file_refused 1\n'),
    stop: async () => (service.child.kill('SIGTERM'), await service.exited),
  };
}

async function changesIn(env) {
  const records = (await recordsOf({ env })).filter(({ clientId }) => clientId === 'operator');
  return records.map(({ organisation, reason, subject }) => [organisation, reason, subject].join(' ').trim());
}

it('gives each organisation its own rights and limit, and changes them while it runs', async () => {
  const other = { number: otherClinic, ratePerMinute: 2 };
  const { env, save } = await deployment({ organisations: [{ number: clinic, rights: WIDE }, other] });
  const service = await start(env);
  const doctor = service.as('clinician-protected');
  const othersDoctor = service.as({ scopes: WIDE, organisation: otherClinic, user: { pid: officer } });
  const hidden = { identifier: cast.fortrolig.number };

  const [open, closed] = await Promise.all([doctor.persons(hidden), othersDoctor.persons(hidden)]);
  expect(open.matches[0].address).toHaveLength(1);
  expect(closed.matches).toEqual((await service.as('clinician').persons(hidden)).matches);
  expect(closed.matches[0].address).toBeUndefined();
  expect(await recordsOf({ env }, closed)).toMatchObject([{ scopes: ['person.read'] }]);
  const log = await othersDoctor.search('AuditEvent', {});
  expect([log.refusal, log.text]).toEqual([NOT_ALLOWED, expect.stringContaining('audit.read')]);
  const stranger = service.as({ scopes: ['person.read'], organisation: supplier });
  expect((await stranger.persons({ identifier })).refusal).toBe(NOT_ALLOWED);

  const three = { identifier: [cast.ordinary, cast.postBox, cast.wife].map(({ number }) => number).join() };
  expect((await othersDoctor.persons(three)).refusal).toBe('429 throttled rate-limit');
  const { next } = await doctor.persons({ ...three, _count: '1' });
  expect((await doctor.get(next)).matches).toHaveLength(1);

  save({ organisations: [clinic, supplier, { number: otherClinic, rights: [] }] });
  expect(await service.logs(IN_FORCE)).toMatchObject({ organisations: 3, isNew: true, recorded: 3 });
  expect((await doctor.persons(hidden)).matches[0].address, 'with the same token').toBeUndefined();
  expect((await doctor.get(next)).refusal).toMatch(/cursor-expired/);
  expect((await stranger.persons({ identifier })).numbers).toEqual([identifier]);
  expect((await othersDoctor.persons({ identifier })).refusal).toBe(NOT_ALLOWED);
  expect(await service.stop()).toEqual([0, null]);
});

it('keeps the last good file when the next is bad or gone, says so, and outlives SIGHUP', async () => {
  const { env, save, path } = await deployment([clinic]);
  const service = await start(env);
  const statuses = () =>
    Promise.all(
      ['clinic', 'other-clinic'].map(async (name) => (await service.as(name).persons({ identifier })).status),
    );
  service.child.kill('SIGHUP');
  expect(await service.logs(IN_FORCE)).toMatchObject({ isNew: false, recorded: 0 });

  const fault =
    'ORGANISATIONS_FILE, line 3: In organisation 2, number 311000013 has a wrong check digit. Look for a typing error.';
  save([otherClinic, '311000013']);
  expect(await service.logs(REFUSED)).toMatchObject({ level: 50, faults: [fault] });
  service.child.kill('SIGHUP');
  expect((await service.logs(REFUSED)).faults, 'it is said again when asked').toEqual([fault]);
  expect([await statuses(), await service.isRefusing()]).toEqual([[200, 403], true]);
  for (const command of ['serve', 'doctor']) {
    const { code, stdout, stderr } = await runCli([command], { ...env, PORT: '0' });
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining(fault)]);
  }

  rmSync(path);
  expect((await service.logs(REFUSED)).faults).toEqual([expect.stringContaining('ENOENT')]);
  expect(await statuses()).toEqual([200, 403]);
  save([clinic]);
  await service.logs(IN_FORCE);
  expect(await service.isRefusing()).toBe(false);
  expect(await changesIn(env)).toEqual([`${clinic} organisation-added`]);
});

it.each(engines)(
  'records each change once for two replicas, and one made while stopped, on %s',
  async (engine) => {
    const { env, save } = await deployment(
      [{ number: clinic, rights: WIDE, officers: [officer] }],
      {},
      engine,
    );
    const replicas = [await start(env), await start(env)];
    save([{ number: clinic, rights: ['audit.read'], officers: [identifier] }, otherClinic]);
    for (const { child } of replicas) child.kill('SIGHUP');
    for (const replica of replicas) await replica.logs(IN_FORCE);
    const own = await replicas[1].as('privacy-officer').search('AuditEvent', {});
    expect(own.text).toContain('organisations rights=audit.read ratePerMinute=default onBehalf=false');
    expect(own.text).not.toContain(otherClinic);
    for (const replica of replicas) await replica.stop();

    save([otherClinic]);
    await (await start(env)).stop();
    const listed = await start({ ...env, ORGANISATIONS_FILE: '', ALLOWED_ORGANISATIONS: clinic });
    listed.child.kill('SIGHUP');
    await listed.logs('there is no organisations file to read again');
    expect((await listed.as('clinic').persons({ identifier })).numbers).toEqual([identifier]);

    expect(await changesIn(env)).toEqual([
      `${clinic} organisation-added`,
      `${clinic} officer-added ${officer}`,
      `${clinic} organisation-changed`,
      `${clinic} officer-added ${identifier}`,
      `${clinic} officer-removed ${officer}`,
      `${otherClinic} organisation-added`,
      `${clinic} organisation-removed`,
      `${clinic} officer-removed ${identifier}`,
      `${otherClinic} organisations-file-dropped`,
    ]);
    expect((await runCli(['audit', 'verify'], env)).code).toBe(0);
  },
);

it('takes a change to three hundred clinics at once', async () => {
  const file = (rights) => ({ defaults: { rights }, organisations: threeHundredClinics });
  const { env, save } = await deployment(file(WIDE), {}, engines.at(-1));
  const service = await start(env);
  const last = service.as({ scopes: WIDE, organisation: threeHundredClinics.at(-1), user: { pid: officer } });
  expect((await last.person(cast.fortrolig.number)).address).toHaveLength(1);
  save(file(['person.read']));
  expect(await service.logs(IN_FORCE)).toMatchObject({ organisations: 300, recorded: 300 });
  expect((await last.person(cast.fortrolig.number)).address).toBeUndefined();
  expect(await changesIn(env)).toHaveLength(600);
});

it('gives no right that it could not record, and tries again by itself', async () => {
  const { env, save } = await deployment([clinic]);
  const service = await start(env);
  const store = await openDatabase(env.DATABASE_URL);
  onTestFinished(() => store.close());
  await sql`create trigger refuse before insert on audit_log when new.client_id = 'operator'
    begin select raise(abort, 'no'); end`.execute(store.db);
  save([clinic, otherClinic]);
  expect((await service.logs(REFUSED)).faults).toEqual([expect.stringContaining('could not be recorded')]);
  expect((await service.as('other-clinic').persons({ identifier })).refusal).toBe(NOT_ALLOWED);

  await sql`drop trigger refuse`.execute(store.db);
  expect(await service.logs(IN_FORCE)).toMatchObject({ recorded: 1 });
  expect((await service.as('other-clinic').persons({ identifier })).numbers).toEqual([identifier]);
});

describe.each(['freg', 'persontjenesten'])('onBehalf on %s', (REGISTRY) => {
  /** A register that notes in whose name each call came. `supplier` is the service's own. */
  async function register(refused?: string) {
    const { helseId, maskinporten, folder } = mocks;
    const isFreg = REGISTRY === 'freg';
    const api = isFreg
      ? fregApi(mocks.register, maskinporten.scopesOf)
      : persontjenestenApi(mocks.register, helseId);
    const calls = [];
    const server = await serveMock(() => ({
      handle(request) {
        const token = request.headers.authorization.split(' ')[1];
        const name = isFreg ? maskinporten.consumerOf(token) : decodeJwt(token)[CLAIM.organisation];
        calls.push({ name, token, text: request.url.href + request.body });
        return name === refused ? json(401, {}) : api(request);
      },
    }));
    onTestFinished(() => server.close());
    const overrides = { [isFreg ? 'MASKINPORTEN_CONSUMER_ORG' : 'PERSONTJENESTEN_ORGANISATION']: supplier };
    const context = { helseId, maskinporten, folder, overrides };
    const settings = await (isFreg ? fregSettings : persontjenestenSettings)(server.origin, context);
    const delegate = (numbers) =>
      isFreg
        ? maskinporten.setDelegations(settings.MASKINPORTEN_CLIENT_ID, numbers)
        : helseId.setDelegations(settings.PERSONTJENESTEN_CLIENT_ID, numbers);
    return { calls, delegate, settings: { ...settings, ...overrides, REGISTRY } };
  }

  it("asks in each organisation's name, also when they ask for the same person at once", async () => {
    const { calls, settings } = await register();
    const file = (onBehalf) => ({
      defaults: { onBehalf: true },
      organisations: [clinic, { number: otherClinic, onBehalf }],
    });
    const { env, save } = await deployment(file(true), settings);
    const service = await start(env);
    async function namesAsked() {
      const from = calls.length;
      const asking = ['clinic', 'other-clinic', 'clinic', 'other-clinic'];
      for (const answer of await Promise.all(asking.map((name) => service.as(name).persons({ identifier }))))
        expect(answer.numbers).toEqual([identifier]);
      const about = calls.slice(from).filter(({ text }) => text.includes(identifier));
      return about.map(({ name }) => name).sort();
    }
    expect(await namesAsked()).toEqual([clinic, clinic, otherClinic, otherClinic]);
    save(file(false));
    await service.logs(IN_FORCE);
    expect(await namesAsked()).toEqual([clinic, clinic, supplier, supplier]);
    expect(new Set(calls.map(({ token }) => token)).size, 'one token for each name').toBe(3);
  });

  it('leaves a refusal with the organisation that has not delegated, and doctor names it', async () => {
    const { calls, settings, delegate } = await register();
    delegate([supplier, clinic]);
    const file = { defaults: { onBehalf: true }, organisations: [clinic, otherClinic] };
    const { env } = await deployment(file, { ...settings, REGISTRY_BREAKER_PAUSE_MS: '600000' });
    const service = await start(env);
    const refusal = async () => (await service.as('other-clinic').persons({ identifier })).refusal;
    for (let i = 0; i < 7; i++) expect(await refusal()).toMatch(/^502 .* register-refusal/);
    expect((await service.as('clinic').persons({ identifier })).numbers).toEqual([identifier]);
    expect(
      calls.map(({ name }) => name),
      'no other name is tried',
    ).toEqual([clinic]);
    const reads = await scrape(service.metricsUrl);
    expect(
      ['register-refusal', 'delegation-refusal'].map((outcome) =>
        reads.get(`freg_fhir_register_calls_total{operation="read",outcome="${outcome}"}`),
      ),
      'it is not counted as a refusal of the whole service',
    ).toEqual([0, 7]);

    const { code, stdout } = await runCli(['doctor'], env);
    expect(code).toBe(1);
    expect(stdout).toMatch(new RegExp(`FAILED +On behalf of ${otherClinic}: .*(MP-251|HID-1001)`));
    expect(stdout).toContain('the register answers in the name of 1 of 2');

    delegate([supplier, clinic, otherClinic]);
    expect(await refusal(), 'the token service is left alone for the pause').toMatch(/register-refusal/);
  });

  it('asks for one new token, and not one for each look-up, when the register refuses a name', async () => {
    const { calls, settings } = await register(otherClinic);
    const file = [{ number: otherClinic, onBehalf: true }];
    const { env } = await deployment(file, { ...settings, REGISTRY_BREAKER_PAUSE_MS: '600000' });
    const refused = (await start(env)).as('other-clinic');
    for (let i = 0; i < 4; i++)
      expect((await refused.persons({ identifier })).refusal).toMatch(/register-refusal/);
    expect(new Set(calls.map(({ token }) => token)).size).toBe(2);
  });
});

it('refuses onBehalf with a gateway that cannot do it, and a file beside ALLOWED_ORGANISATIONS', async () => {
  const { env } = await deployment([{ number: clinic, onBehalf: true }]);
  const gateway = { ...(await openGateway(readSettings(env).registry)), onBehalfOf: undefined };
  await expect(createService({ env, gateway })).rejects.toThrow('onBehalf needs a gateway with onBehalfOf');
  expect(() => readSettings({ ...env, ALLOWED_ORGANISATIONS: '*' })).toThrow('Set only one of them');
});

it("has doctor print what the manual shows for the manual's file, and warn of what does nothing", async () => {
  const page = readFileSync('docs/organisations.md', 'utf8');
  const block = (kind: string) => page.split(`\`\`\`${kind}\n`)[1].split('```')[0];
  const { env, save } = await deployment(block('jsonc'));
  const { code, stdout } = await runCli(['doctor'], env);
  expect([code, stdout]).toEqual([0, expect.stringContaining(block('console').replace(/.*\n/, ''))]);

  save([{ number: clinic, rights: ['person.watch', 'sfm.provision'], officers: [officer] }]);
  expect((await runCli(['doctor'], env)).stdout.match(/(?<=warning Organisations: ).*/g)).toEqual([
    expect.stringContaining('until it has the right audit.read'),
    expect.stringContaining('of no use without person.read'),
    expect.stringContaining('sfm.provision decides nothing'),
  ]);
});
