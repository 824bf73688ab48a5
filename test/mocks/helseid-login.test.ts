import { KeyObject, webcrypto } from 'node:crypto';
import { decodeJwt } from 'jose';
import * as oidc from 'openid-client';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { callers, cast, loginUsers, organisations, startSandbox } from '../../mocks/testing/index.js';

const sandbox = await startSandbox();
afterEach(() => {
  vi.useRealTimers();
  sandbox.helseId.reset();
});
afterAll(() => sandbox.stop());

const { helseId } = sandbox;
const CALLBACK = 'http://127.0.0.1:1/callback';
const GOODBYE = 'http://127.0.0.1:1/goodbye';
const PID = 'helseid://claims/identity/pid';
const LEVEL = 'helseid://claims/identity/security_level';
const IDENTITY = 'openid profile helseid://scopes/identity/pid helseid://scopes/identity/security_level';
const READ = 'sandbox:freg-fhir/person.read';

async function newClient(registration = {}, asserted = {}) {
  const keys = await webcrypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, ['sign']);
  const clientId = helseId.registerClient({
    publicKey: KeyObject.from(keys.publicKey),
    scopes: ['person.read'],
    redirectUris: [CALLBACK],
    postLogoutRedirectUris: [GOODBYE],
    ...registration,
  });
  const authentication = oidc.PrivateKeyJwt(keys.privateKey, {
    [oidc.modifyAssertion](header, payload) {
      header.typ = 'client-authentication+jwt';
      Object.assign(payload, asserted);
    },
  });
  const config = await oidc.discovery(new URL(helseId.issuer), clientId, {}, authentication, {
    execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
  });
  const DPoP = oidc.getDPoPHandle(config, await oidc.randomDPoPKeyPair());

  async function begin(changes = {}, { options = {}, signed = false } = {}) {
    const checks = {
      pkceCodeVerifier: oidc.randomPKCECodeVerifier(),
      expectedState: 'a b&"c',
      expectedNonce: 'n',
    };
    const given = Object.entries({
      redirect_uri: CALLBACK,
      scope: IDENTITY,
      state: checks.expectedState,
      nonce: checks.expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
      code_challenge_method: 'S256',
      ...changes,
    }).filter(([, value]) => value !== undefined);
    const parameters = signed
      ? (await oidc.buildAuthorizationUrlWithJAR(config, Object.fromEntries(given), keys.privateKey))
          .searchParams
      : Object.fromEntries(given);
    const url = await oidc.buildAuthorizationUrlWithPAR(config, parameters, options);
    const redeem = (callback, other = {}, grantOptions = { DPoP }) =>
      oidc.authorizationCodeGrant(config, callback, { ...checks, ...other }, undefined, grantOptions);
    return { url, checks, redeem };
  }

  async function logIn(user, changes = {}, how = {}) {
    const { url, redeem } = await begin(changes, how);
    return redeem(await helseId.logIn(url, user));
  }

  const refresh = (token, parameters = {}) => oidc.refreshTokenGrant(config, token, parameters, { DPoP });
  return { config, DPoP, begin, logIn, refresh };
}

const client = await newClient();
const refusal = (error, reason) => ({ error, error_description: expect.stringContaining(reason) });
const visit = (url, cookie = '') => fetch(url, { redirect: 'manual', headers: { cookie } });
const submit = (url, fields, cookie = '') =>
  fetch(url, { method: 'POST', redirect: 'manual', headers: { cookie }, body: new URLSearchParams(fields) });
const locationOf = (response) => new URL(response.headers.get('location'));
const later = (seconds) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });

async function browserLogin(changes = {}) {
  const { url, redeem } = await client.begin(changes);
  const response = await submit(url, { user: 'clinician' });
  return {
    cookie: response.headers.getSetCookie()[0].split(';')[0],
    tokens: await redeem(locationOf(response)),
  };
}

