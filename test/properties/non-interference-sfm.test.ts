/**
 * The promise on the SFM routes: a superuser can tell neither two register states apart that differ only in what is
 * withheld, nor two states of someone else's instance.
 */
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { organisations, type Sandbox } from '../../mocks/testing/index.js';
import {
  entryOf,
  founder,
  organization,
  pathOf,
  patient,
  person,
  practitioner,
  referenceTo,
  TYPES,
  user,
} from '../sfm/support.js';
import { answerOf, DNR, FNR, form, useSandbox } from '../support/fhir.js';
import { numbersOf, viewOf } from './policy-table.js';
import { NUMBERS, population, STRANGER } from './populations.js';
import { PATIENCE, runs, SEED } from './runs.js';
import { comparableHeaders, meter, renamer, withoutClock } from './transcript.js';
import { edited, unseenEdits } from './twins.js';

const REGISTERS = [
  ['freg', { FREG_PACKAGE: 'med-hjemmel' }],
  ['persontjenesten', { PERSONTJENESTEN_ACCESS: 'full' }],
] as const;
const OPEN_RIGHTS = { legalBasis: false, protectedAddress: false };
const FULL_ACCESS = { confidentialParts: true, protectedAddresses: true };

const isProtected = (member) =>
  member.adressebeskyttelse?.some(
    (entry) => entry.erGjeldende !== false && /fortrolig/i.test(entry.graderingsnivaa),
  );
const identified = (value: string) => ({
  identifier: [{ use: 'official', system: value[0] > '3' ? DNR : FNR, value }],
});

/** Makes someone fit to be the superuser that `person` names, under a status that reads `aktiv` without a legal basis. */
const living = ({ doedsfall, falskIdentitet, ...member }, status: string) => ({
  ...member,
  status: [{ erGjeldende: true, status }],
  navn: [
    { erGjeldende: true, fornavn: 'KARI', etternavn: 'PRØVESEN' },
    { erGjeldende: false, fornavn: 'KARI', etternavn: status },
  ],
  foedsel: member.foedsel?.map((birth) => ({ ...birth, foedselsdato: '1980-01-01', foedselsaar: '1980' })),
});

/** All but one open member are alive, so that Persons are both made and refused. */
const states = fc
  .tuple(population, population, fc.infiniteStream(fc.nat()))
  .map(([members, others, dice]) => {
    const untouched = members.findIndex((member) => !isProtected(member));
    const first = members.map((member, at) => (at === untouched ? member : living(member, 'midlertidig')));
    const donors = others.map((member) => living(member, 'forsvunnet'));
    const edits = unseenEdits(first, donors, viewOf(first, OPEN_RIGHTS, FULL_ACCESS), dice);
    return { first, edits, [fc.toStringMethod]: () => `${edits.length} edits` };
  });

const DETAILS = {
  gender: 'female',
  birthDate: '1990-06-15',
  telecom: [
    { system: 'phone', value: '40000000' },
    { system: 'email', value: 'kari@example.org' },
  ],
  address: [{ use: 'home', city: 'Oslo', state: 'Oslo', postalCode: '0560', country: 'NO' }],
};

/** A value for each search parameter that finds something, but for `relatedperson`, which never does. */
const searchValues = (held, type: string) => ({
  _id: held[type].id,
  identifier: held[type].identifier[0].value,
  active: 'true',
  name: 'Prøve',
  given: 'Kari',
  family: 'Prøvesen',
  phonetic: 'Cari',
  birthdate: '1990',
  gender: 'female',
  address: 'Oslo',
  'address-city': 'Oslo',
  'address-state': 'Oslo',
  'address-postalcode': '0560',
  'address-country': 'NO',
  'address-use': 'home',
  telecom: '40000000',
  phone: '40000000',
  email: 'kari@example.org',
  organization: pathOf(held.root),
  partof: pathOf(held.root),
  link: pathOf(held.Patient),
  patient: pathOf(held.Patient),
  practitioner: pathOf(held.Practitioner),
  relatedperson: 'RelatedPerson/none',
});

/** Another customer's instance, with the same people under the same names. Gives one resource of each type. */
async function neighbour(sandbox: Sandbox) {
  const number = organisations.otherClinic;
  const admin = await founder(sandbox, { organisation: number }, organization({}, number));
  const held = { Organization: admin.organization };
  for (const value of NUMBERS) {
    for (const make of [person, practitioner, patient]) {
      const { status, body } = await admin.post(make(value, { ...identified(value), ...DETAILS }));
      if (status === 201) held[body.resourceType] = body;
    }
  }
  for (const type of TYPES) expect((await admin.put({ ...held[type], language: 'nn' })).status).toBe(200);
  return held;
}

