/** A sandbox and a Chromium for one test file. Each test gets a new page, and a sandbox as it was at the start. */
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { cast, startSandbox, type Sandbox } from '../../mocks/testing/index.js';
import { executablePath } from '../support/browser.js';

export { hasChromium } from '../support/browser.js';

export let sandbox: Sandbox;
export let page: Page;
let browser: Browser;
let mishaps: string[];

export async function open(options = {}) {
  await page?.close();
  page = await browser.newPage({ baseURL: sandbox.url, ...options });
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on(
    'console',
    (message) => message.text().includes('Content Security') && mishaps.push(message.text()),
  );
  page.on(
    'request',
    (request) => /^(http:\/\/127\.0\.0\.1:|data:)/.test(request.url()) || mishaps.push(request.url()),
  );
  page.on(
    'response',
    (response) => response.status() < 500 || mishaps.push(`${response.status()} ${response.url()}`),
  );
}

export function useConsole() {
  beforeAll(async () => {
    sandbox = await startSandbox();
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => Promise.all([browser?.close(), sandbox.stop()]));
  beforeEach(async () => {
    mishaps = [];
    await open();
  });
  afterEach(async () => {
    await sandbox.reset();
    expect(mishaps).toEqual([]);
  });
}

export const visit = (name: string, caller = '') =>
  page.goto(`/sandbox/console/persons/${cast[name].number}/${caller}`);
export const card = (name: string) => page.getByRole('article', { name }).innerText();
export const region = (name: string) => page.getByRole('region', { name, exact: true }).innerText();
export const texts = (role: Parameters<Page['getByRole']>[0]) => page.getByRole(role).allInnerTexts();
export const listed = () => page.getByRole('listitem').getByRole('link').allInnerTexts();
export const button = (name: string) => page.getByRole('button', { name, exact: true });
export const follow = (target: Locator) => Promise.all([page.waitForEvent('load'), target.click()]);
export const press = (name: string) => follow(button(name));
export const go = (name: string) => follow(page.getByRole('link', { name, exact: true }));

export async function fill(values: Record<string, string>) {
  for (const [label, value] of Object.entries(values))
    await page.getByLabel(label, { exact: true }).fill(value);
}

export async function search(query: string) {
  await page.getByRole('searchbox').fill(query);
  await press('Search');
}
