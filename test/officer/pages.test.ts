/** What the officer's pages say, and what they leave in the log. */
import { parse } from 'csv-parse/sync';
import { describe, expect, it, vi } from 'vitest';
import { callers, cast, organisations } from '../../mocks/testing/index.js';
import { OUTCOMES } from '../../src/audit/outcomes.js';
import { foldSlice } from '../../src/officer/summary/fold.js';
import { EVENTS } from '../../src/officer/view/record-words.js';
import { TEXTS } from '../../src/officer/view/texts.js';
import { resident } from '../sfm/support.js';
import { detailsOf, recordsOf } from '../support/audit.js';
import { r4Faults } from '../support/conformance.js';
import { engines } from '../support/databases.js';
import { by, hyphened, officerPage, times } from './support.js';
import { rowsIn, textOf, Visitor, type Shown } from './visitor.js';

const LISE = 'Lise Legesen (HPR 900000011)';
const UNIT = 'Legevakten i Prøvedal';
const MARCH = 'from=2026-03-01&to=2026-03-31';
const cellsOf = ({ body }: Shown) =>
  parse(body, { bom: true, delimiter: ';', columns: true }) as Record<string, string>[];
const tableOf = ({ body }: Shown, name: string) =>
  rowsIn(new RegExp(`<table aria-labelledby="${name}".*?</table>`, 's').exec(body)?.[0] ?? '');

