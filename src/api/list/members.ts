/** Members as the entries of a searchset. */
import type { Extension } from 'fhir/r4.js';
import type { SearchResult } from '../../fhir/rest/bundle.js';
import type { Notice } from '../../fhir/rest/outcome.js';
import type { Item } from '../../lookup/release.js';
import { mapInTurns } from '../../platform/turns.js';
import type { Members, MissingMember } from '../../watch/poll.js';
import type { ChangeKind } from '../../watch/tables.js';
import { askedIdentifier } from '../common/asked-numbers.js';
import { OWN_EXTENSION } from '../common/urls.js';
import type { ToItem } from '../person/read-and-search.js';

const MISSING = {
  unknown: { reason: 'member-unknown', text: 'The register does not know this member of the list.' },
  unreadable: {
    reason: 'member-unreadable',
    text: 'This member of the list cannot be read from the register, so what you hold may be out of date. They come in a later poll when they can.',
  },
} as const;

function extensionsOf(watched: readonly string[], kinds: readonly ChangeKind[] = []): Extension[] {
  return [
    ...watched.map(askedIdentifier),
    ...kinds.map((valueCode) => ({ url: `${OWN_EXTENSION}change`, valueCode })),
  ];
}

function noticeOf({ number, why, kinds }: MissingMember): Notice {
  return { ...MISSING[why], extension: extensionsOf([number], kinds) };
}

export async function memberEntries(
  { found, missing }: Members,
  toItem: ToItem,
  source: string,
): Promise<Required<Pick<SearchResult<Item>, 'matches' | 'matchInfo' | 'notices'>>> {
  return {
    matches: await mapInTurns(found, (member) => toItem(member.found, source, false)),
    matchInfo: found.map(({ watched, kinds }) => ({ extension: extensionsOf(watched, kinds) })),
    notices: missing.map(noticeOf),
  };
}
