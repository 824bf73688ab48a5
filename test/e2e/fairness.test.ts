/** One caller cannot hurt another. The register's calls are held and counted, so nothing here needs a stopwatch. */
import { randomUUID } from 'node:crypto';
import { request } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cast, generatePersons, numberOf, startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { toXml } from '../../src/fhir/formats/xml-writer.js';
import { recordsOf } from '../support/audit.js';
import { client, form } from '../support/fhir.js';

const { number } = cast.ordinary;
const persons = [...generatePersons(1000, { seed: 'fair' })];
const list = (count: number) => ({
  identifier: persons.slice(0, count).map(numberOf).join(),
  active: 'true,false',
});
const byName = { family: 'Testdal', birthdate: '1985' };
const BUSY = '429 throttled too-much-at-once';
const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 30_000, interval: 5 });

async function start(env = {}) {
  const sandbox = await startSandbox({
    persons: [...persons, cast.ordinary.document],
    bearer: true,
    env: { ALLOWED_ORGANISATIONS: '*', REGISTRY_TIMEOUT_MS: '60000', ...env },
  });
  const { faults, calls } = sandbox.register;
  const answer = faults.answer.bind(faults);
  const { promise: gate, resolve: letGo } = withResolvers();
  onTestFinished(() => (letGo(), sandbox.stop()));

  /** Every register call that passes the test waits until `letGo`, or gets the status. */
  const intercept = (isMeant: (call) => boolean, status?: number) =>
    (faults.answer = async (protocol) => {
      if (!isMeant(calls.at(-1))) return answer(protocol);
      return status ? protocol.error(status) : gate.then(() => answer(protocol));
    });
  const organisation = (nth: number) =>
    client(sandbox.as({ scopes: ['person.read'], organisation: `3110001${String(nth).padStart(2, '0')}` }));
  return { sandbox, calls, intercept, letGo, organisation };
}

function withResolvers() {
  let resolve: () => void;
  return { promise: new Promise<void>((done) => (resolve = done)), resolve };
}

/** Sends them all at once, and keeps each result as it comes. */
function flood(count: number, send: (nth: number) => Promise<{ refusal?: string; status: number }>) {
  const results: (string | number)[] = [];
  const all = Promise.all(
    Array.from({ length: count }, (_, nth) =>
      send(nth).then(({ refusal, status }) => results.push(refusal ?? status)),
    ),
  );
  return { results, all };
}

const isDesk = ({ path }) => path.endsWith(number);

describe('work under way', () => {
  it.each([
    ['lists', list(200), 5, 8],
    ['name searches', byName, 15, 20],
  ])(
    "one organisation's excess of %s is refused, while its own desk and others are answered",
    async (_, search, taken, sent) => {
      const { intercept, letGo, organisation } = await start();
      intercept((call) => !isDesk(call));
      const { results, all } = flood(sent, () => organisation(1).persons(search));
      await until(() => results.length === sent - taken);
      expect(new Set(results)).toEqual(new Set([BUSY]));
      for (const nth of [1, 2])
        expect((await organisation(nth).persons({ identifier: number })).numbers).toEqual([number]);
      letGo();
      await all;
      expect(results.filter((result) => result === 200)).toHaveLength(taken);
    },
  );

  it("another organisation's list does not wait behind the first one's", async () => {
    const { calls, intercept, letGo, organisation } = await start();
    intercept(({ body }) => body?.foedselsEllerDNummer.length === 200);
    const { all } = flood(5, () => organisation(1).persons(list(200)));
    await until(() => calls.length > 0);
    expect((await organisation(2).persons(list(150))).numbers).toHaveLength(150);
    expect(calls.filter(({ body }) => body?.foedselsEllerDNummer.length === 200)).toHaveLength(1);
    letGo();
    await all;
  });

  it("one organisation's look-ups cannot take all the register calls", async () => {
    const { calls, intercept, letGo, organisation } = await start({ REGISTRY_MAX_CONCURRENT: '40' });
    intercept((call) => !isDesk(call));
    const { results, all } = flood(300, (nth) =>
      organisation(1).persons({ identifier: numberOf(persons[nth]) }),
    );
    await until(() => results.length === 12 && calls.length === 32);
    expect((await organisation(2).persons({ identifier: number })).numbers).toEqual([number]);
    letGo();
    await all;
    expect(new Set(results)).toEqual(new Set([BUSY, 200]));
  });

  it('nor can its short lists, each of which makes many calls', async () => {
    const { calls, intercept, letGo, organisation } = await start();
    const single = (call) => call.method === 'GET' && call.path.startsWith('/personer/') && !isDesk(call);
    intercept(single);
    const unknown = () => Array.from({ length: 16 }, () => syntheticNumber()).join();
    const { results, all } = flood(12, () => organisation(1).persons({ identifier: unknown() }));
    await until(() => calls.filter(single).length >= 32);
    for (let nth = 0; nth < 5; nth++)
      expect((await organisation(2).persons({ identifier: number })).numbers).toEqual([number]);
    expect(calls.filter(single)).toHaveLength(32);
    letGo();
    await all;
    expect(new Set(results)).toEqual(new Set([200]));
  });

  it('an accurate count of audit events is large work', async () => {
    const { sandbox, calls, intercept, letGo } = await start();
    intercept((call) => !isDesk(call));
    const { results, all } = flood(6, () => client(sandbox.as('clinic')).persons(list(200)));
    await until(() => results.length === 1 && calls.length > 0);
    const auditor = client(sandbox.as({ scopes: ['audit.read'], user: { pid: number } }));
    expect((await auditor.get('/fhir/AuditEvent?_summary=count')).refusal).toBe(BUSY);
    expect((await auditor.get('/fhir/AuditEvent')).status).toBe(200);
    letGo();
    await all;
  });

  it('so is a long list that only narrows a search', async () => {
    const { calls, intercept, letGo, organisation } = await start();
    intercept((call) => !isDesk(call));
    const { results, all } = flood(6, () => organisation(1).persons(list(200)));
    await until(() => results.length === 1 && calls.length > 0);
    const narrowed = `identifier=${number}&identifier=${list(200).identifier}`;
    expect((await organisation(1).persons(narrowed)).refusal).toBe(BUSY);
    letGo();
    await all;
  });

  it('the excess of all organisations together gets 503', async () => {
    const { calls, intercept, letGo, organisation } = await start();
    intercept((call) => !isDesk(call));
    const { results, all } = flood(70, (nth) => organisation(nth).persons({ ...list(101), _count: '0' }));
    await until(() => results.length === 4 && calls.length === 2);
    expect(new Set(results)).toEqual(new Set(['503 transient overloaded']));
    expect((await organisation(99).persons({ identifier: number })).numbers).toEqual([number]);
    letGo();
    await all;
  });
});

