import type { Bundle, BundleEntry, BundleEntrySearch, BundleLink, FhirResource } from 'fhir/r4.js';
import { outcomeOfNotices, type Notice } from './outcome.js';

/** What an entry's `search` says of why it is there. */
export type MatchInfo = Pick<BundleEntrySearch, 'extension' | 'score'>;

export interface SearchResult<Item = FhirResource> {
  readonly matches: readonly Item[];
  /** For each of `matches`, in the same order. */
  readonly matchInfo?: readonly MatchInfo[];
  readonly included?: readonly Item[];
  readonly notices?: readonly Notice[];
  readonly total?: number;
  /** From an operation that makes all its links itself. */
  readonly links?: BundleLink[];
  /** Whether a page follows this one. Not needed with `remaining`. */
  readonly more?: boolean;
  /** Where this page ended. The next one gets it back. */
  readonly anchor?: number;
  /** What later pages must not decide anew, or their matches would shift. They get it back, by way of JSON. */
  readonly decided?: unknown;
  /** From a search that finds all its matches at once: a key for each one after this page. Later pages get theirs back. */
  readonly remaining?: readonly string[];
}

/** Fixed, since a random one would make two equal answers differ. A Bundle has at most one such entry. */
const NOTICES_URL = 'urn:uuid:6f7c2f0e-5b1d-4c57-9a55-0c1e0f3b7a42';

/** `base` is the API's public URL. Matches come first, so that `entry[0]` is one whenever there is one. */
export function searchset(
  base: string,
  { matches, matchInfo = [], included = [], notices = [], total }: SearchResult,
  link: BundleLink[],
): Bundle {
  const entryOf = (resource: FhirResource, search: BundleEntrySearch): BundleEntry => ({
    fullUrl: `${base}/${resource.resourceType}/${resource.id}`,
    resource,
    search,
  });
  const entry = [
    ...matches.map((resource, index) => {
      const { extension, score } = matchInfo[index] ?? {};
      return entryOf(resource, { extension, mode: 'match', score });
    }),
    ...included.map((resource) => entryOf(resource, { mode: 'include' })),
  ];
  if (notices.length > 0)
    entry.push({ fullUrl: NOTICES_URL, resource: outcomeOfNotices(notices), search: { mode: 'outcome' } });
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    total,
    link,
    entry: entry.length > 0 ? entry : undefined,
  };
}

export function etagOf({ meta }: FhirResource): string | undefined {
  return meta?.versionId === undefined ? undefined : `W/"${meta.versionId}"`;
}

/** `versions` are newest first. */
export function historyBundle(
  base: string,
  { matches: versions, total }: SearchResult,
  link: BundleLink[],
): Bundle {
  const entry = versions.map((resource): BundleEntry => {
    const path = `${resource.resourceType}/${resource.id}`;
    const created = resource.meta?.versionId === '1';
    return {
      fullUrl: `${base}/${path}`,
      resource,
      request: created ? { method: 'POST', url: resource.resourceType } : { method: 'PUT', url: path },
      response: {
        status: created ? '201 Created' : '200 OK',
        etag: etagOf(resource),
        lastModified: resource.meta?.lastUpdated,
      },
    };
  });
  return {
    resourceType: 'Bundle',
    type: 'history',
    total,
    link,
    entry: entry.length > 0 ? entry : undefined,
  };
}
