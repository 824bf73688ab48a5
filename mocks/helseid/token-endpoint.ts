import { createHash, randomBytes } from 'node:crypto';
import type { MockRequest } from '../common/http.js';
import { nowInSeconds, sha256, type Claims } from '../common/jwt.js';
import { OAuthError } from '../common/oauth.js';
import { accessTokenClaims, CLAIM, TOKEN_SECONDS, userClaims, withoutAbsent } from './claims.js';
import { requireAccess, type Authenticated, type Client } from './clients.js';
import { chosenBy, detailsIn, isAttestation } from './details.js';
import { GRANT_TYPES } from './discovery.js';
import { claimsForScopes, isIdentityScope } from './identity-scopes.js';
import { SESSION_SECONDS, type Grant } from './logins.js';
import type { Provider } from './provider.js';

const ID_TOKEN_SECONDS = 300;

/** A request from a client that has proved who it is. `jkt` is left out for a bearer token. */
type TokenRequest = Authenticated & { form: URLSearchParams; jkt?: string };

interface Tokens {
  access_token: string;
  token_type: string;
  expires_in: number;
  scope: string;
}

function invalidGrant(description: string): never {
  throw new OAuthError('invalid_grant', description);
}

/** HelseID's token endpoint. Every grant needs a signed assertion, and a DPoP proof with a nonce. */
export class TokenEndpoint {
  readonly #provider: Provider;
  readonly #nonce = randomBytes(16).toString('base64url');

  constructor(provider: Provider) {
    this.#provider = provider;
  }

  async grant(incoming: MockRequest, form: URLSearchParams): Promise<object> {
    const type = form.get('grant_type') ?? '';
    if (!GRANT_TYPES.includes(type)) {
      throw new OAuthError('unsupported_grant_type', `grant_type must be one of: ${GRANT_TYPES.join(', ')}.`);
    }
    const { client, assertion } = await this.#provider.clients.authenticate(form);
    // The nonce round comes before the code is looked at, so that the second try can still use it.
    const jkt = client.allowBearer && !incoming.headers.dpop ? undefined : await this.#boundKey(incoming);
    const request = { client, assertion, form, jkt };

    if (type === 'authorization_code') return this.#redeem(request);
    if (type === 'refresh_token') return this.#refresh(request);
    return this.#accessToken(request, scopesAskedFor(request, client.scopes));
  }

  /** RFC 7009: a token that is unknown, or another client's, gets the same answer as one that is revoked. */
  async revoke(form: URLSearchParams): Promise<object> {
    const { clients, logins } = this.#provider;
    const { client } = await clients.authenticate(form);
    const grant = logins.refreshTokens.get(form.get('token'));
    if (grant?.request.clientId === client.clientId) grant.revoked = true;
    return {};
  }

  async #boundKey(incoming: MockRequest): Promise<string> {
    const { jkt, nonce } = await this.#provider.clients.proofOf(incoming);
    if (nonce === this.#nonce) return jkt;
    throw new OAuthError('use_dpop_nonce', 'Send a new proof with this nonce, and a new assertion.', {
      'dpop-nonce': this.#nonce,
    });
  }

  async #redeem(request: TokenRequest): Promise<object> {
    const { client, form, jkt } = request;
    const { codes, refreshTokens } = this.#provider.logins;
    const grant = this.#standing(codes.get(form.get('code')), client, 'code');
    // A code that comes twice may have been stolen, so what it gave is withdrawn (RFC 6749, section 4.1.2).
    if (grant.redeemed) {
      grant.revoked = true;
      invalidGrant('The code has been used before.');
    }
    grant.redeemed = true;

    const asked = grant.request;
    const verifier = form.get('code_verifier') ?? '';
    if (form.get('redirect_uri') !== asked.redirectUri)
      invalidGrant('redirect_uri is not the one that was pushed.');
    if (!/^[\w.~-]{43,128}$/.test(verifier))
      invalidGrant('code_verifier must have 43 to 128 URL-safe characters.');
    if (sha256(verifier) !== asked.codeChallenge)
      invalidGrant('code_verifier does not match code_challenge.');
    if (asked.jkt && asked.jkt !== jkt) invalidGrant('The code is bound to another DPoP key.');
    requireAccess(client, form, [], []);

