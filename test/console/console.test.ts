import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { listen } from '../../mocks/common/http.js';
import { buildPerson, cast, generatePersons, numberOf } from '../../mocks/testing/index.js';
import { openDatabase } from '../support/databases.js';
import { settled } from '../watch/support.js';
import {
  button,
  card,
  fill,
  follow,
  go,
  hasChromium,
  listed,
  open,
  page,
  press,
  region,
  sandbox,
  search,
  texts,
  useConsole,
  visit,
} from './browser.js';

/** Runs the curl command that the page shows for a path. */
async function runCurl(path: string) {
  const command = await page.getByRole('group', { name: `curl command for ${path}` }).innerText();
  return JSON.parse((await promisify(execFile)('sh', ['-c', command])).stdout);
}

describe.runIf(hasChromium)('the console', () => {
  useConsole();

  it('shows side by side who gets a protected address', async () => {
    await page.goto('/');
    expect(await page.getByRole('listitem').count()).toBe(Object.keys(cast).length);
    await follow(page.getByRole('link', { name: 'HANNE SKJULSTAD' }));

    const cards = await page.getByRole('article').allInnerTexts();
    expect(cards.map((text) => text.includes('Fortrolig (code 7)'))).toEqual([true, true, true, true]);
    expect(cards.map((text) => text.includes('Skjulesvingen 8'))).toEqual([false, false, true, true]);
    expect(cards.map((text) => text.includes('Whereabouts withheld'))).toEqual([true, true, false, false]);
  });

  it('shows relatives only to callers with a legal basis', async () => {
    await visit('child');
    expect(await card('With legal basis')).toContain(`mor: ${cast.mother.number}`);
    expect(await card('With legal basis')).toContain(`felles, held by ${cast.father.number}`);
    expect(await card('Look-up only')).toContain('EMIL EKSEMPELRUD');
    expect(await card('Look-up only')).not.toContain(cast.mother.number);
    await visit('father');
    expect(await card('With legal basis')).toContain(`felles, for ${cast.child.number}`);
  });

  it('has a card for every member of the cast', async () => {
    for (const name of Object.keys(cast)) {
      await visit(name);
      expect(await card('Look-up only'), name).toContain(cast[name].number);
      expect(await card('Look-up only'), name).not.toMatch(/HTTP \d{3}/);
    }
  });

  it('shows the JSON, the raw document, the audit record and a command one click further', async () => {
    await open({ permissions: ['clipboard-read', 'clipboard-write'] });
    await visit('fortrolig');
    await follow(page.getByRole('article', { name: 'Look-up only' }).getByRole('link', { name: 'JSON' }));

    expect(await region('The FHIR answer')).toContain('"REDACTED"');
    expect(await region('The FHIR answer')).not.toContain('Skjulesvingen');
    expect(await region("The register's document")).toContain('Skjulesvingen');
    const audit = JSON.parse(await page.getByRole('group', { name: 'The audit record' }).innerText());
    expect(audit.resourceType).toBe('AuditEvent');
    expect(JSON.stringify(audit)).toContain(cast.fortrolig.number);

    await page.getByRole('button', { name: 'Copy' }).first().click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
      `npx freg-fhir lookup ${cast.fortrolig.number} --as clinic --url ${sandbox.url}`,
    );
  });

  it('plays life events, without script', async () => {
    await open({ javaScriptEnabled: false });
    await visit('dNumber');
    await press('Gets a fødselsnummer');
    expect(await card('Look-up only')).toContain('D-nummer, former');
    await press('Moves');
    await press('Changes name');
    expect(await card('Look-up only')).toMatch(/NYNAVNSEN[^]*Flytteveien/);
    await press('Becomes strengt fortrolig');
    expect(await page.getByRole('status').innerText()).toContain('now strengt fortrolig');
    expect(await card('With both rights')).toMatch(/Strengt fortrolig \(code 6\)[^]*SOT 6/);
    await press('Dies');
    expect(await card('Look-up only')).toContain('Died');
    await press('Reset everything');
    expect(sandbox.register.get(cast.dNumber.number)).toEqual(cast.dNumber.document);
  });

  it('plays a birth, and goes to the child', async () => {
    await visit('wife');
    await press('Has a child');
    expect(await card('With legal basis')).toContain(`mor: ${cast.wife.number}`);
    expect(await card('With legal basis')).toContain(`far: ${cast.husband.number}`);
  });

  it('merges and splits', async () => {
    await visit('postBox');
    await page.getByLabel('Duplicate of').fill(cast.ordinary.number);
    await press('Merge');
    expect(await card('Look-up only')).toContain('INGRID TESTDAL');
    await press(`Split off ${cast.postBox.number}`);
    expect(await card('Look-up only')).toContain('BERIT BOKSRUD');
  });

  it('breaks and repairs the register', async () => {
    await visit('ordinary');
    await press('Down');
    expect(await page.getByRole('alert').innerText()).toContain('Down');
    expect(await card('Look-up only')).toContain('HTTP 503');
    await press('Repair it');
    await press('Rotate HelseID keys');
    expect(await card('Look-up only')).toContain('Prøveveien 14B');
  });

  it('searches by the start of a name or number, however it is typed', async () => {
    sandbox.register.add(buildPerson({ givenName: 'Øyvind', familyName: 'Søkbar' }));
    await page.goto('/');
    for (const [query, ...names] of [
      ['søk øy', 'ØYVIND SØKBAR'],
      [`${cast.child.number.slice(0, 6)} `, 'EMIL EKSEMPELRUD'],
      ['148385 00073', 'INGRID TESTDAL'],
      ['Bjorn Asen', 'BJØRN ÅSEN'],
      ['Bjoern Aasen', 'BJØRN ÅSEN'],
      ['Testdal, Ingrid', 'INGRID TESTDAL'],
      ['postBox', 'BERIT BOKSRUD'],
      [','],
    ]) {
      await search(query);
      expect(await listed(), query).toEqual(names);
    }
    await search('fortrolig');
    expect((await listed())[0]).toBe('HANNE SKJULSTAD');
  });

  it('says why a number finds nobody, and shows what a caller gets', async () => {
    await page.goto('/');
    for (const [query, cause, answer] of [
      ['14838500074', /refuses it.*check digits/, 'number-checksum'],
      ['1483850073', /refuses it.*(10|ten) digits/, 'number-ten-digits'],
      ['05857000856', /valid, but the register does not know it/, '"total": 0'],
    ] as const) {
      await search(query);
      expect(await page.locator('#cause').innerText()).toMatch(cause);
      expect(await region('The FHIR answer')).toContain(answer);
    }
    await go('Add a person with this number');
    expect(await page.getByLabel('Identity number').inputValue()).toBe('05857000856');

    sandbox.register.setFault('down');
    await search('05857000856');
    expect(await page.locator('#cause').innerText()).toContain('answers 503');
  });

  it('adds a person, and keeps what was typed until it is right', async () => {
    const remarks = () => page.locator('[aria-invalid=true] + p').allInnerTexts();
    const { size } = sandbox.register.population;
    await page.goto('/');
    await go('Add a person');
    await fill({
      'Given names': '"><b>Åse',
      'Birth date': '30.02.1990',
      'Identity number': '14838500074',
      'Street and number': 'Bakkeveien',
      Postcode: '150',
    });
    await page.getByLabel('Protection').selectOption('fortrolig');
    await press('Add the person');
    expect(await remarks()).toEqual([
      'Give a family name.',
      'There is no such day.',
      expect.stringContaining('check digits'),
      expect.stringContaining('house number'),
      'A postcode has four digits.',
    ]);

    await fill({
      'Family name': 'Nyland',
      'Birth date': '3.2.1990',
      'Street and number': 'Bakkeveien 7 b',
      Postcode: '0150',
    });
    for (const [number, cause] of [
      [cast.ordinary.number, 'INGRID TESTDAL has that number'],
      ['01010100000', 'Use a test number'],
    ]) {
      await fill({ 'Identity number': number });
      await press('Add the person');
      expect(await remarks()).toEqual([expect.stringContaining(cause)]);
    }
    expect(sandbox.register.population.size).toBe(size);

    await fill({ 'Identity number': '' });
    await press('Add the person');
    expect(await card('With both rights')).toMatch(
      /"><B>ÅSE NYLAND[^]*Bakkeveien 7B, 0150 OSLO[^]*038290\d{5}[^]*1990-02-03/,
    );
    expect(await card('Look-up only')).toContain('Whereabouts withheld');
    await press('Reset everything');
    expect(await listed()).toHaveLength(size);
  });

  it('shows a notice once, and none from the address', async () => {
    await visit('ordinary');
    await press('Down');
    await press('Repair it');
    expect(await texts('status')).toEqual(['The register works again.']);
    await press('Hangs up');
    await page.goBack();
    expect([await texts('status'), await texts('alert')]).toEqual([
      [],
      [expect.stringContaining('Hangs up')],
    ]);
    await page.goto('/?done=repair');
    expect(await texts('status')).toEqual([]);
  });

  it('plays an event once when its form is sent twice', async () => {
    const { number, document } = cast.ordinary;
    await open({ javaScriptEnabled: false });
    // The browser's own post comes second, as in a double click.
    await page.route('**/actions?*', async (route) => {
      await route.fetch({ maxRedirects: 0 });
      await route.continue();
    });
    await visit('ordinary');
    await press('Moves');
    expect(sandbox.register.get(number).bostedsadresse).toHaveLength(document.bostedsadresse.length + 1);
    await press('Moves');
    expect(sandbox.register.get(number).bostedsadresse).toHaveLength(document.bostedsadresse.length + 2);
    await press('Dies');
    expect([await texts('status'), await texts('alert')]).toEqual([['The person has died.'], []]);
  });

  it('ignores the second half of a double click that lands on the next page', async () => {
    await visit('ordinary');
    await button('Dies').hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    await press('Changes name');
    expect(sandbox.register.get(cast.ordinary.number).doedsfall).toBeUndefined();
  });

  it('drops the description of a cast member who has changed', async () => {
    sandbox.register.protect(cast.fortrolig.number, 'ugradert');
    sandbox.register.merge(cast.postBox.number, cast.wife.number);
    await page.goto('/');
    const tile = (name: string) =>
      page
        .getByRole('listitem')
        .filter({ has: page.getByText(name, { exact: true }) })
        .innerText();
    expect(await tile('ordinary')).toContain(cast.ordinary.shows);
    expect(await tile('fortrolig')).toContain('Changed since the start');
    expect(await tile('fortrolig')).not.toContain('code 7');
    expect(await tile('postBox')).toContain(`a former number of ${cast.wife.number}`);
  });

  it('explains why there is no address after strengt fortrolig is lifted', async () => {
    await visit('strengtFortrolig');
    expect(await texts('note')).toEqual([]);
    await press('Protection is lifted');
    expect(await texts('note')).toEqual([expect.stringContaining('Press “Moves”')]);
    await press('Moves');
    expect([await texts('note'), await card('Look-up only')]).toEqual([
      [],
      expect.stringContaining('Flytteveien'),
    ]);
  });

  it('marks the active faults, and shows outages of HelseID and Maskinporten', async () => {
    const pressed = () => page.getByRole('button', { pressed: true }).allInnerTexts();
    sandbox.register.setFault('broken-json');
    await visit('ordinary');
    expect(await pressed()).toEqual(['Broken JSON']);
    await press('Broken JSON');
    expect([await pressed(), sandbox.register.fault]).toEqual([[], undefined]);

    await press('Maskinporten goes down');
    await press('Revoke Maskinporten tokens');
    expect(await card('Look-up only')).toContain('HTTP 503');
    sandbox.helseId.setDown(true);
    await page.reload();
    expect(await pressed()).toEqual(['HelseID goes down', 'Maskinporten goes down']);
    expect((await texts('alert')).join()).toMatch(/HelseID is down[^]*Maskinporten is down/);
    expect(await (await fetch(`${sandbox.url}/sandbox/status`)).json()).toMatchObject({
      helseIdDown: true,
      maskinportenDown: true,
    });
    await press('HelseID goes down');
    await press('Bring it back');
    expect([await texts('alert'), await card('Look-up only')]).toEqual([
      [],
      expect.stringContaining('INGRID'),
    ]);
  });

  it("refuses in plain words, on the person's page", async () => {
    await visit('postBox');
    for (const [typed, cause] of [
      ['123', '“Duplicate of” takes the 11 digits'],
      ['05857000856', 'nobody with the number 05857000856'],
      [cast.postBox.number, "this person's own number"],
    ]) {
      await fill({ 'Duplicate of': typed });
      await press('Merge');
      expect(await texts('alert')).toEqual([expect.stringContaining(cause)]);
      expect(await page.getByLabel('Duplicate of').inputValue()).toBe(typed);
    }
    sandbox.register.die(cast.postBox.number);
    await press('Moves');
    expect([await texts('alert'), await card('Look-up only')]).toEqual([
      [expect.stringContaining('dead')],
      expect.stringContaining('BERIT'),
    ]);
  });

  it('counts, pages and filters 20,000 people', async () => {
    const persons = generatePersons(20_000);
    sandbox.register.addAll(persons);
    const total = (20_000 + Object.keys(cast).length).toLocaleString('en');
    const heading = () => page.locator('.bar h2').innerText();
    await page.goto('/');
    expect(await heading()).toBe(`1–48 of ${total} people`);
    await go('Last');
    expect(await heading()).toContain(`–${total} of ${total} people`);

    const emigrants = [cast.emigrated.document, ...persons].filter(
      ({ status }) => status[0].status === 'utflyttet',
    );
    await page.getByLabel('Show').selectOption('Emigrated');
    await press('Filter');
    const numbers = () => page.locator('li code:first-child').allInnerTexts();
    const seen = await numbers();
    await go('Next');
    expect(await heading()).toBe(`49–96 of ${emigrants.length.toLocaleString('en')} people`);
    seen.push(...(await numbers()));
    expect(new Set(seen).size).toBe(96);
    expect(emigrants.map(numberOf)).toEqual(expect.arrayContaining(seen));
  });

  it('links to relatives, but not to one who is given by role only', async () => {
    await visit('child');
    await follow(page.getByRole('link', { name: cast.mother.number }).first());
    expect(await card('Look-up only')).toContain('MARIT EKSEMPELRUD');
    await visit('childOfProtected');
    expect(await page.getByRole('article', { name: 'With legal basis' }).innerHTML()).not.toContain(
      cast.protectedMother.number,
    );
  });

  it('shows history on request, also after an event', async () => {
    await visit('ordinary');
    expect(await card('Look-up only')).not.toContain('Former name');
    await go('Show history');
    await press('Moves');
    expect(await card('Look-up only')).toMatch(/Residence, former\s+Prøveveien 14B[^]*Former name/);
    await press('Becomes fortrolig');
    expect(await card('Look-up only')).not.toContain('Prøveveien');
  });

  it('shows the request for the relatives, and the Patient, with commands that work', async () => {
    await visit('child', 'clinician-legal');
    expect(await region('The relatives')).toContain(cast.mother.number);
    expect(await region('The record of the relatives')).toContain('"AuditEvent"');
    expect(await region('The Patient')).toContain('Parental responsibility');
    expect(await region('The record of the Patient')).toContain('"AuditEvent"');
    expect((await texts('figure'))[0]).toMatch(/EMIL EKSEMPELRUD\nEksempelstien 12\n7030 TRONDHEIM/);
    for (const type of ['RelatedPerson', 'Patient']) {
      expect((await runCurl(`/fhir/${type}/_search`)).entry[0].resource.resourceType).toBe(type);
    }
    await visit('fortrolig', 'clinic');
    expect((await texts('figure'))[0]).toContain('nowhere to post to');
  });

  it('tries $match', async () => {
    await visit('ordinary');
    await go('Find with $match');
    expect(await texts('listitem')).toEqual([expect.stringMatching(/INGRID TESTDAL[^]*certain/)]);
    for (const example of ['day and month swapped', 'a wrong digit', 'a typing error']) {
      await go(example);
      expect(await listed(), example).toEqual(['INGRID TESTDAL']);
    }
    await fill({ 'Family name': "Tes'dal", 'Birth date': '14.03.1985' });
    await press('Match');
    expect(await texts('listitem')).toEqual([expect.stringMatching(/probable[^]*typing error/)]);
    expect((await runCurl('/fhir/Patient/$match')).total).toBe(1);
    await fill({ 'Birth date': '' });
    await press('Match');
    expect(await texts('alert')).toEqual([expect.stringContaining('answers 400')]);
  });

  describe('the watch list', () => {
    const latest = () => page.locator('.watch tbody tr:first-child td').allInnerTexts();

    it('shows a change arriving, and a hidden move rightly not arriving', async () => {
      await visit('ordinary');
      await press('Watch this person');
      expect(await latest()).toEqual(['Nothing', 'added']);
      await press('Moves');
      expect(await latest()).toEqual(['bostedsadresse', expect.stringContaining('address')]);
      expect(await region('Watch list')).toMatch(/Flytteveien[^]*Up to date/);
      await press('Becomes fortrolig');
      expect((await latest())[1]).toContain('protection');
      expect(await region('Watch list')).not.toMatch(/Flytteveien|right to tell nothing/);
      await press('Moves');
      expect(await latest()).toEqual(['bostedsadresse', 'Nothing']);
      expect(await region('Watch list')).toContain('right to tell nothing');
      expect(await card('With both rights')).toContain('Nyhusgata');
      await page.setViewportSize({ width: 360, height: 740 });
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
      await press('Stop watching');
      expect(await button('Watch this person').count()).toBe(1);
    });

    it('does not call silence right when the feed is down or loses an event', async () => {
      await visit('ordinary');
      await press('Watch this person');
      // Someone who is new is read once more a little later, which could find the change without the feed.
      const store = await openDatabase(sandbox.env.DATABASE_URL);
      await settled(store.db).finally(() => store.close());

      sandbox.register.feed.set({ delivery: 'lost' });
      await press('Changes name');
      expect(await latest()).toEqual(['navn', 'Nothing']);
      expect(await region('Watch list')).toContain('Out of date');

      sandbox.register.feed.set({ delivery: 'prompt', down: true });
      await press('Dies');
      expect(await region('Watch list')).toMatch(/The feed was not read[^]*Out of date/);
      await press('Bring it back');
      expect((await latest())[1]).toContain('death');
      expect(await region('Watch list')).toContain('Up to date');
      await press('Reset everything');
      expect(await button('Watch this person').count()).toBe(1);
    });
  });

  it('keeps names, addresses and searches as text', async () => {
    const markup = () => page.locator('main img, main b').count();
    await visit('markupInName');
    expect(await card('Look-up only')).toContain(`<B>BOBBY</B> O'TEST & "SØNN"`);
    expect(await card('Look-up only')).toContain('<img src=x');
    expect(await markup()).toBe(0);
    await visit('markupInName', 'clinic');
    expect(await region('The FHIR answer')).toContain('<B>BOBBY</B>');
    expect(await markup()).toBe(0);
    await page.goto(`/?q=${encodeURIComponent('"><b>x')}`);
    expect([await page.getByRole('searchbox').inputValue(), await markup()]).toEqual(['"><b>x', 0]);
  });

  it('fits a phone without sideways scrolling', async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    for (const load of [
      () => page.goto('/'),
      () => page.goto('/?q=05857000856'),
      () => page.goto('/sandbox/console/add'),
      () => page.goto('/sandbox/console/match?number=14838500073'),
      () => visit('strengtFortrolig'),
      () => visit('stayAbroad', 'clinician-full'),
    ]) {
      expect((await load()).status()).toBe(200);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
    }
  });

  it('goes back only to its own pages', async () => {
    for (const back of [
      '//other.example/',
      'https://other.example/sandbox/console/add',
      '/.//other.example',
    ]) {
      const body = new URLSearchParams({ action: 'repair', back });
      const { headers } = await fetch(`${sandbox.url}/sandbox/console/actions`, {
        method: 'POST',
        body,
        redirect: 'manual',
      });
      expect(headers.get('location')).toBe('/');
    }
  });

  it('refuses a form on another origin', async () => {
    const other = await listen();
    other.server.on('request', (_request, response) => {
      const form = `<form method="post" action="${sandbox.url}/sandbox/console/actions"><button name="action" value="down">Go`;
      response.setHeader('content-type', 'text/html').end(form);
    });
    await page.goto(`http://127.0.0.1:${other.port}/`);
    await press('Go');
    await other.close();
    expect(await page.content()).toContain('other web origins');
    expect(sandbox.register.fault).toBeUndefined();
  });
});
