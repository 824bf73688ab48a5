/** What the reason of a record means. A refusal or failure has one from platform/reasons.ts. */
import { REASONS } from '../platform/reasons.js';
import type { AuditRecord } from './record.js';

/** The reasons of requests that were answered, and of what the operator or the service itself did. */
export const OUTCOMES = {
  disclosed: 'Data about the person was given.',
  'not-returned':
    'The person was asked for or counted, but was not in the answer: a filter left them out, or they were on another page.',
  'unknown-number': 'The register does not know the number.',
  'no-match': 'A search found nobody.',
  counted: 'Only a number of matches was given.',
  'named-as-relative': "The person was named as someone else's relative, and was not looked up themselves.",
  'named-as-estate-contact': "The person was named as the contact for someone's estate.",
  'named-as-true-identity': 'The person was named as the true identity behind a false one.',
  'named-in-resource': "The person's number was in a resource about something else.",
  'audit-read': "The log was read. With a subject, that person's events were asked for or given.",
  'audit-reviewed': 'A privacy officer marked the event that this one refers to as reviewed, with a note.',
  'audit-record-damaged':
    'The record has been changed from outside, and no longer says what happened. Tell the operator.',
  'register-check': 'The number was checked in the register for SFM. No register data was given.',
  'sfm-bootstrap': 'An SFM instance was set up, with its first superuser.',
  'sfm-read': 'An SFM resource was read.',
  'sfm-created': 'An SFM resource was created.',
  'sfm-updated': 'An SFM resource was changed.',
  'sfm-activated': 'An SFM resource was made active.',
  'sfm-deactivated': 'An SFM resource was made inactive.',
  'sfm-replaced': "A change took the person's number out of an SFM resource.",
  'sfm-relinked': "A superuser's link changed along with another SFM resource.",
  'sfm-superuser-restored': 'The operator made the person a superuser.',
  'sfm-supplier-changed': "The operator changed an SFM instance's supplier.",
  'organisation-added':
    'The operator listed the organisation. The record quotes its rights, limit and onBehalf.',
  'organisation-changed':
    "The operator changed the organisation's rights, limit or onBehalf. The record quotes the new ones.",
  'organisation-removed': 'The operator took the organisation off the list.',
  'organisations-file-dropped':
    'The service was started without the organisations file that had listed the organisation.',
  'officer-added': 'The operator named the person as a privacy officer of the organisation.',
  'officer-removed': 'The person is no longer named as a privacy officer of the organisation.',
  'watch-list-created': 'A watch list was made.',
  'watch-list-read': "A watch list's title and size were read.",
  'watch-list-changed': 'Members were added to a watch list, or removed from it.',
  'watch-list-erased': 'A watch list was erased.',
  'watch-added': 'The person was put on a watch list. No register data was given.',
  'watch-removed': 'The person was taken off a watch list. No register data was given.',
  'watch-reading': 'Export only. The service read a watched person, to see whether they had changed.',
  'watch-identity-check':
    "Export only. The service fetched a person's numbers, to see whether they are watched.",
  'audit-pruned': 'Export only. Old records were removed from the log.',
  'audit-key-accepted': 'Export only. The operator let the log go on under a new service key.',
  'sfm-retired': 'The operator closed an SFM instance.',
  'sfm-reopened': 'The operator opened a retired SFM instance again.',
  'withheld-place-matched': 'Export only. A search by place matched an address that is withheld.',
} as const;

export const LOG_READ = 'audit-read' satisfies keyof typeof OUTCOMES;

const MEANINGS = new Map<string, string>([
  ...Object.entries(REASONS).map(([reason, [, meaning]]) => [reason, meaning] as const),
  ...Object.entries(OUTCOMES),
]);

/** The reason as the record's own organisation may read it. */
export function publicReasonOf({ publicReason, reason }: AuditRecord): string {
  return publicReason ?? reason;
}

export function meaningOf(reason: string): string | undefined {
  return MEANINGS.get(reason);
}
