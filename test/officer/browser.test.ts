/**
 * The officer's page in Chromium, through a real login. Set OFFICER_PICTURES to a folder to keep a picture of each
 * page there, and to renew the one in the manual.
 */
import { join } from 'node:path';
import axe from 'axe-core';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { callers, cast } from '../../mocks/testing/index.js';
import { executablePath, hasChromium } from '../support/browser.js';
import { by, hyphened, officerPage, times } from './support.js';

const MARKUP = `<img src=x onerror="alert(1)"> O'Nes & Co`;
const PICTURES = process.env.OFFICER_PICTURES;
const daysAgo = (days: number, clock: string) =>
  new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 11) + clock;

/** A month at a small clinic. */
async function aMonth({ add }) {
  const entry = { subject: cast.ordinary.number };
  for (let day = 28; day > 0; day--) {
    for (const [serial, name] of ['Kari Kontorsen', 'Jon Journalsen', 'Siri Sykepleiersen'].entries()) {
      const count = day === 9 && serial === 1 ? 74 : day % 7 < 2 ? 1 : 6 + ((day * (serial + 3)) % 7);
      await add(times(daysAgo(day, '09:14Z'), count), { details: by(name, serial), entry });
    }
  }
  await add(times(daysAgo(16, '01:20Z'), 2), { details: by('Siri Sykepleiersen', 2), entry });
  await add([daysAgo(3, '12:41Z')], {
    details: by('Kari Kontorsen', 0),
    entry: { subject: cast.mother.number },
  });
}