    const tokens = await this.#accessToken(request, asked.scopes, grant);
    const seconds = client.refreshSeconds ?? SESSION_SECONDS;
    return {
      ...tokens,
      ...(asked.scopes.includes('openid') && { id_token: await this.#idToken(grant, tokens.access_token) }),
      ...(asked.scopes.includes('offline_access') && {
        refresh_token: refreshTokens.add(grant, seconds),
        rt_expires_in: seconds,
      }),
    };
  }

  async #refresh(request: TokenRequest): Promise<object> {
    const token = request.form.get('refresh_token');
    const grant = this.#standing(
      this.#provider.logins.refreshTokens.get(token),
      request.client,
      'refresh token',
    );
    const tokens = await this.#accessToken(request, scopesAskedFor(request, grant.request.scopes), grant);
    return { ...tokens, refresh_token: token };
  }

  /** The grant behind a code or a refresh token, if this client may still use it. */
  #standing(grant: Grant | undefined, client: Client, what: string): Grant {
    if (grant?.request.clientId !== client.clientId)
      invalidGrant(`The ${what} is unknown, expired or another client's.`);
    if (grant.revoked) invalidGrant(`The ${what} has been revoked.`);
    if (!this.#provider.logins.sessions.get(grant.sid)) invalidGrant("The user's session has ended.");
    return grant;
  }

  async #accessToken(
    { client, assertion, jkt }: TokenRequest,
    scopes: string[],
    grant?: Grant,
  ): Promise<Tokens> {
    const { issuer } = this.#provider;
    const pushed = grant?.request.details ?? [];
    const asserted = detailsIn(assertion);
    if (pushed.some(isAttestation) && asserted.some(isAttestation)) {
      throw new OAuthError(
        'access_denied',
        'HID-DOUBLE-STRUCTURE: The attestation was sent both in the request object and in the assertion.',
      );
    }
    const details = [...pushed, ...asserted];
    const chosen = chosenBy(client, details);
    const seconds = client.tokenSeconds ?? TOKEN_SECONDS;
    const claims = {
      ...accessTokenClaims(issuer, client.audience, { ...client, scopes, ...chosen }),
      ...(client.multiTenant && {
        [CLAIM.tenancy]: 'multi-tenant',
        [CLAIM.organisation]: chosen.organisation,
      }),
      ...(grant && {
        ...loginClaims(grant),
        scope: scopes,
        // A login that asked for no API gives a token that no API accepts.
        ...(scopes.every(isIdentityScope) && { aud: `${issuer}/resources` }),
        ...(details.some(isAttestation) && { authorization_details: details.filter(isAttestation) }),
      }),
      exp: nowInSeconds() + seconds,
      cnf: jkt && { jkt },
    };
    return {
      access_token: await this.#provider.sign(claims),
      token_type: jkt ? 'DPoP' : 'Bearer',
      expires_in: seconds,
      scope: scopes.join(' '),
    };
  }

  #idToken(grant: Grant, accessToken: string): Promise<string> {
    const { clientId, nonce, scopes } = grant.request;
    const login = loginClaims(grant);
    const { sid, auth_time, idp, amr } = login;
    const now = nowInSeconds();
    const claims = {
      iss: this.#provider.issuer,
      aud: clientId,
      iat: now,
      nbf: now,
      exp: now + ID_TOKEN_SECONDS,
      nonce,
      at_hash: createHash('sha256').update(accessToken).digest().subarray(0, 16).toString('base64url'),
      sid,
      auth_time,
      idp,
      amr,
      ...claimsForScopes(login, scopes),
    };
    return this.#provider.sign(claims, { typ: 'JWT' });
  }
}

function scopesAskedFor({ client, form }: TokenRequest, allowed: string[]): string[] {
  const scopes = form.get('scope')?.split(' ') ?? allowed;
  requireAccess(client, form, scopes, allowed);
  return scopes;
}

function loginClaims({ user, authTime, sid }: Grant): Claims {
  const claims = userClaims(user, authTime);
  return withoutAbsent({ ...claims, sid, [CLAIM.pidPseudonym]: claims.sub, [CLAIM.network]: 'internett' });
}
