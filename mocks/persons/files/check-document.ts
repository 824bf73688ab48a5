import { isObject, textAt } from '../../common/input.js';
import { entriesOf, type ListField, type PersonDocument } from '../document.js';
import { isSynthetic, kindOf } from '../numbers.js';
import { identityNumber, PERSON, type Form, type Shape } from './model.js';
import { meantBy, speaksOfProtection } from './spelling.js';

export type Path = (string | number)[];

/** Where the findings go. Each comes with the path of the value that it is about. */
export interface Report {
  refuse(message: string, path: Path): never;
  warn(message: string, path: Path): void;
}

const SINGLE_VALUED: ListField[] = ['status', 'navn', 'kjoenn', 'foedsel', 'bostedsadresse'];

// Older examples from the register have "" and null for what is absent.
const isAbsent = (value: unknown): boolean => value === undefined || value === null || value === '';
const nameOf = (path: Path): string => path.filter((step) => typeof step === 'string').join('.');

/** Refuses the slips that would silently give another person than the file's author meant. */
export function checkDocument(value: unknown, report: Report): PersonDocument {
  if (isObject(value) && 'resourceType' in value) {
    report.refuse("It is a FHIR resource. The register is filled with Folkeregisteret's own documents.", []);
  }
  if (!isObject(value) || !('identifikasjonsnummer' in value)) {
    report.refuse('Expected a person document: an object with the field identifikasjonsnummer.', []);
  }
  check(value, PERSON, [], report);
  checkAgreement(value, report);
  return value;
}

function check(value: unknown, form: Form, path: Path, report: Report): void {
  const mustBe = (expected: string): never => {
    const fields = path.filter((step) => typeof step === 'string');
    const place = fields.length > 1 ? `In ${fields.slice(0, -1).join('.')}, ` : '';
    return report.refuse(`${place}${fields.at(-1)} must be ${expected}.`, path);
  };
  switch (form.kind) {
    case 'value':
      if (form.accepts(value)) return;
      if (form === identityNumber) refuseRealNumber(value, path, report);
      return mustBe(form.expected);
    case 'code': {
      if (form.codes.includes(value as string)) return;
      const isNew = !form.closed && typeof value === 'string' && /^[a-z][A-Za-z]*$/.test(value);
      if (!isNew || meantBy(value, form.codes))
        return mustBe(`a code as the register spells it: ${form.codes.join(', ')}`);
      return report.warn(
        `${nameOf(path)} has the unknown code ${value}, which the service leaves out.`,
        path,
      );
    }
    case 'list':
      if (!Array.isArray(value)) return mustBe('a list, in square brackets');
      return value.forEach((item, index) => check(item, form.item, [...path, index], report));
    case 'object':
      if (!isObject(value))
        return mustBe(typeof path.at(-1) === 'number' ? 'a list of objects' : 'an object');
      return checkFields(value, form, path, report);
    case 'unread':
      return;
  }
}

/** A relative's real number remains when a real record is "anonymised" by changing only its own. */
function refuseRealNumber(value: unknown, path: Path, report: Report): void {
  if (typeof value !== 'string' || !/^\d{11}$/.test(value) || isSynthetic(value)) return;
  const whose = path[0] === 'identifikasjonsnummer' ? "The person's number" : `A number in ${path[0]}`;
  report.refuse(
    `${whose} is not synthetic (month + 80 or + 65). Real people must stay out of test systems.`,
    path,
  );
}

function checkFields(object: Record<string, unknown>, shape: Shape, path: Path, report: Report): void {
  for (const [key, value] of Object.entries(object)) {
    const form = Object.hasOwn(shape.fields, key) ? shape.fields[key] : undefined;
    // The service cannot read these as absent when they are "", and would fail or protect the person.
    if (isAbsent(value) && !(path.length === 0 && (value === '' || key === 'adressebeskyttelse') && form))
      continue;
    if (form) check(value, form, [...path, key], report);
    else checkUnknownField(key, shape, [...path, key], report);
  }
  const lacking = shape.needs.find((group) => group.every((key) => isAbsent(object[key])));
  if (lacking) {
    report.refuse(
      `${nameOf(path)} has no ${lacking.join(' or ')}, so the service would misread it or leave it out.`,
      path,
    );
  }
}

function checkUnknownField(key: string, shape: Shape, path: Path, report: Report): void {
  const meant = meantBy(key, Object.keys(shape.fields));
  if (meant) report.refuse(`The register has no field ${nameOf(path)}. Write ${meant}.`, path);
  const holder = holderOf(key, shape);
  if (holder) report.refuse(`${nameOf(path)} belongs further in, under ${holder}.`, path);
  if (speaksOfProtection(key)) {
    report.refuse(
      `The register has no field ${nameOf(path)}. A person is protected by adressebeskyttelse, and an address by adressegradering.`,
      path,
    );
  }
  report.warn(`The field ${nameOf(path)} is unknown, and the service leaves it out.`, path);
}

/** The field below this shape that has a field of this name. */
function holderOf(key: string, shape: Shape): string | undefined {
  for (const [name, form] of Object.entries(shape.fields)) {
    const inner = form.kind === 'list' ? form.item : form;
    if (inner.kind !== 'object') continue;
    if (Object.hasOwn(inner.fields, key)) return name;
    const deeper = holderOf(key, inner);
    if (deeper) return `${name}.${deeper}`;
  }
  return undefined;
}

/** Values that are sound one by one can still contradict each other. */
function checkAgreement(document: PersonDocument, report: Report): void {
  const numbers = entriesOf(document, 'identifikasjonsnummer');
  if (numbers.length === 0) report.refuse('The person has no number.', ['identifikasjonsnummer']);
  numbers.forEach((entry, index) => {
    const kind = kindOf(textAt(entry, 'foedselsEllerDNummer') ?? '');
    if (!isAbsent(entry.identifikatortype) && entry.identifikatortype !== kind) {
      report.refuse(`The number is a ${kind}, but identifikatortype says otherwise.`, [
        'identifikasjonsnummer',
        index,
        'identifikatortype',
      ]);
    }
  });
  const isInUse = numbers.some(({ erGjeldende, status }) => erGjeldende === true || status === 'iBruk');
  if (numbers.length > 1 && !isInUse) {
    report.refuse('The person has several numbers, and none has erGjeldende: true.', [
      'identifikasjonsnummer',
    ]);
  }

  entriesOf(document, 'foedsel').forEach(({ foedselsaar, foedselsdato }, index) => {
    if (
      !isAbsent(foedselsaar) &&
      !isAbsent(foedselsdato) &&
      !String(foedselsdato).startsWith(String(foedselsaar))
    ) {
      report.refuse('foedselsaar is not the year of foedselsdato.', ['foedsel', index, 'foedselsaar']);
    }
  });
  for (const field of SINGLE_VALUED) {
    if (entriesOf(document, field).filter(({ erGjeldende }) => erGjeldende).length > 1) {
      report.warn(`${field} has several entries with erGjeldende: true, where the register has one.`, [
        field,
      ]);
    }
  }
}