describe('a login', () => {
  it('gives a token that the service accepts', async () => {
    const tokens = await client.logIn('clinician', { scope: `${IDENTITY} ${READ}` });
    expect(tokens.claims()).toMatchObject({
      name: 'Lise Legesen',
      [PID]: loginUsers.clinician.pid,
      [LEVEL]: '4',
    });
    const response = await oidc.fetchProtectedResource(
      client.config,
      tokens.access_token,
      new URL(`${sandbox.url}/fhir/Person/_search`),
      'POST',
      new URLSearchParams({ identifier: cast.ordinary.number }),
      undefined,
      { DPoP: client.DPoP },
    );
    expect(await response.json()).toMatchObject({ total: 1 });
  });

  it('tells no more than the scopes ask for', async () => {
    const tokens = await client.logIn('clinician', { scope: 'openid' });
    expect(Object.keys(tokens.claims()).filter((name) => /helseid|name/.test(name))).toEqual([]);
    expect(tokens.refresh_token).toBeUndefined();
    expect(decodeJwt(tokens.access_token).aud).not.toBe(helseId.audience);
  });

  it('lets a weak login through, for the client to refuse', async () => {
    const claims = (await client.logIn('level-3')).claims();
    expect(claims).toMatchObject({ [PID]: loginUsers['privacy-officer'].pid, [LEVEL]: '3' });
  });

  it('can be made and cancelled through the control API', async () => {
    const answer = async (url, user) => {
      const body = JSON.stringify({ url, user });
      return (await fetch(`${sandbox.url}/sandbox/helseid/logins`, { method: 'POST', body })).json();
    };
    const [first, second] = [await client.begin(), await client.begin()];
    const { callbackUrl } = await answer(first.url, { pid: cast.ordinary.number });
    expect((await first.redeem(new URL(callbackUrl))).claims()[PID]).toBe(cast.ordinary.number);
    expect((await answer(first.url, 'clinician')).error).toContain('used or expired');
    expect((await answer(second.url, 'nobody')).error).toContain('privacy-officer');
    const cancelled = new URL((await answer(second.url, null)).callbackUrl);
    await expect(second.redeem(cancelled)).rejects.toMatchObject({ error: 'access_denied' });
  });

  it('carries the unit and the attestation of a request object into the token', async () => {
    const identifier = { value: organisations.clinicUnit };
    const attestations = callers['clinician-full'].claims.authorization_details;
    const details = [{ type: 'helseid_authorization', practitioner_role: { organization: { identifier } } }];
    const changes = { authorization_details: JSON.stringify([...details, ...attestations]) };
    expect(
      decodeJwt((await client.logIn('clinician', changes, { signed: true })).access_token),
    ).toMatchObject({
      'helseid://claims/client/claims/orgnr_child': organisations.clinicUnit,
      authorization_details: attestations,
    });

    const twice = await newClient({}, { assertion_details: attestations });
    await expect(twice.logIn('clinician', changes, { signed: true })).rejects.toMatchObject(
      refusal('access_denied', 'HID-DOUBLE-STRUCTURE'),
    );
  });

  it('answers at the userinfo endpoint, to the holder of the key', async () => {
    const ask = ({ access_token }, options) =>
      oidc.fetchUserInfo(client.config, access_token, oidc.skipSubjectCheck, options);
    const tokens = await client.logIn('other-officer');
    expect(await ask(tokens, { DPoP: client.DPoP })).toMatchObject({
      [PID]: loginUsers['other-officer'].pid,
    });
    await expect(ask(tokens, {})).rejects.toMatchObject({ status: 401 });
    await expect(ask(tokens, { DPoP: (await newClient()).DPoP })).rejects.toMatchObject({ status: 401 });
    const bare = await client.logIn('clinician', { scope: 'openid' });
    await expect(ask(bare, { DPoP: client.DPoP })).rejects.toMatchObject({ status: 403 });
  });
});

