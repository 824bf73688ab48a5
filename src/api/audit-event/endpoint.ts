import type { AuditEvent } from 'fhir/r4.js';
import {
  readRecord,
  searchAudit,
  spansOf,
  type AuditFilter,
  type AuditQuery,
  type Searchable,
} from '../../audit/audit-search.js';
import { LOG_READ } from '../../audit/outcomes.js';
import type { AuditRecord } from '../../audit/record.js';
import { lastCheckpoint } from '../../audit/signed-heads.js';
import type { Notice } from '../../fhir/rest/outcome.js';
import type { Lookups } from '../../lookup/context.js';
import { MOST_FOLLOWED, withOtherNumbers, type Followed } from '../../lookup/other-numbers.js';
import type { Item } from '../../lookup/release.js';
import type { NumberRules } from '../../person/identity-number.js';
import type { KeyRing } from '../../platform/service-keys.js';
import { mapInTurns } from '../../platform/turns.js';
import type { Endpoint } from '../endpoint.js';
import { toAuditEvent } from './mapping.js';
import { auditSyntax } from './parameters.js';

/** An empty page, which `_summary=count` also gives, is asked for only to get the total. */
function totalWanted(asked: string | undefined, count: number): AuditQuery['total'] {
  if (asked === 'accurate' || count === 0) return 'accurate';
  return asked === 'none' ? undefined : 'bounded';
}

function noticesOf({ notFollowed }: Followed): Notice[] {
  if (notFollowed === undefined) return [];
  const cause =
    notFollowed === 'too-many'
      ? `Search for at most ${MOST_FOLLOWED} numbers at a time to include them.`
      : 'The register could not be asked for them. Search again later.';
  const text = `Events under former or newer numbers of the same people may be missing. ${cause}`;
  return [{ reason: 'numbers-not-followed', text }];
}

/** Without it, an empty answer would say that nobody looked the person up in that time. */
async function noticesOfPruning(store: Searchable, keys: KeyRing, { filters }: Followed): Promise<Notice[]> {
  const before = (await lastCheckpoint(store, keys))?.before;
  if (before === undefined || !spansOf(filters).some(([start]) => start < before)) return [];
  const text = `Events from before ${before} may be missing, since the operator has removed old ones.`;
  return [{ reason: 'events-pruned', text }];
}

export function auditEventEndpoint(
  parts: {
    readonly store: Searchable;
    readonly lookups: Lookups;
    readonly numbers: NumberRules;
    readonly auditKeys: KeyRing;
  },
  publicUrl: string,
): Endpoint<AuditFilter> {
  const { store, numbers, auditKeys } = parts;

  /** Reading an event is recorded under whom it is about, and not under the employee who acted in it. */
  function eventItem(record: AuditRecord, subject: string | undefined, reference?: string): Item {
    return {
      resource: toAuditEvent(record, publicUrl),
      describe: (sent) => ({
        subject: (sent as AuditEvent).entity && subject,
        reason: LOG_READ,
        reference,
        roleOf: () => 'not-recorded',
      }),
    };
  }

  return {
    syntax: auditSyntax(numbers),
    documentation:
      "The look-ups of the caller's own organisation, newest first. Reading them is itself logged.",
    requirement: { scopes: ['audit.read'], user: true },

    // An accurate total reads every match, on one of the few connections that all searches share.
    sizeOf: ({ controls }, { count }) =>
      totalWanted(controls.total, count) === 'accurate' ? Infinity : undefined,

    async search({ context }, { clauses, controls }, page) {
      const { organisation } = context.principal;
      context.facts.defaultReason = LOG_READ;
      const asked = clauses.map(({ anyOf }) => anyOf);
      const followed =
        (page.decided as Followed | undefined) ??
        (await withOtherNumbers(parts, context, organisation, asked));
      const { records, more, total, upTo } = await searchAudit(store, {
        organisation,
        filters: followed.filters,
        page,
        oldestFirst: controls.sort?.[0]?.descending === false,
        total: totalWanted(controls.total, page.count),
        upTo: page.anchor,
      });
      // Earlier readings of the log are not recorded again, or a client that follows the log would feed it for ever.
      const matches = await mapInTurns(records, (record) =>
        eventItem(record, record.reason === LOG_READ ? undefined : record.subject),
      );
      const notices = [...noticesOf(followed), ...(await noticesOfPruning(store, auditKeys, followed))];
      return { matches, total, more, anchor: upTo, decided: followed, notices };
    },

    async read({ context: { principal } }, id) {
      const record = await readRecord(store, principal.organisation, id);
      return eventItem(record, record.subject, `AuditEvent/${id}`);
    },
  };
}
