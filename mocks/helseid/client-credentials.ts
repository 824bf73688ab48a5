import { randomBytes, randomUUID, type KeyObject } from 'node:crypto';
import { decodeJwt, jwtVerify, type JWTPayload } from 'jose';
import type { MockRequest } from '../common/http.js';
import { textAt } from '../common/input.js';
import { nowInSeconds, singleUse, toPublicKey, type Claims, type PublicKeyInput } from '../common/jwt.js';
import { OAuthError } from '../common/oauth.js';
import { accessTokenClaims, CLAIM, TOKEN_SECONDS, wholeScope, type CallerSpec } from './claims.js';
import { ALGORITHMS, verifyProof } from './dpop.js';

export const TOKEN_PATH = '/connect/token';
const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
const MULTI_TENANT_SYSTEM = 'urn:oid:1.0.6523';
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
}

type Client = HelseIdClient & { clientId: string; audience: string; publicKey: KeyObject };

const invalidClient = (description: string): OAuthError => new OAuthError('invalid_client', description);
const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** HelseID's token endpoint for machine clients: a signed assertion, and a DPoP proof with a nonce. */
export class ClientCredentials {
  readonly #issuer: string;
  readonly #clients = new Map<string, Client>();
  readonly #isFirstUse = singleUse();
  readonly #nonce = randomBytes(16).toString('base64url');

  constructor(issuer: string) {
    this.#issuer = issuer;
  }

  register(client: HelseIdClient & { audience: string }): string {
    const clientId = client.clientId ?? randomUUID();
    const scopes = client.scopes.map((scope) => wholeScope(client.audience, scope));
    this.#clients.set(clientId, { ...client, clientId, scopes, publicKey: toPublicKey(client.publicKey) });
    return clientId;
  }

  setDelegations(clientId: string, consumerOrganisations: readonly string[]): void {
    const client = this.#clients.get(clientId);
    if (!client) throw new Error(`HelseID has no client ${clientId}.`);
    this.#clients.set(clientId, { ...client, consumerOrganisations });
  }

  async grant(
    request: MockRequest,
    form: URLSearchParams,
    sign: (claims: Claims) => Promise<string>,
  ): Promise<object> {
    if (form.get('grant_type') !== 'client_credentials') {
      throw new OAuthError('unsupported_grant_type', 'Only client_credentials is on offer here.');
    }
    const { client, assertion } = await this.#authenticate(form);
    const jkt = client.allowBearer && !request.headers.dpop ? undefined : await this.#boundKey(request);

    const scopes = form.get('scope')?.split(' ') ?? client.scopes;
    if (!scopes.every((scope) => client.scopes.includes(scope))) {
      throw new OAuthError('invalid_scope', `The client may ask for: ${client.scopes.join(' ')}`);
    }
    if ((form.get('resource') ?? client.audience) !== client.audience) {
      throw new OAuthError('invalid_target', `resource must be ${client.audience}.`);
    }

    const seconds = client.tokenSeconds ?? TOKEN_SECONDS;
    const details = detailsOf(assertion, client.consumerOrganisations !== undefined);
    if (details.organisation && client.consumerOrganisations?.includes(details.organisation) === false) {
      throw new OAuthError('invalid_request', 'HID-1001: The organisation has not delegated to this client.');
    }
    const claims = accessTokenClaims(this.#issuer, client.audience, { ...client, scopes, ...details });
    if (client.multiTenant)
      Object.assign(claims, { [CLAIM.tenancy]: 'multi-tenant', [CLAIM.organisation]: details.organisation });
    return {
      access_token: await sign({ ...claims, exp: nowInSeconds() + seconds, cnf: jkt && { jkt } }),
      token_type: jkt ? 'DPoP' : 'Bearer',
      expires_in: seconds,
      scope: scopes.join(' '),
    };
  }

  async #authenticate(form: URLSearchParams): Promise<{ client: Client; assertion: JWTPayload }> {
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

  async #boundKey({ headers }: MockRequest): Promise<string> {
    const refuse = (reason: unknown): never => {
      throw new OAuthError('invalid_dpop_proof', `The DPoP proof was refused: ${reasonOf(reason)}.`);
    };
    const header = typeof headers.dpop === 'string' ? headers.dpop : refuse('there is none');
    const proof = await verifyProof(header, { method: 'POST', url: this.#issuer + TOKEN_PATH }).catch(refuse);
    if (!this.#isFirstUse(`proof ${proof.jti}`)) refuse('its jti has been used before');
    if (proof.claims.nonce !== this.#nonce) {
      throw new OAuthError('use_dpop_nonce', 'Send a new proof with this nonce, and a new assertion.', {
        'dpop-nonce': this.#nonce,
      });
    }
    return proof.jkt;
  }
}

/** The organisation and journal that a client names in its assertion. `isStrict` also checks the identifier's system. */
function detailsOf(assertion: JWTPayload, isStrict: boolean): Partial<CallerSpec> {
  if (assertion.assertion_details && assertion.authorization_details) {
    throw new OAuthError('invalid_request', 'Send assertion_details or authorization_details, not both.');
  }
  const chosen: Partial<CallerSpec> = {};
  for (const detail of [assertion.assertion_details ?? assertion.authorization_details].flat()) {
    const journalId = textAt(detail, 'value', 'journal_id');
    if (textAt(detail, 'type') === 'nhn:sfm:journal-id' && journalId) chosen.journalId = journalId;
    if (textAt(detail, 'type') !== 'helseid_authorization') continue;

    const identifier = (field: string): string | undefined =>
      textAt(detail, 'practitioner_role', 'organization', 'identifier', field);
    const value = identifier('value') ?? '';
    const [, parent, child, onlyChild] = /^(?:NO:ORGNR:(\d{9})(?::(\d{9}))?|(\d{9}))$/.exec(value) ?? [];
    if (!parent && !onlyChild) {
      throw new OAuthError(
        'invalid_request',
        'The organisation must be NO:ORGNR:parent:child, or a child number.',
      );
    }
    if (
      isStrict &&
      parent &&
      (identifier('system') !== MULTI_TENANT_SYSTEM || identifier('type') !== 'ENH')
    ) {
      throw new OAuthError(
        'invalid_request',
        `HID-1007: The identifier must have the system ${MULTI_TENANT_SYSTEM} and the type ENH.`,
      );
    }
    if (parent) chosen.organisation = parent;
    chosen.childOrganisation = child ?? onlyChild;
  }
  return chosen;
}
