/** HelseID's code flow: a pushed request with PKCE, and a signed assertion. The tokens say who logged in, and are not kept. */
import * as oidc from 'openid-client';
import type { Login } from '../../access/caller.js';
import { loginOf } from '../../access/helseid/claims.js';
import {
  connect,
  helseIdProblem,
  type Connection,
  type HelseIdClient,
} from '../../gateways/helseid-connection.js';
import type { NumberRules } from '../../person/identity-number.js';
import { singleFlight } from '../../platform/concurrency.js';
import { Problem } from '../../platform/problem.js';
import { isSafeUrl } from '../../platform/safe-url.js';

export type LoginClient = Pick<HelseIdClient, 'clientId' | 'key'>;

const SCOPE = 'openid profile helseid://scopes/identity/pid helseid://scopes/identity/security_level';
const TIMEOUT_MS = 10_000;
/** How long HelseID's discovery document is used. */
const CONNECTION_MS = 3_600_000;

/** What ties HelseID's answer to the browser that asked. */
export interface LoginSecrets {
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

export interface HelseIdLogin {
  begin(): Promise<{ url: string; secrets: LoginSecrets }>;
  /** `query` is what the browser came back with. Gives nobody if the login has no identity number. */
  finish(query: URLSearchParams, secrets: LoginSecrets): Promise<Login | undefined>;
}

function loginProblem(error: unknown): Problem {
  if (error instanceof oidc.AuthorizationResponseError)
    return new Problem('login-cancelled', 'HelseID gave no login.');
  const { status, options } = helseIdProblem(error);
  return new Problem(status > 502 ? 'helseid-unavailable' : 'login-failed', 'The login failed.', {
    detail: options.detail,
  });
}

export function createHelseIdLogin(
  client: HelseIdClient,
  redirectUri: string,
  numbers: NumberRules,
): HelseIdLogin {
  let known: { connection: Connection; until: number } | undefined;
  const discover = singleFlight(async () => {
    const connection = await connect(
      client,
      await oidc.randomDPoPKeyPair('ES256'),
      TIMEOUT_MS,
      'OFFICER_KEY_FILE',
    );
    oidc.enableNonRepudiationChecks(connection.config);
    known = { connection, until: Date.now() + CONNECTION_MS };
    return connection;
  });

  async function withHelseId<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    try {
      return await work(known && known.until > Date.now() ? known.connection : await discover());
    } catch (error) {
      // A moved endpoint or a new key may be the cause.
      known = undefined;
      throw loginProblem(error);
    }
  }

  return {
    begin: () =>
      withHelseId(async ({ config }) => {
        const secrets = {
          state: oidc.randomState(),
          nonce: oidc.randomNonce(),
          verifier: oidc.randomPKCECodeVerifier(),
        };
        // It has no DPoP proof. That would bind the code to this replica's key, and the browser may come back to another.
        const { href } = await oidc.buildAuthorizationUrlWithPAR(config, {
          redirect_uri: redirectUri,
          scope: SCOPE,
          state: secrets.state,
          nonce: secrets.nonce,
          code_challenge: await oidc.calculatePKCECodeChallenge(secrets.verifier),
          code_challenge_method: 'S256',
          // Otherwise HelseID's own session would let the next person at this computer in.
          prompt: 'login',
        });
        if (isSafeUrl(href)) return { url: href, secrets };
        throw new Problem('login-failed', 'The login failed.', {
          detail: "HelseID's login page is not https",
        });
      }),

    finish: (query, { state, nonce, verifier }) =>
      withHelseId(async ({ config, DPoP }) => {
        const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
        const tokens = await oidc.authorizationCodeGrant(
          config,
          new URL(`${redirectUri}?${query.toString()}`),
          checks,
          undefined,
          { DPoP },
        );
        const claims = tokens.claims() as oidc.IDToken;
        const login = loginOf(claims, numbers);
        if (login !== undefined) return login;
        // A client can be set up to get the user's claims only from there.
        const proof = tokens.token_type === 'dpop' ? { DPoP } : undefined;
        return loginOf(
          { ...(await oidc.fetchUserInfo(config, tokens.access_token, claims.sub, proof)), ...claims },
          numbers,
        );
      }),
  };
}
