/** Reads who is calling from the claims of a verified HelseID token. */
import type { JWTPayload } from 'jose';
import { z } from 'zod';
import { SCOPES, type Identity, type Login } from '../caller.js';
import { numberFault, type NumberRules } from '../../person/identity-number.js';
import { text } from '../../person/lenient-fields.js';

export interface ClaimRules {
  readonly issuer: string;
  readonly audience: string;
  readonly numbers: NumberRules;
  readonly sfmIdClaims: readonly string[];
}

const IDENTITY = 'helseid://claims/identity/';
const CLIENT = 'helseid://claims/client/';

const attestation = z.object({
  type: z.literal('nhn:tillitsrammeverk:parameters'),
  care_relationship: z.object({
    purpose_of_use: z
      .object({ code: z.string().regex(/^\w{1,64}$/) })
      .optional()
      .catch(undefined),
    decision_ref: z.object({ id: text }).optional().catch(undefined),
  }),
});

/** Claims end up in the audit log and in AuditEvents, so they are made plain text of bounded length. */
export function claimText(value: unknown): string | undefined {
  return typeof value === 'string' ? text.parse(value.slice(0, 256)) : undefined;
}

function organisationNumber(value: unknown): string | undefined {
  return typeof value === 'string' && /^[0-9]{9}$/.test(value) ? value : undefined;
}

export function loginOf(claims: JWTPayload, rules: NumberRules): Login | undefined {
  const pid = claims[`${IDENTITY}pid`];
  if (pid === undefined) return undefined;
  return {
    number: typeof pid === 'string' && numberFault(pid, undefined, rules) === undefined ? pid : undefined,
    securityLevel: claimText(claims[`${IDENTITY}security_level`]),
    hprNumber: claimText(claims['helseid://claims/hpr/hpr_number']),
    name: claimText(claims.name),
    givenName: claimText(claims.given_name),
    middleName: claimText(claims.middle_name),
    familyName: claimText(claims.family_name),
  };
}

export function identityOf(claims: JWTPayload, clientId: string, rules: ClaimRules): Identity {
  const granted: unknown[] =
    typeof claims.scope === 'string' ? claims.scope.split(' ') : [claims.scope].flat();
  const care = [claims.authorization_details]
    .flat()
    .map((details) => attestation.safeParse(details).data)
    .find((found) => found !== undefined)?.care_relationship;
  return {
    issuer: rules.issuer,
    tokenId: claimText(claims.jti),
    clientId,
    clientName: claimText(claims[`${CLIENT}client_name`]),
    scopes: new Set(SCOPES.filter((scope) => granted.includes(`${rules.audience}/${scope}`))),
    organisation: organisationNumber(claims[`${CLIENT}claims/orgnr_parent`]),
    childOrganisation: organisationNumber(claims[`${CLIENT}claims/orgnr_child`]),
    supplier: claimText(claims[`${CLIENT}claims/orgnr_supplier`]),
    user: loginOf(claims, rules.numbers),
    purposeOfUse: care?.purpose_of_use?.code,
    decisionRef: claimText(care?.decision_ref?.id),
    sfmClaims: Object.fromEntries(
      rules.sfmIdClaims.filter((name) => name in claims).map((name) => [name, claims[name]]),
    ),
  };
}
