/** Bar charts as SVG. Sizes are attributes, since the content security policy allows no inline style. */
import { html, type Markup } from './html.js';

export interface Bar {
  readonly label: string;
  readonly value: number;
  readonly standsOut: boolean;
  readonly href: string;
}

const TOP = 34;
const BASE = 170;
const MOST_LABELS = 5;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

/** Widths are in percent and heights in pixels, so that its text keeps its size on a phone. A table must give the same figures. */
export function barChart(bars: readonly Bar[], count: (value: number) => string): Markup {
  const most = Math.max(1, ...bars.map(({ value }) => value));
  const labelEvery = Math.ceil(bars.length / MOST_LABELS);
  const drawn = bars.map(({ label, value, standsOut, href }, index) => {
    const height = value === 0 ? 0 : Math.max(2, Math.round(((BASE - TOP) * value) / most));
    const at = (offset: number): string => percent((index + offset) / bars.length);
    const isLabelled = index % labelEvery === 0 && index / bars.length < 0.9;
    return html`<a href="${href}" tabindex="-1" class="${standsOut && 'stands-out'}">
        <title>${label}: ${count(value)}</title>
        <rect
          x="${at(0.12)}"
          y="${BASE - height}"
          width="${percent(0.76 / bars.length)}"
          height="${height}"
        />
        ${standsOut && html`<text x="${at(0.5)}" y="${BASE - height - 4}" text-anchor="middle">▲</text>`}
      </a>
      ${isLabelled && html`<text x="${at(0.12)}" y="${BASE + 18}">${label}</text>`}`;
  });
  return html`<svg class="chart" width="100%" height="${BASE + 24}" aria-hidden="true">
    <text x="0" y="${TOP - 18}">${count(most)}</text>
    ${[TOP, BASE].map((y) => html`<line x1="0" x2="100%" y1="${y}" y2="${y}" />`)} ${drawn}
  </svg>`;
}

/** One bar, to stand beside its figure in a table. */
export function inlineBar(value: number, most: number): Markup {
  return html`<svg class="bar" aria-hidden="true">
    <rect width="${percent(value / Math.max(1, most))}" height="100%" />
  </svg>`;
}