/** A superuser's whole working day on an empty database, and all that they can observe of it. */
async function transcript(sandbox: Sandbox, members: object[], { declared, pid }, withNeighbour = false) {
  await sandbox.reset();
  sandbox.register.add(...members);
  const foreign = withNeighbour ? await neighbour(sandbox) : {};
  // The token has no name, so the first Person gets theirs from the register.
  const admin = user(sandbox, { user: { pid }, scopes: ['sfm.provision', 'audit.read'] });
  const pointsDrawn = meter();
  const rename = renamer();
  const answers = [];

  async function observe(step: string, send: () => ReturnType<typeof answerOf>) {
    sandbox.register.callLog.clear();
    const answer = await send();
    answers.push({
      step,
      status: answer.status,
      headers: comparableHeaders(answer.headers, answer.text, rename),
      body: withoutClock(rename(answer.text)).split(/(?<=[,>])/),
      points: pointsDrawn(answer.headers),
      calls: sandbox.register.calls.map(({ method, path }) => `${method} ${path}`),
    });
    return answer.body;
  }

  async function pages(step: string, send: () => ReturnType<typeof answerOf>) {
    const bundle = await observe(step, send);
    const next = bundle.link?.find(({ relation }) => relation === 'next')?.url;
    if (next) await pages(`${step.replace(/ next$/, '')} next`, () => admin.get(next));
  }

  const create = (resource) => observe(`${resource.resourceType} create`, () => admin.post(resource));

  const root = await create(organization());
  const held = {
    root,
    Organization: await create(organization({ partOf: referenceTo(root) }, organisations.otherClinic)),
  };
  for (const value of [...NUMBERS, STRANGER]) {
    for (const make of [practitioner, patient, person]) {
      const link = [held.Patient, held.Practitioner].flatMap((each) =>
        each ? { target: referenceTo(each) } : [],
      );
      const own = make === person && { link, managingOrganization: referenceTo(root) };
      const made = await create(make(value, { ...identified(value), ...DETAILS, ...own }));
      if (made.id) held[made.resourceType] ??= made;
    }
  }

  for (const value of NUMBERS) {
    // Under a former number, the user is let in only by way of the register.
    const visitor = admin.but({ user: { pid: value } });
    const own = (await observe('sign in', () => visitor.search('Person', { identifier: value }))).entry?.[0]
      .resource;
    if (own === undefined || value === pid) continue;
    const former = { ...own, name: [{ given: ['Kari'], family: 'Midlertidig' }] };
    await observe('Person under a former name', () => admin.put(former));
    await observe('Person leaves', () => visitor.put({ ...own, active: false }));
    await observe('transaction', () =>
      admin.transact(
        entryOf(own, { method: 'PUT', url: `Person?identifier=${value}` }),
        entryOf(patient(value), { ifNoneExist: `identifier=${value}` }),
      ),
    );
  }

  for (const { type, searchParam } of declared) {
    const path = pathOf(held[type]);
    const changed = { ...held[type], language: 'nb' };
    const search = `_id=${changed.id}`;
    await observe(`${type} conditional create`, () =>
      admin.send('POST', type, changed, { 'if-none-exist': search }),
    );
    await observe(`${type} conditional update`, () => admin.send('PUT', `${type}?${search}`, changed));
    await observe(`${type} update`, () => admin.put(changed, { 'if-match': '*' }));
    await observe(`${type} stale update`, () => admin.put(changed, { 'if-match': 'W/"1"' }));
    await observe(`${type} read`, () => admin.get(path));
    await observe(`${type} read as XML`, () => admin.get(`${path}?_format=xml`));
    await observe(`${type} read as Turtle`, () => admin.get(`${path}?_format=ttl`));
    await observe(`${type} vread`, () => admin.get(`${path}/_history/1`));
    await pages(`${type} history-instance`, () => admin.get(`${path}/_history?_count=1`));
    await pages(`${type} search-type`, () => admin.get(`${type}?_count=${type === 'Organization' ? 1 : 3}`));
    for (const { name } of searchParam) {
      const value = searchValues(held, type)[name];
      await observe(`${type} by ${name}`, () => admin.search(type, { [name]: value }));
    }

    // In one state this is the neighbour's id, and in the other nobody's.
    const other = { ...held[type], id: foreign[type]?.id ?? randomUUID() };
    for (const suffix of ['', '/_history', '/_history/1'])
      await observe(`${type} of another`, () => admin.get(pathOf(other) + suffix));
    await observe(`${type} of another`, () => admin.put(other));
    await observe(`${type} of another`, () => admin.search(type, { _id: other.id }));
    await create(patient(STRANGER, { generalPractitioner: [referenceTo(other)] }));
  }
  await observe('log', () => answerOf(admin.signedIn('/fhir/AuditEvent/_search', form({ _count: '1000' }))));
  return answers;
}

