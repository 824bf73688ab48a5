import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import type { Notice } from '../rest/outcome.js';
import { controlsOf, type Control, type Controls } from './controls.js';
import { namesOf, type SearchParameter, type SearchSyntax } from './declaration.js';
import { readValues } from './value-list.js';
import { badValue, splitUnescaped } from './values.js';

export type Parameters = readonly (readonly [name: string, value: string])[];

/** One parameter as sent. Its values mean OR, and clauses mean AND. */
export interface Clause<Criterion> {
  /** With its modifier. */
  readonly name: string;
  readonly anyOf: readonly Criterion[];
  /** The same at their positions in the list, with a gap for each bad value that was skipped. */
  readonly asSent: readonly (Criterion | undefined)[];
}

export interface ParsedSearch<Criterion> {
  readonly clauses: readonly Clause<Criterion>[];
  readonly controls: Controls;
  /** The controls as sent. They hold nothing personal, and so may stand in a link. */
  readonly controlParameters: Parameters;
  readonly notices: readonly Notice[];
}

export interface ParseRules {
  /** `Prefer: handling=lenient`. */
  readonly lenient: boolean;
}

const MOST_PARAMETERS = 50;
/** Matching text costs far more than comparing numbers. */
const MOST_TEXT_VALUES = 20;
/** These are read when the format of the answer is chosen. */
const FORMATTING = ['_format', '_pretty'];

/** Whether this is `_format` or `_pretty`, which every FHIR route takes. */
export function isFormatting([name]: Parameters[number]): boolean {
  return FORMATTING.includes(name);
}

function tooMany(text: string): Problem {
  return new Problem('too-many-values', `${text} Split the search.`);
}

/** An error quotes a parameter's name only if it looks like one, since a client's mistake can put personal data there. */
function quotable(name: string): string {
  return /^[a-z_][a-zA-Z_:.-]{0,40}$/.test(name) ? `The parameter "${name}"` : 'A parameter';
}

/**
 * R4 ignores a parameter without a value. One that says whom the search is about is refused all the same: the
 * client has lost a number or an id, and would take the other people in the answer for the one it meant.
 */
function saysWhom({ name, type }: SearchParameter<unknown>): boolean {
  return type === 'reference' || name === '_id' || name === 'identifier';
}

export interface Parser<Criterion> {
  search(parameters: Parameters, rules: ParseRules): ParsedSearch<Criterion>;
  /** For an interaction that takes only the named controls. */
  controls(
    parameters: Parameters,
    rules: ParseRules,
    takes: (control: Control) => boolean,
  ): ParsedSearch<Criterion>;
}

export function createParser<Criterion>(syntax: SearchSyntax<Criterion>): Parser<Criterion> {
  const allCriteria = new Map(
    syntax.parameters.flatMap((parameter) => namesOf(parameter).map((name) => [name, parameter] as const)),
  );
  const allControls = controlsOf(syntax);
  return {
    search: (parameters, rules) => parse(parameters, rules, allCriteria, allControls, syntax.refusals),
    controls: (parameters, rules, takes) => parse(parameters, rules, new Map(), allControls.filter(takes)),
  };
}

function parse<Criterion>(
  parameters: Parameters,
  { lenient }: ParseRules,
  criteria: ReadonlyMap<string, SearchParameter<Criterion>>,
  offered: readonly Control[],
  refusals?: ReadonlyMap<string, string>,
): ParsedSearch<Criterion> {
  if (parameters.length > MOST_PARAMETERS)
    throw tooMany(`A search takes at most ${MOST_PARAMETERS} parameters.`);
  const clauses: Clause<Criterion>[] = [];
  const controlParameters: [string, string][] = [];
  const notices: Notice[] = [];
  let controls: Controls = {};

  function readClause(name: string, text: string, parameter: SearchParameter<Criterion>): void {
    if (text.trim() === '' && !saysWhom(parameter)) {
      notices.push({ reason: 'parameter-ignored', text: `${quotable(name)} is empty, and was ignored.` });
      return;
    }
    const isText = parameter.type === 'string' || parameter.type === 'date';
    const limit = isText ? MOST_TEXT_VALUES : LIMITS.numbersPerSearch;
    const room =
      limit - clauses.reduce((sum, clause) => sum + (clause.name === name ? clause.asSent.length : 0), 0);
    const values = splitUnescaped(text, ',', room + 1);
    if (values.length > room) throw tooMany(`${name} takes at most ${limit} values.`);
    const { criteria: asSent, faults } = readValues(parameter, name, values);
    const anyOf = asSent.filter((criterion) => criterion !== undefined);
    // Skipping one of several people finds nobody else. Skipping them all would drop the filter.
    const maySkip = lenient && saysWhom(parameter) && anyOf.length > 0;
    const [first] = faults;
    if (first && !maySkip) throw new Problem(first.reason, first.text, { faults });
    notices.push(...faults.map(({ text }): Notice => ({ reason: 'values-skipped', text })));
    clauses.push({ name, anyOf, asSent });
  }

  function readControl(control: Control, text: string): void {
    if (text.trim() === '') return;
    const earlier = controlParameters.find(([name]) => name === control.name)?.[1];
    if (earlier === text) return;
    if (earlier !== undefined)
      throw badValue({ label: control.name }, 'is given twice, with different values.');
    controls = { ...controls, ...control.read(text.trim()) };
    controlParameters.push([control.name, text]);
  }

  function unknown(name: string): Problem {
    const names = [...criteria.keys(), ...offered.map((control) => control.name), ...FORMATTING];
    return new Problem(
      'parameter-unsupported',
      refusals?.get(name) ?? `${quotable(name)} is not supported here. Use: ${names.join(', ')}.`,
    );
  }

  for (const [name, text] of parameters) {
    const parameter = criteria.get(name);
    const control = offered.find((each) => each.name === name);
    try {
      if (parameter) readClause(name, text, parameter);
      else if (control) readControl(control, text);
      else if (!FORMATTING.includes(name)) throw unknown(name);
    } catch (error) {
      // Ignoring a filter can find the wrong person, so we do it only when asked to, and say that we did.
      if (!(lenient && error instanceof Problem && error.reason === 'parameter-unsupported')) throw error;
      notices.push({
        reason: 'parameter-ignored',
        text: `${quotable(name)} is not supported as sent, and was ignored.`,
      });
    }
  }
  if (controls.elements && controls.summary && !['false', 'count'].includes(controls.summary)) {
    throw badValue({ label: '_elements' }, 'cannot be combined with _summary. Use one of them.');
  }
  return { clauses, controls, controlParameters, notices };
}