describe('a pushed request', () => {
  it.each([
    [{ redirect_uri: `${CALLBACK}/` }, 'invalid_request', 'exactly'],
    [{ response_type: 'code id_token' }, 'unsupported_response_type', 'must be code'],
    [{ code_challenge: undefined }, 'invalid_request', 'PKCE'],
    [{ code_challenge_method: 'plain' }, 'invalid_request', 'S256'],
    [{ scope: undefined }, 'invalid_request', 'scope'],
    [{ scope: 'openid sandbox:freg-fhir/audit.read' }, 'invalid_scope', READ],
    [{ scope: 'profile' }, 'invalid_scope', 'openid'],
    [{ resource: 'nhn:other' }, 'invalid_target', 'resource'],
    [{ response_mode: 'fragment' }, 'invalid_request', 'response_mode'],
    [{ prompt: 'none login' }, 'invalid_request', 'alone'],
    [{ max_age: 'soon' }, 'invalid_request', 'max_age'],
    [{ authorization_details: '[]' }, 'invalid_request', 'request object'],
    [{ request: 'a.b.c' }, 'invalid_request_object', 'refused'],
  ])('is refused with %j', async (changes, error, reason) => {
    await expect(client.begin(changes)).rejects.toMatchObject(refusal(error, reason));
  });

  it('is refused from a machine client, and with a bad assertion', async () => {
    const [machine, careless] = [
      await newClient({ redirectUris: [] }),
      await newClient({}, { aud: 'other' }),
    ];
    await expect(machine.begin()).rejects.toMatchObject(refusal('unauthorized_client', 'redirectUris'));
    await expect(careless.begin()).rejects.toMatchObject(refusal('invalid_client', 'aud'));
  });
});

describe('the login page', () => {
  it('sends nobody anywhere without a pushed request that still holds', async () => {
    const { url } = await client.begin();
    const otherClient = new URL(url);
    otherClient.searchParams.set('client_id', 'other');
    const expectRefused = async (response, reason) =>
      expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(reason)]);

    await expectRefused(
      await visit(oidc.buildAuthorizationUrl(client.config, { redirect_uri: CALLBACK })),
      '/connect/par',
    );
    await expectRefused(await visit(otherClient), 'client_id');
    await expectRefused(await submit(url, { user: '<b>' }), '&#60;b&#62;');
    await expectRefused(await submit(url, { pid: '123' }), '11 digits');
    expect(await (await visit(url)).text()).toContain('Pia Personvernsen');
    later(601);
    await expectRefused(await visit(url), 'expired');
  });

  it('posts the code when the client asks for that', async () => {
    const { url, redeem } = await client.begin({ response_mode: 'form_post' });
    const page = await (await submit(url, { pid: cast.ordinary.number, securityLevel: '2' })).text();
    const fields = [...page.matchAll(/name="(\w+)" value="(.*?)"/g)].map(([, name, value]) => [
      name,
      value.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    ]);
    const tokens = await redeem(new Request(CALLBACK, { method: 'POST', body: new URLSearchParams(fields) }));
    expect(tokens.claims()[LEVEL]).toBe('2');
  });

  it('is skipped for a browser that has logged in, unless the client insists', async () => {
    const { cookie } = await browserLogin();
    const status = async (changes) => (await visit((await client.begin(changes)).url, cookie)).status;
    expect([await status({}), await status({ prompt: 'login' }), await status({ max_age: '0' })]).toEqual([
      303, 200, 200,
    ]);
    const silent = await visit((await client.begin({ prompt: 'none' })).url);
    expect(locationOf(silent).searchParams.get('error')).toBe('login_required');
  });
});

