import { ALGORITHMS } from './dpop.js';
import { IDENTITY_SCOPES } from './identity-scopes.js';

/** The real HelseID's paths. */
export const PATHS = {
  discovery: '/.well-known/openid-configuration',
  keys: '/.well-known/openid-configuration/jwks',
  par: '/connect/par',
  authorize: '/connect/authorize',
  token: '/connect/token',
  userInfo: '/connect/userinfo',
  revocation: '/connect/revocation',
  endSession: '/connect/endsession',
} as const;

export const GRANT_TYPES = ['client_credentials', 'authorization_code', 'refresh_token'];
export const RESPONSE_MODES = ['query', 'form_post'];
export const PROMPTS = ['none', 'login', 'consent', 'select_account'];

export function discoveryDocument(issuer: string): object {
  return {
    issuer,
    jwks_uri: issuer + PATHS.keys,
    pushed_authorization_request_endpoint: issuer + PATHS.par,
    authorization_endpoint: issuer + PATHS.authorize,
    token_endpoint: issuer + PATHS.token,
    userinfo_endpoint: issuer + PATHS.userInfo,
    revocation_endpoint: issuer + PATHS.revocation,
    end_session_endpoint: issuer + PATHS.endSession,
    require_pushed_authorization_requests: true,
    authorization_response_iss_parameter_supported: true,
    request_parameter_supported: true,
    grant_types_supported: GRANT_TYPES,
    response_types_supported: ['code'],
    response_modes_supported: RESPONSE_MODES,
    prompt_values_supported: PROMPTS,
    code_challenge_methods_supported: ['S256'],
    scopes_supported: IDENTITY_SCOPES,
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: ['RS256'],
    token_endpoint_auth_methods_supported: ['private_key_jwt'],
    token_endpoint_auth_signing_alg_values_supported: ALGORITHMS,
    request_object_signing_alg_values_supported: ALGORITHMS,
    dpop_signing_alg_values_supported: ALGORITHMS,
  };
}
