import { jwtVerify, type JWTPayload } from 'jose';
import type { MockRequest } from '../common/http.js';
import { OAuthError } from '../common/oauth.js';
import { reasonOf, requireAccess, type Client } from './clients.js';
import { chosenBy, detailsIn } from './details.js';
import { PROMPTS, RESPONSE_MODES } from './discovery.js';
import { ALGORITHMS } from './dpop.js';
import { IDENTITY_SCOPES, isIdentityScope } from './identity-scopes.js';
import { REQUEST_SECONDS, type LoginRequest } from './logins.js';
import type { Provider } from './provider.js';

function refuse(description: string, error = 'invalid_request'): never {
  throw new OAuthError(error, description);
}

const words = (text: string | null): string[] => (text ?? '').split(' ').filter(Boolean);

/** The PAR endpoint (RFC 9126), where every login begins. */
export async function pushRequest(
  { issuer, clients, logins }: Provider,
  request: MockRequest,
  form: URLSearchParams,
): Promise<object> {
  const { client } = await clients.authenticate(form);
  if (!client.redirectUris?.length) {
    refuse(
      'The client was registered without redirectUris, so it cannot log users in.',
      'unauthorized_client',
    );
  }
  const repeated = [...form.keys()].find((name) => name !== 'resource' && form.getAll(name).length > 1);
  if (repeated) refuse(`${repeated} is given more than once.`);
  if (form.has('request_uri')) refuse('request_uri cannot be pushed.');
  if (form.has('authorization_details')) refuse('Send authorization_details in a signed request object.');

  const signed = await requestObjectIn(form, client, issuer);
  const parameters = new URLSearchParams(form);
  for (const [name, value] of Object.entries(signed)) {
    if (typeof value === 'string' || typeof value === 'number') parameters.set(name, String(value));
  }
  const details = detailsIn(signed);
  // A unit that the client may not name is refused now, before a user has logged in for nothing.
  chosenBy(client, details);

  const named = parameters.get('dpop_jkt') ?? undefined;
  const proven = request.headers.dpop === undefined ? undefined : (await clients.proofOf(request)).jkt;
  if (named && proven && named !== proven) refuse('dpop_jkt is not the key of the DPoP proof.');

  const login = { ...loginRequestOf(client, parameters), details, jkt: proven ?? named };
  return {
    request_uri: logins.requests.add(login, REQUEST_SECONDS, 'urn:ietf:params:oauth:request_uri:'),
    expires_in: REQUEST_SECONDS,
  };
}

async function requestObjectIn(form: URLSearchParams, client: Client, issuer: string): Promise<JWTPayload> {
  const jwt = form.get('request');
  if (jwt === null) return {};
  try {
    const { payload } = await jwtVerify(jwt, client.publicKey, {
      algorithms: ALGORITHMS,
      issuer: client.clientId,
      audience: issuer,
      requiredClaims: ['exp'],
      clockTolerance: 5,
    });
    return payload;
  } catch (error) {
    refuse(`The request object was refused: ${reasonOf(error)}.`, 'invalid_request_object');
  }
}

function loginRequestOf(client: Client, parameters: URLSearchParams): Omit<LoginRequest, 'details'> {
  const { clientId, redirectUris = [] } = client;
  if (parameters.get('client_id') !== clientId)
    refuse('client_id must be given, and be that of the assertion.');
  if (parameters.get('response_type') !== 'code')
    refuse('response_type must be code.', 'unsupported_response_type');

  const redirectUri = parameters.get('redirect_uri') ?? '';
  if (!redirectUris.includes(redirectUri))
    refuse(`redirect_uri must be exactly one of: ${redirectUris.join(' ')}`);

  const codeChallenge = parameters.get('code_challenge') ?? '';
  if (!/^[\w-]{43}$/.test(codeChallenge)) {
    refuse("PKCE is required: code_challenge is the verifier's SHA-256, as base64url without padding.");
  }
  if (parameters.get('code_challenge_method') !== 'S256') refuse('code_challenge_method must be S256.');

  const scopes = words(parameters.get('scope'));
  if (scopes.length === 0) refuse('scope is required.');
  requireAccess(client, parameters, scopes, [...IDENTITY_SCOPES, ...client.scopes]);
  const needsOpenId = scopes.find((scope) => isIdentityScope(scope) && scope !== 'offline_access');
  if (needsOpenId && !scopes.includes('openid'))
    refuse(`${needsOpenId} needs the scope openid.`, 'invalid_scope');

  const responseMode = parameters.get('response_mode') ?? 'query';
  if (!RESPONSE_MODES.includes(responseMode)) refuse(`response_mode must be ${RESPONSE_MODES.join(' or ')}.`);

  const prompts = words(parameters.get('prompt'));
  if (!prompts.every((prompt) => PROMPTS.includes(prompt))) refuse(`prompt may hold: ${PROMPTS.join(' ')}`);
  if (prompts.includes('none') && prompts.length > 1) refuse('prompt=none must stand alone.');

  const maxAge = parameters.get('max_age');
  if (maxAge !== null && !/^\d+$/.test(maxAge)) refuse('max_age must be a number of seconds.');

  return {
    clientId,
    redirectUri,
    scopes,
    codeChallenge,
    responseMode,
    prompts,
    state: parameters.get('state') ?? undefined,
    nonce: parameters.get('nonce') ?? undefined,
    maxAge: maxAge === null ? undefined : Number(maxAge),
  };
}
