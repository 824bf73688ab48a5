import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { available } from './needs.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)));

export const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
export const hasChromium = available(executablePath !== undefined, 'Chromium (on PATH, or CHROMIUM)');
