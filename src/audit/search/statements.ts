/**
 * The SQL of a search. A range is the records of one value and one kind in one span of time. An index holds
 * them side by side, in order, so the first few are read without passing over any other record.
 */
import { sql, type RawBuilder } from 'kysely';
import type { Engine } from '../../platform/database/engine.js';
import type { AuditRow } from '../tables.js';
import { COLUMNS, valuesOf, type Clause, type Field } from './filters.js';
import type { Source } from './plan.js';
import type { Span } from './spans.js';

type Sql = RawBuilder<unknown>;

export interface Search {
  readonly engine: Engine['name'];
  readonly organisation: string;
  readonly sources: readonly Source[];
  readonly spans: readonly Span[];
  readonly upTo: number;
  readonly direction: 'asc' | 'desc';
  readonly withoutLogUse?: boolean;
}

/** A quote inside a JSON value is escaped, so no value can pass for the field. */
const NOT_LOG_USE = sql`and details not like '%"resourceType":"AuditEvent"%'`;

function meetsAll(clauses: readonly Clause[]): Sql {
  const anyOf = (clause: Clause): Sql[] =>
    [...new Set<Field>(clause.map(({ by }) => by))].flatMap((field) =>
      COLUMNS[field].map((column) => sql`${sql.ref(column)} in (${sql.join(valuesOf(clause, field))})`),
    );
  // `coalesce` also keeps the database from choosing another index for the sake of these conditions.
  const each = clauses.map((clause) => sql`coalesce(${sql.join(anyOf(clause), sql` or `)}, false)`);
  return each.length === 0 ? sql`true` : sql.join(each, sql` and `);
}

/** The organisation's records with the value of the row `r`. Records for the operator have no organisation. */
function ofValue({ organisation }: Search, { index: { column } }: Source): Sql {
  const own = sql`organisation = ${organisation}`;
  return column === 'organisation' ? own : sql`${sql.ref(column)} = r.value and ${own}`;
}

/** The source's ranges, as rows of `value`, `kind`, `since` and `until`. */
function ranges(search: Search, source: Source): Sql {
  const wanted = sql`wanted (value) as (values ${sql.join(source.values.map((value) => sql`(${value})`))})`;
  if (source.index.kind === undefined)
    return sql`with ${wanted} select value, '' as kind, since, until from wanted cross join spans`;

  const kind = sql.raw(`(${source.index.kind})`);
  const records = sql`audit_log where ${ofValue(search, source)}`;
  const nextKind = sql`select ${kind} from ${records} and ${kind} > r.kind order by ${kind} limit 1`;
  const matches = sql`select ${meetsAll(source.perKind)} from ${records} and ${kind} = r.kind
    order by recorded limit 1`;
  return sql`with recursive ${wanted},
    kinds (value, kind) as (
      select value, cast('' as text) from wanted
      union all select value, (${nextKind}) from kinds r where kind is not null
    ),
    matching as materialized (select value, kind from kinds r where kind <> '' and (${matches}))
    select value, kind, since, until from matching cross join spans`;
}

function inOrder({ direction }: Search): Sql {
  return sql.raw(`order by recorded ${direction}, seq ${direction}`);
}

/** Joins each range `r` with its matches as `found`: the first `most` of them, or all. */
function withMatches(search: Search, source: Source, someRanges: Sql, most?: number): Sql {
  const { kind } = source.index;
  // `+ 0` keeps the database from walking the primary key for that condition.
  const inRange = sql`${ofValue(search, source)} ${sql.raw(kind ? `and (${kind}) = r.kind` : '')}
    and recorded >= r.since and recorded < r.until and seq + 0 <= ${search.upTo} and ${meetsAll(source.perRecord)}
    ${search.withoutLogUse ? NOT_LOG_USE : sql``}`;
  const first = sql`audit_log where ${inRange} ${inOrder(search)} ${most ? sql`limit ${most}` : sql``}`;
  if (search.engine === 'postgres')
    return sql`(${someRanges}) r cross join lateral (select seq, recorded from ${first}) found`;
  // SQLite has no lateral join, but runs the right side of a cross join once for each row on the left.
  const condition = most ? sql`found.seq in (select seq from ${first})` : inRange;
  return sql`(${someRanges}) r cross join audit_log found on ${condition}`;
}

function withSpans({ spans }: Search): Sql {
  return sql`with spans (since, until) as (values ${sql.join(spans.map((span) => sql`(${sql.join(span)})`))})`;
}

export function pageOf(search: Search, offset: number, count: number): RawBuilder<AuditRow> {
  const most = offset + count;
  const candidates = search.sources.map((source) => {
    // Only the ranges whose first match is among the first `most` can have any match there.
    const nearest = sql`select r.* from ${withMatches(search, source, ranges(search, source), 1)}
      ${inOrder(search)} limit ${most}`;
    return sql`select seq, recorded from ${withMatches(search, source, nearest, most)}`;
  });
  return sql`${withSpans(search)} select * from audit_log where seq in (
      select seq from (${sql.join(candidates, sql` union `)}) candidates
      ${inOrder(search)} limit ${count} offset ${offset}
    ) ${inOrder(search)}`;
}

/** Exact up to `bound`. Beyond it, some number above `bound`. */
export function countOf(search: Search, bound?: number): RawBuilder<{ total: number }> {
  const { sources } = search;
  const matches = sources.map(
    (source) => sql`select seq from ${withMatches(search, source, ranges(search, source))}`,
  );
  // A record comes at most once from each source, so this many rows hold more than `bound` records.
  const limit = bound === undefined ? sql`` : sql`limit ${bound * sources.length + 1}`;
  return sql`${withSpans(search)} select count(${sql.raw(sources.length > 1 ? 'distinct seq' : '*')}) as total
    from (${sql.join(matches, sql` union all `)} ${limit}) matches`;
}
