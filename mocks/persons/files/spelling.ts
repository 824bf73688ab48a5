import distance from 'damerau-levenshtein';

/** Lower case, with æ, ø and å spelled as the register does, and nothing but letters and digits. */
export function plain(word: string): string {
  return word
    .toLowerCase()
    .replaceAll('æ', 'ae')
    .replaceAll('ø', 'oe')
    .replaceAll('å', 'aa')
    .replace(/[^a-z\d]/g, '');
}

/** The known word that was probably meant: the same but for case and Norwegian letters, or for a slip or two. */
export function meantBy(word: string, known: readonly string[]): string | undefined {
  const typed = plain(word);
  const allowed = Math.min(2, Math.floor(typed.length / 5));
  return known
    .filter((each) => Math.abs(plain(each).length - typed.length) <= allowed)
    .map((each) => ({ each, steps: distance(plain(each), typed).steps }))
    .filter(({ steps }) => steps <= allowed)
    .sort((a, b) => a.steps - b.steps)[0]?.each;
}

/** Such a field or column is never ignored, since that would show the address of someone who is protected. */
export const speaksOfProtection = (word: string): boolean =>
  /beskytt|grader|fortrolig|skjerm|sperr|diskresjon|hemmelig|kode[67]|protect|confidential/.test(plain(word));
