import { z } from 'zod';
import { InputError } from '../common/input.js';
import { callerNames, callers, type Caller } from '../helseid/callers.js';
import { callerSpecSchema, userSchema } from '../helseid/claims.js';
import { issueCredentials, PROOF_FLAWS, TOKEN_FLAWS, type Flaw } from '../helseid/credentials.js';
import { loginUserNames } from '../helseid/login-users.js';
import {
  createTestToken,
  testTokenAnswerSchema,
  testTokenRequestSchema,
} from '../helseid/test-token-service.js';
import { publicUrlOf, SEARCH_PATH, usesBearer } from '../sandbox/addresses.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { operation } from './operation.js';

const unknownCaller = `expected one of ${callerNames.join(', ')}`;
const callerNameSchema = z.enum(callerNames, { error: unknownCaller });
const flawSchema = z.enum([...TOKEN_FLAWS, ...PROOF_FLAWS]);
const publicKeySchema = z
  .union([z.record(z.string(), z.unknown()), z.string()])
  .describe('A JWK, or PEM text.');
const clientIdSchema = z.object({ clientId: z.string() });
const outageSchema = z.strictObject({ down: z.boolean() });

const request = {
  method: z
    .string()
    .toUpperCase()
    .default('POST')
    .describe('The method of the request that the proof is for.'),
  path: z.string().startsWith('/').default(SEARCH_PATH).describe('Its path.'),
};

export const credentialsSchema = z.object({
  scheme: z.enum(['DPoP', 'Bearer']),
  accessToken: z.string(),
  proof: z.string().optional().describe('For the DPoP header. Good for one request, within 15 seconds.'),
});

async function credentialsFor(
  { helseId, env }: Sandbox,
  order: { caller: Caller; method: string; path: string; jkt?: string; flaws: Flaw[] },
): Promise<z.output<typeof credentialsSchema>> {
  const { caller, method, path, jkt, flaws } = order;
  const bearer = usesBearer(env);
  const proofFor = bearer || jkt ? undefined : { method, url: publicUrlOf(env) + path };
  if (!proofFor && PROOF_FLAWS.some((flaw) => flaws.includes(flaw))) {
    throw new InputError(
      'No proof is made for a bearer sandbox, or when jkt is given, so none can be spoiled.',
    );
  }
  const credentials = await issueCredentials(helseId, {
    claims: helseId.claimsFor(caller),
    jkt,
    proofFor,
    flaws,
  });
  return { scheme: bearer ? 'Bearer' : 'DPoP', ...credentials };
}

export const tokenOperations = [
  operation({
    id: 'listCallers',
    method: 'get',
    path: '/callers',
    summary: 'The named callers.',
    output: z.record(z.string(), callerSpecSchema),
    run: () => callers,
  }),
  operation({
    id: 'createToken',
    method: 'post',
    path: '/tokens',
    summary: 'A token and a proof for any caller, sound or spoiled.',
    input: z.strictObject({
      caller: z.union([callerNameSchema, callerSpecSchema], {
        error: `${unknownCaller}, or an object with scopes`,
      }),
      ...request,
      jkt: z.string().optional().describe("Your own key's thumbprint, when you make the proofs yourself."),
      flaws: z.array(flawSchema).default([]),
    }),
    output: credentialsSchema,
    run: ({ sandbox, input }) => credentialsFor(sandbox, input),
  }),
  operation({
    id: 'createHeaders',
    method: 'get',
    path: '/headers',
    summary: 'The same as header lines, to pipe into `curl -H @-`.',
    input: z.strictObject({ caller: callerNameSchema, ...request, flaw: flawSchema.optional() }),
    output: z.string(),
    async run({ sandbox, input }) {
      const flaws = input.flaw ? [input.flaw] : [];
      const { scheme, accessToken, proof } = await credentialsFor(sandbox, { ...input, flaws });
      return `Authorization: ${scheme} ${accessToken}\n${proof ? `DPoP: ${proof}\n` : ''}`;
    },
  }),
  operation({
    id: 'createTestToken',
    method: 'post',
    path: '/v2/create-test-token-with-key',
    summary:
      "The request and answer of NHN's Test Token Service, in camelCase or PascalCase. No API key is needed.",
    input: testTokenRequestSchema,
    checksOwnInput: true,
    output: testTokenAnswerSchema,
    run: ({ sandbox, input }) => createTestToken(sandbox.helseId, input),
  }),
  operation({
    id: 'rotateHelseIdKeys',
    method: 'post',
    path: '/helseid/rotate-keys',
    summary: 'Make HelseID sign with a new key.',
    input: z.strictObject({ dropOld: z.boolean().default(false).describe('Stop publishing the old keys.') }),
    run: ({ sandbox, input }) => sandbox.helseId.rotateKeys(input),
  }),
  operation({
    id: 'setHelseIdOutage',
    method: 'put',
    path: '/helseid/outage',
    summary: "Take all of HelseID's endpoints down, or bring them back.",
    input: outageSchema,
    run: ({ sandbox, input }) => sandbox.helseId.setDown(input.down),
  }),
  operation({
    id: 'registerHelseIdClient',
    method: 'post',
    path: '/helseid/clients',
    summary: "Let your own client get tokens from the issuer's /connect/token.",
    input: callerSpecSchema.omit({ user: true }).extend({
      publicKey: publicKeySchema,
      audience: z.string().optional(),
      tokenSeconds: z.int().min(1).optional(),
      allowBearer: z.boolean().optional(),
      consumerOrganisations: z.array(z.string()).optional(),
      multiTenant: z.boolean().optional(),
      redirectUris: z.array(z.string()).optional().describe('Lets the client log users in.'),
      postLogoutRedirectUris: z.array(z.string()).optional(),
      refreshSeconds: z.int().min(1).optional(),
    }),
    output: clientIdSchema,
    status: 201,
    run: ({ sandbox, input }) => ({ clientId: sandbox.helseId.registerClient(input) }),
  }),
  operation({
    id: 'logInToHelseId',
    method: 'post',
    path: '/helseid/logins',
    summary: "Do what a user would do on HelseID's login page.",
    input: z.strictObject({
      url: z.string().describe('The authorization URL that your client sends the browser to.'),
      user: z
        .union([z.enum(loginUserNames), userSchema, z.null()], {
          error: `expected one of ${loginUserNames.join(', ')}, an object with pid, or null`,
        })
        .describe('Null cancels the login.'),
    }),
    output: z.object({ callbackUrl: z.string() }),
    run: async ({ sandbox: { helseId }, input: { url, user } }) => ({
      callbackUrl: (await (user === null ? helseId.cancelLogin(url) : helseId.logIn(url, user))).href,
    }),
  }),
  operation({
    id: 'setMaskinportenOutage',
    method: 'put',
    path: '/maskinporten/outage',
    summary: 'Take Maskinporten down and revoke its tokens, or bring it back.',
    input: outageSchema,
    run({ sandbox: { maskinporten }, input }) {
      maskinporten.setDown(input.down);
      if (input.down) maskinporten.revokeTokens();
    },
  }),
  operation({
    id: 'registerMaskinportenClient',
    method: 'post',
    path: '/maskinporten/clients',
    summary: 'Let your own FREG client get tokens from Maskinporten.',
    input: z.strictObject({
      clientId: z.string().optional(),
      kid: z.string(),
      publicKey: publicKeySchema,
      scopes: z.array(z.string()),
      consumerOrganisations: z.array(z.string()).optional(),
    }),
    output: clientIdSchema,
    status: 201,
    run: ({ sandbox, input }) => ({ clientId: sandbox.maskinporten.registerClient(input) }),
  }),
];
