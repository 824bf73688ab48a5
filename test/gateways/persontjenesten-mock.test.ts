/** The gateway's tests prove something only if the mock refuses what the real service would. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { makeProof, proofKey } from '../../mocks/helseid/dpop.js';
import { CLAIM } from '../../mocks/helseid/claims.js';
import { cast } from '../../mocks/persons/cast.js';
import { AUDIENCE, scopeFor } from '../../mocks/persontjenesten/access.js';
import { startPersontjenesten } from '../../mocks/persontjenesten/start.js';
import { startMocks, type Mocks } from '../../mocks/sandbox/mocks.js';
import type { RunningRegistry } from '../../mocks/sandbox/registry-context.js';

let mocks: Mocks;
let mock: RunningRegistry;
const key = await proofKey();

beforeAll(async () => {
  mocks = await startMocks();
  mock = await startPersontjenesten({ ...mocks, overrides: {} });
});
afterAll(() => Promise.all([mock.close(), mocks.stop()]));

interface Changes {
  access?: 'restricted' | 'full';
  path?: string;
  body?: string;
  scheme?: string;
  token?: object;
  proof?: Record<string, unknown>;
  headers?: Record<string, string>;
}

/** A valid look-up, but for the changes. */
async function call(changes: Changes = {}) {
  const { access = 'full', scheme = 'DPoP', body = `nin=${cast.ordinary.number}` } = changes;
  const path = changes.path ?? '/person/get-by-nin?informationParts=Name';
  const url = `${mock.env.PERSONTJENESTEN_URL}/api/v3/${access}-access${path}`;
  const accessToken = await mocks.helseId.signToken({
    ...mocks.helseId.claimsFor({ scopes: [scopeFor(access)] }),
    aud: AUDIENCE,
    cnf: { jkt: key.jkt },
    ...changes.token,
  });
  const headers = {
    authorization: `${scheme} ${accessToken}`,
    dpop: makeProof(key, { method: 'POST', url, accessToken }, { claims: changes.proof }),
    'api-version': '3',
    'content-type': 'application/x-www-form-urlencoded',
    ...changes.headers,
  };
  return fetch(url, { method: 'POST', headers, body });
}

const search = '/search/person?informationParts=Name';

it('sends current entries of what was asked for, and the rest as empty or null', async () => {
  const path = '/person/get-by-nin?informationParts=Birth&informationParts=Name';
  expect(await (await call({ path })).json()).toMatchObject({
    name: [{ givenName: 'INGRID', middleName: null, familyName: 'TESTDAL', isValid: true }],
    birth: [{ birthDate: '1985-03-14T00:00:00+01:00' }],
    norwegianIdentificationNumber: [],
    addressProtection: [],
    death: null,
  });
});

it('leaves confidential addresses out at restricted access, but not the old open ones', async () => {
  const reply = await call({
    access: 'restricted',
    path: '/person/get-by-nin?informationParts=ResidentialAddress&includeHistory=true',
    body: `nin=${cast.fortroligOldOpenAddress.number}`,
  });
  expect(await reply.json()).toMatchObject({
    residentialAddress: [{ streetAddress: { addressName: 'Åpenveien' } }],
  });
});

it('refuses a proof the second time', async () => {
  const proof = { jti: 'once' };
  expect([(await call({ proof })).status, (await call({ proof })).status]).toEqual([200, 401]);
});

it.each<[string, number, Changes]>([
  ['a bearer token', 401, { scheme: 'Bearer' }],
  ['an expired token', 401, { token: { exp: 1 } }],
  ['a token for another API', 401, { token: { aud: 'other' } }],
  ['a token bound to another key', 401, { token: { cnf: { jkt: 'other' } } }],
  ['a proof for another method', 401, { proof: { htm: 'GET' } }],
  ['a proof for another URL', 401, { proof: { htu: 'http://127.0.0.1/' } }],
  ['a proof without ath', 401, { proof: { ath: undefined } }],
  ['the scope of the other level', 403, { token: { scope: [scopeFor('restricted')] } }],
  ['full access without an organisation', 403, { token: { [CLAIM.organisation]: undefined } }],
  ['another version', 400, { headers: { 'api-version': '2' } }],
  ['a JSON body', 415, { headers: { 'content-type': 'application/json' } }],
  ['no parts', 400, { path: '/person/get-by-nin' }],
  ["FREG's name for a part", 400, { path: '/person/get-by-nin?informationParts=navn' }],
  ['an unknown number', 404, { body: 'nin=1' }],
  [
    '101 numbers',
    400,
    { path: '/person/bulk-by-nin?informationParts=Name', body: `nins=${'1,'.repeat(100)}1` },
  ],
  ['a name alone', 400, { path: search, body: 'FullName=Ingrid' }],
  ['two letters', 400, { path: search, body: 'FullName=In&BirthDate=1985' }],
  ['two letters in a list search', 400, { path: '/search/paged-match-list', body: 'FullName=In' }],
  ['two letters in a count', 400, { path: '/search/match-count', body: 'GivenName=In&FamilyName=Test' }],
  ['a full stop in a name', 400, { path: search, body: 'FullName=Ingrid+T.&BirthDate=1985' }],
])('refuses %s with %i and problem details', async (_, status, changes) => {
  const reply = await call(changes);
  expect(reply.headers.get('content-type')).toBe('application/problem+json');
  expect([reply.status, await reply.json()]).toMatchObject([status, { status }]);
});