it('a name search is charged for its register calls before it makes them', async () => {
  const { calls, organisation } = await start({ RATE_LIMIT_PER_MINUTE: '100' });
  const statuses = [];
  for (let nth = 0; nth < 30; nth++)
    statuses.push(
      (await organisation(1).persons({ phonetic: 'Christoffersen,Aasen', birthdate: '1901' })).status,
    );
  expect([statuses[0], statuses.at(-1)]).toEqual([200, 429]);
  expect(calls.length).toBeLessThanOrEqual(100);
});

it('ids cost points though they are unknown, since each is looked up', async () => {
  const { organisation } = await start({ RATE_LIMIT_PER_MINUTE: '100' });
  const send = () => organisation(1).persons({ x: Array.from({ length: 7000 }, () => randomUUID()).join() });
  expect([(await send()).status, (await send()).status]).toEqual([400, 429]);
});

it.each([
  ['in a name', `${'a+'.repeat(120_000)}=1`],
  ['past the last parameter that is read', 'a=1&'.repeat(60_000)],
])('a form costs points for its whole size, also where that is %s', async (_, form) => {
  const { organisation } = await start({ RATE_LIMIT_PER_MINUTE: '100' });
  const send = () => organisation(1).persons(form);
  expect([(await send()).status, (await send()).status]).toEqual([400, 429]);
});

describe('the body of a $match', () => {
  const PATH = '/fhir/Patient/$match';
  const post = (body) => ({ method: 'POST', headers: { 'content-type': 'application/fhir+json' }, body });
  const patient = { resourceType: 'Patient', identifier: [{ value: number }] };

  it('costs a point for each 4 kB, since parsing it holds up everyone', async () => {
    const { sandbox } = await start({ RATE_LIMIT_PER_MINUTE: '100' });
    const body = JSON.stringify(patient).padEnd(60 * 4096);
    const first = await sandbox.as('clinic')(PATH, post(body));
    expect([first.status, first.headers.get('ratelimit')]).toEqual([200, expect.stringContaining('r=40;')]);
    expect((await sandbox.as('clinic')(PATH, post(body))).status).toBe(429);
  });

  it('holds no place among the searches by name while it is on its way', async () => {
    const { sandbox } = await start();
    const clinic = sandbox.as('clinic');
    const { promise: rest, resolve: sendRest } = withResolvers();
    async function* slowly() {
      yield Buffer.from(' ');
      await rest;
      yield Buffer.from(JSON.stringify(patient));
    }
    // More than the lane lets run and wait.
    const { all, results } = flood(16, () => clinic(PATH, { ...post(slowly()), duplex: 'half' }));
    for (let nth = 0; nth < 3; nth++) await client(clinic).persons({ identifier: number });
    expect((await client(clinic).persons(byName)).numbers).toEqual([number]);
    expect(results).toEqual([]);
    sendRest();
    await all;
  });
});

