/**
 * The kinds of data that a record says were given, as an organisation may read them. They are coarser than the
 * record's own list. That a resident was given without an address hints at a client address, so an address never
 * changes the kinds, except for someone whose protection the event shows anyway.
 */
import { CONFIDENTIAL_PARTS } from '../person/confidential-parts.js';
import type { AuditRecord } from './record.js';

export type DataKind = 'basic' | 'protected-address' | 'relations' | 'confidential';

const NEEDS_LEGAL_BASIS = new Set<string>([...CONFIDENTIAL_PARTS, 'rettIdentitet']);

/** A request for relatives gives nothing else of the person whose relatives they are. */
function gaveBasicData({ reason, resourceType }: AuditRecord): boolean {
  return reason === 'named-as-estate-contact' || (reason === 'disclosed' && resourceType !== 'RelatedPerson');
}

/** Without a user who has the scope, the address of a protected person can only be the police's forwarding box. */
function gaveProtectedAddress({ level, released, scopes, user }: AuditRecord): boolean {
  const hadRight = user !== undefined && scopes.includes('person.protected-address');
  return level === 'fortrolig' && hadRight && released?.includes('adresse') === true;
}

/** Empty when the request gave nothing from the register about the record's subject. */
export function dataGiven(record: AuditRecord): DataKind[] {
  const { released = [] } = record;
  const kinds: [DataKind, boolean][] = [
    ['basic', gaveBasicData(record)],
    ['protected-address', gaveProtectedAddress(record)],
    ['relations', released.includes('relasjon')],
    ['confidential', released.some((kind) => NEEDS_LEGAL_BASIS.has(kind))],
  ];
  return kinds.flatMap(([kind, isGiven]) => (isGiven ? kind : []));
}
