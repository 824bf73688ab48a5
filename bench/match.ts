/**
 * `npm run bench:match`: how often `$match` finds the right person, and how often it is certain of the wrong one.
 * Tune with `-- --seed tune`, and report the usual seed. `--rows` takes a pattern for the titles of the rows to try, and
 * `--misses` prints each miss. docs/performance.md has the method.
 */
import { parseArgs } from 'node:util';
import { buildPerson } from '../mocks/persons/builder.js';
import { numberOf } from '../mocks/persons/document.js';
import { numberEntry } from '../mocks/persons/entries.js';
import { generatePersons } from '../mocks/persons/generate.js';
import { Town } from '../mocks/persons/town.js';
import { Population, wordsOf } from '../mocks/register/population.js';
import { IN_DATE, IN_NAME, IN_NUMBER, wrongDigitIn } from './match-mistakes.js';
import { matcherFor } from './match-registers.js';

const text = (value) => ({ type: 'string', default: value });
const { values: options } = parseArgs({
  options: {
    seed: text('held-out'),
    'per-date': text('200'),
    tries: text('300'),
    strangers: text('5000'),
    rows: text(''),
    misses: { type: 'boolean' },
  },
});
const [PER_DATE, TRIES, STRANGERS] = ['per-date', 'tries', 'strangers'].map((name) => {
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} must be a whole number from 1 up.`);
  return Number(options[name]);
});
const REGISTRIES = ['freg', 'persontjenesten'];
const YEAR = 1985;
/** The years of birth in the country that the one generated year stands for. */
const YEARS = { from: 1945, count: 80 };

const cohort = generatePersons(PER_DATE * 365, { seed: options.seed, bornIn: YEAR });
const population = new Population();
population.add(cohort);
const dice = new Town(`${options.seed} mistakes`, cohort.map(numberOf), 0);

const inCohort = new Map();
const nameWords = ({ fornavn, mellomnavn = '', etternavn }) =>
  wordsOf(`${fornavn} ${mellomnavn} ${etternavn}`);
for (const word of cohort.flatMap(({ navn }) => nameWords(navn[0])))
  inCohort.set(word, (inCohort.get(word) ?? 0) + 1);
const isTooCommon = (word, most) => (inCohort.get(word) ?? 0) * YEARS.count >= most;

/**
 * A search without a date also meets those of other years who have the same first and last word. They are added
 * for each person who is looked for, as many as the country would have if the two words are independent.
 */
const crowded = new Set();
function addNamesakes({ navn: [name], kjoenn }) {
  const outer = [nameWords(name)[0], nameWords(name).at(-1)];
  if (crowded.has(outer.join())) return;
  crowded.add(outer.join());
  // The person's own words are left out of the counts, or every rare name would get namesakes.
  const [given, family] = outer.map((word) => inCohort.get(word) - 1);
  const expected = ((given * family) / cohort.length) * (YEARS.count - 1);
  const template = buildPerson({
    number: numberOf(cohort[0]),
    sex: kjoenn[0].kjoenn,
    address: dice.address(),
  });
  for (let count = Math.floor(expected + dice.between(0, 999) / 1000); count > 0; count--) {
    const year = YEARS.from + dice.between(0, YEARS.count - 2);
    const foedselsdato = dice.date(year < YEAR ? year : year + 1);
    const model = dice.pick(cohort).navn[0];
    const fornavn = [outer[0], ...model.fornavn.split(' ').slice(1)].join(' ');
    const number = dice.newNumber({ birthDate: foedselsdato, sex: kjoenn[0].kjoenn, kind: 'foedselsnummer' });
    population.add([
      {
        ...template,
        identifikasjonsnummer: [numberEntry(number)],
        navn: [{ ...model, fornavn, etternavn: outer[1] }],
        foedsel: [{ erGjeldende: true, foedselsaar: foedselsdato.slice(0, 4), foedselsdato }],
      },
    ]);
  }
}

/** The name and the full date, with the middle name half of the time. A shielded person's former name cannot be used. */
function typedFrom(person) {
  const [{ fornavn, mellomnavn, etternavn }, former] = person.navn;
  return {
    own: numberOf(person),
    given: fornavn.toLowerCase(),
    middle: dice.oneIn(2) ? mellomnavn?.toLowerCase() : undefined,
    family: etternavn.toLowerCase(),
    former: person.adressebeskyttelse ? undefined : former?.etternavn.toLowerCase(),
    born: person.foedsel[0].foedselsdato,
  };
}

const resourceOf = ({ given, middle, family, born, number, address }) => ({
  resourceType: 'Patient',
  identifier: number && [{ value: number }],
  name: [{ given: [given, middle], family }],
  birthDate: born,
  address: address && [address],
});

const onlyCertain = (resource) => ({
  resourceType: 'Parameters',
  parameter: [
    { name: 'resource', resource },
    { name: 'onlyCertainMatches', valueBoolean: true },
  ],
});

/** Someone to whom all the changes apply, as they are then typed. */
function typedWith(...changes) {
  for (;;) {
    const person = dice.pick(cohort);
    const typed = changes.reduce((each, change) => each && change(each, dice, person), typedFrom(person));
    if (typed === undefined) continue;
    addNamesakes(person);
    return typed;
  }
}

/** A former name comes first and a swap last, so that neither undoes the other mistake. */
const ORDER = [IN_NAME['A former name'], IN_NAME['A nickname'], IN_NAME['Missing accents']];
const ALL = [
  ...new Set([...ORDER, ...Object.values(IN_NAME), ...Object.values(IN_DATE), ...Object.values(IN_NUMBER)]),
];
const isIn = (mistakes, mistake) => Object.values(mistakes).includes(mistake);
/** A number stands in place of the date, so a mistake in it goes only with one in the name. */
const PAIRS = ALL.flatMap((first, at) => ALL.slice(at + 1).map((second) => [first, second])).filter(
  ([first, second]) => isIn(IN_NAME, first) || isIn(IN_DATE, second),
);

const homeOf = (person) => person.bostedsadresse[0].vegadresse.poststed;
const placed = (addressOf) => (typed, _dice, person) =>
  person.adressebeskyttelse ? undefined : { ...typed, born: undefined, address: addressOf(homeOf(person)) };
const BESIDE = {
  year: (typed) => ({ ...typed, born: String(YEAR) }),
  postcode: placed(({ postnummer }) => ({ postalCode: postnummer })),
  town: placed(({ poststedsnavn }) => ({ city: poststedsnavn })),
};

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const FEWER = Math.ceil(TRIES / 5);
const ROWS = [
  { title: 'No mistake', within: 1, tries: repeat(TRIES, () => typedWith()) },
  ...Object.entries({ ...IN_NAME, ...IN_DATE, ...IN_NUMBER }).map(([title, mistake]) => ({
    title,
    within: 1,
    target: 97,
    tries: repeat(TRIES, () => typedWith(mistake)),
  })),
  {
    title: 'Two mistakes',
    within: 5,
    target: 80,
    tries: repeat(2 * TRIES, (index) => typedWith(...PAIRS[index % PAIRS.length])),
  },
  ...Object.entries(BESIDE).flatMap(([fact, beside]) => [
    { title: `Only a ${fact}, no mistake`, within: 5, tries: repeat(FEWER, () => typedWith(beside)) },
    {
      title: `Only a ${fact}, a typing error`,
      within: 5,
      tries: repeat(FEWER, () => typedWith(beside, IN_NAME['A typing error'])),
    },
  ]),
];

/** People who are not in the register. Half of the twins and children come with their relative's number by mistake. */
const outsiders = generatePersons(STRANGERS, { seed: `${options.seed} strangers`, bornIn: YEAR }).map(
  typedFrom,
);
const withTheirNumber = (typed) => ({ ...typed, number: dice.oneIn(2) ? typed.own : undefined });
const KINDS_OF_STRANGER = [
  (outsider) => outsider,
  (outsider, kin) => withTheirNumber({ ...kin, given: outsider.given }),
  (_, kin) =>
    withTheirNumber({ ...kin, given: kin.given.replace(/.(?= |$)/, (last) => (last === 'a' ? 'e' : 'a')) }),
  (outsider, kin) => withTheirNumber({ ...kin, born: outsider.born.replace(YEAR, dice.between(2005, 2024)) }),
  (_, kin) => ({ ...kin, born: wrongDigitIn(kin.born, dice) }),
  (outsider, kin) => ({ ...kin, middle: outsider.family }),
];
const strangers = outsiders.map((outsider, index) => {
  for (;;) {
    const kin = typedFrom(dice.pick(cohort));
    const typed = KINDS_OF_STRANGER[index % KINDS_OF_STRANGER.length](outsider, kin);
    // A twin has a given name of their own. Without one, this would be correct input for the relative.
    const isKin = typed.given
      .split(' ')
      .every((word) => `${kin.given} ${kin.middle}`.split(' ').includes(word));
    if (typed === outsider || !isKin || typed.middle !== kin.middle || typed.born !== kin.born) return typed;
  }
});

/** Whether what was typed is, word for word, this person's whole name and birth date. */
function isExactly({ given, middle = '', family, born }, { navn, foedsel }) {
  const typed = wordsOf(`${given} ${middle} ${family}`).sort().join();
  return born === foedsel[0].foedselsdato && typed === nameWords(navn[0]).sort().join();
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const table = new Map();
const note = (title, cell, target = '') =>
  table.set(title, { target, cells: [...(table.get(title)?.cells ?? []), cell] });

for (const registry of REGISTRIES) {
  const match = matcherFor(registry, population, isTooCommon);
  const allCalls = [];
  let correctCalls;
  const wronglyCertain = [];
  for (const { title, within, target, tries } of ROWS.filter(({ title }) =>
    new RegExp(options.rows).test(title),
  )) {
    const calls = [];
    let found = 0;
    let rightlyCertain = 0;
    for (const typed of tries) {
      const answer = await match(resourceOf(typed));
      const isFound = answer.matches.slice(0, within).some(({ number }) => number === typed.own);
      if (isFound) found++;
      else if (options.misses)
        console.error(
          registry,
          title,
          JSON.stringify([typed, nameWords(population.find(typed.own).navn[0]), answer.matches[0]]),
        );
      const sure = answer.matches.find(({ grade }) => grade === 'certain');
      if (sure?.number === typed.own) rightlyCertain++;
      else if (sure) wronglyCertain.push(isExactly(typed, population.find(sure.number)));
      calls.push(answer.calls);
    }
    correctCalls ??= calls;
    allCalls.push(...calls);
    const row = `${title}: ${within === 1 ? 'first' : 'in the first five'}, of ${tries.length}`;
    console.error(`${registry}, ${row}: ${found}`);
    note(row, `${((100 * found) / tries.length).toFixed(1)}%`, target && `${target}%`);
    if (calls === correctCalls)
      note(
        `${title}: \`certain\`, of ${tries.length}`,
        `${((100 * rightlyCertain) / tries.length).toFixed(1)}%`,
      );
  }
  note(`\`certain\` for the wrong person, in those ${allCalls.length} tries`, wronglyCertain.length, 0);
  note("Of those, with the other's whole name and birth date", wronglyCertain.filter(Boolean).length);

  const certain = [];
  for (const typed of strangers) {
    const { calls, matches } = await match(onlyCertain(resourceOf(typed)));
    allCalls.push(calls);
    if (matches[0]?.grade !== 'certain') continue;
    certain.push(isExactly(typed, population.find(matches[0].number)));
    if (options.misses)
      console.error(
        registry,
        'certain',
        JSON.stringify([typed, population.find(matches[0].number).navn, matches[0]]),
      );
  }
  note(`\`certain\` for one of ${STRANGERS} who are not in the register`, certain.length, 0);
  note("Of those, with a registered person's whole name and birth date", certain.filter(Boolean).length);
  note('Register calls with no mistake, median', median(correctCalls), 'At most 4');
  note('Register calls, most', Math.max(...allCalls), 'At most 16');
}

console.log(
  `Seed ${options.seed}: ${cohort.length} people born in ${YEAR}, and ${population.size - cohort.length} namesakes.\n`,
);
console.log(`| | ${REGISTRIES.map((name) => `\`${name}\``).join(' | ')} | Target |\n|-|-|-|-|`);
for (const [title, { cells, target }] of table) console.log(`| ${[title, ...cells, target].join(' | ')} |`);
