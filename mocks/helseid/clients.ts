import { randomUUID, type KeyObject } from 'node:crypto';
import { decodeJwt, jwtVerify, type JWTPayload } from 'jose';
import type { MockRequest } from '../common/http.js';
import { InputError } from '../common/input.js';
import { singleUse, toPublicKey, type PublicKeyInput } from '../common/jwt.js';
import { OAuthError } from '../common/oauth.js';
import { wholeScope, type CallerSpec } from './claims.js';
import { ALGORITHMS, verifyProof } from './dpop.js';
import { isIdentityScope } from './identity-scopes.js';

const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
const MAX_ASSERTION_SECONDS = 60;

/** A client as it would be set up in NHN's self-service portal. */
export interface HelseIdClient extends Omit<CallerSpec, 'user'> {
  /** Verifies the client's assertions. */
  publicKey: PublicKeyInput;
  /** The API that its tokens are for. The sandbox's own when left out. */
  audience?: string;
  tokenSeconds?: number;
  /** Lets the client leave out the DPoP proof and get a bearer token. */
  allowBearer?: boolean;
  /** The organisations that the client may name in `assertion_details`. When left out, any may be named, in any system. */
  consumerOrganisations?: readonly string[];
  /** Its tokens have an organisation only when it names one. */
  multiTenant?: boolean;
  /** Where users may be sent back to after logging in. A client without any gets only machine tokens. */
  redirectUris?: readonly string[];
  postLogoutRedirectUris?: readonly string[];
  /** How long a refresh token lasts. Eight hours when left out. */
  refreshSeconds?: number;
}

export type Client = HelseIdClient & { clientId: string; audience: string; publicKey: KeyObject };

export interface Authenticated {
  client: Client;
  assertion: JWTPayload;
}

const invalidClient = (description: string): OAuthError => new OAuthError('invalid_client', description);
export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The registered clients, and the checks of who they are and which keys they hold. */
export class Clients {
  readonly #issuer: string;
  readonly #clients = new Map<string, Client>();
  readonly #isFirstUse = singleUse();

  constructor(issuer: string) {
    this.#issuer = issuer;
  }

  register(client: HelseIdClient & { audience: string }): string {
    for (const uri of [...(client.redirectUris ?? []), ...(client.postLogoutRedirectUris ?? [])]) {
      if (!URL.canParse(uri) || uri.includes('#')) {
        throw new InputError(
          `A redirect URI is a whole URL without a fragment, and ${JSON.stringify(uri)} is not.`,
        );
      }
    }
    const clientId = client.clientId ?? randomUUID();
    const scopes = client.scopes
      .filter((scope) => !isIdentityScope(scope))
      .map((scope) => wholeScope(client.audience, scope));
    this.#clients.set(clientId, { ...client, clientId, scopes, publicKey: toPublicKey(client.publicKey) });
    return clientId;
  }

  find(clientId: string): Client | undefined {
    return this.#clients.get(clientId);
  }

  setDelegations(clientId: string, consumerOrganisations: readonly string[]): void {
    const client = this.#clients.get(clientId);
    if (!client) throw new Error(`HelseID has no client ${clientId}.`);
    this.#clients.set(clientId, { ...client, consumerOrganisations });
  }

  async authenticate(form: URLSearchParams): Promise<Authenticated> {
    const jwt = form.get('client_assertion');
    if (!jwt || form.get('client_assertion_type') !== ASSERTION_TYPE) {
      throw invalidClient('A client authenticates with a signed client_assertion. Secrets are not accepted.');
    }
    try {
      const client = this.#clients.get(form.get('client_id') ?? decodeJwt(jwt).iss ?? '');
      if (!client) throw new Error('the client is not registered');
      const { payload, protectedHeader } = await jwtVerify(jwt, client.publicKey, {
        algorithms: ALGORITHMS,
        issuer: client.clientId,
        subject: client.clientId,
        audience: this.#issuer,
        requiredClaims: ['iat', 'nbf', 'exp', 'jti'],
        clockTolerance: 5,
      });
      if (!['client-authentication+jwt', 'JWT'].includes(protectedHeader.typ ?? '')) {
        throw new Error('typ must be client-authentication+jwt');
      }
      if (Number(payload.exp) - Number(payload.nbf) > MAX_ASSERTION_SECONDS) {
        throw new Error(`it may live ${MAX_ASSERTION_SECONDS} seconds at most`);
      }
      if (!this.#isFirstUse(`assertion ${payload.jti}`)) throw new Error('its jti has been used before');
      return { client, assertion: payload };
    } catch (error) {
      throw invalidClient(`The client assertion was refused: ${reasonOf(error)}.`);
    }
  }

  /** Checks the request's DPoP proof and uses it up. `jkt` is the thumbprint of the key that made it. */
  async proofOf(
    { headers, method, url }: MockRequest,
    accessToken?: string,
  ): Promise<{ jkt: string; nonce: unknown }> {
    const refuse = (reason: unknown): never => {
      throw new OAuthError('invalid_dpop_proof', `The DPoP proof was refused: ${reasonOf(reason)}.`);
    };
    const header = typeof headers.dpop === 'string' ? headers.dpop : refuse('there is none');
    const proof = await verifyProof(header, { method, url: this.#issuer + url.pathname, accessToken }).catch(
      refuse,
    );
    if (!this.#isFirstUse(`proof ${proof.jti}`)) refuse('its jti has been used before');
    return { jkt: proof.jkt, nonce: proof.claims.nonce };
  }
}

/** Refuses scopes beyond `allowed`, and an API other than the client's own. */
export function requireAccess(
  client: Client,
  parameters: URLSearchParams,
  scopes: readonly string[],
  allowed: readonly string[],
): void {
  if (!scopes.every((scope) => allowed.includes(scope))) {
    throw new OAuthError('invalid_scope', `The client may ask for: ${allowed.join(' ')}`);
  }
  if (parameters.getAll('resource').some((resource) => resource !== client.audience)) {
    throw new OAuthError('invalid_target', `resource must be ${client.audience}.`);
  }
}
