import jsonc from 'jsonc-parser';
import { parseJson } from '../../common/http.js';
import { FileProblem, lineAt } from './text.js';

/** One top-level JSON value of a file. */
export interface JsonValue {
  value: unknown;
  /** The line where the part at `path`, or the nearest that holds it, starts. Slow, so it is for messages only. */
  lineOf(path: (string | number)[]): number;
}

const STRICT = { disallowComments: true, allowTrailingComma: false };
/** Looking for repeated fields means parsing again, slowly. Files beyond this size are not written by hand. */
const MAX_HAND_WRITTEN = 2_000_000;

/** Reads one JSON value, one on each line (NDJSON), or several after each other as jq writes them. */
export function jsonValues(text: string): JsonValue[] {
  if (text.trimStart().startsWith('<'))
    throw new FileProblem('It is XML or HTML. Only JSON and CSV can be read.', 1);
  const whole = parseJson(text);
  const read = (value: unknown, source: string, firstLine: number): JsonValue => {
    if (text.length <= MAX_HAND_WRITTEN) refuseRepeatedFields(source, firstLine);
    return located(value, source, firstLine);
  };
  if (whole !== undefined) return [read(whole, text, 1)];

  const isNdjson = parseJson(/\S.*/.exec(text)?.[0] ?? '') !== undefined;
  // In indented JSON, only a top-level value closes at the very start of a line.
  const pieces = text.split(isNdjson ? /(?<=\n)/ : /(?<=^[}\]][ \t]*\n)(?=\s*[{[])/m);
  let line = 1;
  return pieces.flatMap((piece) => {
    const firstLine = line;
    line += lineAt(piece, piece.length) - 1;
    if (piece.trim() === '') return [];
    const value = parseJson(piece);
    if (value === undefined) throw syntaxProblem(piece.trimEnd(), firstLine);
    return [read(value, piece, firstLine)];
  });
}

function located(value: unknown, source: string, firstLine: number): JsonValue {
  return {
    value,
    lineOf(path) {
      const tree = jsonc.parseTree(source);
      const nodes = path.map((_, index) => tree && jsonc.findNodeAtLocation(tree, path.slice(0, index + 1)));
      const offset = (nodes.findLast(Boolean) ?? tree)?.offset ?? 0;
      return firstLine + lineAt(source, offset) - 1;
    },
  };
}

/** `JSON.parse` gives no line, and its message quotes the text, which may be about a real person. */
function syntaxProblem(source: string, firstLine: number): FileProblem {
  const errors: jsonc.ParseError[] = [];
  jsonc.parse(source, errors, STRICT);
  const { error, offset = 0 } = errors[0] ?? {};
  let cause = 'it cannot be read';
  if (error !== undefined)
    cause = jsonc
      .printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
  if (/^\/[/*]/.test(source.slice(offset))) cause = 'it has a comment';
  if (source.startsWith('```', offset)) cause = 'it has a Markdown fence';
  if (source.slice(0, offset).trimEnd().endsWith(',') && /^[}\]]/.test(source.slice(offset))) {
    cause = 'a comma comes just before the closing bracket';
  }
  if (offset >= source.length) cause = 'it ends too early';
  return new FileProblem(`It is not valid JSON: ${cause}.`, firstLine + lineAt(source, offset) - 1);
}

/** `JSON.parse` keeps the last of two fields with one name, and says nothing. */
function refuseRepeatedFields(source: string, firstLine: number): void {
  const open: Set<string>[] = [];
  jsonc.visit(source, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(name, _offset, _length, line) {
      if (open.at(-1)?.has(name))
        throw new FileProblem(`The field ${name} is given twice. Keep one.`, firstLine + line);
      open.at(-1)?.add(name);
    },
  });
}
