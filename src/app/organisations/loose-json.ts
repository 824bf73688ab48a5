/** Reads JSON as people write it by hand. A fault names its line and never quotes it, since it can hold an identity number. */
import jsonc, { type Node, type ParseError } from 'jsonc-parser';
import type { LineFault } from '../settings/text-file.js';

export type Path = readonly (string | number)[];

export interface LooseJson {
  /** Every number and boolean in it is text, as it was written. So `6.000` is not taken for 6, and a leading zero stays. */
  readonly value: unknown;
  /** Where the part at `path` starts, or else the nearest part that holds it. */
  lineOf(path: Path): number;
}

const TOKEN = new RegExp(
  [
    /"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\//,
    /(?<hashComment>#.*)/,
    /['‘’“”](?<quoted>[^'‘’“”"\n]*)['‘’“”]/,
    /(?<word>(?:[\p{L}\d_.+-]|(?<=\d)\p{Zs}(?=\d))+)/u,
    /(?<space>[\p{Zs}\p{Cf}])/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

/** Rewrites what is not JSON with comments, and keeps every line where it is. */
function tidy(text: string): string {
  return text.replace(/\r*\n|\r/g, '\n').replace(TOKEN, (token: string, ...rest: unknown[]) => {
    const { hashComment, quoted, word, space } = rest.at(-1) as Record<string, string | undefined>;
    if (hashComment !== undefined || space !== undefined) return ' ';
    if (word !== undefined) return /^null$/i.test(word) ? 'null' : JSON.stringify(word);
    return quoted === undefined ? token : JSON.stringify(quoted);
  });
}

const CAUSES: Partial<Record<ReturnType<typeof jsonc.printParseErrorCode>, string>> = {
  CommaExpected: 'a comma or a quote is missing here, or on the line before',
  ColonExpected: 'a colon or a quote is missing',
  ValueExpected: 'a value is missing, or a bracket or comma is out of place',
  PropertyNameExpected: "a field's name is missing, or a bracket or comma is out of place",
  EndOfFileExpected: 'text follows the closing bracket',
  UnexpectedEndOfString: 'a quote is not closed on this line',
  UnexpectedEndOfComment: 'a comment is not closed',
  InvalidEscapeCharacter: 'a backslash must be written twice',
};

/** JSON lets the last of two equal names win, which would silently drop one of two lists of rights. */
function repeatedName(node: Node): Node | undefined {
  const names = new Set<unknown>();
  for (const child of node.children ?? []) {
    if (child.type === 'property') {
      const name = plainName(String(child.children?.[0]?.value));
      if (names.has(name)) return child;
      names.add(name);
    }
    const repeated = repeatedName(child);
    if (repeated) return repeated;
  }
  return undefined;
}

/** Makes `ratePerMinute`, `RatePerMinute` and `rate_per_minute` the same name. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_.\p{Pd}\p{Cf}]/gu, '');
}

function nodeAt(node: Node, [step, ...rest]: Path): Node {
  if (step === undefined) return node;
  const child =
    node.type === 'array'
      ? node.children?.[Number(step)]
      : node.children?.find(
          ({ children }) => plainName(String(children?.[0]?.value)) === plainName(String(step)),
        )?.children?.[1];
  return child ? nodeAt(child, rest) : node;
}

/** Takes comments, trailing commas, single and curly quotes, and words without quotes. */
export function parseLooseJson(written: string): LooseJson | LineFault {
  const text = tidy(written);
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  if (text.trim() === '') return { line: 1, text: 'The file is empty.' };
  if (!/^\s*[[{/]/.test(text))
    return { line: lineAt(text.search(/\S/)), text: 'This is not JSON, which starts with { or [.' };

  const errors: ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first || !tree) {
    const { offset = 0 } = first ?? {};
    const known = first && CAUSES[jsonc.printParseErrorCode(first.error)];
    const cause =
      offset >= text.trimEnd().length ? 'it ends too early' : (known ?? 'a character is out of place');
    return { line: lineAt(offset), text: `This is not JSON: ${cause}.` };
  }
  const repeated = repeatedName(tree);
  if (repeated)
    return { line: lineAt(repeated.offset), text: 'This field is given twice. Remove one of them.' };
  return { value: jsonc.getNodeValue(tree), lineOf: (path) => lineAt(nodeAt(tree, path).offset) };
}
