import { get as httpGet } from 'node:http';
import { calculateThumbprint, generateKeyPair, generateProof } from 'dpop';
import { decodeJwt, exportJWK } from 'jose';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { z } from 'zod';
import { PROOF_FLAWS, TOKEN_FLAWS } from '../../mocks/helseid/credentials.js';
import { buildPerson, cast, numberOf, startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { assertion, postForm, rsaKeys } from '../mocks/support.js';
import { lookUp } from './support.js';

const sandbox = await startSandbox({ allowedHosts: ['Sandbox.test'] });
afterEach(() => sandbox.reset());
afterAll(() => sandbox.stop());

const clinic = sandbox.as('clinic');
const { number } = cast.ordinary;
const searchUrl = `${sandbox.url}/fhir/Person/_search`;
const openApi = await (await fetch(`${sandbox.url}/sandbox/openapi.json`)).json();

/** Every successful call is also held to what the OpenAPI document says of it. */
async function control(method: string, path: string, input?: unknown) {
  const body = typeof input === 'string' ? input : JSON.stringify(input);
  const response = await fetch(`${sandbox.url}/sandbox${path}`, { method, body });
  const text = await response.text();
  const answer = { status: response.status, body: text ? JSON.parse(text) : undefined };
  if (response.ok) {
    const documented = openApi.paths[`/sandbox${path.replace(/\d{11}/, '{number}')}`][method.toLowerCase()];
    const { content } = documented.responses[response.status];
    if (content) z.fromJSONSchema(content['application/json'].schema).parse(answer.body);
  }
  return answer;
}

const searchWith = (token: string, proof: string) =>
  postForm(searchUrl, { identifier: number }, { authorization: `DPoP ${token}`, dpop: proof });

describe('persons', () => {
  it('adds, reads, replaces and removes a document', async () => {
    const person = buildPerson({ givenName: 'Først' });
    const own = numberOf(person);
    expect(await control('POST', '/persons', [person])).toEqual({ status: 201, body: { numbers: [own] } });
    expect((await control('GET', `/persons/${own}`)).body).toEqual(person);
    await control('PUT', `/persons/${own}`, buildPerson({ number: own, givenName: 'Siden' }));
    expect((await lookUp(clinic, own)).person.name[0].given).toEqual(['SIDEN']);
    await control('DELETE', `/persons/${own}`);
    expect((await lookUp(clinic, own)).person).toBeUndefined();
  });

  it('builds a person and lets something happen to them', async () => {
    const { body } = await control('POST', '/persons/build', { address: { street: 'Byggveien' } });
    expect((await lookUp(clinic, body.number)).text).toContain('Byggveien');
    await control('POST', `/persons/${body.number}/events`, { type: 'protect' });
    expect((await lookUp(clinic, body.number)).text).not.toContain('Byggveien');
  });

  it('lists the cast and the callers', async () => {
    expect((await control('GET', '/cast')).body.child.number).toBe(cast.child.number);
    expect((await control('GET', '/callers')).body.clinic.scopes).toEqual(['person.read']);
  });
});

describe('faults and calls', () => {
  it('sets and clears a fault, and shows what the register received', async () => {
    await control('PUT', '/fault', { kind: 'html' });
    expect((await control('GET', '/status')).body.fault).toEqual({ kind: 'html', status: 200 });
    expect((await lookUp(clinic, number)).status).toBe(502);
    await control('DELETE', '/fault');
    await control('DELETE', '/calls');
    expect((await lookUp(clinic, number)).status).toBe(200);
    expect((await control('GET', '/calls')).body).toMatchObject([
      { method: 'GET', path: `/personer/${number}` },
    ]);
  });

  it.each(['helseid', 'maskinporten'])('takes %s down until a reset', async (issuer) => {
    await control('PUT', `/${issuer}/outage`, { down: true });
    expect((await lookUp(clinic, number)).status).toBe(503);
    await control('POST', '/reset');
    expect((await lookUp(clinic, number)).status).toBe(200);
  });

  it('rotates keys and switches quirks', async () => {
    const { kid } = sandbox.helseId.signingKey;
    await control('POST', '/helseid/rotate-keys');
    expect(sandbox.helseId.jwks.keys[1].kid).toBe(kid);
    const { body } = await control('PATCH', '/quirks', { hyphenSplitsWords: false });
    expect(body).toMatchObject({ hyphenSplitsWords: false, bulkResolvesRetiredNumbers: false });
  });
});

describe('tokens', () => {
  it('gives a token and a proof that work once', async () => {
    const { body } = await control('POST', '/tokens', { caller: 'clinician' });
    expect((await searchWith(body.accessToken, body.proof)).status).toBe(200);
    expect((await searchWith(body.accessToken, body.proof)).status).toBe(401);
  });

  it("binds a token to the client's own key", async () => {
    const keys = await generateKeyPair('PS256');
    const jkt = await calculateThumbprint(keys.publicKey);
    const { accessToken } = (await control('POST', '/tokens', { caller: { scopes: ['person.read'] }, jkt }))
      .body;
    const proof = await generateProof(keys, searchUrl, 'POST', undefined, accessToken);
    expect((await searchWith(accessToken, proof)).status).toBe(200);
  });

  it.each([...TOKEN_FLAWS, ...PROOF_FLAWS])('spoils them: %s', async (flaw) => {
    const { body } = await control('POST', '/tokens', { caller: 'clinic', flaws: [flaw] });
    const { headers } = await searchWith(body.accessToken, body.proof);
    expect(headers.get('www-authenticate')).toContain(
      flaw.startsWith('proof') ? 'invalid_dpop_proof' : 'invalid_token',
    );
  });

  it("registers the user's own clients", async () => {
    const { privateKey, publicKey } = rsaKeys();
    const pem = publicKey.export({ format: 'pem', type: 'spki' });
    const { maskinportenIssuer: aud } = (await control('GET', '/status')).body;
    const { clientId } = (
      await control('POST', '/maskinporten/clients', { kid: 'k', publicKey: pem, scopes: ['s'] })
    ).body;
    const granted = await postForm(`${aud}token`, {
      grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
      assertion: await assertion(privateKey, { kid: 'k' }, { iss: clientId, aud, scope: 's' }),
    });
    expect(granted.status).toBe(200);
    const client = { clientId: 'mine', publicKey: await exportJWK(publicKey), scopes: ['person.read'] };
    expect(await control('POST', '/helseid/clients', client)).toEqual({
      status: 201,
      body: { clientId: 'mine' },
    });
  });
});

describe('the Test Token Service', () => {
  const create = async (request: object) =>
    (await control('POST', '/v2/create-test-token-with-key', request)).body;
  const request = {
    audience: 'sandbox:freg-fhir',
    createDPoPTokenWithDPoPProof: true,
    dPoPProofParameters: { htuClaimValue: searchUrl, htmClaimValue: 'POST' },
  };
  const outcomeOf = async (changes: object) => {
    const { successResponse } = await create({ ...request, ...changes });
    return (await searchWith(successResponse.accessTokenJwt, successResponse.dPoPProof)).status;
  };

  it('gives a working token and proof', async () => expect(await outcomeOf({})).toBe(200));

  it.each([
    { setInvalidIssuer: true },
    { setInvalidAudience: true },
    { signJwtWithInvalidSigningKey: true },
    { headerParameters: { typ: 'other' } },
    { expirationParameters: { setExpirationTimeAsExpired: true } },
    { dPoPProofParameters: { ...request.dPoPProofParameters, invalidDPoPProofParameters: 13 } },
  ])('spoils them with %j', async (changes) => expect(await outcomeOf(changes)).toBe(401));

  it("reads enums by name, and the negative lifetime that NHN's tool sends for none", async () => {
    const { successResponse } = await create({
      Audience: 'nhn:other',
      ClientClaimsParameters: { ClientTenancyType: 'MultiTenant' },
      ExpirationParameters: { ExpirationTimeInSeconds: 90, ExpirationTimeInDays: -2147483648 },
    });
    const claims = decodeJwt(successResponse.accessTokenJwt);
    expect(claims['helseid://claims/client/client_tenancy']).toBe('multi-tenant');
    expect(Math.round((claims.exp - claims.iat) / 10)).toBe(9);

    const proof = (name) => ({
      dPoPProofParameters: { ...request.dPoPProofParameters, invalidDPoPProofParameters: name },
    });
    expect([await outcomeOf(proof('None')), await outcomeOf(proof('setAnInvalidSignature'))]).toEqual([
      200, 401,
    ]);
    expect((await create({ ...request, ...proof('Other') })).errorResponse.errorMessage).toContain(
      'DontSetJtiClaim',
    );
  });

  it('reads a request as .NET writes it', async () => {
    const { successResponse } = await create({
      Audience: 'nhn:other',
      WithoutDefaultUserClaims: true,
      UserClaimsParameters: null,
      ClientClaimsParameters: {
        Scope: ['nhn:other/read'],
        OrgnrParent: '311000039',
        OrgnrChild: '',
        ClientTenancyType: 0,
      },
      ApiSpecificClaims: [{ Type: 'own', Value: 'claim' }],
      ExpirationParameters: { ExpirationTimeInSeconds: 90, ExpirationTimeInDays: 0 },
      CreateTillitsrammeverkClaims: true,
      TillitsrammeverkClaimsParameters: { CareRelationshipPurposeOfUseCode: 'BTG' },
    });
    const claims = decodeJwt(successResponse.accessTokenJwt);
    expect(claims).toMatchObject({
      aud: 'nhn:other',
      scope: ['nhn:other/read'],
      own: 'claim',
      'helseid://claims/client/claims/orgnr_parent': '311000039',
      'helseid://claims/client/client_tenancy': 'multi-tenant',
      authorization_details: [{ care_relationship: { purpose_of_use: { code: 'BTG' } } }],
    });
    expect(claims.exp - claims.iat).toBeLessThan(100);
    expect(claims).not.toHaveProperty('sub');
  });

  it('reports a fault in its own envelope', async () => {
    expect(await create({})).toEqual({
      isError: true,
      errorResponse: { errorMessage: expect.stringContaining('audience') },
    });
  });
});

describe('the feed', () => {
  it('takes switches and events, and is restored by a reset', async () => {
    const { body: first } = await control('GET', '/feed');
    expect((await control('PATCH', '/feed', { gaps: true })).body).toEqual({ ...first, gaps: true });
    await control('PATCH', '/feed', { gaps: false });
    await control('POST', '/feed/events', { count: 2_000_000 });
    await control('POST', '/persons/build', {});
    await control('POST', '/feed/expire');
    expect(sandbox.register.feed.page(first.latest + 1)).toBe('too-old');
    expect((await control('GET', '/feed')).body.latest).toBe(first.latest + 2_000_002);
    await control('POST', '/feed/rewind');
    expect((await control('PATCH', '/feed', { down: true })).body.latest).toBe(1);
    await control('POST', '/reset');
    expect((await control('GET', '/feed')).body).toEqual(first);
  });
});

describe('bad input gets its cause', () => {
  const real = { identifikasjonsnummer: [{ foedselsEllerDNummer: '01010000000' }] };
  const taken = { fields: { identifikasjonsnummer: cast.child.document.identifikasjonsnummer } };
  const falskIdentitet = { erFalsk: true, rettIdentitetVedIdentifikasjonsnummer: '01010000000' };
  it.each([
    ['POST', '/persons', '{"a":', 400, 'not valid JSON'],
    ['POST', '/persons', real, 400, 'not synthetic'],
    ['POST', '/persons', cast.child.document, 409, 'already has'],
    ['POST', '/persons/build', taken, 409, 'already has'],
    ['POST', '/persons/build-family', { children: [taken] }, 409, 'already has'],
    ['POST', '/persons/build', { fields: { falskIdentitet } }, 400, 'falskIdentitet is not synthetic'],
    ['POST', '/persons/build', { sex: 'female' }, 400, 'sex'],
    ['PUT', `/persons/${number}`, cast.child.document, 400, 'number in the path'],
    ['DELETE', `/persons/${syntheticNumber({ serial: 9 })}`, undefined, 404, 'nobody with that number'],
    ['POST', `/persons/${number}/events`, { type: 'marry' }, 400, 'change-name'],
    ['PUT', '/fault', { kind: 'slow', seconds: 1 }, 400, 'seconds'],
    ['PATCH', '/feed', { delivery: 'late' }, 400, 'announced'],
    ['POST', '/feed/events', { numbers: ['01010000000'] }, 400, 'synthetic'],
    ['POST', '/tokens', { caller: 'doctor' }, 400, 'clinician-full'],
    ['POST', '/helseid/clients', { publicKey: 'abc', scopes: [] }, 400, 'JWK or as PEM'],
    ['POST', '/fault', {}, 405, 'PUT, DELETE'],
    ['GET', '/nothing', undefined, 404, 'openapi.json'],
  ])('%s %s (%#)', async (method, path, input, status, cause) => {
    expect(await control(method, path, input)).toEqual({
      status,
      body: { error: expect.stringContaining(cause) },
    });
  });
});

describe('the guard', () => {
  // `fetch` will not send a Host of our choosing.
  const statusOf = (path: string, headers: Record<string, string>) =>
    new Promise((resolve) =>
      httpGet(sandbox.url + path, { headers }, (answer) => resolve(answer.resume().statusCode)),
    );

  describe.each(['/', '/sandbox/status'])('%s', (path) => {
    it.each([
      [{ host: 'localhost:1234' }, 200],
      [{ host: 'sandbox.test:8080' }, 200],
      [{ origin: sandbox.url, 'sec-fetch-site': 'same-origin' }, 200],
      [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 200],
      [{ host: 'other.test' }, 403],
      [{ host: '127.0.0.1.other.test' }, 403],
      [{ origin: 'https://other.test' }, 403],
      [{ origin: 'http://127.0.0.1:1' }, 403],
      [{ origin: 'null' }, 403],
      [{ 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'script' }, 403],
    ])('answers %j with %i', async (headers, status) => expect(await statusOf(path, headers)).toBe(status));
  });

  it('leaves the service alone', async () => {
    expect(await statusOf('/health/live', { host: 'other.test' })).toBe(200);
  });
});
