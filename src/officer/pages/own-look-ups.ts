/** A review is a check by someone else. A small clinic has only one officer, whose list could then never be emptied. */
import type { AuditRecord } from '../../audit/record.js';
import type { OfficerVisit } from '../visit.js';

/** An officer may mark their own look-up only if the organisation has no other officer. */
export function mayMark({ session: { user }, organisation }: OfficerVisit, record: AuditRecord): boolean {
  return record.user?.number !== user.number || organisation.officers.every((each) => each === user.number);
}

/** Such a mark is labelled wherever it is shown, so that it does not pass for an independent one. */
export function isOwnMark(mark: AuditRecord, record: AuditRecord): boolean {
  return mark.user?.number === record.user?.number;
}