describe("a patient's letter", () => {
  it('names who looked them up under any number, and tells a mention apart without saying whose', async () => {
    const { sandbox, officer, as } = await officerPage();
    const former = resident(sandbox, { kind: 'dNummer' });
    await as('clinician').person(former);
    const number = sandbox.register.replaceDNumber(former);
    await as('other-clinic').person(number);
    await as({ scopes: [], user: { pid: cast.ward.number, name: `Nils ${cast.ward.number}` } }).persons({
      identifier: number,
    });
    const page = await officer.post('patient', { number: ` ${number.slice(0, 6)} ${number.slice(6)}` });
    expect(page.rows.map((row) => row.slice(1))).toEqual([
      [LISE, UNIT, 'Gitt: grunnopplysninger'],
      ['Nils …', 'Prøvedal legesenter', 'Forsøket ble avvist. Ingen opplysninger ble gitt.'],
    ]);
    expect(page.letter.match(/\d{6}\D?\d{5}/g)).toEqual([hyphened(number)]);
    expect(page.path + page.links(/./).join()).not.toContain(number.slice(0, 6) + number[6]);

    await as('clinician-legal').relatives(cast.child.number);
    const mother = await officer.post('patient', { number: cast.mother.number });
    expect(tableOf(mother, 'lookedUp')).toEqual([]);
    expect(tableOf(mother, 'mentioned').map((row) => row[3])).toEqual([
      'Nevnt som slektning eller nærstående',
    ]);
    const file = await officer.get(mother.links(/csv/)[0]);
    expect(cellsOf(file)).toHaveLength(1);
    for (const text of [mother.letter, file.body])
      expect(text).not.toMatch(new RegExp(`${cast.child.number.slice(0, 6)}|Emil|[\\da-f]{8}-`));
    // Reading the log is no look-up, so making a letter does not lengthen the next.
    expect((await officer.get(mother.path)).letter).toBe(mother.letter);
  });

  it("hides an employee's number in a name however it is written, and keeps a client's id", async () => {
    const { number } = cast.ward;
    const clientId = '12345678-1234-1234-1234-12345678901a';
    const names = [
      `Lise${number}`,
      `${number}ad`,
      number.replace(/\d\d/g, '$& '),
      hyphened(number).replace('-', ' – '),
    ];
    const { officer } = await officerPage('sqlite', async ({ add }) => {
      for (const name of names)
        await add(['2026-03-02T10:00Z'], { details: by(name, 1, { requestId: name }) });
      await add(['2026-03-02T11:00Z'], { details: { clientId } });
    });
    const page = await officer.post('patient', { number: cast.child.number });
    const hidden = ['Lise…', '…ad', '…', '…', `Automatisk, fra systemet ${clientId}`];
    expect(page.rows.map(([, who]) => who)).toEqual(hidden);
    expect(cellsOf(await officer.get(page.links(/csv/)[0])).map(({ Hvem }) => Hvem)).toEqual(hidden);
  });

  it("does not take SFM's persons for look-ups in the register", async () => {
    const { officer } = await officerPage('sqlite', async ({ add }) => {
      const details = {
        user: { name: 'Self', number: cast.child.number },
        route: 'GET /sfm/fhir/Person/:id',
      };
      await add(['2026-03-02T01:00Z'], { details, entry: { reason: 'sfm-read' } });
    });
    const page = await officer.post('patient', { number: cast.child.number });
    expect([tableOf(page, 'lookedUp').length, tableOf(page, 'otherUse').length]).toEqual([0, 1]);
    expect((await officer.get(`activity?${MARCH}`)).rows).toEqual([]);
  });

  it.each(['/fhir', '/r5/fhir', '/stu3/fhir', '/dstu2/fhir'])(
    'takes a refused attempt at %s for a look-up',
    async (base) => {
      const { sandbox, officer } = await officerPage();
      const { number } = cast.ward;
      await sandbox.as({ scopes: [], user: { pid: number } })(`${base}/Patient/_search`, {
        method: 'POST',
        body: new URLSearchParams({ identifier: number }),
      });
      const page = await officer.post('patient', { number });
      expect([tableOf(page, 'lookedUp').length, tableOf(page, 'otherUse').length]).toEqual([1, 0]);
      expect((await officer.get('records?show=own')).rows).toHaveLength(1);
    },
  );

  it('says that records may be missing after pruning or a break, as every file does', async () => {
    const { officer, log } = await officerPage('sqlite', async ({ add }) => {
      await add(['2020-01-01', '2026-03-02T10:00Z']);
      await add(['2026-03-02T11:00Z'], { entry: { subject: cast.mother.number } });
    });
    const { path } = await officer.post('patient', { number: cast.child.number });
    const period = 'from=2020-12-01&to=2021-01-31';
    async function saying(words: string) {
      const texts = [textOf((await officer.get(path)).letter)];
      for (const list of [
        path,
        'records?show=all',
        'reviews?show=protected',
        `activity?${period}`,
        `activity?${period}&table=days`,
      ])
        texts.push(JSON.stringify(cellsOf(await officer.get(`${list}&format=csv`))));
      return texts.filter((text) => text.includes(words)).length;
    }
    await log.audit('prune', '--before', '2021', '--yes', '--operator', 'Kari');
    expect([await saying('kan være slettet'), await saying('kan mangle')]).toEqual([6, 0]);
    await log.tamper('delete from audit_log where seq = 2');
    await log.audit('verify');
    expect(await saying('kan mangle')).toBe(6);
  });

  it("goes by Oslo's days and clock, also across a change to summer time", async () => {
    const past = ['03-28T22:59:59', '03-28T23:00:00', '03-29T01:30:00', '03-29T21:59:59', '03-29T22:00:00'];
    const { officer } = await officerPage('sqlite', (log) => log.add(past.map((time) => `2026-${time}Z`)));
    const { rows } = await officer.post('patient', {
      number: cast.child.number,
      from: '29.3.2026',
      to: '2026-03-29',
    });
    expect(rows.map(([time]) => time)).toEqual([
      '29.03.2026 00:00:00',
      '29.03.2026 03:30:00',
      '29.03.2026 23:59:59',
    ]);
  });

  it('says so itself when it may be incomplete, and is refused when it would be cut short', async () => {
    const { sandbox, officer, log } = await officerPage('sqlite', async ({ add }) => {
      await add(['2020-01-01']);
      await add(times('2026-03-02T10:00Z', 5001), { entry: { subject: cast.mother.number } });
    });
    expect((await officer.post('patient', { number: cast.mother.number })).verdict).toBe(
      '400 Listen er for lang',
    );
    await log.audit('prune', '--before', '2021', '--yes', '--operator', 'Kari');
    const letterFor = async (more) =>
      textOf((await officer.post('patient', { number: cast.child.number, ...more })).letter);
    expect(await letterFor({})).toContain('Poster fra før 01.01.2021 00:00:00 kan være slettet');
    expect(await letterFor({ from: '2022-01-01' })).not.toMatch(/slettet|svarte ikke/);
    sandbox.register.setFault({ kind: 'status', status: 503 });
    const page = await officer.post('patient', { number: cast.child.number });
    expect(textOf(page.letter)).toContain('Folkeregisteret svarte ikke');
    expect((await officer.get(`${page.path}&format=csv`)).verdict).toBe('503 Folkeregisteret svarer ikke');
  });

  it('names the cause of bad input and of an empty list, and keeps what was typed', async () => {
    const { officer } = await officerPage();
    const { number } = cast.ordinary;
    for (const [fields, cause] of [
      [{ number: number.slice(1) }, 'ti sifre'],
      [{ number: number.slice(0, 10) + ((Number(number[10]) + 1) % 10) }, 'Kontrollsifrene'],
      [{ number: 'Kari' }, 'elleve sifre'],
      [{ number, from: '31.02.2026' }, 'Datoen kan ikke leses'],
      [{ number, from: '2026-03-02', to: '2026-03-01' }, 'slutter før den begynner'],
    ] as const) {
      const page = await officer.post('patient', fields);
      expect([page.status, page.letter]).toEqual([400, '']);
      expect(page.text).toContain(cause);
      expect(page.body).toContain(`value="${fields.number}"`);
    }
    expect((await officer.post('patient', { number })).text).toContain('har ingenting om dette nummeret');
    expect((await officer.get('reviews')).text).toContain('Ingen oppslag på skjermede personer');
    expect((await officer.get(`records?${MARCH}`)).text).toContain('ingen poster for dette utvalget');
    expect((await officer.get('activity')).text).toContain('ingen oppslag eller avslag');
    expect((await officer.get('activity?from=2020-01-01&lang=en')).text).toContain('at most 92 days');
    expect((await officer.get('patient')).verdict).toBe('200 Answer a patient');
  });
});