function expectSame(one, other, source: string) {
  one.forEach((answer, at) => expect(other[at], `LEAK through ${source}, at ${answer.step}`).toEqual(answer));
  expect(other).toHaveLength(one.length);
}

const tried = [];
let declared;

describe.each(REGISTERS)('through %s', (registry, env) => {
  // The limit is on so that it counts, and out of reach.
  const sandbox = useSandbox({
    registry,
    persons: [],
    bearer: true,
    env: { RATE_LIMIT_PER_MINUTE: '1000000', ...env },
  });

  test('a superuser learns nothing that is withheld, and nothing of another instance', PATIENCE, async () => {
    declared ??= (await answerOf(fetch(`${sandbox.url}/sfm/fhir/metadata`))).body.rest[0].resource;
    const property = fc.asyncProperty(states, async ({ first, edits }) => {
      // The same user signs in to every state, whatever the edits do to the documents.
      const day = { declared, pid: numbersOf(first.find(isProtected))[0] };
      const answers = await transcript(sandbox, first, day);
      // Equal failures would pass for equal answers.
      expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
      expectSame(answers, await transcript(sandbox, edited(first, edits), day), 'register');
      expectSame(answers, await transcript(sandbox, first, day, true), 'neighbour');
      tried.push({ first, edits, answers });
    });
    const seed = SEED * 100 + REGISTERS.findIndex(([name]) => name === registry);
    await fc.assert(property, { ...runs(2), seed, unbiased: true, endOnFailure: true });
  });
});

describe('each run above was a real test:', () => {
  const textOf = ({ body }) => body.join('');
  const isHit = (answer) => answer.status < 300 && !/"total":0\b/.test(textOf(answer));
  const eachRun = (name: string, check: (run) => void) =>
    test(name, () => {
      expect(tried.length).toBeGreaterThan(0);
      tried.forEach(check);
    });

  eachRun('something withheld was added, removed and changed', ({ edits }) => {
    expect(new Set(edits.map(({ kind }) => kind)).size).toBe(3);
  });

  // Another seed may miss something by chance, and must fail only on a leak.
  if (SEED !== 1) return;

  eachRun('every interaction and parameter in the CapabilityStatement found something', ({ answers }) => {
    const hits = answers.filter(isHit).map(({ step }) => step);
    expect(declared.map(({ type }) => type)).toEqual(TYPES);
    const steps = declared.flatMap(({ type, interaction, searchParam, operation = [] }) =>
      [
        ...interaction.map(({ code }) => code),
        ...operation.map(({ name }) => `$${name}`),
        ...searchParam.map(({ name }) => `by ${name}`),
        'conditional create',
        'conditional update',
        'search-type next',
        'history-instance next',
      ].map((step) => `${type} ${step}`),
    );
    expect(steps.filter((step) => !hits.includes(step))).toEqual(['Person by relatedperson']);
    expect(hits).toEqual(expect.arrayContaining(['sign in', 'Person leaves', 'transaction']));
    expect(answers.find(({ step }) => step === 'Person by relatedperson').status).toBe(200);
  });

  eachRun('a protected member was made a Person, and someone was refused', ({ first, answers }) => {
    const creates = answers.filter(({ step }) => step === 'Person create');
    const made = creates.filter(isHit).map(textOf).join();
    expect(first.filter(isProtected).some((member) => made.includes(numbersOf(member)[0]))).toBe(true);
    expect(creates.map(textOf).join()).toContain('person-not-eligible');
  });

  eachRun('the register was asked, the limit was drawn on, and the log was read', ({ answers }) => {
    expect(answers.flatMap(({ calls }) => calls)).not.toEqual([]);
    expect(Math.max(...answers.map(({ points }) => points))).toBeGreaterThan(1);
    expect(textOf(answers.at(-1))).toContain('register-check');
  });
});
