import type { JWTPayload } from 'jose';
import { textAt } from '../common/input.js';
import { OAuthError } from '../common/oauth.js';
import type { CallerSpec } from './claims.js';
import type { Client } from './clients.js';

const MULTI_TENANT_SYSTEM = 'urn:oid:1.0.6523';

export const isAttestation = (detail: unknown): boolean =>
  textAt(detail, 'type') === 'nhn:tillitsrammeverk:parameters';

/** The structured details in a client assertion or a request object. A single one may stand without a list. */
export function detailsIn({ assertion_details, authorization_details }: JWTPayload): unknown[] {
  if (assertion_details && authorization_details) {
    throw new OAuthError('invalid_request', 'Send assertion_details or authorization_details, not both.');
  }
  return [assertion_details ?? authorization_details ?? []].flat();
}

/** The organisation and journal that a client names. A client with `consumerOrganisations` is held to them. */
export function chosenBy(client: Client, details: readonly unknown[]): Partial<CallerSpec> {
  const chosen: Partial<CallerSpec> = {};
  for (const detail of details) {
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
      client.consumerOrganisations &&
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
  if (chosen.organisation && client.consumerOrganisations?.includes(chosen.organisation) === false) {
    throw new OAuthError('invalid_request', 'HID-1001: The organisation has not delegated to this client.');
  }
  return chosen;
}