describe.each(engines)('on %s', (engine) => {
  it('a mark takes a look-up off the list, is a record in the chain, and can only be added to', async () => {
    const { officer, as, log } = await officerPage(engine);
    for (const name of ['fortrolig', 'ordinary', 'strengtFortrolig'])
      await as('clinician').person(cast[name].number);
    const list = await officer.get('reviews');
    expect(list.rows.map((row) => row[3])).toEqual([
      `${hyphened(cast.strengtFortrolig.number)} Strengt fortrolig`,
      `${hyphened(cast.fortrolig.number)} Fortrolig`,
    ]);
    const [first, second] = list.links(/records\//);
    expect((await officer.post(first, { note: ' \n' })).text).toContain('Skriv et notat');
    expect((await officer.post(first, { note: 'x'.repeat(2001) })).text).toMatch(/høyst 2 000 tegn.*x{2001}/);
    expect((await officer.get('reviews')).text).toContain('2 gjenstår');

    for (const note of ['Had an\r\nappointment\0', 'Had an\r\nappointment', 'Confirmed'])
      expect((await officer.post(first, { note })).links(/records\//)).toContain(second);
    expect((await officer.get(first)).text).toMatch(
      /av Pia Personvernsen Had an appointment Gjennomgått .{19} av Pia Personvernsen Confirmed/,
    );
    expect((await officer.get('reviews')).links(/records\//)).toEqual([second]);
    expect((await officer.get('reviews?show=protected')).rows.map((row) => row[5])).toEqual([
      'Gjennomgått',
      'Ikke gjennomgått',
    ]);

    const { matches } = await as('privacy-officer').search('AuditEvent', {
      'entity:identifier': cast.strengtFortrolig.number,
      _sort: 'date',
    });
    const marks = matches.filter(({ outcomeDesc }) => outcomeDesc === 'audit-reviewed');
    expect(marks.map((mark) => [mark.entity[0].what.reference, detailsOf(mark)['review-note']])).toEqual(
      ['Had an\nappointment', 'Confirmed'].map((note) => [`AuditEvent/${first.split('/').at(-1)}`, note]),
    );

    expect((await officer.get(first)).text).toMatch(/er uendret.*ikke kontrollert ennå/);
    await log.audit('verify');
    expect((await officer.get(first)).text).toContain('uten brudd');
    await log.tamper(`update audit_log set details = replace(details, 'Confirmed', 'Denied')`);
    const changed = await officer.get('reviews?show=protected');
    expect(changed.rows.map(([time]) => time.includes('Kan være endret'))).toEqual([true, false]);
    expect(changed.text).not.toContain('er uendret');
    await log.audit('verify');
    expect((await officer.get('activity')).text).toContain('hadde brudd');
  });

  const asRelative = (clinician) => clinician.relatives(cast.child.number);
  const asContact = (clinician) =>
    clinician.search('Patient', { identifier: cast.child.number, 'include-contacts': 'true' });
  const asFilter = (clinician) =>
    clinician.relatives(cast.child.number, { identifier: cast.father.number, relationship: 'gift' });
  const fromOtherEnd = (clinician) => clinician.search('RelatedPerson', { identifier: cast.child.number });
  const asOwner = (clinician) => clinician.relatives(cast.father.number, { identifier: cast.child.number });

  it.each([
    ['looked up', cast.child, asRelative],
    ['named too', cast.mother, asRelative],
    ['given with contacts', cast.child, asContact],
    ['a contact too', cast.mother, asContact],
    ['checked against them', cast.child, asFilter],
    ['searched for as a relative', cast.child, fromOtherEnd],
    ['picked among their relatives', cast.child, asOwner],
  ])(
    'a letter does not tell a relative of a request in which a protected person was %s',
    async (_, hiding, ask) => {
      const { sandbox, officer, as } = await officerPage(engine);
      const { path, letter: empty } = await officer.post('patient', { number: cast.father.number });
      sandbox.register.protect(hiding.number, 'fortrolig');
      expect((await ask(as('clinician-full'))).status).toBe(200);
      const page = await officer.get(path);
      expect(page.letter).toBe(empty);
      expect(page.text).toContain('Utelatt fra brevet: 1');
      expect(page.text).not.toContain('har ingenting om dette nummeret');
      expect(cellsOf(await officer.get(`${path}&format=csv`))).toEqual([]);
      // The protected person is told, since they are no secret to themselves.
      expect(rowsIn((await officer.post('patient', { number: hiding.number })).letter)).toHaveLength(1);
    },
  );

  it('shows the officer what is left out of the letter of someone who is protected too, and records that', async () => {
    const { sandbox, officer, as } = await officerPage(engine);
    const { number } = cast.mother;
    for (const hiding of [number, cast.child.number]) sandbox.register.protect(hiding, 'fortrolig');
    await asContact(as('clinician-full'));
    const page = await officer.post('patient', { number });
    expect(rowsIn(page.letter)).toEqual([]);
    expect(page.letter).toContain('ingen oppslag å vise deg');
    expect(page.rows.map((row) => row.at(-1))).toEqual([expect.stringMatching(/^Gitt: .*adresse/)]);
    const { matches } = await as('privacy-officer').search('AuditEvent', { 'entity:identifier': number });
    expect(matches.map(({ outcomeDesc }) => outcomeDesc)).toContain('audit-read');
  });

  it.each([
    ['withheld as a contact', cast.mother, asContact, 'clinician-full'],
    ['withheld as a relative', cast.child, asOwner, 'clinician-full'],
    ['asked for in vain', cast.child, asFilter, 'clinician'],
  ])(
    'warns the officer when a relative is told of a request in which a protected person was %s',
    async (_, hiding, ask, caller) => {
      const { sandbox, officer, as } = await officerPage(engine);
      sandbox.register.protect(hiding.number, 'strengtFortrolig');
      await ask(as(caller));
      const page = await officer.post('patient', { number: cast.father.number });
      expect(rowsIn(page.letter)).toHaveLength(1);
      expect(page.text).toContain('Loggen viser ikke alltid');
    },
  );

  it("another's look-up of a protected person at the same instant keeps no mention out of a letter", async () => {
    const { officer } = await officerPage(engine, async ({ add }) => {
      const entry = { subject: cast.fortrolig.number, level: 'fortrolig' };
      const instants = times('2026-03-02T10:00Z', 150);
      await add(instants, { details: by('Lise', 1), entry: { reason: 'named-as-relative' } });
      await add(instants, { details: by('Nils', 2), entry });
      await add(instants.slice(1, -1), { details: by('Lise', 1), entry });
    });
    const page = await officer.post('patient', { number: cast.child.number });
    expect(rowsIn(page.letter).map(([time]) => time)).toEqual(['02.03.2026 11:00:00', '02.03.2026 11:02:29']);
    expect(page.text).toContain('Loggen viser ikke alltid');
    expect(page.letter).not.toMatch(/Utelatt fra brevet|Loggen viser ikke alltid/);
  });

  it('readings of the log do not make a letter too long', async () => {
    const { officer } = await officerPage(engine, async ({ add }) => {
      await add(times('2026-03-02T10:00Z', 5001), {
        details: { resourceType: 'AuditEvent' },
        entry: { reason: 'audit-read' },
      });
      await add(['2026-03-03T10:00Z'], { details: by('"resourceType":"AuditEvent"', 1) });
    });
    const page = await officer.post('patient', { number: cast.child.number });
    expect(page.rows.map(([time]) => time)).toEqual(['03.03.2026 11:00:00']);
  });

  it('a record that cannot be read is shown as damaged, and hides no other', async () => {
    const damages = [
      "'not JSON'",
      "'null'",
      "'{}'",
      `replace(details, '["person.read"]', '7')`,
      `replace(details, '"Lise"', '{}')`,
    ];
    const { officer, as, log } = await officerPage(engine, async ({ add, tamper }) => {
      await add(times('2026-03-02T10:00Z', 6), { details: by('Lise', 1), entry: { level: 'fortrolig' } });
      for (const [index, damage] of damages.entries())
        await tamper(`update audit_log set details = ${damage} where seq = ${index + 1}`);
    });
    const letter = await officer.post('patient', { number: cast.child.number });
    for (const page of [letter, await officer.get(`records?${MARCH}`), await officer.get('reviews')]) {
      const damaged = page.rows.filter((row) => /Kan være endret.*Posten er skadet/.test(row.join()));
      expect([page.rows.length, damaged.length]).toEqual([6, 5]);
      expect((await officer.get(page.links(/csv/)[0])).body.match(/Posten er skadet/g)).toHaveLength(5);
    }
    expect(tableOf(letter, 'lookedUp')).toHaveLength(6);
    const link = (await officer.get('reviews')).links(/records\//).at(-1);
    expect((await officer.get(link)).text).toMatch(/Ikke stol på dem.*Posten er skadet/);

    // The summary points to an employee's latest record for their name.
    await log.tamper("update audit_log set details = '' where seq = 6");
    expect((await officer.get(`activity?${MARCH}`)).text).toContain('Ikke stol på dem');
    expect((await officer.get(`activity?${MARCH}&format=csv`)).body).toContain(
      'kan mangle eller være endret',
    );

    const { matches } = await as('privacy-officer').search('AuditEvent', { date: 'lt2026-03-03' });
    expect(matches.map(({ outcomeDesc }) => outcomeDesc)).toEqual(Array(6).fill('audit-record-damaged'));
    expect(matches.flatMap(r4Faults)).toEqual([]);
  });

  it('each thing that stands out is flagged, and leads to its records', async () => {
    const { officer, log } = await officerPage(engine, async ({ add }) => {
      const noon = (day: number, count: number) => times(`2026-03-0${day}T11:00Z`, count);
      for (const day of [2, 3, 4]) await add(noon(day, 9), { details: by('Usual', 1) });
      await add([...noon(2, 5), ...noon(3, 960)], { details: by('Busy', 2) });
      // Its records lie on both sides of the first slice of the summary.
      const search = by('Guesser', 3, { criteria: ['family', 'municipality'] });
      await add(
        noon(4, 10).flatMap((time) => [time, time, time]),
        { details: search },
      );
      await add(['2026-03-04T21:59Z', '2026-03-04T22:00Z', '2026-03-05T04:59Z', '2026-03-05T05:00Z'], {
        details: by('Owl', 4),
      });
      await add(noon(2, 1), { details: by('Self', 5), entry: { subject: by('Self', 5).user.number } });
      await add(noon(2, 1), {
        details: by('Usual', 1),
        entry: { subject: by('Usual', 1).user.number, reason: 'named-as-relative' },
      });
      await add(noon(2, 6), { details: by('Clumsy', 6), entry: { reason: 'unknown-number' } });
      await add(noon(2, 4), { details: by('Clumsy', 6), entry: { outcome: '4', reason: 'scope-missing' } });
      await add(times('2026-03-02T01:00Z', 40));
      await add(['2026-02-01'], { entry: { reason: undefined } });
      await add(noon(2, 50), { details: by('Elsewhere', 7, { organisation: organisations.otherClinic }) });
      await add(noon(2, 50), { details: by('Usual', 1), entry: { operatorOnly: true } });
    });
    const page = await officer.get(`activity?${MARCH}`);
    const figures = [
      ['Guesser', '▲ 30', '', '', '', '▲ 10'],
      ['Busy', '▲ 965', '', '', '', ''],
      ['Clumsy', '10', '', '', '▲ 10', ''],
      ['Owl', '4', '▲ 2', '', '', ''],
      ['Self', '1', '', '▲ 1', '', ''],
      ['Automatisk, fra systemet desk', '40', '', '', '', ''],
      ['Usual', '27', '', '', '', ''],
    ];
    expect(tableOf(page, 'byEmployee')).toEqual(figures);
    expect(tableOf(page, 'byDay').map(([day, ...rest]) => [day.slice(0, 5), ...rest])).toEqual([
      ['05.03', '2', '▲ 1', '', '', ''],
      ['04.03', '41', '▲ 1', '', '', '▲ 10'],
      ['03.03', '▲ 969', '', '', '', ''],
      ['02.03', '65', '', '▲ 1', '▲ 10', ''],
    ]);
    expect(page.text).toContain('grunner til å se nærmere, ikke funn');
    for (const [show, who, count] of [
      ['night', 'Owl', 2],
      ['own', 'Self', 1],
      ['misses', 'Clumsy', 10],
      ['place', 'Guesser', 30],
      ['all', 'Guesser', 30],
    ] as const) {
      const { rows } = await officer.get(page.links(new RegExp(`who=.*show=${show}`))[0]);
      expect(rows.map((row) => row[1])).toEqual(Array(count).fill(who));
    }
    expect(cellsOf(await officer.get(page.links(/table=employees/)[0]))[1]).toMatchObject({
      Hvem: 'Busy',
      Oppslag: '965',
      'Skiller seg ut': 'Oppslag',
    });
    expect(cellsOf(await officer.get(page.links(/table=days/)[0]))).toHaveLength(4);

    // Counted anew, by several replicas at once, it comes to the same.
    await log.run('delete from officer_bookmark');
    await Promise.all(
      [1, 2, 3].map(async () => {
        while (!(await foldSlice(log.store)));
      }),
    );
    expect(tableOf(await officer.get(`activity?${MARCH}`), 'byEmployee')).toEqual(figures);
  });

  it('a long list is paged without a shift, and odd parameters are no failure', async () => {
    const { officer } = await officerPage(engine, ({ add }) => add(times('2026-03-02T10:00Z', 60)));
    const first = await officer.get('records');
    const second = await officer.get(first.links(/page=2/)[0]);
    const lookUps = [...first.rows, ...second.rows]
      .filter((row) => row[4].startsWith('Slått opp'))
      .map(([time]) => time);
    expect([lookUps.length, new Set(lookUps).size]).toEqual([60, 60]);
    const odd = ['%00', "'", '-1', '9'.repeat(30), '9999-99-99', '%2B275760-09-13T00:00:00.000Z'];
    for (const page of ['records', 'reviews', 'activity', 'patient'])
      for (const name of ['from', 'page', 'until', 'who', 'form'])
        for (const value of odd)
          expect((await officer.get(`${page}?${name}=${value}`)).status).toBeLessThan(500);
    expect((await officer.get('records/%00')).status).toBe(404);
  });
});

describe("an officer's own look-up", () => {
  const pia = { user: { name: 'Pia Personvernsen', number: callers['privacy-officer'].user.pid } };
  async function past({ add }) {
    const entry = { level: 'fortrolig' };
    await add(times('2026-03-02T10:00Z', 2), { details: by('Lise', 1), entry });
    await add(['2026-03-02T11:00Z'], { details: pia, entry });
  }

  it('is left to another officer', async () => {
    const { sandbox, officer, editOrganisations } = await officerPage('sqlite', past);
    editOrganisations(([clinic, other]) => clinic.officers.push(...other.officers));
    const [own, first, second] = (await officer.get('reviews')).links(/records\//);
    await vi.waitFor(async () => expect((await officer.get(own)).body).not.toContain('<textarea'), 10_000);
    expect((await officer.post(own, { note: 'Fine' })).text).toContain('må gjennomgås av et annet');
    expect((await officer.post(first, { note: 'Fine' })).links(/records\/[^?]+$/)).toEqual([second]);
    expect((await officer.get('reviews')).links(/records\//)).toEqual([own, second]);

    const colleague = new Visitor(sandbox.url);
    await colleague.logIn(sandbox.helseId, 'other-officer');
    expect((await colleague.post(own, { note: 'Fine' })).text).not.toContain('eget oppslag');
    expect((await officer.get('reviews')).links(/records\//)).toEqual([second]);
  });

  it('can be marked by an only officer, and the page and its file then say so', async () => {
    const { officer } = await officerPage('sqlite', past);
    const [own, other] = (await officer.get('reviews')).links(/records\//);
    await officer.post(other, { note: 'Fine' });
    expect((await officer.post(own, { note: 'Fine' })).text).toContain('av Pia Personvernsen (eget oppslag)');
    const states = ['Gjennomgått av seg selv', 'Gjennomgått', 'Ikke gjennomgått'];
    expect((await officer.get('reviews?show=protected')).rows.map((row) => row[5])).toEqual(states);
    const file = await officer.get('reviews?show=protected&format=csv');
    expect(cellsOf(file).map(({ Gjennomgang }) => Gjennomgang)).toEqual(states);
  });
});

it('skips no record after a page whose number was typed', async () => {
  const { officer } = await officerPage('sqlite', ({ add }) => add(times('2026-03-02T10:00Z', 101)));
  const second = await officer.get(`records?${MARCH}&page=2`);
  const third = await officer.get(second.links(/page=3/)[0]);
  expect(third.rows.map(([time]) => time)).toEqual(['02.03.2026 11:00:00']);
});

it('keeps no note when it says that the note was not stored', async () => {
  const { sandbox, officer, as, log } = await officerPage();
  await as('clinician').person(cast.fortrolig.number);
  const [link] = (await officer.get('reviews')).links(/records\//);
  await log.run(`create trigger full before insert on audit_log when new.details like '%audit-reviewed%'
    begin select raise(abort, 'full'); end`);
  const page = await officer.post(link, { note: 'Fine' });
  expect(page.text).toContain('Notatet ditt ble ikke lagret');
  expect((await recordsOf(sandbox, page)).map(({ reason, reviewNote }) => [reason, reviewNote])).toEqual([
    ['audit-unavailable', undefined],
  ]);
});

it('has Norwegian words for every outcome that an organisation can see', () => {
  const seen = Object.entries(OUTCOMES).filter(([, meaning]) => !meaning.startsWith('Export only'));
  expect(Object.keys(EVENTS).sort()).toEqual(seen.map(([reason]) => reason).sort());
});

it("does not put a client's figures in the name of a user whose number was refused", async () => {
  const { officer } = await officerPage('sqlite', async ({ add }) => {
    await add(times('2026-03-02T10:00Z', 3));
    await add(['2026-03-02T11:00Z'], {
      details: { user: { name: 'Nils' } },
      entry: { outcome: '4', reason: 'pid-invalid' },
    });
  });
  const rows = tableOf(await officer.get(`activity?${MARCH}`), 'byEmployee');
  expect(rows.map((row) => row.slice(0, 2))).toEqual([['Automatisk, fra systemet desk', '4']]);
});

it('records the opening of an earlier reading under the person whom it shows', async () => {
  const { sandbox, officer } = await officerPage('sqlite', ({ add }) =>
    add(['2026-03-02T10:00Z'], { entry: { reason: 'audit-read' } }),
  );
  const [link] = (await officer.get(`records?${MARCH}`)).links(/records\//);
  expect(await recordsOf(sandbox, await officer.get(link))).toMatchObject([
    { reason: 'audit-read', subject: cast.child.number, reference: `AuditEvent/${link.split('/').at(-1)}` },
  ]);
});

it('forgets an employee in the summary when their records are pruned', async () => {
  const { officer, log } = await officerPage('sqlite', ({ add }) =>
    add(['2020-01-01T02:00Z'], { details: by('Gone', 1) }),
  );
  const left = async () =>
    (await log.run('select actor from officer_days union all select list from officer_lists')).rows;
  await officer.get('activity');
  expect(await left()).toHaveLength(3);
  await log.audit('prune', '--before', '2021', '--yes', '--operator', 'Kari');
  await vi.waitFor(async () => expect(await left()).toEqual([]), 40_000);
});

it('records every view under the officer, and under each person whom it shows', async () => {
  const { sandbox, officer, as } = await officerPage();
  const { number } = cast.fortrolig;
  await as('clinician').person(number);
  const [record] = (await officer.get('reviews')).links(/records\//);
  const { path: letter } = await officer.post('patient', { number });
  for (const path of [
    'patient',
    'activity',
    'activity?format=csv',
    'reviews',
    'reviews?format=csv',
    record,
    letter,
    `${letter}&format=csv`,
  ]) {
    const records = await recordsOf(sandbox, await officer.get(path));
    expect(
      records.map(({ reason, subject, user, organisation }) => [reason, subject, user.number, organisation]),
      path,
    ).toEqual([
      [
        'audit-read',
        /^patient$|^activity/.test(path) ? undefined : number,
        callers['privacy-officer'].user.pid,
        organisations.clinic,
      ],
    ]);
  }
});

it('shows nothing when the view cannot be recorded, or is over the limit', async () => {
  const { officer, log } = await officerPage(
    'sqlite',
    async ({ add }) => {
      for (const { number } of Object.values(cast))
        await add(['2026-03-02T10:00Z'], { entry: { subject: number } });
    },
    { RATE_LIMIT_PER_MINUTE: '20' },
  );
  expect((await officer.get(`records?${MARCH}`)).verdict).toBe('429 Grensen per minutt er nådd');
  await log.run("create trigger full before insert on audit_log begin select raise(abort, 'full'); end");
  const page = await officer.post('patient', { number: cast.child.number });
  expect([page.verdict, page.letter]).toEqual(['503 Databasen svarer ikke', '']);
});

it('writes CSV for Norwegian Excel, in which no text can start a formula', async () => {
  const names = ['=1+1', '+1', '-1', '@A1', ' =1', 'Åse;=1', 'Øy,"=1"', 'Lie\n=1', 'Per-Åge "P" Sæ'];
  const { officer } = await officerPage('sqlite', async ({ add }) => {
    for (const name of names)
      await add(['2026-03-02T10:00Z'], { details: by(name, 1), entry: { subject: '01817000032' } });
  });
  const file = await officer.get(`records?${MARCH}&format=csv`);
  expect(file.headers.get('content-disposition')).toMatch(/^attachment; filename="logg-[\d-]{10}\.csv"$/);
  expect(file.body).toMatch(/^\uFEFF"Tidspunkt";"Hvem";.*"\r\n"02.03.2026 11:00:00";.*"018170-00032"/);
  expect(
    cellsOf(file)
      .map(({ Hvem }) => Hvem)
      .reverse(),
  ).toEqual(["'=1+1", "'+1", "'-1", "'@A1", "' =1", "Åse;'=1", `Øy,'"=1"`, "Lie\n'=1", 'Per-Åge "P" Sæ']);
});

it('has the same blanks to fill in both languages', () => {
  const blanks = (text: string) => text.match(/\{\w+\}/g)?.sort();
  for (const [nb, en] of Object.values(TEXTS)) expect(blanks(nb), en).toEqual(blanks(en));
});
