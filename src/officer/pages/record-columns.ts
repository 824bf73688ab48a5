import type { AuditRecord } from '../../audit/record.js';
import { html, type Content } from '../view/html.js';
import {
  eventWithCode,
  kindsOf,
  protectionOf,
  readableNumber,
  unitOf,
  whoDid,
} from '../view/record-words.js';
import type { Column } from '../view/table.js';
import { linkTo, type OfficerVisit } from '../visit.js';
import { brokenFlag, type Integrity } from './integrity.js';
import { isOwnMark } from './own-look-ups.js';

export function markLine(visit: OfficerVisit, mark: AuditRecord, record: AuditRecord): string {
  const text = isOwnMark(mark, record) ? 'reviewedByOwn' : 'reviewedBy';
  return visit.t(text, { time: visit.time(mark.recorded), who: whoDid(visit, mark) });
}

function reviewState({ t }: OfficerVisit, record: AuditRecord, marks: readonly AuditRecord[]): string {
  if (!record.forReview) return '';
  if (marks.length === 0) return t('unreviewed');
  return t(marks.every((mark) => isOwnMark(mark, record)) ? 'selfReviewed' : 'reviewed');
}

/** The columns of a list for the officer's own use. `marks` are by the id of the record that they are about. */
export function recordColumns(
  visit: OfficerVisit,
  integrity: Integrity,
  marks: ReadonlyMap<string, readonly AuditRecord[]>,
): Column<AuditRecord>[] {
  const { t, time } = visit;
  const marksOn = ({ id }: AuditRecord): readonly AuditRecord[] => marks.get(id) ?? [];
  const changed = (record: AuditRecord): AuditRecord | undefined =>
    [record, ...marksOn(record)].find(({ id }) => integrity.broken.has(id));
  const below = (text: string, style: string): Content =>
    text && html`<br /><span class="${style}">${text}</span>`;
  return [
    {
      heading: t('time'),
      style: 'unbroken',
      value: ({ recorded }) => time(recorded),
      cell: (record) => [
        html`<a href="${linkTo(visit, `records/${encodeURIComponent(record.id)}`)}"
          >${time(record.recorded)}</a
        >`,
        brokenFlag(visit, integrity, changed(record) ?? record),
      ],
    },
    { heading: t('who'), value: (record) => whoDid(visit, record) },
    { heading: t('unit'), value: (record) => unitOf(visit, record) },
    {
      heading: t('person'),
      style: 'unbroken',
      value: ({ subject }) => readableNumber(subject),
      cell: (record) => [readableNumber(record.subject), below(protectionOf(visit, record), 'flag')],
    },
    { heading: t('protection'), value: (record) => protectionOf(visit, record), isOnlyInFile: true },
    {
      heading: t('event'),
      value: (record) => eventWithCode(visit, record),
      cell: (record) => [eventWithCode(visit, record), below(kindsOf(visit, record), 'hint')],
    },
    { heading: t('data'), value: (record) => kindsOf(visit, record), isOnlyInFile: true },
    {
      heading: t('review'),
      style: 'unbroken',
      value: (record) => reviewState(visit, record, marksOn(record)),
    },
    {
      heading: t('note'),
      value: (record) =>
        record.reviewNote ??
        marksOn(record)
          .map((mark) => `${markLine(visit, mark, record)}: ${mark.reviewNote}`)
          .join('\n'),
      isOnlyInFile: true,
    },
    { heading: t('intact'), value: (record) => t(changed(record) ? 'no' : 'yes'), isOnlyInFile: true },
    { heading: t('recordId'), value: ({ id }) => id, isOnlyInFile: true },
  ];
}
