import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { nowInSeconds, sha256, type Claims } from '../common/jwt.js';

export const CLAIM = {
  pid: 'helseid://claims/identity/pid',
  pidPseudonym: 'helseid://claims/identity/pid_pseudonym',
  securityLevel: 'helseid://claims/identity/security_level',
  assuranceLevel: 'helseid://claims/identity/assurance_level',
  network: 'helseid://claims/identity/network',
  hprNumber: 'helseid://claims/hpr/hpr_number',
  organisation: 'helseid://claims/client/claims/orgnr_parent',
  childOrganisation: 'helseid://claims/client/claims/orgnr_child',
  supplier: 'helseid://claims/client/claims/orgnr_supplier',
  tenancy: 'helseid://claims/client/client_tenancy',
  clientName: 'helseid://claims/client/client_name',
  journalId: 'nhn:sfm:journal-id',
  sfmId: 'e-helse:sfm.api/client/claims/sfm-id',
} as const;

/** Invented organisation numbers, with valid check digits. */
export const organisations = {
  clinic: '311000012',
  clinicUnit: '311000020',
  otherClinic: '311000039',
  supplier: '311000047',
} as const;

/** Who lets the sandbox's service ask the register in their name: both clinics, and whoever its settings name. */
export function delegatingOrganisations(own: string | undefined): string[] {
  return [organisations.clinic, organisations.otherClinic, ...(own ? [own] : [])];
}

const DEFAULT_CLIENT_ID = 'c11e0000-0000-4000-8000-000000000000';
export const TOKEN_SECONDS = 3600;

const text = z.string().optional();

export const userSchema = z.strictObject({
  pid: z.string(),
  name: text,
  givenName: text,
  familyName: text,
  hprNumber: text,
  securityLevel: z.union([z.string(), z.int()]).optional().describe('4 when left out.'),
});

export type User = z.input<typeof userSchema>;

export const callerSpecSchema = z.strictObject({
  scopes: z.array(z.string()).describe('Short names such as person.read, or whole scopes.'),
  description: text,
  clientId: text,
  organisation: text.describe("orgnr_parent. The clinic's when left out."),
  childOrganisation: text,
  supplier: text,
  journalId: text,
  sfmId: text,
  user: userSchema.optional().describe('Left out for a machine token.'),
  claims: z
    .record(z.string(), z.unknown())
    .optional()
    .describe('Merged last. Null or undefined removes a claim.'),
});

export type CallerSpec = z.input<typeof callerSpecSchema>;

export function wholeScope(audience: string, scope: string): string {
  return scope.includes('/') ? scope : `${audience}/${scope}`;
}

/** The payload that HelseID would give this caller, without `cnf`. */
export function accessTokenClaims(issuer: string, audience: string, caller: CallerSpec): Claims {
  const now = nowInSeconds();
  return withoutAbsent({
    iss: issuer,
    aud: audience,
    iat: now,
    nbf: now,
    exp: now + TOKEN_SECONDS,
    jti: randomUUID(),
    scope: caller.scopes.map((scope) => wholeScope(audience, scope)),
    client_id: caller.clientId ?? DEFAULT_CLIENT_ID,
    client_amr: 'private_key_jwt',
    [CLAIM.organisation]: caller.organisation ?? organisations.clinic,
    [CLAIM.childOrganisation]: caller.childOrganisation,
    [CLAIM.supplier]: caller.supplier,
    [CLAIM.tenancy]: caller.supplier ? 'multi-tenant' : 'single-tenant',
    [CLAIM.journalId]: caller.journalId,
    [CLAIM.sfmId]: caller.sfmId,
    ...(caller.user && userClaims(caller.user, now)),
    ...caller.claims,
  });
}

export function userClaims(user: User, authTime: number): Claims {
  const securityLevel = String(user.securityLevel ?? 4);
  return {
    sub: sha256(user.pid),
    auth_time: authTime,
    idp: 'sandbox',
    amr: ['pwd'],
    name: user.name ?? ([user.givenName, user.familyName].join(' ').trim() || undefined),
    given_name: user.givenName,
    family_name: user.familyName,
    [CLAIM.pid]: user.pid,
    [CLAIM.securityLevel]: securityLevel,
    [CLAIM.assuranceLevel]: { '4': 'high', '2': 'low' }[securityLevel] ?? 'substantial',
    [CLAIM.hprNumber]: user.hprNumber,
  };
}

export function withoutAbsent(claims: Claims): Claims {
  return Object.fromEntries(
    Object.entries(claims).filter(([, value]) => value !== undefined && value !== null),
  );
}

export interface Attestation {
  authorization?: string;
  legalEntity?: string;
  pointOfCare?: string;
  department?: string;
  purposeOfUse?: string;
  healthcareService?: string;
  decisionRef?: string;
}

/** The trust framework's statement of why a user needs access, as an `authorization_details` claim. */
export function attestationClaims({
  authorization = 'LE',
  legalEntity = organisations.clinic,
  pointOfCare = organisations.clinicUnit,
  department,
  purposeOfUse = 'TREAT',
  healthcareService = 'S03',
  decisionRef = 'sandbox-decision',
}: Attestation = {}): Claims {
  const unitRegister = 'urn:oid:2.16.578.1.12.4.1.4.101';
  const attestation = {
    type: 'nhn:tillitsrammeverk:parameters',
    practitioner: {
      authorization: { code: authorization, system: 'urn:oid:2.16.578.1.12.4.1.1.9060' },
      legal_entity: { id: legalEntity, system: unitRegister },
      point_of_care: { id: pointOfCare, system: unitRegister },
      ...(department && { department: { id: department, system: 'urn:oid:2.16.578.1.12.4.1.4.102' } }),
    },
    care_relationship: {
      purpose_of_use: { code: purposeOfUse, system: 'urn:oid:2.16.840.1.113883.1.11.20448' },
      healthcare_service: { code: healthcareService, system: 'urn:oid:2.16.578.1.12.4.1.1.8655' },
      decision_ref: { id: decisionRef, user_selected: false },
    },
    patients: [{}],
  };
  return { authorization_details: [attestation] };
}
