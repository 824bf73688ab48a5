/**
 * The names of a resource, and the terms by which an index finds just what `partsMatcher` would. Terms are stored, so
 * a change in how they are made needs a migration that sets every `indexed_version` to 0.
 */
import type { HumanName } from 'fhir/r4.js';
import { spellingsOf, spellOut, stripDown, wordsOf, type TextCriterion } from '../../person/name-matching.js';
import { MIDDLE_NAME } from '../common/urls.js';
import type { SfmResource } from './resources.js';

export type NamePart = 'given' | 'family' | 'other';

/** The texts of one name, in the order of speech. All the words of a search must be found in one entry. */
type Entry = readonly { readonly part: NamePart; readonly text: string }[];

export interface NameTerm {
  readonly term: string;
  readonly entry: number;
  readonly part: NamePart;
}

/** What to ask the index for. A word is found by a term that begins with `start`, or by the term `whole`. */
export interface NameQuery {
  readonly part?: NamePart;
  readonly words: readonly { readonly start: string; readonly whole: string }[];
  /** Whether all that the index finds are matches. If not, they must be read and tested. */
  readonly decides: boolean;
}

/** The only term of a resource whose names are too long to index. Every search by name reads such a resource. */
export const OVERSIZED = '*';
const MOST_TERMS = 200;
const LONGEST_WORD = 100;
const MOST_WORDS_ASKED = 4;

/** A repeated primitive that has only an extension is null in its list. */
function textsOf(part: NamePart, texts: readonly (string | null | undefined)[] = []): Entry {
  return texts.flatMap((text) => (typeof text === 'string' ? { part, text } : []));
}

function entriesOfName({ prefix, given, extension = [], family, suffix, text }: HumanName): Entry[] {
  const middle = extension.filter(({ url }) => url === MIDDLE_NAME).map(({ valueString }) => valueString);
  const parts = [
    textsOf('other', prefix),
    textsOf('given', given),
    textsOf('other', middle),
    textsOf('family', [family]),
    textsOf('other', suffix),
  ];
  return [parts.flat(), textsOf('other', [text])];
}

function entriesOf(resource: SfmResource): Entry[] {
  if (resource.resourceType !== 'Organization') return resource.name?.flatMap(entriesOfName) ?? [];
  return [resource.name, ...(resource.alias ?? [])].map((name) => textsOf('other', [name]));
}

/** The texts of each name, or of one part of each. */
export function nameTextsOf(resource: SfmResource, part?: NamePart): string[][] {
  return entriesOf(resource).map((entry) =>
    entry.filter((each) => part === undefined || each.part === part).map(({ text }) => text),
  );
}

/** No word has an equals sign, so a search for the start of a word never finds this term. */
function wholeWordTerm(word: string): string {
  return `=${stripDown(word)}`;
}

export function nameTermsOf(resource: SfmResource): NameTerm[] {
  const terms = new Map<string, NameTerm>();
  for (const [entry, texts] of entriesOf(resource).entries()) {
    for (const { part, text } of texts) {
      for (const word of wordsOf(text)) {
        const spellings = word.length <= LONGEST_WORD ? spellingsOf(word, MOST_TERMS) : undefined;
        for (const term of [...(spellings ?? []), wholeWordTerm(word)])
          terms.set(`${entry} ${part} ${term}`, { term, entry, part });
        if (!spellings || terms.size > MOST_TERMS) return [{ term: OVERSIZED, entry: 0, part: 'other' }];
      }
    }
  }
  return [...terms.values()];
}

/** The index knows spellings and not sounds, so it has no answer to a phonetic search. */
export function nameQueryOf({ text, mode }: TextCriterion, part?: NamePart): NameQuery | undefined {
  if (mode === 'phonetic') return undefined;
  const words = wordsOf(text).map((word) => ({ start: spellOut(word), whole: wholeWordTerm(word) }));
  return {
    part,
    words: words.slice(0, MOST_WORDS_ASKED),
    decides: mode === 'start' && words.length <= MOST_WORDS_ASKED,
  };
}
