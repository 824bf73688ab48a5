/** The log holds whom a request named and what it was sent: no more, no less, and at a price. */
import { describe, expect, it, onTestFinished } from 'vitest';
import { callers, cast, generatePersons, numberOf, startSandbox } from '../../mocks/testing/index.js';
import { founder, newNumber, patient } from '../sfm/support.js';
import { queryOf, recordsOf } from '../support/audit.js';
import { engines, freshDatabase } from '../support/databases.js';
import { answerOf, client, FNR, form, useSandbox } from '../support/fhir.js';

const { child, mother, father, fortrolig, dead, deadWithPrivateContact, ordinary, merged } = cast;
const brief = (records) => records.map(({ reason, subject }) => [reason, subject]);

describe('whom the records name', () => {
  const sandbox = useSandbox();
  const as = (caller) => client(sandbox.as(caller));
  const events = (number: string) =>
    as('privacy-officer').search('AuditEvent', { 'entity:identifier': number, _count: '1000' });

  it('a relative whose relation a count confirms', async () => {
    const answer = await as('clinician-legal').relatives(child.number, {
      identifier: mother.number,
      _summary: 'count',
    });
    expect(answer.body.total).toBe(1);
    expect(brief(await recordsOf(sandbox, answer))).toEqual([
      ['not-returned', child.number],
      ['not-returned', mother.number],
    ]);
  });

  it('the person whom a refused request was about, so that a search for her finds the attempt', async () => {
    expect((await as('clinic').relatives(fortrolig.number)).refusal).toBe('403 forbidden scope-missing');
    expect((await events(fortrolig.number)).matches).toMatchObject([
      { outcome: '4', outcomeDesc: 'scope-missing' },
    ]);
  });

  it('the person behind an id, a number in a URL, or a list with a typing error, when refused', async () => {
    const { id } = await as('clinic').person(father.number);
    const [relation] = (await as('clinician-legal').relatives(father.number)).matches;
    const refused = [
      await as('privacy-officer').get(`/fhir/Person/${id}`),
      await as('clinic').get(`/fhir/RelatedPerson/${relation.id}`),
      await answerOf(sandbox.as('clinic')(`/fhir/Person/${id}`, { method: 'DELETE' })),
      await as('clinic').get(`/fhir/Person?identifier=${FNR}|${father.number}`),
      await as('clinic').persons({ identifier: `1,${father.number}` }),
    ];
    const records = [];
    for (const answer of refused)
      records.push(brief(await recordsOf(sandbox, answer)).filter(([, subject]) => subject));
    expect(records).toEqual(
      ['scope-missing', 'scope-missing', 'method-not-allowed', 'number-in-url', 'number-format'].map(
        (reason) => [[reason, father.number]],
      ),
    );
  });

  it('everyone in a padded form, or the form is refused', async () => {
    const lenient = { prefer: 'handling=lenient' };
    const ask = (padding: string) =>
      as('clinician-legal').search(
        'RelatedPerson',
        { x: padding, 'patient:identifier': child.number, identifier: mother.number, _summary: 'count' },
        lenient,
      );
    const subjects = (await recordsOf(sandbox, await ask(','.repeat(100_000)))).map(({ subject }) => subject);
    expect(subjects).toEqual([child.number, mother.number]);
    expect((await ask('abcdefghijk,'.repeat(40_000))).refusal).toBe('400 too-costly too-many-values');
  });

  it('but the log does not turn an id into a number for someone who may not read it', async () => {
    await sandbox.reset();
    const { id } = await as('other-clinic').person(child.number);
    const officer = as('privacy-officer');
    await officer.get(`/fhir/Person/${id}`);
    await officer.search('AuditEvent', { _id: id });
    const log = await officer.search('AuditEvent', '');
    expect(log.matches.map(({ outcomeDesc }) => outcomeDesc)).toEqual(['audit-read', 'scope-missing']);
    expect(log.text).not.toContain(child.number);
  });

  it('only the kinds of data that were sent', async () => {
    const releasedBy = async (number: string, more = {}) => {
      const answer = await as('clinic').persons({ identifier: number, ...more });
      return [answer.matches[0], (await recordsOf(sandbox, answer))[0].released];
    };
    const [person, released] = await releasedBy(dead.number);
    expect(person.address).toBeUndefined();
    expect(released).toContain('doedsfall');
    expect(released).not.toContain('adresse');
    expect((await releasedBy(dead.number, { 'include-history': 'true' }))[1]).toContain('adresse');
    expect((await releasedBy(ordinary.number, { _elements: 'gender' }))[1].sort()).toEqual([
      'kjoenn',
      'status',
    ]);
  });

  it("an estate's contact only when they are sent", async () => {
    const ask = async (more) =>
      brief(
        await recordsOf(
          sandbox,
          await as('clinic').persons({ identifier: deadWithPrivateContact.number, ...more }),
        ),
      );
    const own = ['disclosed', deadWithPrivateContact.number];
    expect(await ask({})).toEqual([own, ['named-as-estate-contact', ordinary.number]]);
    expect(await ask({ _elements: 'gender' })).toEqual([own]);
  });

  it('and an event quotes a query only under the person whose number was sent', async () => {
    await sandbox.reset();
    await as('clinic').person(deadWithPrivateContact.number);
    await as('clinician-legal').search('RelatedPerson', { identifier: mother.number });
    await as('clinic').persons(
      { identifier: cast.ward.number, lost: father.number },
      { prefer: 'handling=lenient' },
    );
    const quoted = async ({ number }) => new Set((await events(number)).matches.map(queryOf));
    expect(await quoted(deadWithPrivateContact)).toEqual(
      new Set([`identifier=${deadWithPrivateContact.number}`]),
    );
    for (const other of [ordinary, child, father])
      expect(await quoted(other)).toEqual(new Set(['identifier=']));
  });

  it('each former number that was asked for', async () => {
    const former = merged.document.identifikasjonsnummer[1].foedselsEllerDNummer;
    const answer = await as('clinic').persons({ identifier: `${merged.number},${former}` });
    expect(await recordsOf(sandbox, answer)).toMatchObject([{ subject: merged.number, asked: former }]);
  });

  it('everyone in a provisioned resource, and whom a refused one is about', async () => {
    const admin = await founder(sandbox);
    const [own, relative] = [newNumber(), newNumber()];
    const extension = [
      { url: 'https://vendor.example/kin', valueIdentifier: { system: FNR, value: relative } },
    ];
    expect(brief(await recordsOf(sandbox, await admin.post(patient(own, { extension }))))).toEqual([
      ['sfm-created', own],
      ['named-in-resource', relative],
    ]);
    expect(brief(await recordsOf(sandbox, await admin.post(patient(relative, { name: [] }))))).toEqual([
      ['resource-invalid', relative],
    ]);
  });

  it('the holder of a number that an update takes off a provisioned resource', async () => {
    const admin = await founder(sandbox);
    const [before, after] = [newNumber(), newNumber()];
    const { id } = await admin.add(patient(before));
    expect(brief(await recordsOf(sandbox, await admin.put(patient(after, { id }))))).toEqual([
      ['sfm-updated', after],
      ['sfm-replaced', before],
    ]);
  });

  it('those whose events are read, but reading the log does not keep feeding it', async () => {
    await sandbox.reset();
    await as('clinic').person(child.number);
    const first = await as('privacy-officer').search('AuditEvent', '');
    expect(brief(await recordsOf(sandbox, first))).toEqual([['audit-read', child.number]]);
    const second = await as('privacy-officer').search('AuditEvent', '_count=1');
    expect(second.matches[0].outcomeDesc).toBe('audit-read');
    expect(brief(await recordsOf(sandbox, second))).toEqual([['audit-read', undefined]]);
  });
});

