/** What is counted of each record. It goes only by what the record's own organisation may read. Pure. */
import { publicReasonOf } from '../../audit/outcomes.js';
import type { AuditRecord } from '../../audit/record.js';
import { inOslo } from '../oslo.js';

export const SIGNALS = ['volume', 'night', 'own', 'misses', 'place'] as const;
export type Signal = (typeof SIGNALS)[number];
export type Counts = Record<Signal, number>;

export const REVIEWED = 'audit-reviewed';
export const NIGHT = { from: '23', to: '06' };

const REGISTER_TYPES = ['Person', 'Patient', 'RelatedPerson'];
/** Under `/fhir` or an edition's base, such as `/r5/fhir`. SFM has the same types of resource under `/sfm/fhir`. */
const REGISTER_ROUTE = /^\w+ (?!\/sfm\/)(\/\w+)?\/fhir\//;
const PLACE = /^(address(-(city|state|country|postalcode))?|municipality)(:|$)/;

/** The names of the lists in `officer_lists`. */
export const LISTS = {
  unreviewed: 'unreviewed',
  marksOf: (reference: string) => `marks ${reference}`,
  ofSignal: (signal: Signal, actor?: string) => (actor === undefined ? signal : `${signal} ${actor}`),
};

/** How a mark names the record that it is about. */
export function referenceTo({ id }: AuditRecord): string {
  return `AuditEvent/${id}`;
}

/** The person was only mentioned in an answer about someone else. */
export function isMention(record: AuditRecord): boolean {
  return publicReasonOf(record).startsWith('named-');
}

/** Someone asked the register, whether they were answered or not. */
export function isLookUp(record: AuditRecord): boolean {
  return (
    publicReasonOf(record) === 'disclosed' ||
    (REGISTER_ROUTE.test(record.route) && REGISTER_TYPES.includes(record.resourceType) && !isMention(record))
  );
}

/** An employee's number, or the client of a request that had none. */
export function actorOf({ user, clientId }: AuditRecord): string {
  return user?.number ?? `client ${clientId}`;
}

export function isSystem(actor: string): boolean {
  return actor.startsWith('client ');
}

export function signalsOf(record: AuditRecord): Signal[] {
  const { user, subject, asked, outcome, criteria = [] } = record;
  const hour = inOslo(record.recorded).clock.slice(0, 2);
  const looksUp = isLookUp(record);
  const holds: Record<Signal, boolean> = {
    volume: looksUp,
    // Systems run their jobs at night.
    night: looksUp && user !== undefined && (hour >= NIGHT.from || hour < NIGHT.to),
    own: looksUp && user?.number !== undefined && [subject, asked].includes(user.number),
    misses: outcome === '4' || ['unknown-number', 'no-match'].includes(publicReasonOf(record)),
    place: looksUp && criteria.some((name) => PLACE.test(name)),
  };
  return SIGNALS.filter((signal) => holds[signal]);
}
