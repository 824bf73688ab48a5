/** Builders that leave out what is missing, since FHIR forbids empty strings, lists and objects. */
import type { Extension, HumanName, Period } from 'fhir/r4.js';
import type { Code } from '../../person/codes.js';
import type { Metadata } from '../../person/entries.js';
import type { Name } from '../../person/person-record.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import { GD, GD_CODES, MIDDLE_NAME } from './urls.js';

/** Stands in place of a value that is withheld. */
export const MASKED: Extension = {
  url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason',
  valueCode: 'masked',
};

export function string(url: string, valueString: Maybe<string>): Maybe<Extension> {
  return valueString === undefined ? undefined : { url, valueString };
}

export function code(url: string, valueCode: Maybe<string>): Maybe<Extension> {
  return valueCode === undefined ? undefined : { url, valueCode };
}

export function date(url: string, valueDate: Maybe<string>): Maybe<Extension> {
  return valueDate === undefined ? undefined : { url, valueDate };
}

export function dateTime(url: string, valueDateTime: Maybe<string>): Maybe<Extension> {
  return valueDateTime === undefined ? undefined : { url, valueDateTime };
}

export function integer(url: string, valueInteger: Maybe<number>): Maybe<Extension> {
  return valueInteger === undefined ? undefined : { url, valueInteger };
}

export function boolean(url: string, valueBoolean: Maybe<boolean>): Maybe<Extension> {
  return valueBoolean === undefined ? undefined : { url, valueBoolean };
}

export function coding(url: string, system: string, value: Maybe<string>): Maybe<Extension> {
  return value === undefined ? undefined : { url, valueCoding: { system, code: value } };
}

export function period(url: string, start: Maybe<string>, end?: string): Maybe<Extension> {
  const valuePeriod = periodOf(start, end);
  return valuePeriod && { url, valuePeriod };
}

export function name(url: string, value: Maybe<Name>): Maybe<Extension> {
  const valueHumanName = plainName(value);
  return valueHumanName && { url, valueHumanName };
}

export function group(url: string, parts: readonly Maybe<Extension>[]): Maybe<Extension> {
  const extension = nonEmpty(parts);
  return extension && { url, extension };
}

/** A group that its profile does not allow without each of the `required` parts. */
export function groupWith(
  url: string,
  required: readonly Maybe<Extension>[],
  rest: readonly Maybe<Extension>[],
): Maybe<Extension> {
  return required.includes(undefined) ? undefined : group(url, [...required, ...rest]);
}

/** An end before the start is not a valid Period, so the start stands alone. */
export function periodOf(start: Maybe<string>, end?: string): Maybe<Period> {
  if (start === undefined) return end === undefined ? undefined : { end };
  return { start, end: end !== undefined && end >= start ? end : undefined };
}

export const FREG_METADATA = `${GD}gd-fregmetadata`;

export function registerMetadata(entry: Metadata): Maybe<Extension> {
  return group(FREG_METADATA, [
    dateTime('registeredTimestamp', entry.ajourholdstidspunkt),
    boolean('currentInfo', entry.erGjeldende),
    string('source', entry.kilde),
    string('reason', entry.aarsak),
    dateTime('validFrom', entry.gyldighetstidspunkt),
    dateTime('validTo', entry.opphoerstidspunkt),
  ]);
}

export function middleName({ mellomnavn }: Name): Maybe<Extension> {
  return string(MIDDLE_NAME, mellomnavn);
}

export function plainName(value: Maybe<Name>): Maybe<HumanName> {
  if (value === undefined || (value.fornavn ?? value.mellomnavn ?? value.etternavn) === undefined)
    return undefined;
  return {
    extension: nonEmpty([middleName(value)]),
    family: value.etternavn,
    given: nonEmpty([value.fornavn]),
  };
}

export function gender(sex: Maybe<Code<'sex'>>): Maybe<'male' | 'female'> {
  return sex && (sex === 'mann' ? 'male' : 'female');
}

/** Stateless, unknown and Kosovo have no ISO code. */
const BEYOND_ISO = ['XXX', 'XUK', 'XXK'];

export function citizenshipCode(country: Maybe<string>): Maybe<Extension> {
  if (country === undefined) return undefined;
  const system = BEYOND_ISO.includes(country)
    ? `${GD_CODES}gd-person-citizenshipextension`
    : 'urn:iso:std:iso:3166';
  return { url: 'code', valueCodeableConcept: { coding: [{ system, code: country }] } };
}
