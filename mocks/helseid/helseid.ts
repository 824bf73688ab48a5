import type { JsonWebKey } from 'node:crypto';
import { htmlPage, json, type Handler } from '../common/http.js';
import { newRsaKey, signJwt, type Claims, type SigningKey } from '../common/jwt.js';
import { tokenEndpoint } from '../common/oauth.js';
import { specOf, type Caller } from './callers.js';
import { accessTokenClaims } from './claims.js';
import { ClientCredentials, TOKEN_PATH, type HelseIdClient } from './client-credentials.js';
import { ALGORITHMS } from './dpop.js';

const DISCOVERY_PATH = '/.well-known/openid-configuration';
const KEYS_PATH = `${DISCOVERY_PATH}/jwks`;

export const SANDBOX_AUDIENCE = 'sandbox:freg-fhir';

/** A HelseID issuer: discovery, keys that can be rotated, and tokens for any caller. */
export class HelseId {
  readonly issuer: string;
  readonly audience = SANDBOX_AUDIENCE;
  /** How often the key set has been asked for, also while down. */
  keyFetches = 0;
  /** How often the token endpoint has been called. */
  tokenRequests = 0;
  readonly #clientCredentials: ClientCredentials;
  #signingKey: SigningKey;
  #olderKeys: SigningKey[] = [];
  #down = false;

  constructor(issuer: string, signingKey: SigningKey) {
    this.issuer = issuer;
    this.#signingKey = signingKey;
    this.#clientCredentials = new ClientCredentials(issuer);
  }

  get signingKey(): SigningKey {
    return this.#signingKey;
  }

  get down(): boolean {
    return this.#down;
  }

  /** The published key set. */
  get jwks(): { keys: JsonWebKey[] } {
    const keys = [this.#signingKey, ...this.#olderKeys];
    return {
      keys: keys.map(({ kid, publicKey }) => ({ ...publicKey.export({ format: 'jwk' }), kid, use: 'sig' })),
    };
  }

  /** Signs with a new key from now on. The old ones stay published unless `dropOld` is set. */
  async rotateKeys({ dropOld = false }: { dropOld?: boolean } = {}): Promise<void> {
    const next = await newRsaKey();
    this.#olderKeys = dropOld ? [] : [this.#signingKey, ...this.#olderKeys];
    this.#signingKey = next;
  }

  /** Takes the issuer's endpoints down. The kit can still sign tokens. */
  setDown(down: boolean): void {
    this.#down = down;
  }

  /** The payload of a fresh token for this caller, without `cnf`. */
  claimsFor(caller: Caller): Claims {
    return accessTokenClaims(this.issuer, this.audience, specOf(caller));
  }

  /** Signs exactly these claims. `header` is merged over the usual one, and undefined removes a member. */
  signToken(claims: Claims, header: Claims = {}): Promise<string> {
    const { kid, privateKey } = this.#signingKey;
    return Promise.resolve(signJwt({ alg: 'RS256', kid, typ: 'at+jwt', ...header }, claims, privateKey));
  }

  /** Lets a client get tokens from `/connect/token`. Returns its client id. */
  registerClient(client: HelseIdClient): string {
    return this.#clientCredentials.register({ ...client, audience: client.audience ?? this.audience });
  }

  /** Replaces a client's `consumerOrganisations`. Tokens that have been issued go on working. */
  setDelegations(clientId: string, consumerOrganisations: readonly string[]): void {
    this.#clientCredentials.setDelegations(clientId, consumerOrganisations);
  }

  /** Keys and clients stay, so tokens that a test already holds go on working. */
  reset(): void {
    this.#down = false;
    this.keyFetches = 0;
    this.tokenRequests = 0;
  }

  readonly handle: Handler = (request) => {
    const path = request.url.pathname;
    if (path === KEYS_PATH) this.keyFetches++;
    if (path === TOKEN_PATH) this.tokenRequests++;
    if (this.#down) return htmlPage(503, 'Service Unavailable');
    switch (path) {
      case DISCOVERY_PATH:
        return json(200, {
          issuer: this.issuer,
          jwks_uri: this.issuer + KEYS_PATH,
          token_endpoint: this.issuer + TOKEN_PATH,
          grant_types_supported: ['client_credentials'],
          token_endpoint_auth_methods_supported: ['private_key_jwt'],
          token_endpoint_auth_signing_alg_values_supported: ALGORITHMS,
          dpop_signing_alg_values_supported: ALGORITHMS,
        });
      case KEYS_PATH:
        return json(200, this.jwks);
      case TOKEN_PATH:
        return tokenEndpoint(request, (form) =>
          this.#clientCredentials.grant(request, form, (claims) => this.signToken(claims)),
        );
      default:
        return htmlPage(404, 'Not Found');
    }
  };
}
