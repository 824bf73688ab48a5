/**
 * Reads a JSON body without losing anything. `JSON.parse` alone silently keeps only the last of two equal
 * keys, and turns 1.50 into 1.5.
 */
import { visit } from 'jsonc-parser';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { tooDeep } from '../validation/faults.js';
import { readNumberLiteral } from './decimals.js';

function refuse(what: string, line: number, column: number): never {
  throw new Problem('body-not-json', `The body ${what}, at line ${line + 1}, column ${column + 1}.`);
}

export function fromJson(text: string): unknown {
  /** One entry for each level of nesting: the keys seen so far in an object, or undefined for a list. */
  const open: (Set<string> | undefined)[] = [];
  const enter = (keys?: Set<string>): void => {
    if (open.push(keys) > LIMITS.bodyDepth) throw tooDeep();
  };
  const leave = (): void => void open.pop();
  /** The text up to `markedUpTo`, with a string in place of each number whose digits would change. */
  let marked = '';
  let markedUpTo = 0;

  visit(
    text,
    {
      onObjectBegin: () => enter(new Set()),
      onArrayBegin: () => enter(),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, line, column) {
        if (open.at(-1)?.has(key)) refuse('has the same key twice in one object', line, column);
        open.at(-1)?.add(key);
      },
      onLiteralValue(value, offset, length) {
        if (typeof value !== 'number') return;
        const number = readNumberLiteral(text.slice(offset, offset + length));
        if (typeof number === 'number') return;
        marked += text.slice(markedUpTo, offset) + JSON.stringify(number);
        markedUpTo = offset + length;
      },
      onError: (_error, _offset, _length, line, column) => refuse('is not valid JSON', line, column),
    },
    { disallowComments: true },
  );
  try {
    // JSON.parse builds the value, since it treats `__proto__` as an ordinary key, which validation then
    // refuses.
    return JSON.parse(marked + text.slice(markedUpTo));
  } catch {
    throw new Problem('body-not-json', 'The body is not valid JSON.');
  }
}

/** Reads what `toJson` wrote. Most resources have no number, and for those `JSON.parse` is enough and much quicker. */
export function fromStoredJson(text: string): unknown {
  return /":\[?-?\d/.test(text) ? fromJson(text) : JSON.parse(text);
}
