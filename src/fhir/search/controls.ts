/** The parameters that shape an answer and do not choose who is in it. */
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { topLevelNames } from '../editions/definitions.js';
import type { Subset } from './subset.js';
import type { SearchSyntax } from './declaration.js';
import { badValue } from './values.js';

export interface Controls extends Subset {
  readonly count?: number;
  readonly sort?: readonly { readonly key: string; readonly descending: boolean }[];
  readonly total?: 'none' | 'estimate' | 'accurate';
  readonly revIncludes?: readonly string[];
  readonly history?: boolean;
  readonly contacts?: boolean;
}

export interface Control {
  readonly name: string;
  readonly documentation: string;
  /** A JSON schema, for a value that is not just any text. */
  readonly schema?: object;
  /** Whether it also applies to reading one resource. */
  readonly onRead?: boolean;
  read(text: string): Controls;
}

const TOTALS = ['none', 'estimate', 'accurate'] as const;
const SUMMARIES = ['true', 'text', 'data', 'count', 'false'] as const;
const FLAG = { type: 'boolean' };

function oneOf<const Code extends string>(label: string, text: string, codes: readonly Code[]): Code {
  const code = codes.find((each) => each === text);
  if (code === undefined) throw badValue({ label }, `must be one of: ${codes.join(', ')}.`);
  return code;
}

function supported(name: string, asked: string, offered: readonly string[]): string {
  if (offered.includes(asked)) return asked;
  throw new Problem('parameter-unsupported', `${name} supports only: ${offered.join(', ')}.`);
}

function listed(text: string): string[] {
  return [...new Set(text.split(',', 100).map((item) => item.trim()))];
}

export function controlsOf(syntax: SearchSyntax<unknown>): Control[] {
  const { type, sorts, revIncludes, history, contacts, elementsOf } = syntax;
  const controls: (Control | false | undefined)[] = [
    {
      name: '_count',
      documentation: `Matches on a page. More than ${LIMITS.pageSize} counts as ${LIMITS.pageSize}. The default is 20, but Person and Patient give a list of numbers or ids whole.`,
      schema: { type: 'integer', minimum: 0 },
      read(text) {
        if (!/^\d{1,19}$/.test(text))
          throw badValue({ label: '_count' }, 'must be a whole number, 0 or more.');
        // FHIR lets a server give fewer than were asked for, and the next link leads to the rest.
        return { count: Math.min(Number(text), LIMITS.pageSize) };
      },
    },
    {
      name: '_total',
      documentation: '`none` leaves out `Bundle.total`.',
      schema: { type: 'string', enum: TOTALS },
      read: (text) => ({ total: oneOf('_total', text, TOTALS) }),
    },
    {
      name: '_summary',
      documentation: '`true`, `text`, `data`, `false`, or in a search `count`.',
      onRead: true,
      schema: { type: 'string', enum: SUMMARIES },
      read: (text) => ({ summary: oneOf('_summary', text, SUMMARIES) }),
    },
    {
      name: '_elements',
      documentation: 'The top-level elements to give, with commas.',
      onRead: true,
      read(text) {
        const names = topLevelNames(type, elementsOf);
        const elements = listed(text).map((name) => name.replace(`${type}.`, ''));
        return { elements: elements.map((name) => oneOf('Each of _elements', name, names)) };
      },
    },
    sorts && {
      name: '_sort',
      documentation: `Any of ${sorts.join(', ')}, with commas. A leading "-" reverses.`,
      read: (text) => ({
        sort: listed(text).map((key) => ({
          key: supported('_sort', key.replace(/^-/, ''), sorts),
          descending: key.startsWith('-'),
        })),
      }),
    },
    revIncludes && {
      name: '_revinclude',
      documentation: `${revIncludes.join(', ')}.`,
      read: (text) => ({
        revIncludes: [supported('_revinclude', text.replace(`:${type}`, ''), revIncludes)],
      }),
    },
    history && {
      name: 'include-history',
      documentation: '`true` adds past entries after the current ones. Matching still uses current entries.',
      onRead: true,
      schema: FLAG,
      read: (text) => ({ history: oneOf('include-history', text, ['true', 'false']) === 'true' }),
    },
    contacts && {
      name: 'include-contacts',
      documentation:
        '`true` adds those with parental responsibility, and guardians. It needs the legal basis.',
      onRead: true,
      schema: FLAG,
      read: (text) => ({ contacts: oneOf('include-contacts', text, ['true', 'false']) === 'true' }),
    },
  ];
  return controls.filter((control) => control !== undefined && control !== false);
}
