import { generateKeyPairSync, randomUUID, webcrypto } from 'node:crypto';
import { calculateThumbprint, generateKeyPair, generateProof } from 'dpop';
import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose';
import * as oidc from 'openid-client';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { callers, cast, startMocks } from '../../mocks/testing/index.js';
import { assertion, now, postForm, rsaKeys } from './support.js';

const mocks = await startMocks();
afterEach(() => mocks.reset());
afterAll(() => mocks.stop());

const { helseId } = mocks;
const tokenUrl = `${helseId.issuer}/connect/token`;
const keysUrl = `${helseId.issuer}/.well-known/openid-configuration/jwks`;
const verify = (token: string) =>
  jwtVerify(token, createRemoteJWKSet(new URL(keysUrl)), { issuer: helseId.issuer });

describe('tokens', () => {
  it('gives a machine no subject, and scopes as an array', async () => {
    const { payload, protectedHeader } = await verify(await helseId.signToken(helseId.claimsFor('clinic')));
    expect(protectedHeader).toMatchObject({ alg: 'RS256', typ: 'at+jwt' });
    expect(payload).toMatchObject({ aud: 'sandbox:freg-fhir', scope: ['sandbox:freg-fhir/person.read'] });
    expect(payload).not.toHaveProperty('sub');
  });

  it('gives a user a pid, and the security level as a string', () => {
    expect(helseId.claimsFor('administrator')).toMatchObject({
      'helseid://claims/identity/pid': cast.administrator.number,
      'helseid://claims/identity/security_level': '4',
      'nhn:sfm:journal-id': callers.colleague.journalId,
    });
  });

  it('merges claims last, and removes those that are undefined', () => {
    const claims = helseId.claimsFor({ scopes: [], claims: { nbf: undefined, aud: 'other' } });
    expect(claims.aud).toBe('other');
    expect(claims).not.toHaveProperty('nbf');
  });

  it('names the callers when asked for an unknown one', () => {
    expect(() => helseId.claimsFor('constructor')).toThrow(
      /no caller named "constructor".*clinic, .*clinician/,
    );
  });

  it('keeps publishing an old key until it is dropped', async () => {
    const old = await helseId.signToken(helseId.claimsFor('clinic'));
    await helseId.rotateKeys();
    await expect(verify(old)).resolves.toBeDefined();
    await helseId.rotateKeys({ dropOld: true });
    await expect(verify(old)).rejects.toMatchObject({ code: 'ERR_JWKS_NO_MATCHING_KEY' });
    expect(helseId.keyFetches).toBe(2);
  });

  it('answers 503 while it is down', async () => {
    helseId.setDown(true);
    expect((await fetch(keysUrl)).status).toBe(503);
  });
});

describe('/connect/token', () => {
  it('serves a certified client library through discovery and the nonce round', async () => {
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const clientId = helseId.registerClient({ publicKey, audience: 'nhn:other', scopes: ['read'] });
    const curve = { name: 'ECDSA', namedCurve: 'P-256' };
    const key = await webcrypto.subtle.importKey('jwk', privateKey.export({ format: 'jwk' }), curve, false, [
      'sign',
    ]);
    const authentication = oidc.PrivateKeyJwt(key, {
      [oidc.modifyAssertion]: (header) => void (header.typ = 'client-authentication+jwt'),
    });
    const config = await oidc.discovery(new URL(helseId.issuer), clientId, {}, authentication, {
      execute: [oidc.allowInsecureRequests],
    });
    const proofKeys = await oidc.randomDPoPKeyPair();

    const answer = await oidc.clientCredentialsGrant(
      config,
      { scope: 'nhn:other/read' },
      { DPoP: oidc.getDPoPHandle(config, proofKeys) },
    );

    expect((await verify(answer.access_token)).payload).toMatchObject({
      aud: 'nhn:other',
      client_id: clientId,
      cnf: { jkt: await calculateThumbprint(proofKeys.publicKey) },
    });
    expect(helseId.tokenRequests).toBe(2);
  });

  const { privateKey, publicKey } = rsaKeys();
  const clientId = helseId.registerClient({ publicKey, scopes: ['person.read'] });

  async function request({ header = {}, claims = {}, form = {}, key = privateKey, htu = tokenUrl } = {}) {
    const proofKeys = await generateKeyPair('ES256');
    const send = async (nonce?: string) => {
      const standard = { iss: clientId, sub: clientId, aud: helseId.issuer, nbf: now(), exp: now() + 10 };
      const fields = {
        grant_type: 'client_credentials',
        client_id: clientId,
        client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        client_assertion: await assertion(
          key,
          { typ: 'client-authentication+jwt', ...header },
          { ...standard, ...claims },
        ),
      };
      return postForm(
        tokenUrl,
        { ...fields, ...form },
        { dpop: await generateProof(proofKeys, htu, 'POST', nonce) },
      );
    };
    const first = await send();
    return first.body.error === 'use_dpop_nonce' ? send(first.headers.get('dpop-nonce')) : first;
  }

  it('takes the organisation and journal from the assertion', async () => {
    const identifier = { system: 'urn:oid:1.0.6523', type: 'ENH', value: 'NO:ORGNR:311000039:311000020' };
    const details = [
      { type: 'helseid_authorization', practitioner_role: { organization: { identifier } } },
      { type: 'nhn:sfm:journal-id', value: { journal_id: 'j-1' } },
    ];
    const { body } = await request({ claims: { assertion_details: details } });
    expect(decodeJwt(body.access_token)).toMatchObject({
      'helseid://claims/client/claims/orgnr_parent': '311000039',
      'helseid://claims/client/claims/orgnr_child': '311000020',
      'nhn:sfm:journal-id': 'j-1',
    });
  });

  it.each([
    [
      'another grant',
      () => ({ form: { grant_type: 'password' } }),
      'unsupported_grant_type',
      'client_credentials',
    ],
    ['a secret', () => ({ form: { client_assertion: '', client_secret: 's' } }), 'invalid_client', 'Secrets'],
    ['an unknown client', () => ({ form: { client_id: 'nobody' } }), 'invalid_client', 'not registered'],
    ['another key', () => ({ key: rsaKeys().privateKey }), 'invalid_client', 'signature'],
    ['no typ', () => ({ header: { typ: undefined } }), 'invalid_client', 'typ'],
    ['the token URL as aud', () => ({ claims: { aud: tokenUrl } }), 'invalid_client', 'aud'],
    ['too long a life', () => ({ claims: { exp: now() + 600 } }), 'invalid_client', '60 seconds'],
    [
      'the same assertion in the nonce round',
      () => ({ claims: { jti: randomUUID() } }),
      'invalid_client',
      'used before',
    ],
    ['a proof for another URL', () => ({ htu: `${tokenUrl}s` }), 'invalid_dpop_proof', 'htu'],
    ['a scope that the client lacks', () => ({ form: { scope: 'x/y' } }), 'invalid_scope', 'person.read'],
    ['another resource', () => ({ form: { resource: 'nhn:other' } }), 'invalid_target', 'sandbox:freg-fhir'],
  ])('refuses %s', async (_name, change, error, reason) => {
    expect(await request(change())).toMatchObject({
      status: 400,
      body: { error, error_description: expect.stringContaining(reason) },
    });
  });
});
