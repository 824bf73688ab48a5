/** Pages of a Bundle. The question and the keys of the matches are kept between them, and never a resource. */
import type { BundleLink } from 'fhir/r4.js';
import { Problem } from '../../platform/problem.js';
import type { SearchResult } from './bundle.js';
import { isFormatting, type Parameters } from '../search/parse.js';
import { isId } from '../search/values.js';
import { CURSOR_MINUTES, type Cursors } from '../../platform/database/cursors.js';
import { formattingInLink } from './negotiate.js';
import type { Notice } from './outcome.js';
import type { FhirRequest } from './route.js';

export const CURSOR = '_cursor';

export interface PageRequest {
  readonly offset: number;
  readonly count: number;
  /** Where the page before ended. */
  readonly anchor?: number;
  /** What the first page decided. */
  readonly decided?: unknown;
  /** This page's share of the first page's `remaining`. */
  readonly keys?: readonly string[];
}

/** Where a search stands. It is stored with the next link. */
export interface Position {
  readonly parameters: Parameters;
  readonly lenient: boolean;
  readonly offset: number;
  readonly anchor?: number;
  readonly decided?: unknown;
  /** What the first page found out about the whole result. */
  readonly whole?: {
    readonly remaining: readonly string[];
    readonly total?: number;
    readonly notices: readonly Notice[];
  };
}

export interface Paging {
  readonly position: Position;
  /** Fetches one page. `shown` are the parameters that may stand in the link to it. */
  page<Item>(
    count: number,
    shown: Parameters,
    fetch: (page: PageRequest) => Promise<SearchResult<Item>>,
  ): Promise<{ result: SearchResult<Item>; links: BundleLink[] }>;
}

/** A later page has seen only its own matches, so the total and the notices of the first page still stand. */
function withinWhole<Item>(
  page: SearchResult<Item>,
  whole: NonNullable<Position['whole']>,
  count: number,
): SearchResult<Item> {
  const notices = new Map([...whole.notices, ...(page.notices ?? [])].map((notice) => [notice.text, notice]));
  return {
    ...page,
    total: whole.total,
    notices: [...notices.values()],
    remaining: whole.remaining.slice(count),
  };
}

export function isLenient({ headers }: FhirRequest): boolean {
  return /\bhandling\s*=\s*"?lenient\b/i.test(String(headers.prefer));
}

function linkTo(url: string, parameters: Parameters): string {
  if (parameters.length === 0) return url;
  return `${url}?${new URLSearchParams(parameters.map(([name, value]): [string, string] => [name, value])).toString()}`;
}

/** `url` is where the pages are fetched by GET. */
export async function startPaging(
  cursors: Cursors<Position>,
  request: FhirRequest,
  url: string,
): Promise<Paging> {
  const sent = await request.parameters();
  const formatting = sent.filter(isFormatting);
  const cursor = sent.find(([name]) => name === CURSOR)?.[1];
  const owner = (): string => JSON.stringify([url, ...request.callerKey]);

  async function resume(id: string): Promise<Position> {
    if (sent.length > formatting.length + 1) {
      throw new Problem('cursor-with-parameters', 'Follow a next link as it is, with no other parameters.');
    }
    const position = isId(id) ? await cursors.load(owner(), id) : undefined;
    if (position) return position;
    const text = `A next link lasts ${CURSOR_MINUTES} minutes, and only for the caller who got it. Run the search again.`;
    throw new Problem('cursor-expired', text);
  }

  const position =
    cursor === undefined
      ? { parameters: sent, lenient: isLenient(request), offset: 0 }
      : await resume(cursor);

  return {
    position,
    async page(count, shown, fetch) {
      const { offset, whole } = position;
      const fetched = await fetch({
        offset,
        count,
        anchor: position.anchor,
        decided: position.decided,
        keys: whole?.remaining.slice(0, count),
      });
      const result = whole ? withinWhole(fetched, whole, count) : fetched;
      const { anchor, decided, remaining, total, notices = [] } = result;

      const links = [
        { relation: 'self', url: linkTo(url, cursor === undefined ? shown : [[CURSOR, cursor]]) },
      ];
      if (count > 0 && (remaining ? remaining.length > 0 : result.more)) {
        await request.payForStorage(JSON.stringify([position.parameters, remaining]).length);
        const next = {
          ...position,
          offset: offset + count,
          anchor,
          decided,
          whole: remaining && { remaining, total, notices },
        };
        links.push({
          relation: 'next',
          url: linkTo(url, [[CURSOR, await cursors.save(owner(), next)], ...formattingInLink(sent)]),
        });
      }
      return { result, links };
    },
  };
}
