/** A search parameter is declared once. Parsing, matching, the CapabilityStatement and OpenAPI all come from that. */
import type { Elements } from '../editions/element-names.js';
import type { SubsetRules } from './subset.js';

/** One of a parameter's comma-separated values. */
export interface SearchValue {
  /** With FHIR's backslash escapes still in it. */
  readonly raw: string;
  readonly modifier?: string;
  /** Opens an error text in place of the value, which may be personal: "Value 3 of identifier". */
  readonly label: string;
}

export interface SearchParameter<Criterion> {
  readonly name: string;
  readonly type: 'string' | 'token' | 'date' | 'reference';
  readonly documentation: string;
  /** The canonical URL of its SearchParameter. */
  readonly definition: string;
  readonly modifiers?: readonly string[];
  /** The parameter is not supported without one of its modifiers. */
  readonly needsModifier?: boolean;
  read(value: SearchValue): Criterion;
}

/** What can be asked of one resource type. */
export interface SearchSyntax<Criterion> {
  readonly type: string;
  readonly parameters: readonly SearchParameter<Criterion>[];
  readonly sorts?: readonly string[];
  readonly revIncludes?: readonly string[];
  /** Whether it takes `include-history`. */
  readonly history?: boolean;
  /** Whether it takes `include-contacts`. */
  readonly contacts?: boolean;
  readonly subset: SubsetRules;
  /** What to tell a caller who sends a parameter that is offered elsewhere, by its name. */
  readonly refusals?: ReadonlyMap<string, string>;
  /** Gives the elements that `_elements` can name, where they are not R4's. */
  readonly elementsOf?: (type: string) => Elements;
}

export function r4Parameter(id: string): string {
  return `http://hl7.org/fhir/SearchParameter/${id}`;
}

/** The names under which a parameter can be sent. */
export function namesOf({ name, modifiers = [], needsModifier }: SearchParameter<unknown>): string[] {
  return [...(needsModifier ? [] : [name]), ...modifiers.map((modifier) => `${name}:${modifier}`)];
}
