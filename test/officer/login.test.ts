/** Who gets into the officer's page, for how long, and what keeps other sites out. */
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { callers, cast, organisations, startSandbox } from '../../mocks/testing/index.js';
import { checkOfficerLogin } from '../../src/app/doctor/officer.js';
import { readSettings } from '../../src/app/settings/settings.js';
import { startService } from '../../src/index.js';
import { recordsOf } from '../support/audit.js';
import { advanceClock } from '../support/clock.js';
import { engines } from '../support/databases.js';
import { hyphened, officerPage } from './support.js';
import { Visitor } from './visitor.js';

const NO_ACCESS = '403 Du har ikke tilgang';
const EXPIRED = '401 Innloggingen er utløpt';
const NO_LOGIN = '401 Innloggingen ble ikke fullført';
const pia = callers['privacy-officer'].user.pid;

async function replicaOf({ env }, more = {}) {
  const service = await startService({ env: { ...env, PORT: '0', LOG_LEVEL: 'silent', ...more } });
  onTestFinished(() => service.stop());
  return service;
}

it('is off unless it is configured, and says what a half-made setting lacks', async () => {
  const sandbox = await startSandbox();
  onTestFinished(() => sandbox.stop());
  expect((await fetch(`${sandbox.url}/officer`)).status).toBe(404);
  const withOnly = (env) => () => readSettings({ ...sandbox.env, ...env });
  const OFFICER_KEY_FILE = sandbox.env.MASKINPORTEN_KEY_FILE;
  expect(withOnly({ OFFICER_CLIENT_ID: 'a' })).toThrow('OFFICER_KEY_FILE is missing');
  expect(withOnly({ OFFICER_KEY_FILE })).toThrow('OFFICER_CLIENT_ID is missing');
  expect(withOnly({ OFFICER_CLIENT_ID: 'a', OFFICER_KEY_FILE })).toThrow('needs ORGANISATIONS_FILE');
});

it('doctor begins a login, and fails on a redirect URI that HelseID does not know', async () => {
  const { sandbox } = await officerPage();
  const diagnosis = async (env) => {
    for await (const each of checkOfficerLogin(readSettings({ ...sandbox.env, ...env }))) return each;
  };
  expect(await diagnosis({})).toMatchObject({ state: 'ok' });
  expect(await diagnosis({ PUBLIC_URL: 'https://other.example.test' })).toMatchObject({
    state: 'FAILED',
    text: expect.stringContaining('HelseID answered 400'),
  });
});

