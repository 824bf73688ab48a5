import { z } from 'zod';
import { checked } from '../common/input.js';

export const sexSchema = z.enum(['kvinne', 'mann']);
export const numberKindSchema = z.enum(['foedselsnummer', 'dNummer']);

const numberSpecSchema = z.strictObject({
  birthDate: z.iso.date().default('1985-03-14'),
  sex: sexSchema.default('kvinne'),
  kind: numberKindSchema.default('foedselsnummer'),
  serial: z.int().min(0).max(100_000).optional(),
});

export type NumberSpec = z.input<typeof numberSpecSchema>;
export type Holder = Omit<z.output<typeof numberSpecSchema>, 'serial'>;

const FIRST_WEIGHTS = [3, 7, 6, 1, 8, 9, 4, 5, 2];
const SECOND_WEIGHTS = [5, 4, 3, 2, 7, 6, 5, 4, 3, 2];
const INDIVIDUALS_PER_CENTURY = 500;

const isoDate = z.iso.date();
const two = (value: number): string => String(value).padStart(2, '0');

/** True for Skatteetaten's (month + 80) and Norsk helsenett's (month + 65) test series. */
export function isSynthetic(number: string): boolean {
  return /^[0-7]\d(6[6-9]|7[0-7]|8[1-9]|9[0-2])\d{7}$/.test(number);
}

export function kindOf(number: string): Holder['kind'] {
  return Number(number[0]) >= 4 ? 'dNummer' : 'foedselsnummer';
}

/** The birth date that a number spells. Its individual number tells the century. */
export function birthDateIn(number: string): string {
  const [day = 0, month = 0, year = 0] = [0, 2, 4].map((at) => Number(number.slice(at, at + 2)));
  const individual = Number(number.slice(6, 9));
  // Since 2021, D-numbers for those born from 2000 on start at 200. Older ones had that range for the 1900s.
  const isYoungDNumber =
    kindOf(number) === 'dNummer' && individual >= 200 && 2000 + year <= new Date().getFullYear();
  const isOld = (individual < INDIVIDUALS_PER_CENTURY && !isYoungDNumber) || year >= 40;
  const offset = [80, 65].find((each) => month > each) ?? 0;
  return `${(isOld ? 1900 : 2000) + year}-${two(month - offset)}-${two(day % 40)}`;
}

export const sexIn = (number: string): Holder['sex'] => (Number(number[8]) % 2 === 0 ? 'kvinne' : 'mann');

/** Whether the date is possible and the check digits are right, by the rule from 2032, which includes the old one. */
export function hasValidDigits(number: string): boolean {
  const remainder = (weights: number[]): number => weightedSum(number, [...weights, 1]) % 11;
  // Whether 29 February exists goes by the two digits of the year, since the century is only a guess.
  const day = `20${birthDateIn(number).slice(2)}`;
  return remainder(FIRST_WEIGHTS) <= 3 && remainder(SECOND_WEIGHTS) === 0 && isoDate.safeParse(day).success;
}

/**
 * Returns a source of numbers that never repeats itself. Sources that start at different
 * individual numbers keep out of each other's way.
 */
export function numberSource(firstIndividual: number, inUse: string[] = []): (holder: Holder) => string {
  const taken = new Set(inUse);
  return (holder) => {
    const candidates = numbersFor(holder, firstIndividual);
    let number = candidates.next().value;
    while (taken.has(number)) number = candidates.next().value;
    taken.add(number);
    return number;
  };
}

// Starts at 20, since the cast uses the first numbers of each day.
const freshNumber = numberSource(20);

/**
 * A valid number in the month + 80 series. With `serial`, the same spec always gives the same
 * number. Without, each call gives a new one that nobody in the cast has.
 */
export function syntheticNumber(spec: NumberSpec = {}): string {
  const { serial, ...holder } = checked(numberSpecSchema, spec, 'number spec');
  if (serial === undefined) return freshNumber(holder);
  const candidates = numbersFor(holder, 0);
  for (let skipped = 0; skipped < serial; skipped++) candidates.next();
  return candidates.next().value;
}

/** When a day's numbers run out, goes on with the next day's, as the register does. */
function* numbersFor({ birthDate, sex, kind }: Holder, firstIndividual: number): Generator<string, never> {
  for (const day = new Date(birthDate); ; day.setUTCDate(day.getUTCDate() + 1)) {
    const year = day.getUTCFullYear();
    const date =
      two(day.getUTCDate() + (kind === 'dNummer' ? 40 : 0)) + two(day.getUTCMonth() + 81) + two(year % 100);
    const century = year >= 1900 && year < 2000 ? 0 : INDIVIDUALS_PER_CENTURY;
    for (let n = firstIndividual + (sex === 'mann' ? 1 : 0); n < INDIVIDUALS_PER_CENTURY; n += 2) {
      const nine = date + String(century + n).padStart(3, '0');
      const ten = nine + checkDigit(nine, FIRST_WEIGHTS);
      const eleven = ten + checkDigit(ten, SECOND_WEIGHTS);
      // A check digit of 10 is not valid, so that candidate is skipped. We use the check digit rule from
      // before 2032, since every validator accepts it.
      if (eleven.length === 11) yield eleven;
    }
  }
}

function weightedSum(digits: string, weights: number[]): number {
  return weights.reduce((total, weight, index) => total + weight * Number(digits[index]), 0);
}

function checkDigit(digits: string, weights: number[]): string {
  return String((11 - (weightedSum(digits, weights) % 11)) % 11);
}