describe.runIf(hasChromium)("the officer's page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  async function open(options = {}) {
    const { sandbox, as } = await officerPage('sqlite', aMonth);
    const { clinician } = callers;
    await as('clinician-legal').relatives(cast.child.number);
    await as('clinician-legal').relatives(cast.mother.number);
    await as('clinician-protected').person(cast.fortrolig.number);
    await as('clinician').person(cast.mother.number);
    const odd = as({ scopes: clinician.scopes, user: { pid: cast.ward.number, name: MARKUP } });
    await odd.persons({ identifier: `${cast.mother.number},${cast.strengtFortrolig.number}` });

    const page = await browser.newPage({ baseURL: sandbox.url, locale: 'nb-NO', ...options });
    const mishaps: string[] = [];
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('dialog', (dialog) => mishaps.push(dialog.message()));
    page.on(
      'console',
      (message) => message.text().includes('Content Security') && mishaps.push(message.text()),
    );
    const numbers = [...Object.values(cast).map(({ number }) => number), callers['privacy-officer'].user.pid];
    page.on('request', (request) => {
      const url = request.url();
      if (!/^(http:\/\/127\.0\.0\.1:|data:)/.test(url) || numbers.some((number) => url.includes(number)))
        mishaps.push(url);
    });
    onTestFinished(async () => {
      await page.close();
      expect(mishaps).toEqual([]);
    });
    return page;
  }

  async function logIn(page: Page, user = 'privacy-officer') {
    await page.getByRole('link', { name: 'Logg inn med HelseID' }).click();
    await page.locator(`button[value=${user}]`).click();
    await page.waitForURL(/\/officer/);
  }

  async function follow(page: Page, action: () => Promise<unknown>) {
    await Promise.all([page.waitForEvent('load'), action()]);
  }

  it('is one click from the console, and works by keyboard, with Back and reload, and on paper', async () => {
    const page = await open();
    const { keyboard } = page;
    await page.goto('/');
    await page.getByRole('link', { name: "Officer's page" }).click();
    await page.locator('button[value=privacy-officer]').press('Enter');
    await page.waitForURL(/patient/);

    await keyboard.press('Tab');
    await keyboard.press('Enter');
    await keyboard.press('Tab');
    await keyboard.type(cast.mother.number.slice(0, 10));
    await follow(page, () => keyboard.press('Enter'));
    expect(await page.getByRole('alert').innerText()).toContain('ti sifre');
    await page.waitForFunction(() => document.activeElement.getAttribute('name') === 'number');
    await keyboard.press('End');
    await keyboard.type(cast.mother.number.slice(10));
    await follow(page, () => keyboard.press('Enter'));
    const letter = () => page.getByRole('article').innerText();
    const written = await letter();
    expect(written).toContain(MARKUP);

    await page.reload();
    expect(await letter()).toBe(written);
    await follow(page, () => page.getByRole('link', { name: 'Skjermede personer' }).press('Enter'));
    await page.goBack();
    expect(await letter()).toBe(written);
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV' }).press('Enter'),
    ]);
    expect(file.suggestedFilename()).toMatch(/^innsyn-.*\.csv$/);
    expect(await page.getByRole('button', { name: 'Skriv ut' }).isVisible()).toBe(true);

    // An older browser drops every rule with :has(), and must still keep the officer's notes off the paper.
    await page.evaluate(() => {
      for (const media of [...document.styleSheets[0].cssRules].filter(
        (rule) => rule instanceof CSSMediaRule,
      ))
        for (let index = media.cssRules.length - 1; index >= 0; index--)
          if (media.cssRules[index].cssText.includes(':has(')) media.deleteRule(index);
    });
    await page.emulateMedia({ media: 'print' });
    const printed = await page.locator('body').innerText();
    expect(printed.trim()).toMatch(/^Prøvedal legesenter[^]*Pia Personvernsen\nPersonvernombud$/);
    expect(printed.match(/\d{6}\D?\d{5}/g)).toEqual([hyphened(cast.mother.number)]);
    if (PICTURES) await page.pdf({ path: join(PICTURES, 'letter.pdf'), preferCSSPageSize: true });
    await page.emulateMedia({ media: 'screen' });

    await follow(page, () => page.getByRole('link', { name: 'English' }).press('Enter'));
    expect(await letter()).toContain('You were named in a look-up of someone else');
    await follow(page, () => page.getByRole('button', { name: 'Log out' }).press('Enter'));
    await page.goBack();
    await page.getByRole('heading', { name: 'You must log in' }).waitFor();
  });

  it('turns a clinician away', async () => {
    const page = await open();
    await page.goto('/officer');
    await logIn(page, 'clinician');
    expect(await page.getByRole('main').innerText()).toContain('ikke ført opp som personvernombud');
  });

  it.for([
    ['desktop', 1280],
    ['phone', 360],
  ] as const)(
    'passes the accessibility check and fits the width on every page, on a %s',
    { timeout: 240_000 },
    async ([device, width]) => {
      const page = await open({ viewport: { width, height: 800 } });
      async function examine(name: string) {
        if (PICTURES)
          await page.screenshot({ path: join(PICTURES, `${name}-${device}.png`), fullPage: true });
        await page.evaluate(axe.source);
        const { violations, passes } = await page.evaluate(() =>
          globalThis.axe.run({ resultTypes: ['violations'], rules: { 'target-size': { enabled: true } } }),
        );
        expect
          .soft(
            violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
            name,
          )
          .toEqual([]);
        expect(passes.length).toBeGreaterThan(10);
        expect
          .soft(await page.evaluate(() => document.documentElement.scrollWidth), name)
          .toBeLessThanOrEqual(width);
        expect(await page.locator('img').count()).toBe(0);
      }
      const click = (role: 'link' | 'button', name: string | RegExp) =>
        follow(page, () => page.getByRole(role, { name }).first().click());

      await page.goto('/officer');
      await examine('start');
      await logIn(page);
      for (const [name, number] of [
        ['mistyped', '123'],
        ['letter', cast.mother.number],
      ]) {
        await page.getByLabel('Fødselsnummer').fill(number);
        await click('button', 'Lag brev');
        await examine(name);
      }
      await click('link', 'Skjermede personer');
      await examine('reviews');
      await click('link', /\d\d:\d\d/);
      await page.getByLabel('Notat').fill(`</textarea>${MARKUP}`);
      await click('button', 'Merk som gjennomgått');
      expect(await page.locator('.note').innerText()).toBe(`</textarea>${MARKUP}`);
      await examine('record');
      await click('link', 'Hva skiller seg ut');
      await examine('activity');
      if (PICTURES && device === 'desktop') {
        const clip = { x: 0, y: 0, width, height: 843 };
        await page.screenshot({ path: 'docs/images/officer.png', fullPage: true, clip });
      }
      await click('link', /^Skiller seg ut 2$/);
      expect(await page.locator('tbody tr').count()).toBeGreaterThanOrEqual(2);
      await examine('records');
      await page.goto('/officer/nothing');
      await examine('error');
    },
  );
});
