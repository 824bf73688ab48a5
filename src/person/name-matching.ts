/** Whether typed text finds a registered name. */

/** How people type letters that their keyboard lacks, the conventional spelling first. */
const TYPED_AS: Readonly<Record<string, readonly string[]>> = {
  æ: ['ae', 'a', 'e'],
  ä: ['ae', 'a'],
  ø: ['oe', 'o'],
  ö: ['oe', 'o'],
  å: ['aa', 'a'],
  ü: ['u', 'ue', 'y'],
  č: ['c', 'ch'],
  đ: ['d', 'dj'],
  ð: ['d'],
  ŋ: ['n', 'ng'],
  š: ['s', 'sh', 'sj'],
  ŧ: ['t', 'th'],
  ž: ['z', 'zh'],
  þ: ['th'],
  ł: ['l'],
  ı: ['i'],
  ß: ['ss'],
};

/** Lower-case words. A hyphen divides them, and an apostrophe does not. */
export function wordsOf(text: string): string[] {
  const letters = text
    .normalize('NFC')
    .toLowerCase()
    .replace(/['’`´]/g, '');
  return letters.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
}

function withoutMarks(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '');
}

function typedForms(letter: string): readonly string[] {
  return TYPED_AS[letter] ?? [withoutMarks(letter)];
}

export function spellOut(word: string): string {
  return [...word].map((letter) => typedForms(letter)[0]).join('');
}

export function stripDown(word: string): string {
  return withoutMarks(word.replaceAll('ø', 'o').replaceAll('æ', 'ae'));
}

/** Walks the registered word, keeping every place in the typed text that its letters so far can reach. */
function startsLike(registered: string, typed: string): boolean {
  let places = new Set([0]);
  for (const letter of registered.replaceAll('aa', 'å')) {
    const next = new Set<number>();
    for (const at of places) {
      for (const form of typedForms(letter)) {
        if (form.startsWith(typed.slice(at))) return true;
        if (typed.startsWith(form, at)) next.add(at + form.length);
      }
    }
    if (next.size === 0) return false;
    places = next;
  }
  return false;
}

/** Every way to type a registered word: `startsLike` holds for just their starts. Nothing if there are more than `most`. */
export function spellingsOf(registered: string, most: number): string[] | undefined {
  let spellings = [''];
  for (const letter of registered.replaceAll('aa', 'å')) {
    spellings = spellings.flatMap((start) => typedForms(letter).map((form) => start + form));
    if (spellings.length > most) return undefined;
  }
  return spellings;
}

/** The same for every way to type the word with or without its special letters. */
export function plainSpelling(word: string): string {
  return spellOut(word).replace(/a[ae]|[ou]e/g, (pair) => pair.charAt(0));
}

/** Whether the typed word is the registered one or its start, however its special letters were typed. */
export function wordMatches(registered: string, typed: string): boolean {
  // A typed ø finds a registered o only in a whole word, or "Ås" would find every Askeland.
  return startsLike(registered, spellOut(typed)) || stripDown(registered) === stripDown(typed);
}

const SOUNDS: readonly (readonly [RegExp, string])[] = [
  [/ph/g, 'f'],
  [/c(?=[eiy])|z/g, 's'],
  [/ch|ck|c|q/g, 'k'],
  [/x/g, 'ks'],
  [/w/g, 'v'],
  [/^[gh](?=[jv])/g, ''],
  [/(?<=.)h/g, ''],
  [/dt/g, 't'],
  [/(?<=[lnr])d$/g, ''],
  [/ae/g, 'e'],
  [/oe/g, 'o'],
  [/y|ie$/g, 'i'],
  [/(.)\1+/g, '$1'],
  [/son$/g, 'sen'],
];

export function soundOf(word: string): string {
  return SOUNDS.reduce((sound, [pattern, to]) => sound.replace(pattern, to), spellOut(word));
}

/** Each typed word must start some word of the text, or with `phonetic` sound like one in Norwegian. */
export function textMatcher(typed: string, { phonetic = false } = {}): (text: string) => boolean {
  const wanted = wordsOf(typed).map((word) => ({ word, sound: phonetic ? soundOf(word) : undefined }));
  return (text) => {
    const words = wordsOf(text);
    return wanted.every(({ word, sound }) =>
      words.some((each) => wordMatches(each, word) || (sound !== undefined && soundOf(each) === sound)),
    );
  };
}

/** 0 if the typed words stand in the text letter for letter, 1 if they start its words so, and otherwise 2. */
export function spellingDistance(typed: string, text: string): number {
  const wanted = wordsOf(typed);
  const words = wordsOf(text);
  if (wanted.every((word) => words.includes(word))) return 0;
  return wanted.every((start) => words.some((word) => word.startsWith(start))) ? 1 : 2;
}

/** Typed text, and how it is compared: by the start of words, by their sound too, or whole and letter for letter. */
export interface TextCriterion {
  readonly text: string;
  readonly mode: 'start' | 'phonetic' | 'exact';
}

/** Tests the parts of one name or address. An exact match is of one whole part, or of all of them in order. */
export function partsMatcher({
  text,
  mode,
}: TextCriterion): (parts: readonly (string | undefined)[]) => boolean {
  const matches = textMatcher(text, { phonetic: mode === 'phonetic' });
  return (all) => {
    const parts = all.filter((part) => part !== undefined);
    if (mode !== 'exact') return matches(parts.join(' '));
    return [...parts, parts.join(' ')].some((part) => part.normalize('NFC') === text);
  };
}
