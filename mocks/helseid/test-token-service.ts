import { createPrivateKey, type JsonWebKey } from 'node:crypto';
import { calculateJwkThumbprint, type JWK } from 'jose';
import { z } from 'zod';
import { checked, InputError, isObject } from '../common/input.js';
import { nowInSeconds, type Claims } from '../common/jwt.js';
import { callers } from './callers.js';
import { attestationClaims, CLAIM, TOKEN_SECONDS, withoutAbsent } from './claims.js';
import { issueCredentials, PROOF_FLAWS, type CredentialsOrder, type Flaw } from './credentials.js';
import { proofKey } from './dpop.js';
import type { HelseId } from './helseid.js';

const text = z.string().optional();
const flag = z.boolean().optional();
const TENANCIES = ['multi-tenant', 'single-tenant', 'none'];

/** The names of the two enums' members in NHN's .NET code, in the order of their numbers. */
const TENANCY_NAMES = ['MultiTenant', 'SingleTenant', 'None'];
const PROOF_FLAW_NAMES = [
  'None',
  'DontSetHtuClaimValue',
  'DontSetHtmClaimValue',
  'SetIatValueInThePast',
  'SetIatValueInTheFuture',
  'DontSetAthClaimValue',
  'DontSetAlgHeader',
  'DontSetJwkHeader',
  'DontSetJtiClaim',
  'SetAlgHeaderToASymmetricAlgorithm',
  'SetPrivateKeyInJwkHeader',
  'SetInvalidTypHeaderValue',
  'SetAnInvalidSignature',
];

/** .NET sends an enum by number or by name, as the client is set up. */
function dotNetEnum(names: readonly string[], last: number): z.ZodType<number, number | string> {
  const numberOf = (given: number | string): number =>
    /^\d+$/.test(String(given))
      ? Number(given)
      : names.findIndex((name) => name.toLowerCase() === String(given).toLowerCase());
  return z
    .union([z.int(), z.string()])
    .transform(numberOf)
    .refine(
      (number) => number >= 0 && number <= last,
      `expected 0 to ${last}, or one of ${names.join(', ')}`,
    );
}

const lifetime = z.int().default(0).describe("Not set when it is 0 or negative, as NHN's own tool sends it.");

/** The request of NHN's Test Token Service. Fields that mean nothing here are ignored. */
export const testTokenRequestSchema = z.object({
  audience: z.string(),
  withoutDefaultClientClaims: flag,
  withoutDefaultUserClaims: flag.describe('Gives a machine token.'),
  clientClaimsParameters: z
    .object({
      scope: z.array(z.string()).optional(),
      clientId: text,
      clientName: text,
      orgnrParent: text,
      orgnrChild: text,
      orgnrSupplier: text,
      sfmJournalId: text,
      clientTenancyType: dotNetEnum(TENANCY_NAMES, 2)
        .optional()
        .describe(`In order from 0: ${TENANCIES.join(', ')}.`),
      clientAuthenticationMethodsReferences: text,
      jti: text,
      cnfJkt: text,
      cnfPublicKey: text.describe('A JWK as JSON text.'),
    })
    .prefault({}),
  userClaimsParameters: z
    .object({
      pid: text,
      pidPseudonym: text,
      hprNumber: text,
      name: text,
      givenName: text,
      middleName: text,
      familyName: text,
      securityLevel: text,
      assuranceLevel: text,
      identityProvider: text,
      network: text,
      amr: text,
      subject: text,
      sid: text,
    })
    .prefault({}),
  apiSpecificClaims: z.array(z.object({ type: z.string(), value: z.unknown() })).default([]),
  headerParameters: z.object({ typ: text }).prefault({}),
  expirationParameters: z
    .object({
      setExpirationTimeAsExpired: flag,
      expirationTimeInSeconds: lifetime,
      expirationTimeInDays: lifetime,
    })
    .prefault({}),
  signJwtWithInvalidSigningKey: flag,
  setInvalidIssuer: flag,
  setInvalidAudience: flag,
  createDPoPTokenWithDPoPProof: flag,
  dPoPProofParameters: z
    .object({
      htuClaimValue: text,
      htmClaimValue: text,
      privateKeyForProofCreation: text.describe('A private JWK as JSON text.'),
      invalidDPoPProofParameters: dotNetEnum(PROOF_FLAW_NAMES, PROOF_FLAWS.length)
        .default(0)
        .describe(`0 is a sound proof. In order from 1: ${PROOF_FLAWS.join(', ')}.`),
    })
    .prefault({}),
  createTillitsrammeverkClaims: flag,
  tillitsrammeverkClaimsParameters: z
    .object({
      practitionerAuthorizationCode: text,
      practitionerLegalEntityId: text,
      practitionerPointOfCareId: text,
      practitionerDepartmentId: text,
      careRelationshipPurposeOfUseCode: text,
      careRelationshipHealthcareServiceCode: text,
    })
    .prefault({}),
});

type TestTokenRequest = z.output<typeof testTokenRequestSchema>;

export const testTokenAnswerSchema = z.object({
  isError: z.boolean(),
  successResponse: z.object({ accessTokenJwt: z.string(), dPoPProof: text }).optional(),
  errorResponse: z.object({ errorMessage: z.string() }).optional(),
});

/** Answers as the Test Token Service does, so that test code written for it needs only a new URL. */
export async function createTestToken(
  helseId: HelseId,
  body: unknown,
): Promise<z.output<typeof testTokenAnswerSchema>> {
  try {
    const request = checked(testTokenRequestSchema, respelled(body, testTokenRequestSchema), 'token request');
    const { accessToken, proof } = await issueCredentials(helseId, {
      claims: claimsOf(request, helseId),
      header: request.headerParameters,
      flaws: flawsOf(request),
      ...(await bindingOf(request)),
    });
    return { isError: false, successResponse: { accessTokenJwt: accessToken, dPoPProof: proof } };
  } catch (error) {
    if (error instanceof InputError) return { isError: true, errorResponse: { errorMessage: error.message } };
    throw error;
  }
}

