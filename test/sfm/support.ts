import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import {
  buildPerson,
  numberOf,
  organisations,
  syntheticNumber,
  type Sandbox,
} from '../../mocks/testing/index.js';
import { Instance } from '../../src/api/sfm/instance.js';
import { fromRow } from '../../src/audit/record.js';
import { freshDatabase, openDatabase } from '../support/databases.js';
import { answerOf, DNR, FNR, form, useSandbox } from '../support/fhir.js';

export const ENH = 'urn:oid:2.16.578.1.12.4.1.4.101';
export const SFM_ID = 'urn:oid:2.16.578.1.12.4.1.4.109';
export const HER = 'urn:oid:2.16.578.1.12.4.1.2';
export const HPR = 'urn:oid:2.16.578.1.12.4.1.4.4';
export const LOCAL_ID = 'urn:oid:2.16.578.1.12.4.1.4.14';
export const TYPES = ['Organization', 'Person', 'Practitioner', 'Patient'];
export const NO_ACCESS = '403 forbidden sfm-no-access';
export const XML = { 'content-type': 'application/fhir+xml' };

export function useSfm(engine: 'sqlite' | 'postgres' = 'sqlite', env = {}) {
  return useSandbox(async () => ({ env: { DATABASE_URL: await freshDatabase(engine), ...env } }));
}

let issued = 0;

/** A number that nobody has had, in the register or here. */
export function newNumber(kind = 'foedselsnummer') {
  const birthDate = new Date(Date.UTC(1951, 0, ++issued)).toISOString().slice(0, 10);
  return syntheticNumber({ birthDate, kind });
}

/** The number of someone new in the register, by default under the name that `person` gives. */
export function resident(sandbox: Sandbox, spec = {}) {
  const document = buildPerson({
    number: newNumber(spec.kind),
    givenName: 'Kari',
    familyName: 'Prøvesen',
    ...spec,
  });
  sandbox.register.add(document);
  return numberOf(document);
}

const name = [{ given: ['Kari'], family: 'Prøvesen' }];

export const organization = (more = {}, number: string = organisations.clinic, ...others) => ({
  resourceType: 'Organization',
  identifier: [{ system: ENH, value: number }, ...others],
  name: 'Prøvedal legesenter',
  active: true,
  ...more,
});

const human =
  (resourceType: string) =>
  (value: string, more = {}) => ({
    resourceType,
    identifier: [{ use: 'official', system: value < '4' ? FNR : DNR, value }],
    name,
    active: true,
    ...more,
  });
export const [person, practitioner, patient] = ['Person', 'Practitioner', 'Patient'].map(human);
export const localPatient = (value: string, more = {}) =>
  patient('', { identifier: [{ system: LOCAL_ID, value }], ...more });
export const entryOf = (resource, request = {}, fullUrl?: string) => ({
  fullUrl,
  resource,
  request: { method: 'POST', url: resource.resourceType, ...request },
});
export const transaction = (...entry) => ({ resourceType: 'Bundle', type: 'transaction', entry });

export const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;
export const referenceTo = (resource) => ({ reference: pathOf(resource) });
export const pathsOf = (answer) => answer.body.issue?.flatMap(({ expression }) => expression ?? []);
export const contentOf = ({ id, meta, ...content }) => content;

/** An administrator whose SFM-id is new, unless `spec` says otherwise. */
export function user(sandbox: Sandbox, overrides = {}) {
  const spec = {
    scopes: ['sfm.provision'],
    clientId: randomUUID(),
    supplier: organisations.supplier,
    journalId: randomUUID(),
    ...overrides,
    user:
      'user' in overrides
        ? overrides.user
        : { pid: resident(sandbox), givenName: 'Turid', familyName: 'Tokensen' },
  };
  const signedIn = sandbox.as(spec);
  const send = (method: string, path: string, body?: unknown, headers = {}) =>
    answerOf(
      signedIn(path.startsWith('http') ? path : `/sfm/fhir${path && '/'}${path}`, {
        method,
        body: typeof body === 'object' ? JSON.stringify(body) : body,
        headers: { ...(body !== undefined && { 'content-type': 'application/fhir+json' }), ...headers },
      }),
    );
  const post = (resource) => send('POST', resource.resourceType, resource);
  return {
    spec,
    number: spec.user?.pid,
    signedIn,
    send,
    post,
    transact: (...entries) => send('POST', '', transaction(...entries)),
    get: (path: string, headers = {}) => send('GET', path, undefined, headers),
    put: (resource, headers = {}) => send('PUT', pathOf(resource), resource, headers),
    search: (type: string, parameters = {}) =>
      answerOf(signedIn(`/sfm/fhir/${type}/_search`, form(parameters))),
    /** The same token, but for what is given. */
    but: (changes) => user(sandbox, { ...spec, ...changes }),
    async add(resource) {
      const answer = await post(resource);
      expect(answer.status, answer.text).toBe(201);
      return answer.body;
    },
  };
}