describe('a code', () => {
  const other = newClient();

  it.each([
    [
      'another verifier',
      ({ redeem }, url) => redeem(url, { pkceCodeVerifier: 'x'.repeat(43) }),
      'does not match',
    ],
    ['no verifier', ({ redeem }, url) => redeem(url, { pkceCodeVerifier: undefined }), 'code_verifier'],
    ['another redirect URI', ({ redeem }, url) => redeem(new URL(GOODBYE + url.search)), 'redirect_uri'],
    ['another client', async (_, url) => (await (await other).begin()).redeem(url), 'another client'],
    [
      'another DPoP key',
      async ({ redeem }, url) => redeem(url, {}, { DPoP: (await other).DPoP }),
      'another DPoP key',
    ],
    ['a minute gone', ({ redeem }, url) => later(61) && redeem(url), 'expired'],
  ])('is refused with %s', async (_name, misuse, reason) => {
    const login = await client.begin({}, { options: { DPoP: client.DPoP } });
    await expect(misuse(login, await helseId.logIn(login.url, 'clinician'))).rejects.toMatchObject(
      refusal('invalid_grant', reason),
    );
  });

  it('needs a proof, works once, and takes its refresh token along when it comes again', async () => {
    const { url, redeem } = await client.begin({ scope: 'openid offline_access' });
    const callback = await helseId.logIn(url, 'clinician');
    await expect(redeem(callback, {}, {})).rejects.toMatchObject(refusal('invalid_dpop_proof', 'none'));
    const tokens = await redeem(callback);
    await expect(redeem(callback)).rejects.toMatchObject(refusal('invalid_grant', 'used before'));
    await expect(client.refresh(tokens.refresh_token)).rejects.toMatchObject(
      refusal('invalid_grant', 'revoked'),
    );
  });
});

describe('a refresh token', () => {
  const scope = `openid offline_access ${READ}`;

  it('gives its own client new tokens for the same user, with no more scopes, until it is revoked', async () => {
    const { refresh_token: token } = await client.logIn('clinician', { scope });
    const fresh = decodeJwt((await client.refresh(token, { scope: READ })).access_token);
    expect(fresh).toMatchObject({ aud: helseId.audience, scope: [READ], [PID]: loginUsers.clinician.pid });
    await expect(client.refresh(token, { scope: 'profile' })).rejects.toMatchObject({
      error: 'invalid_scope',
    });
    await expect((await newClient()).refresh(token)).rejects.toMatchObject({ error: 'invalid_grant' });
    await oidc.tokenRevocation(client.config, token);
    await expect(client.refresh(token)).rejects.toMatchObject(refusal('invalid_grant', 'revoked'));
  });

  it('expires', async () => {
    const brief = await newClient({ refreshSeconds: 100 });
    const tokens = await brief.logIn('clinician', { scope });
    later(101);
    await expect(brief.refresh(tokens.refresh_token)).rejects.toMatchObject(
      refusal('invalid_grant', 'expired'),
    );
  });
});

describe('logging out', () => {
  const isLoggedIn = async (cookie) => (await visit((await client.begin()).url, cookie)).status === 303;

  it('ends the session and its refresh token, and leads back only to a registered URI', async () => {
    const { cookie, tokens } = await browserLogin({ scope: 'openid offline_access' });
    const logOut = (changes) => {
      const parameters = { id_token_hint: tokens.id_token, post_logout_redirect_uri: GOODBYE, state: 's' };
      return visit(oidc.buildEndSessionUrl(client.config, { ...parameters, ...changes }));
    };
    expect((await logOut({ post_logout_redirect_uri: CALLBACK })).status).toBe(400);
    expect((await logOut({ id_token_hint: tokens.access_token })).status).toBe(400);
    expect(await isLoggedIn(cookie)).toBe(true);

    expect(locationOf(await logOut({})).href).toBe(`${GOODBYE}?state=s`);
    expect(await isLoggedIn(cookie)).toBe(false);
    await expect(client.refresh(tokens.refresh_token)).rejects.toMatchObject(
      refusal('invalid_grant', 'ended'),
    );
  });

  it('asks first, and does not lead back, when there is no ID token', async () => {
    const { cookie } = await browserLogin();
    const url = oidc.buildEndSessionUrl(client.config, { post_logout_redirect_uri: GOODBYE });
    expect(await (await visit(url, cookie)).text()).toContain('Log out?');
    expect(await isLoggedIn(cookie)).toBe(true);
    expect((await submit(url, { confirm: 'yes' }, cookie)).status).toBe(200);
    expect(await isLoggedIn(cookie)).toBe(false);
  });
});