/** .NET clients send PascalCase, and null or "" for what they leave out. */
function respelled(value: unknown, schema: z.core.$ZodType): unknown {
  if (schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault)
    return respelled(value, schema.unwrap());
  if (schema instanceof z.ZodArray && Array.isArray(value))
    return value.map((item) => respelled(item, schema.element));
  if (!(schema instanceof z.ZodObject) || !isObject(value)) return value;
  const given = new Map(Object.entries(value).map(([key, item]) => [key.toLowerCase(), item]));
  return Object.fromEntries(
    Object.entries<z.core.$ZodType>(schema.shape).flatMap(([key, inner]) => {
      const item = given.get(key.toLowerCase()) ?? '';
      return item === '' ? [] : [[key, respelled(item, inner)]];
    }),
  );
}

function claimsOf(request: TestTokenRequest, helseId: HelseId): Claims {
  const { clientClaimsParameters: client, userClaimsParameters: user, expirationParameters: life } = request;
  const seconds = Math.max(0, life.expirationTimeInSeconds) + Math.max(0, life.expirationTimeInDays) * 86_400;
  const attested = request.tillitsrammeverkClaimsParameters;
  const defaultUser = user.pid ? { pid: user.pid } : callers.clinician.user;
  const defaults = helseId.claimsFor({
    scopes: client.scope?.length ? client.scope : ['person.read'],
    supplier: client.orgnrSupplier,
    user: request.withoutDefaultUserClaims ? undefined : defaultUser,
    claims: request.withoutDefaultClientClaims
      ? { client_id: null, client_amr: null, [CLAIM.organisation]: null, [CLAIM.tenancy]: null }
      : {},
  });
  return {
    ...defaults,
    aud: request.audience,
    exp: nowInSeconds() + (seconds || TOKEN_SECONDS),
    ...withoutAbsent({
      client_id: client.clientId,
      client_amr: client.clientAuthenticationMethodsReferences,
      jti: client.jti,
      [CLAIM.clientName]: client.clientName,
      [CLAIM.organisation]: client.orgnrParent,
      [CLAIM.childOrganisation]: client.orgnrChild,
      [CLAIM.journalId]: client.sfmJournalId,
      [CLAIM.tenancy]: TENANCIES[client.clientTenancyType ?? -1],
      sub: user.subject,
      sid: user.sid,
      idp: user.identityProvider,
      amr: user.amr && [user.amr],
      name: user.name,
      given_name: user.givenName,
      middle_name: user.middleName,
      family_name: user.familyName,
      [CLAIM.pid]: user.pid,
      [CLAIM.pidPseudonym]: user.pidPseudonym,
      [CLAIM.hprNumber]: user.hprNumber,
      [CLAIM.securityLevel]: user.securityLevel,
      [CLAIM.assuranceLevel]: user.assuranceLevel,
      [CLAIM.network]: user.network,
    }),
    ...(request.createTillitsrammeverkClaims &&
      attestationClaims({
        authorization: attested.practitionerAuthorizationCode,
        legalEntity: attested.practitionerLegalEntityId,
        pointOfCare: attested.practitionerPointOfCareId,
        department: attested.practitionerDepartmentId,
        purposeOfUse: attested.careRelationshipPurposeOfUseCode,
        healthcareService: attested.careRelationshipHealthcareServiceCode,
      })),
    ...Object.fromEntries(request.apiSpecificClaims.map(({ type, value }) => [type, value])),
  };
}

function flawsOf(request: TestTokenRequest): Flaw[] {
  const flaws = [
    request.expirationParameters.setExpirationTimeAsExpired && 'expired',
    request.setInvalidIssuer && 'wrong-issuer',
    request.setInvalidAudience && 'wrong-audience',
    request.signJwtWithInvalidSigningKey && 'wrong-signing-key',
    PROOF_FLAWS[request.dPoPProofParameters.invalidDPoPProofParameters - 1],
  ] as const;
  return flaws.filter((flaw) => typeof flaw === 'string');
}

async function bindingOf(request: TestTokenRequest): Promise<Pick<CredentialsOrder, 'jkt' | 'proofFor'>> {
  const { cnfJkt, cnfPublicKey } = request.clientClaimsParameters;
  const {
    htmClaimValue: method,
    htuClaimValue: url,
    privateKeyForProofCreation,
  } = request.dPoPProofParameters;
  const jkt = cnfJkt ?? (await fromJwk(cnfPublicKey, 'cnfPublicKey', (jwk) => calculateJwkThumbprint(jwk)));
  if (!request.createDPoPTokenWithDPoPProof) return { jkt };
  if (!method || !url)
    throw new InputError('A proof needs htmClaimValue and htuClaimValue in dPoPProofParameters.');
  const key = await fromJwk(privateKeyForProofCreation, 'privateKeyForProofCreation', (jwk) =>
    proofKey(createPrivateKey({ key: jwk, format: 'jwk' })),
  );
  return { jkt, proofFor: { method, url, key } };
}

async function fromJwk<Result>(
  json: string | undefined,
  field: string,
  use: (jwk: JWK & JsonWebKey) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return json === undefined ? undefined : await use(JSON.parse(json) as JWK & JsonWebKey);
  } catch {
    throw new InputError(`${field} must be a JWK of that kind, as JSON text.`);
  }
}