describe.each(engines)('what records cost, on %s', (engine) => {
  const persons = [...generatePersons(1000, { seed: 'lists' })];
  const numbers = persons.map(numberOf);
  const thousand = numbers.join();

  async function start(perMinute: number, population = []) {
    const env = { DATABASE_URL: await freshDatabase(engine), RATE_LIMIT_PER_MINUTE: String(perMinute) };
    const sandbox = await startSandbox({ env, persons: population, bearer: true });
    onTestFinished(() => sandbox.stop());
    return sandbox;
  }

  it('a search of the log or of an SFM instance pays for each number', async () => {
    const sandbox = await start(1500);
    const admin = await founder(sandbox);
    const searches = [
      () => client(sandbox.as('privacy-officer')).search('AuditEvent', { 'entity:identifier': thousand }),
      () => admin.search('Patient', { identifier: thousand }),
    ];
    for (const search of searches)
      expect([(await search()).status, (await search()).status]).toEqual([200, 429]);
  });

  it('a caller who is refused gets a ration, also with the rate limit off, and the log says what it left out', async () => {
    const sandbox = await start(0, persons.slice(0, 1));
    const stranger = sandbox.as({
      scopes: ['sfm.provision'],
      user: { pid: newNumber() },
      journalId: crypto.randomUUID(),
    });
    for (let round = 0; round < 20; round++) {
      const answer = await answerOf(stranger('/sfm/fhir/Patient/_search', form({ identifier: thousand })));
      expect(answer.status).toBe(403);
    }
    const records = await recordsOf(sandbox);
    // Each request pays four points for its 14 kB, and they cover four records. A fifth is the user's own check.
    expect(records).toHaveLength(1000 + 20 * 5);
    expect(records.at(-1)).toMatchObject({ subject: numbers[3], unlisted: 996 });

    // The count must not tell whether an id exists.
    const { id } = await client(sandbox.as('other-clinic')).person(numbers[0]);
    const byId = await answerOf(stranger('/sfm/fhir/Patient/_search', form({ _id: id })));
    expect((await recordsOf(sandbox, byId)).map(({ unlisted }) => unlisted)).toEqual([undefined, undefined]);
  });

  it('a next link costs by the size of what it stores', async () => {
    const sandbox = await start(100, persons.slice(0, 2));
    const search = { identifier: numbers.slice(0, 2).join(), _count: '1', active: 'true,false' };
    const ask = (x: string) =>
      client(sandbox.as('clinic')).persons({ ...search, x }, { prefer: 'handling=lenient' });
    expect([(await ask('x')).status, (await ask('x'.repeat(1_000_000))).status]).toEqual([200, 429]);
  });

  it('a later page of a list fetches and costs only itself', async () => {
    const sandbox = await start(2100, persons);
    const clinic = client(sandbox.as('clinic'));
    const pages = [
      await clinic.persons({ identifier: thousand, _count: '50', _elements: 'gender', active: 'true,false' }),
    ];
    sandbox.register.callLog.clear();
    while (pages.at(-1).next) pages.push(await clinic.get(pages.at(-1).next));
    expect(pages.flatMap((page) => page.numbers)).toEqual(numbers);
    expect(new Set(pages.map(({ body }) => body.total))).toEqual(new Set([1000]));
    expect(sandbox.register.calls.flatMap(({ body }) => body.foedselsEllerDNummer)).toEqual(
      numbers.slice(50),
    );
  });
});

