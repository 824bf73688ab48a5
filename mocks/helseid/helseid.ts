import type { JsonWebKey } from 'node:crypto';
import { htmlPage, json, type Handler } from '../common/http.js';
import { newRsaKey, signJwt, type Claims, type SigningKey } from '../common/jwt.js';
import { tokenEndpoint } from '../common/oauth.js';
import { answerLogin, authorize } from './authorize.js';
import { specOf, type Caller } from './callers.js';
import { accessTokenClaims } from './claims.js';
import { Clients, type HelseIdClient } from './clients.js';
import { discoveryDocument, PATHS } from './discovery.js';
import { endSession } from './end-session.js';
import { userOf, type LoginUser } from './login-users.js';
import { Logins } from './logins.js';
import type { Provider } from './provider.js';
import { pushRequest } from './pushed-request.js';
import { TokenEndpoint } from './token-endpoint.js';
import { userInfo } from './user-info.js';

export const SANDBOX_AUDIENCE = 'sandbox:freg-fhir';

/** A HelseID issuer: discovery, keys that can be rotated, user login, and tokens for any caller. */
export class HelseId {
  readonly issuer: string;
  readonly audience = SANDBOX_AUDIENCE;
  /** How often the key set has been asked for, also while down. */
  keyFetches = 0;
  /** How often the token endpoint has been called. */
  tokenRequests = 0;
  readonly #provider: Provider;
  readonly #tokens: TokenEndpoint;
  #signingKey: SigningKey;
  #olderKeys: SigningKey[] = [];
  #down = false;

  constructor(issuer: string, signingKey: SigningKey) {
    this.issuer = issuer;
    this.#signingKey = signingKey;
    this.#provider = {
      issuer,
      clients: new Clients(issuer),
      logins: new Logins(),
      sign: (claims, header) => this.signToken(claims, header),
      keys: () => this.jwks,
    };
    this.#tokens = new TokenEndpoint(this.#provider);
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
    return this.#provider.clients.register({ ...client, audience: client.audience ?? this.audience });
  }

  /** Replaces a client's `consumerOrganisations`. Tokens that have been issued go on working. */
  setDelegations(clientId: string, consumerOrganisations: readonly string[]): void {
    this.#provider.clients.setDelegations(clientId, consumerOrganisations);
  }

  /** Does what a user would do on the login page at `url`, and returns where the browser would go next. */
  async logIn(url: string | URL, user: LoginUser): Promise<URL> {
    return Promise.resolve(answerLogin(this.#provider, url, userOf(user)));
  }

  /** The same for a user who gives up, so that the client gets `access_denied`. */
  async cancelLogin(url: string | URL): Promise<URL> {
    return Promise.resolve(answerLogin(this.#provider, url, undefined));
  }

  /** Ends every login. Keys and clients stay, so access tokens that a test already holds go on working. */
  reset(): void {
    this.#provider.logins.clear();
    this.#down = false;
    this.keyFetches = 0;
    this.tokenRequests = 0;
  }

  readonly handle: Handler = (request) => {
    const path = request.url.pathname;
    if (path === PATHS.keys) this.keyFetches++;
    if (path === PATHS.token) this.tokenRequests++;
    if (this.#down) return htmlPage(503, 'Service Unavailable');
    switch (path) {
      case PATHS.discovery:
        return json(200, discoveryDocument(this.issuer));
      case PATHS.keys:
        return json(200, this.jwks);
      case PATHS.token:
        return tokenEndpoint(request, (form) => this.#tokens.grant(request, form));
      case PATHS.revocation:
        return tokenEndpoint(request, (form) => this.#tokens.revoke(form));
      case PATHS.par:
        return tokenEndpoint(request, (form) => pushRequest(this.#provider, request, form), 201);
      case PATHS.authorize:
        return authorize(this.#provider, request);
      case PATHS.userInfo:
        return userInfo(this.#provider, request);
      case PATHS.endSession:
        return endSession(this.#provider, request);
      default:
        return htmlPage(404, 'Not Found');
    }
  };
}
