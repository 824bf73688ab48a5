import { randomBytes, randomUUID, type KeyObject } from 'node:crypto';
import { compactVerify, decodeJwt, decodeProtectedHeader, type JWTPayload } from 'jose';
import { LRUCache } from 'lru-cache';
import { htmlPage, json, type Handler } from '../common/http.js';
import { nowInSeconds, singleUse, toPublicKey, type PublicKeyInput } from '../common/jwt.js';
import { OAuthError, tokenEndpoint } from '../common/oauth.js';

const GRANT_TYPE = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
const ALGORITHMS = ['RS256', 'RS384', 'RS512'];
const MAX_CLOCK_SKEW_SECONDS = 10;
const MAX_ASSERTION_SECONDS = 120;
const TOKEN_SECONDS = 119;

export interface MaskinportenClient {
  clientId?: string;
  kid: string;
  publicKey: PublicKeyInput;
  scopes: readonly string[];
  /** The organisations that have delegated their access to this client's owner. */
  consumerOrganisations?: readonly string[];
}

type Client = Omit<MaskinportenClient, 'publicKey'> & { publicKey: KeyObject };

const invalidGrant = (description: string): OAuthError => new OAuthError('invalid_grant', description);

/** Digdir's token service for machine clients, with its rules for assertions and its error codes. */
export class Maskinporten {
  /** Ends in a slash, as the real one does. */
  readonly issuer: string;
  tokensIssued = 0;
  /** How often the token endpoint has been called. */
  tokenRequests = 0;
  readonly #clients = new Map<string, Client>();
  readonly #tokens = new LRUCache<string, { scopes: string[]; expires: number; consumer?: string }>({
    max: 1000,
  });
  readonly #isFirstUse = singleUse();
  #down = false;

  constructor(issuer: string) {
    this.issuer = issuer;
  }

  /** Returns the client id. */
  registerClient(client: MaskinportenClient): string {
    const clientId = client.clientId ?? randomUUID();
    this.#clients.set(clientId, { ...client, publicKey: toPublicKey(client.publicKey) });
    return clientId;
  }

  /** Replaces a client's `consumerOrganisations`. Tokens that have been issued go on working. */
  setDelegations(clientId: string, consumerOrganisations: readonly string[]): void {
    const client = this.#clients.get(clientId);
    if (!client) throw new Error(`Maskinporten has no client ${clientId}.`);
    this.#clients.set(clientId, { ...client, consumerOrganisations });
  }

  /** Issues a token directly, with no assertion. Tokens are opaque, as clients are told to treat them. */
  issueToken(scopes: readonly string[], consumer?: string): string {
    const token = randomBytes(32).toString('base64url');
    this.#tokens.set(token, { scopes: [...scopes], expires: nowInSeconds() + TOKEN_SECONDS, consumer });
    this.tokensIssued++;
    return token;
  }

  readonly scopesOf = (token: string): string[] | undefined => {
    const grant = this.#tokens.get(token);
    return grant && grant.expires >= nowInSeconds() ? grant.scopes : undefined;
  };

  /** The `consumer_org` that a token was asked for with. */
  consumerOf(token: string): string | undefined {
    return this.#tokens.get(token)?.consumer;
  }

  /** Makes the register answer 401 to every token issued so far. */
  revokeTokens(): void {
    this.#tokens.clear();
  }

  get down(): boolean {
    return this.#down;
  }

  setDown(down: boolean): void {
    this.#down = down;
  }

  reset(): void {
    this.#down = false;
    this.tokensIssued = 0;
    this.tokenRequests = 0;
  }

  readonly handle: Handler = (request) => {
    if (this.#down) return htmlPage(503, 'Service Unavailable');
    switch (request.url.pathname) {
      case '/.well-known/oauth-authorization-server':
        return json(200, {
          issuer: this.issuer,
          token_endpoint: `${this.issuer}token`,
          grant_types_supported: [GRANT_TYPE],
          token_endpoint_auth_signing_alg_values_supported: ALGORITHMS,
        });
      case '/token':
        this.tokenRequests++;
        return tokenEndpoint(request, (form) => this.#grant(form));
      default:
        return htmlPage(404, 'Not Found');
    }
  };

  async #grant(form: URLSearchParams): Promise<object> {
    if (form.get('grant_type') !== GRANT_TYPE) {
      throw new OAuthError('unsupported_grant_type', `grant_type must be ${GRANT_TYPE}.`);
    }
    const { client, claims } = await this.#authenticate(form.get('assertion') ?? '');
    this.#checkClaims(claims);

    const scopes = typeof claims.scope === 'string' ? claims.scope.split(' ') : [];
    if (scopes.length === 0 || !scopes.every((scope) => client.scopes.includes(scope))) {
      throw new OAuthError('invalid_scope', 'MP-200: The client does not have the scope it asked for.');
    }
    const consumer = client.consumerOrganisations?.find((number) => number === claims.consumer_org);
    if (consumer !== claims.consumer_org) {
      throw new OAuthError(
        'invalid_scope',
        'MP-251: consumer_org has not delegated the scope to this client.',
      );
    }
    // `resource` binds the token to an audience, and the register accepts only unbound ones.
    const token =
      claims.resource === undefined
        ? this.issueToken(scopes, consumer)
        : randomBytes(32).toString('base64url');
    return { access_token: token, token_type: 'Bearer', expires_in: TOKEN_SECONDS, scope: scopes.join(' ') };
  }

  async #authenticate(assertion: string): Promise<{ client: Client; claims: JWTPayload }> {
    let claims: JWTPayload;
    let kid: string | undefined;
    try {
      claims = decodeJwt(assertion);
      kid = decodeProtectedHeader(assertion).kid;
    } catch {
      throw new OAuthError('invalid_request', 'The assertion is not a JWT.');
    }
    const client = this.#clients.get(claims.iss ?? '');
    if (!client) throw invalidGrant('MP-100: iss is not a known client.');
    if (kid !== client.kid) throw invalidGrant('MP-100: kid is not a key of this client.');
    await compactVerify(assertion, client.publicKey, { algorithms: ALGORITHMS }).catch(() => {
      throw invalidGrant(`MP-124: The signature does not verify with one of ${ALGORITHMS.join(', ')}.`);
    });
    return { client, claims };
  }

  #checkClaims({ aud, iat, exp, jti }: JWTPayload): void {
    const now = nowInSeconds();
    if (aud !== this.issuer) throw invalidGrant('MP-110: aud must be the issuer, with its trailing slash.');
    if (typeof exp !== 'number' || exp < now) throw invalidGrant('MP-130: The assertion has expired.');
    if (typeof iat !== 'number' || Math.abs(iat - now) > MAX_CLOCK_SKEW_SECONDS) {
      throw invalidGrant(`iat must be within ${MAX_CLOCK_SKEW_SECONDS} seconds of now.`);
    }
    if (exp - iat > MAX_ASSERTION_SECONDS) {
      throw invalidGrant(`An assertion may live ${MAX_ASSERTION_SECONDS} seconds at most.`);
    }
    if (typeof jti !== 'string' || !this.#isFirstUse(jti)) {
      throw invalidGrant('MP-012: jti is missing or has been used before.');
    }
  }
}
