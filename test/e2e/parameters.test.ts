/** Each search parameter of the CapabilityStatement, with one value that keeps a result and one that does not. */
import { beforeAll, expect, it } from 'vitest';
import { callers, cast } from '../../mocks/testing/index.js';
import { answerOf, client, useSandbox } from '../support/fhir.js';
import { watchList } from '../watch/support.js';

const sandbox = useSandbox();
const full = () => client(sandbox.as('clinician-full'));
const by = (name) => `identifier=${cast[name].number}`;
const OTHER_ID = '00000000-0000-4000-8000-000000000000';
const [OF_CHILD, ABOUT_CHILD] = [
  `patient:identifier=${cast.child.number}`,
  `entity:identifier=${cast.child.number}`,
];
const ids = {};

beforeAll(async () => {
  const { matches, included } = await full().persons(`${by('child')}&_revinclude=RelatedPerson:patient`);
  const events = await client(sandbox.as('privacy-officer')).search('AuditEvent', ABOUT_CHILD);
  await full().person(cast.fortrolig.number);
  Object.assign(ids, {
    Person: matches[0].id,
    RelatedPerson: included[0].id,
    AuditEvent: events.matches[0].id,
  });
});

/** Type, parameter, the search that it narrows, and the two values. `$Type` stands for an id. */
const OWN_CASES = [
  ['Person', '_id', by('child'), '$Person', OTHER_ID],
  ['Person', 'identifier', '_id=$Person', cast.child.number, cast.mother.number],
  ['Person', 'name', by('doubleName'), 'sæt', 'berit'],
  ['Person', 'given', by('doubleName'), 'anne', 'sæter'],
  ['Person', 'middlename', by('doubleName'), 'saeter', 'anne'],
  ['Person', 'family', by('doubleName'), 'ås', 'kari'],
  ['Person', 'phonetic', by('doubleName'), 'cari', 'mari'],
  ['Person', 'birthdate', by('child'), '2018-04', '2018-05'],
  ['Person', 'gender', by('child'), 'male', 'female'],
  ['Person', 'active', by('child'), 'true', 'false'],
  ['Person', 'deceased', by('dead'), 'true', 'false'],
  ['Person', 'death-date', by('dead'), 'ge2024-10-30', 'gt2024-10-30'],
  ['Person', 'address', by('child'), 'monstergata 7', 'mønstergata 12'],
  ['Person', 'address-city', by('postBox'), 'tromso', 'oslo'],
  ['Person', 'address-state', by('stayAbroad'), 'berlin', 'bayern'],
  ['Person', 'address-country', by('stayAbroad'), 'DE', 'SE'],
  ['Person', 'address-country', by('child'), 'NO', 'DE'],
  ['Person', 'address-postalcode', by('postBox'), '9008', '9254'],
  ['Person', 'municipality', by('unknownResidence'), '0301', '4601'],
  ['Person', 'address-use', by('dNumber'), 'temp', 'home'],
  ['Person', 'gdaddresstype', by('child'), 'DeltBosted', 'Kontaktadresse'],
  ['Person', 'addresscontenttype', by('postBox'), 'Postboksadresse', 'VegadresseForPost'],
  ['RelatedPerson', '_id', OF_CHILD, '$RelatedPerson', OTHER_ID],
  ['RelatedPerson', 'patient', '_id=$RelatedPerson', 'Person/$Person', OTHER_ID],
  ['RelatedPerson', 'patient:identifier', '_id=$RelatedPerson', cast.child.number, cast.ward.number],
  ['RelatedPerson', 'identifier', OF_CHILD, cast.father.number, cast.ward.number],
  [
    'RelatedPerson',
    'relationship',
    OF_CHILD,
    'felles',
    'http://hl7.no/fhir/CodeSystem/no-basis-family-relation|felles',
  ],
  ['AuditEvent', '_id', '', '$AuditEvent', OTHER_ID],
  ['AuditEvent', 'entity:identifier', '_id=$AuditEvent', cast.child.number, cast.guardian.number],
  [
    'AuditEvent',
    'agent:identifier',
    '_id=$AuditEvent',
    callers['clinician-full'].user.pid,
    callers.clinician.user.pid,
  ],
  [
    'AuditEvent',
    'agent:identifier',
    '_id=$AuditEvent',
    'urn:oid:2.16.578.1.12.4.1.4.4|900000014',
    'urn:oid:2.16.578.1.12.4.1.4.4|900000011',
  ],
  ['AuditEvent', 'agent:identifier', '_id=$AuditEvent', callers.clinician.clientId, callers.clinic.clientId],
  ['AuditEvent', 'date', ABOUT_CHILD, 'gt2020-01-01T00:00:00+01:00', 'le2020'],
  ['AuditEvent', 'outcome', ABOUT_CHILD, '0', '8'],
];

/** Patient takes Person's parameters, and has the same ids. */
const CASES = OWN_CASES.flatMap(([type, ...rest]) =>
  (type === 'Person' ? ['Person', 'Patient'] : [type]).map((each) => [each, ...rest]),
);

async function total(type, query) {
  const caller = client(sandbox.as(type === 'AuditEvent' ? 'privacy-officer' : 'clinician-full'));
  return (
    await caller.search(
      type,
      query.replace(/\$(\w+)/g, (_, name) => ids[name]),
    )
  ).body.total;
}

it.each(CASES)('%s?%s changes the result of %s', async (type, name, base, keeps, drops) => {
  expect(await total(type, `${base}&${name}=${keeps}`)).toBeGreaterThan(0);
  expect(await total(type, `${base}&${name}=${drops}`)).toBe(0);
});

it('AuditEvent?_tag changes the result', async () => {
  expect(await total('AuditEvent', `entity:identifier=${cast.fortrolig.number}&_tag=review`)).toBe(1);
  expect(await total('AuditEvent', `${ABOUT_CHILD}&_tag=review`)).toBe(0);
});

it('the parameters of watch lists change the result', async () => {
  const watcher = sandbox.as('watcher');
  const [list, empty] = [await watchList(watcher, [cast.child.number]), await watchList(watcher)];
  const found = async (type, query) => (await client(watcher).search(type, query)).matches.length;
  expect([await found('List', `_id=${list.id}`), await found('List', `_id=${OTHER_ID}`)]).toEqual([1, 0]);
  expect([await found('List', 'title=pat'), await found('List', 'title=staff')]).toEqual([2, 0]);
  for (const type of ['Person', 'Patient'])
    expect([await found(type, `_list=${list.id}`), await found(type, `_list=${empty.id}`)]).toEqual([1, 0]);
});

it('has a case for every parameter in the CapabilityStatement, and url narrows the conformance resources', async () => {
  const get = async (path) => (await answerOf(fetch(`${sandbox.url}/fhir/${path}`))).body;
  const tested = new Set([
    ...CASES.map(([type, name]) => `${type} ${name.split(':')[0]}`),
    'AuditEvent _tag',
    ...['List _id', 'List title', 'Person _list', 'Patient _list'],
  ]);
  const declared = (await get('metadata')).rest[0].resource.flatMap(({ type, searchParam }) =>
    searchParam.map(({ name }) => [type, name]),
  );
  for (const [type] of declared.filter(([, name]) => name === 'url')) {
    const all = await get(type);
    expect([all.total > 1, (await get(`${type}?url=${all.entry[0].resource.url}`)).total]).toEqual([true, 1]);
    tested.add(`${type} url`);
  }
  expect([...tested].sort()).toEqual(declared.map((pair) => pair.join(' ')).sort());
});