describe('a later page', () => {
  const sandbox = useSandbox();

  it('of relatives fetches only the persons whose relations are on it', async () => {
    const legal = client(sandbox.as('clinician-legal'));
    const everyone = [cast.husband.number, cast.ward.number].join();
    const whole = await legal.relatives(everyone);
    const first = await legal.relatives(everyone, { _count: String(whole.body.total - 1) });
    sandbox.register.callLog.clear();
    const last = await legal.get(first.next);
    expect([...first.matches, ...last.matches]).toEqual(whole.matches);
    expect(JSON.stringify(sandbox.register.calls)).not.toContain(cast.husband.number);
  });

  it('of a list records whom it is about, also when they no longer match', async () => {
    const clinic = client(sandbox.as('clinic'));
    const { next } = await clinic.persons({
      identifier: `${ordinary.number},${cast.wife.number}`,
      deceased: 'false',
      _count: '1',
    });
    sandbox.register.die(cast.wife.number);
    expect(brief(await recordsOf(sandbox, await clinic.get(next)))).toEqual([
      ['not-returned', cast.wife.number],
    ]);
  });

  it('is disclosed anew, so someone who got protection since the first is not found by place', async () => {
    const clinic = client(sandbox.as('clinic'));
    const { name, address } = await clinic.person(child.number);
    const search = { family: name[0].family, 'address-postalcode': address[0].postalCode };
    const [, second] = (await clinic.persons(search)).numbers;
    const { next } = await clinic.persons({ ...search, _count: '1' });
    expect((await clinic.get(next)).numbers).toEqual([second]);
    sandbox.register.protect(second);
    const after = await clinic.get(next);
    expect([after.status, after.numbers]).toEqual([200, []]);
    expect(brief(await recordsOf(sandbox, after))).toEqual([['counted', undefined]]);
  });
});

it('refusals stop being recorded when a ration is spent, which hides no other kind, user or answer', async () => {
  const sandbox = await startSandbox({ bearer: true });
  onTestFinished(() => sandbox.stop());
  const clinic = client(sandbox.as('clinic'));
  for (let round = 0; round < 21; round++)
    await Promise.all(Array.from({ length: 50 }, () => clinic.search('AuditEvent', '')));
  await clinic.person(child.number);
  await sandbox.as('clinic')('/fhir/Person/x', { method: 'DELETE' });
  await client(
    sandbox.as({ clientId: callers.clinic.clientId, scopes: ['person.read'], user: { pid: mother.number } }),
  ).relatives(father.number);
  const records = await recordsOf(sandbox);
  expect(records.slice(0, 1000).filter(({ reason }) => reason === 'scope-missing')).toHaveLength(1000);
  expect(records.filter(({ endsRation }) => endsRation)).toHaveLength(1);
  expect(brief(records.slice(1000))).toEqual([
    ['disclosed', child.number],
    ['method-not-allowed', undefined],
    ['scope-missing', father.number],
  ]);
});
