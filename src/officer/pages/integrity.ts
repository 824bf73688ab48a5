/** Whether the records on a page are as they were written, and what is known of the log as a whole. */
import { brokenAmong } from '../../audit/checked-rows.js';
import type { AuditRecord } from '../../audit/record.js';
import { lastCheckpoint, lastVerification } from '../../audit/signed-heads.js';
import { chunks } from '../../platform/concurrency.js';
import { ROWS_PER_STATEMENT } from '../../platform/database/batched.js';
import type { Instant } from '../../platform/database/tables.js';
import { spanOf, type Period } from '../oslo.js';
import { html, type Content, type Markup } from '../view/html.js';
import { notice } from '../view/pieces.js';
import type { OfficerVisit } from '../visit.js';

export interface Integrity {
  readonly checked: number;
  /** The ids of the records that do not verify. */
  readonly broken: ReadonlySet<string>;
  /** No more than this is kept of a verification, since the rest tells of other organisations' records. */
  readonly verified?: { readonly at: Instant; readonly hadBreaks: boolean };
  /** Set if pruning reaches into the period. */
  readonly prunedBefore?: Instant;
}

export async function checkIntegrity(
  { parts: { store, auditKeys } }: OfficerVisit,
  records: readonly AuditRecord[],
  period?: Period,
): Promise<Integrity> {
  const broken = new Set<string>();
  for (const ids of chunks(
    records.map(({ id }) => id),
    ROWS_PER_STATEMENT,
  ))
    for (const id of await brokenAmong(store, auditKeys, ids)) broken.add(id);
  const verification = await lastVerification(store, auditKeys);
  const before = period && (await lastCheckpoint(store, auditKeys))?.before;
  return {
    checked: records.length,
    broken,
    verified: verification && { at: verification.madeAt, hadBreaks: verification.breaks > 0 },
    prunedBefore: before && before > (spanOf(period).start ?? '') ? before : undefined,
  };
}

/** Why records may be missing. A letter or a file goes on without the page, so it must say this itself. */
export function gapsIn({ t, time }: OfficerVisit, { broken, verified, prunedBefore }: Integrity): string[] {
  const gaps = prunedBefore ? [t('pruned', { time: time(prunedBefore) })] : [];
  return broken.size > 0 || verified?.hadBreaks ? [...gaps, t('mayBeIncomplete')] : gaps;
}

/** For the top of a page, where it cannot be missed. */
export function integrityWarnings({ t, time }: OfficerVisit, { broken, verified }: Integrity): Content {
  return [
    broken.size > 0 && notice('warning', t('someBroken', { count: broken.size })),
    verified?.hadBreaks && notice('warning', t('verifiedBroken', { time: time(verified.at) })),
  ];
}

export function brokenFlag({ t }: OfficerVisit, { broken }: Integrity, { id }: AuditRecord): Content {
  return broken.has(id) && html`<br /><span class="flag">${t('broken')}</span>`;
}

export function integritySection(
  { t, time }: OfficerVisit,
  { checked, broken, verified, prunedBefore }: Integrity,
): Markup {
  const whole = verified
    ? t(verified.hadBreaks ? 'verifiedBroken' : 'verified', { time: time(verified.at) })
    : t('neverVerified');
  const lines = [
    checked > 0 && t(broken.size > 0 ? 'someBroken' : 'allIntact', { count: broken.size }),
    whole,
    prunedBefore && t('pruned', { time: time(prunedBefore) }),
  ];
  return html`<section class="integrity hint" aria-labelledby="integrity">
    <h2 id="integrity">${t('integrity')}</h2>
    ${lines.map((line) => line && html`<p>${line}</p>`)}
  </section>`;
}