it('work stops when the caller has gone, and is still recorded', async () => {
  const { sandbox, calls, intercept, letGo } = await start();
  const unknown = Array.from({ length: 300 }, () => syntheticNumber());
  intercept(({ method }) => method === 'GET');
  const caller = new AbortController();
  const asked = sandbox.as('clinic')('/fhir/Person/_search', {
    ...form({ identifier: unknown.join() }),
    signal: caller.signal,
  });
  await until(() => calls.length === 17);
  caller.abort();
  await asked.catch(() => undefined);
  // By the time that another request has been answered, the service has seen the connection close.
  await fetch(`${sandbox.url}/health/ready`);
  letGo();
  const records = await until(async () => recordsOf(sandbox).then((all) => all.length > 0 && all));
  expect(records.map(({ reason, subject }) => [reason, subject])).toEqual(
    unknown.map((each) => ['caller-gone', each]),
  );
  expect(calls.filter(({ path }) => path.startsWith('/personer/'))).toHaveLength(17);
});

it('one number that the register fails on does not open the breaker', async () => {
  const { intercept, organisation } = await start({ REGISTRY_BREAKER_PAUSE_MS: '60000' });
  const cursed = numberOf(persons[0]);
  intercept(({ path }) => path.endsWith(cursed), 500);
  const { results, all } = flood(12, () => organisation(1).persons({ identifier: cursed }));
  await all;
  expect(new Set(results)).toEqual(new Set(['503 transient register-unavailable']));
  expect((await organisation(2).persons({ identifier: number })).numbers).toEqual([number]);
});

it('failing lists do not shut off single look-ups', async () => {
  const { calls, intercept, organisation } = await start({ REGISTRY_BREAKER_PAUSE_MS: '60000' });
  intercept(({ path }) => path.endsWith('bulkoppslag'), 500);
  await flood(6, () => organisation(1).persons(list(2))).all;
  const before = calls.length;
  expect((await organisation(1).persons(list(2))).status).toBe(503);
  expect(calls).toHaveLength(before);
  expect((await organisation(2).persons({ identifier: number })).numbers).toEqual([number]);
});

describe('large answers', () => {
  /** Resolves at the headers, and reads nothing. */
  async function open(sandbox, parameters, headers = {}) {
    const token = await sandbox.helseId.signToken(sandbox.helseId.claimsFor('clinic'));
    const { method, body, headers: all } = form(parameters, { authorization: `Bearer ${token}`, ...headers });
    return new Promise<import('node:http').IncomingMessage>((resolve, reject) => {
      const sent = request(
        `${sandbox.url}/fhir/Person/_search`,
        { method, headers: all, agent: false },
        resolve,
      );
      onTestFinished(() => void sent.destroy());
      sent.on('error', reject).end(body);
    });
  }

  it('that are not read hold up their own organisation, until they are closed', async () => {
    const { sandbox, organisation } = await start();
    const longest = { ...list(1000), _format: 'xml', _pretty: 'true' };
    const unread = [await open(sandbox, longest)];
    while (unread.at(-1).statusCode === 200 && unread.length < 6) unread.push(await open(sandbox, longest));
    expect(unread.at(-1).statusCode).toBe(429);
    const clinic = client(sandbox.as('clinic'));
    expect((await clinic.persons({ identifier: number })).status).toBe(200);
    expect((await organisation(2).persons(list(200))).status).toBe(200);
    for (const response of unread) response.destroy();
    await until(async () => (await clinic.persons(list(200))).status === 200);
  });

  it('are compressed for a client that accepts it, and read the same as when they are written whole', async () => {
    const { sandbox } = await start();
    const bytesOf = async (response) => Buffer.concat(await response.toArray());
    const plain = await open(sandbox, list(101));
    const text = String(await bytesOf(plain));
    const zipped = await open(sandbox, list(101), { 'accept-encoding': 'br, gzip' });
    expect([plain, zipped].map(({ headers }) => headers['content-encoding'])).toEqual([undefined, 'gzip']);
    expect(String(gunzipSync(await bytesOf(zipped)))).toBe(text);

    const bundle = JSON.parse(text);
    expect(bundle.entry).toHaveLength(101);
    const textOf = async (more) => String(await bytesOf(await open(sandbox, { ...list(101), ...more })));
    expect(await textOf({ _pretty: 'true' })).toBe(JSON.stringify(bundle, null, 2));
    expect(await textOf({ _format: 'xml' })).toBe(toXml(bundle, false));
    expect(await textOf({ _format: 'xml', _pretty: 'true' })).toBe(toXml(bundle, true));
  });
});
