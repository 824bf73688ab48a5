/**
 * What a receptionist gets wrong. Each mistake takes what has been typed and gives it back changed, or gives nothing
 * if it does not apply. None of them uses the service's own rules or lists.
 */
import { DateTime } from 'luxon';
import { KEYBOARDS } from '../test/support/recall.js';

const LETTERS = [...'abcdefghijklmnoprstuvyæøå'];
const SOUND_ALIKES = [
  [/^kr/, 'chr'],
  [/^chr/, 'kr'],
  [/^k(?=[ao])/, 'c'],
  [/^c(?=[ao])/, 'k'],
  [/ph/, 'f'],
  [/^f(?=[ir])/, 'ph'],
  [/w/, 'v'],
  [/^v/, 'w'],
  [/th/, 't'],
  [/^t(?=[oe])/, 'th'],
  [/x/, 'ks'],
  [/ks/, 'x'],
  [/z/, 's'],
  [/([lnrst])\1/, '$1'],
  [/(?<=[aeiou])([lnt])(?=[aeiou])/, '$1$1'],
  [/sen$/, 'son'],
  [/dal$/, 'dahl'],
  [/(?<=[ln])d$/, ''],
];
const NICKNAMES = {
  aleksander: ['alex', 'sander'],
  alexander: ['alex', 'sander'],
  barbara: ['basia'],
  benjamin: ['ben'],
  camilla: ['milla'],
  charlotte: ['lotte'],
  christian: ['chris'],
  elisabeth: ['lisa', 'betty', 'lise'],
  fredrik: ['fred', 'fredde'],
  jakub: ['kuba'],
  joakim: ['jocke'],
  karl: ['kalle'],
  katarzyna: ['kasia'],
  katrine: ['trine'],
  kristine: ['stine'],
  kristoffer: ['kris'],
  lars: ['lasse'],
  maria: ['mia'],
  małgorzata: ['gosia'],
  michael: ['mike'],
  nils: ['nisse'],
  per: ['pelle'],
  robert: ['bob', 'rob'],
  thomas: ['tom', 'tommy'],
  tomasz: ['tomek'],
  victoria: ['vicky'],
  william: ['bill', 'will'],
};

/** Changes the given or the family name, whichever `change` can. */
function inOneName(change) {
  return (typed, dice) => {
    const changed = ['given', 'family'].flatMap((part) => {
      const text = change(typed[part], dice);
      return text && text !== typed[part] ? { ...typed, [part]: text } : [];
    });
    return dice.pick(changed);
  };
}

function mistyped(text, dice) {
  const at = dice.between(0, text.length - 1);
  const [before, letter, after] = [text.slice(0, at), text[at], text.slice(at + 1)];
  return dice.pick([
    before + dice.pick(LETTERS) + after,
    before + dice.pick(LETTERS) + letter + after,
    before + after,
    before + after.slice(0, 1) + letter + after.slice(1),
  ]);
}

function withWrongDigit(text, dice) {
  const at = dice.pick([...text].flatMap((each, index) => (each === '-' ? [] : index)));
  return [...text].with(at, String((Number(text[at]) + dice.between(1, 9)) % 10)).join('');
}

/** A form lets through only a day in the calendar, and in a lifetime. */
export function wrongDigitIn(date, dice) {
  for (;;) {
    const born = withWrongDigit(date, dice);
    if (DateTime.fromISO(born).isValid && born > '1915' && born < '2026') return born;
  }
}

export const IN_NAME = {
  'A typing error': inOneName(mistyped),
  'The start of a name': inOneName(
    (text, dice) => text.length > 4 && text.slice(0, dice.between(3, text.length - 2)),
  ),
  'A sound-alike': inOneName((text, dice) => {
    const rule = dice.pick(SOUND_ALIKES.filter(([pattern]) => pattern.test(text)));
    return rule && text.replace(...rule);
  }),
  'Missing accents': (typed, dice) => {
    const type = dice.pick([KEYBOARDS.plain, KEYBOARDS['oe and aa']]);
    const [given, middle, family] = [typed.given, typed.middle, typed.family].map(
      (text) => text && type(text),
    );
    return given + family === typed.given + typed.family ? undefined : { ...typed, given, middle, family };
  },
  'A nickname': (typed, dice) => {
    const [first, ...more] = typed.given.split(' ');
    return NICKNAMES[first] && { ...typed, given: [dice.pick(NICKNAMES[first]), ...more].join(' ') };
  },
  'A former name': (typed) => typed.former && { ...typed, family: typed.former, middle: undefined },
  'Given and family name swapped': (typed) => ({ ...typed, given: typed.family, family: typed.given }),
};

export const IN_DATE = {
  'Day and month swapped': (typed) => {
    const [year, month, day] = typed.born.split('-');
    return day !== month && day <= '12' ? { ...typed, born: [year, day, month].join('-') } : undefined;
  },
  'One wrong digit in the date': (typed, dice) => ({ ...typed, born: wrongDigitIn(typed.born, dice) }),
};

/** These stand beside the name, with no birth date. */
export const IN_NUMBER = {
  'One wrong digit in the number': (typed, dice) => ({
    ...typed,
    born: undefined,
    number: withWrongDigit(typed.own, dice),
  }),
  'Two swapped digits in the number': (typed, dice) => {
    const [at, digits] = [dice.between(0, 9), [...typed.own]];
    const number = digits
      .with(at, digits[at + 1])
      .with(at + 1, digits[at])
      .join('');
    return number === typed.own ? undefined : { ...typed, born: undefined, number };
  },
};