it('gives nothing to a stranger, a clinician, a weak login or an officer of another organisation', async () => {
  const { sandbox, officer, as } = await officerPage();
  const { number } = cast.fortrolig;
  await as('clinician').person(number);
  const [record] = (await officer.get('reviews')).links(/records\//);
  const letter = (await officer.post('patient', { number })).path;
  const paths = ['records', 'records?format=csv', 'reviews', 'activity', record, letter];
  for (const path of paths) expect((await officer.get(path)).text).toContain('Lise Legesen');

  for (const [user, verdict, why] of [
    [undefined, '401 Du må logge inn'],
    ['clinician', '401 Du må logge inn', 'ikke ført opp som personvernombud'],
    ['level-3', '401 Du må logge inn', 'sikkerhetsnivå 4'],
    ['other-officer', NO_ACCESS, 'Prøvedal sykehus'],
  ] as const) {
    const visitor = new Visitor(sandbox.url);
    if (user) expect((await visitor.logIn(sandbox.helseId, user)).text).toContain(why);
    const answers = [await visitor.post(record, { note: 'Fine' }), await visitor.post('patient', { number })];
    for (const path of paths) answers.push(await visitor.get(path));
    for (const answer of answers) {
      expect(answer.verdict).toBe(verdict);
      expect(answer.text).not.toMatch(new RegExp(`Legesen|legesenter|${hyphened(number)}`));
    }
  }

  // Nor through their own organisation's pages, with the ids in hand.
  const other = new Visitor(sandbox.url, organisations.otherClinic);
  await other.logIn(sandbox.helseId, 'other-officer');
  const own = (path: string) => path.replace(organisations.clinic, organisations.otherClinic);
  const id = record.split('/').at(-1);
  for (const path of [own(record), `records?who=${id}`, `activity?who=${id}`])
    expect((await other.get(path)).status).toBe(404);
  expect((await other.post(own(record), { note: 'Fine' })).status).toBe(404);
  expect((await other.get(own(letter))).status).toBe(410);
  expect((await other.post('patient', { number })).rows).toEqual([]);
  expect((await other.get('reviews')).rows).toEqual([]);

  const refused = (await recordsOf(sandbox)).filter(({ reason }) =>
    /not-officer|security-level/.test(reason),
  );
  expect(new Set(refused.map(({ user, organisation }) => `${user.name} ${organisation}`))).toEqual(
    new Set(['Lise Legesen undefined', 'Pia Personvernsen undefined', 'Ottar Ombudsen undefined']),
  );
});

describe.each(engines)('on %s', (engine) => {
  it('a login begun on one replica is finished on another, and a log-out ends it on both', async () => {
    const { sandbox } = await officerPage(engine);
    const replica = await replicaOf(sandbox);
    const visitor = new Visitor(sandbox.url);
    const callback = await visitor.beginLogin(sandbox.helseId);
    visitor.url = replica.url;
    expect((await visitor.get(callback)).verdict).toBe('200 Svar en pasient');
    const { path } = await visitor.post('patient', { number: cast.ordinary.number });
    visitor.url = sandbox.url;
    expect((await visitor.get(path)).letter).toContain(hyphened(cast.ordinary.number));

    const copy = new Visitor(replica.url);
    for (const [name, value] of visitor.cookies) copy.cookies.set(name, value);
    expect((await visitor.post('/officer/logout')).text).toContain('Du er logget ut');
    expect((await copy.get('records')).verdict).toBe(EXPIRED);
  });

  it('logging out takes the login from the browser also while the database fails', async () => {
    const { officer, log } = await officerPage(engine);
    await log.run('alter table cursors rename to gone');
    expect((await officer.post('/officer/logout')).verdict).toBe('503 Databasen svarer ikke');
    await log.run('alter table gone rename to cursors');
    expect((await officer.get('records')).verdict).toBe('401 Du må logge inn');
  });

  it('a database that fails is named, and is not taken for an empty log', async () => {
    const { officer, log } = await officerPage(engine);
    for (const table of ['audit_log', 'cursors']) {
      await log.run(`alter table ${table} rename to gone`);
      for (const page of ['patient', 'records', 'reviews', 'activity'])
        expect((await officer.get(page)).verdict).toBe('503 Databasen svarer ikke');
      await log.run(`alter table gone rename to ${table}`);
    }
    expect((await officer.get('records')).status).toBe(200);
  });
});

it.each([
  ['the name is removed', (clinic) => (clinic.officers = [])],
  ['the organisation loses audit.read', (clinic) => (clinic.rights = ['person.read'])],
])('a login ends at once when %s', async (_, edit) => {
  const { sandbox, officer, editOrganisations } = await officerPage();
  const replica = await replicaOf(sandbox);
  officer.url = replica.url;
  expect((await officer.get('records')).status).toBe(200);
  editOrganisations(([clinic]) => edit(clinic));
  await replica.reload();
  expect((await officer.get('records')).verdict).toBe(NO_ACCESS);
  expect(officer.cookies.size).toBe(0);
});

it('lets an officer of two organisations choose', async () => {
  const { officer, editOrganisations } = await officerPage();
  editOrganisations(([, other]) => other.officers.push(pia));
  await vi.waitFor(
    async () => expect((await officer.get('/officer')).links(/patient/)).toHaveLength(2),
    30_000,
  );
});

it('ends a login after 15 idle minutes or an hour, gives a note back, and returns to the page', async () => {
  const { sandbox, officer, as } = await officerPage();
  await as('clinician').person(cast.fortrolig.number);
  const [record] = (await officer.get('reviews')).links(/records\//);
  advanceClock(15 * 60 + 1);
  const late = await officer.post(record, { note: 'Spoke to <her> leader' });
  expect([late.verdict, late.body.includes('Spoke to &lt;her&gt; leader')]).toEqual([EXPIRED, true]);
  const [login] = late.links(/login/);
  expect((await officer.logIn(sandbox.helseId, undefined, login.slice(login.indexOf('?')))).path).toBe(
    record,
  );
  for (let step = 0; step < 4; step++) {
    advanceClock(14 * 60);
    expect((await officer.get('records')).status).toBe(200);
  }
  advanceClock(5 * 60);
  expect((await officer.get('records')).verdict).toBe(EXPIRED);
});

it("refuses a login that is someone else's, used, slow or cancelled, and names an outage of HelseID", async () => {
  const { sandbox } = await officerPage();
  const { helseId } = sandbox;
  const visitor = new Visitor(sandbox.url);
  const others = await new Visitor(sandbox.url).beginLogin(helseId);
  expect((await visitor.get(others)).verdict).toBe(NO_LOGIN);
  const own = await visitor.beginLogin(helseId, undefined, '?next=//elsewhere.example');
  expect((await visitor.get(others)).verdict).toBe(NO_LOGIN);
  expect((await visitor.get(own)).verdict).toBe('200 Svar en pasient');
  expect((await visitor.get(own)).verdict).toBe(NO_LOGIN);

  const cancelled = await helseId.cancelLogin((await visitor.get('/officer/login')).headers.get('location'));
  expect((await visitor.get(cancelled.pathname + cancelled.search)).text).toContain('avbrutt');
  const slow = await visitor.beginLogin(helseId);
  advanceClock(601);
  expect((await visitor.get(slow)).verdict).toBe(NO_LOGIN);
  helseId.setDown(true);
  expect((await visitor.get('/officer/login')).verdict).toBe('503 HelseID svarer ikke');
});

it('asks the userinfo endpoint when the ID token does not say who the user is', async () => {
  const sandbox = await startSandbox({ officer: true });
  onTestFinished(() => sandbox.stop());
  const { helseId } = sandbox;
  const sign = helseId.signToken.bind(helseId);
  function logIn(user, changes = {}) {
    helseId.signToken = (claims, header) => {
      const bare = Object.entries(claims).filter(([name]) => !/^helseid:|name$/.test(name));
      return sign(header?.typ === 'JWT' ? { ...Object.fromEntries(bare), ...changes } : claims, header);
    };
    return new Visitor(sandbox.url).logIn(helseId, user);
  }
  const page = await logIn('privacy-officer');
  expect([page.verdict, page.text.includes('Pia Personvernsen')]).toEqual(['200 Svar en pasient', true]);
  expect((await logIn('level-3')).text).toContain('sikkerhetsnivå 4');
  expect((await logIn('clinician')).text).toContain('ikke ført opp som personvernombud');
  expect((await logIn('privacy-officer', { sub: 'someone else' })).verdict).toBe(
    '502 Innloggingen ble ikke fullført',
  );
});

it('limits how often an address begins a login, and how often it tries to finish one', async () => {
  const sandbox = await startSandbox({ officer: true });
  onTestFinished(() => sandbox.stop());
  const visitor = new Visitor(sandbox.url);
  const { pathname, search } = await sandbox.helseId.cancelLogin(
    (await visitor.get('/officer/login')).headers.get('location'),
  );
  const headers = { cookie: [...visitor.cookies].map((pair) => pair.join('=')).join('; ') };
  async function refusedOf(path: string, count: number) {
    const pages = await Promise.all(Array.from({ length: count }, () => visitor.get(path, { headers })));
    return pages.filter(({ status }) => status === 429).length;
  }
  expect(await refusedOf('/officer/login', 60)).toBe(1);
  expect(await refusedOf(pathname + search, 61)).toBe(1);
});

it('takes a form only with its token and from its own origin', async () => {
  const { sandbox, officer, as } = await officerPage();
  await as('clinician').person(cast.fortrolig.number);
  const [record] = (await officer.get('reviews')).links(/records\//);
  const second = new Visitor(sandbox.url);
  await second.logIn(sandbox.helseId);
  for (const path of [record, 'patient', '/officer/logout']) {
    for (const token of ['', second.token])
      expect((await officer.post(path, { note: 'Forged', token })).verdict).toBe('403 Skjemaet ble avvist');
    const foreign = await officer.post(path, { note: 'Forged' }, { origin: 'https://elsewhere.example' });
    expect([foreign.status, foreign.text.includes('Forged')]).toEqual([403, false]);
  }
  expect((await officer.get('reviews')).rows).toHaveLength(1);
});

it('keeps every answer out of caches and frames, and over https locks its cookies to the host', async () => {
  const PUBLIC_URL = 'https://register.example.test/freg';
  const sandbox = await startSandbox({ officer: true, env: { PUBLIC_URL } });
  onTestFinished(() => sandbox.stop());
  const visitor = new Visitor(sandbox.url);
  const callback = (await visitor.beginLogin(sandbox.helseId)).replace('/freg', '');
  const cookie = [...visitor.cookies][0].join('=');
  const back = await fetch(sandbox.url + callback, { redirect: 'manual', headers: { cookie } });
  expect(back.headers.get('location')).toBe('/freg/officer');
  const session = back.headers.getSetCookie().at(-1);
  expect(session).toMatch(/^__Host-officer-session=[^;]+; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
  visitor.cookies.set(...(session.split(';')[0].split('=') as [string, string]));
  for (const path of ['patient', 'records?format=csv', 'nothing', '/officer/logout']) {
    const { headers, body } = await visitor.get(path);
    expect(headers.get('cache-control')).toBe('no-store');
    expect(headers.get('content-security-policy')).toMatch(
      /^default-src 'none';(?!.*unsafe).*frame-ancestors 'none'/,
    );
    expect(body).not.toMatch(/(href|action|src)="\/(?!freg\/officer)/);
  }
});