/** The first superuser of a new instance, with its Organization and their Person. */
export async function founder(sandbox: Sandbox, overrides = {}, first = organization()) {
  const admin = user(sandbox, overrides);
  const own = await admin.add(first);
  const [self] = (await admin.get('Person')).matches;
  return {
    ...admin,
    organization: own,
    self,
    async colleague(more = {}) {
      const pid = resident(sandbox);
      return { ...admin.but({ user: { pid } }), self: await admin.add(person(pid, more)) };
    },
  };
}

export async function inDatabase(sandbox: Sandbox, work) {
  const store = await openDatabase(sandbox.env.DATABASE_URL);
  return work(store.db, store).finally(() => store.close());
}

/** Stores resources in a founder's instance without the rules of the API, and gives their ids. */
export function storeDirectly(sandbox: Sandbox, { self }, resources: object[]) {
  return inDatabase(sandbox, (_db, store) =>
    store.exclusively('test', async (trx) => {
      const instance = new Instance(trx, self.meta.security[0].code, '');
      const ids = [];
      for (const resource of resources) ids.push((await instance.save(resource, 'urn:x:test')).id);
      return ids;
    }),
  );
}

/** The audit records of the request that got this answer. */
export async function auditOf(sandbox: Sandbox, answer) {
  const pattern = `%${answer.headers.get('x-request-id')}%`;
  const rows = await inDatabase(sandbox, (db) =>
    db.selectFrom('audit_log').selectAll().where('details', 'like', pattern).orderBy('seq').execute(),
  );
  return rows.map(fromRow);
}

export const reasonsOf = async (sandbox: Sandbox, answer) =>
  (await auditOf(sandbox, answer)).map(({ reason }) => reason);

/** A Patient with something of everything that is easily lost. */
export function richPatient(number: string, owner) {
  const extension = (value) => ({ url: 'https://vendor.example/note', ...value });
  return patient(number, {
    meta: {
      security: [{ system: 'https://vendor.example/labels', code: 'vip' }],
      tag: [{ code: 'imported' }],
      profile: ['https://vendor.example/patient'],
    },
    language: 'nb-NO',
    text: {
      status: 'generated',
      div: '<div xmlns="http://www.w3.org/1999/xhtml"><p style="color: rgb(0,0,0)">Kari &amp; <b>😀</b>\r\n&#160;<br/><a href=\'https://vendor.example/\'>mer</a></p></div>',
    },
    contained: [{ resourceType: 'Practitioner', id: 'gp', name: [{ family: 'Fastlegesen' }] }],
    extension: [
      extension({ valueDecimal: 59.9139 }),
      extension({ valueInteger: -3 }),
      extension({ valueString: ' <a> & "b"\tc\r\nd ' }),
      extension({ valueUuid: 'urn:uuid:53fefa32-fcbb-4ff8-8a92-55ee120877b7' }),
      extension({ id: 'nested_1', extension: [{ url: 'part', valueReference: referenceTo(owner) }] }),
      extension({ valueQuantity: { value: 72.5, system: 'http://unitsofmeasure.org', code: 'kg' } }),
    ],
    modifierExtension: [extension({ valueBoolean: false })],
    name: [
      {
        given: ['Kari', 'Áile'],
        _given: [null, { id: 'second', extension: [extension({ valueCode: 'called' })] }],
        family: 'Prøvesen',
        period: { start: '1990', end: '2020-02-29T08:00:00.120+01:00' },
      },
    ],
    telecom: [{ system: 'phone', value: '+47 400 00 000', rank: 1 }],
    gender: 'female',
    _birthDate: { extension: [extension({ valueCode: 'unknown' })] },
    deceasedBoolean: false,
    photo: [{ contentType: 'image/png', data: 'AAEC' }],
    contact: [{ name: { text: 'Nabo' } }],
    generalPractitioner: [
      { reference: '#gp' },
      { reference: 'https://elsewhere.example/fhir/Practitioner/1' },
    ],
    managingOrganization: referenceTo(owner),
  });
}
