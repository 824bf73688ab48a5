/** The page's style sheet and script. Everything but the Print button works without the script. */

export const SCRIPT = `for (const button of document.querySelectorAll('[data-print]')) {
  button.hidden = false;
  button.addEventListener('click', () => print());
}
// A browser can keep a page in memory for Back. After a log-out it must not show it, so the server is asked again.
addEventListener('pageshow', (event) => event.persisted && location.reload());
`;

export const STYLE = `
:root { --ink: #1b2630; --soft: #4d5b68; --line: #ccd4db; --paper: #fff; --wash: #f3f6f8; --brand: #0b5563; --mark: #9a3d00; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; font: 1rem/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); overflow-wrap: break-word; }
a { color: var(--brand); }
:focus-visible { outline: 3px solid #1a66d6; outline-offset: 2px; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 1.5rem 0 .5rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem; }
h3 { font-size: 1.05rem; margin: 1.5rem 0 .3rem; }
p { max-width: 46rem; }
.lead { margin-top: 0; }
.hint, footer { color: var(--soft); font-size: .9rem; }

header { background: var(--wash); border-bottom: 1px solid var(--line); }
.top, header nav, main, footer { max-width: 76rem; margin: 0 auto; padding: 0 1rem; }
footer { padding-block: 2.5rem 1.5rem; }
.top, .account, header nav, .actions, .fields { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 1rem; }
.top { justify-content: space-between; padding-block: .6rem; }
.brand { margin: 0; min-width: 0; }
.brand a { font-weight: 700; font-size: 1.15rem; margin-right: .5rem; text-decoration: none; }
.account > * { min-width: 0; }
header nav { gap: 0 1.5rem; }
header nav a { padding: .5rem 0; text-decoration: none; border-bottom: 3px solid transparent; }
header nav a:hover { border-color: var(--line); }
header nav a[aria-current=page] { font-weight: 700; color: var(--ink); border-color: var(--brand); }
.skip { position: absolute; left: -100vw; background: var(--paper); padding: .5rem 1rem; }
.skip:focus { left: .5rem; top: .5rem; }

.fields { align-items: end; margin: 1rem 0; }
label { display: grid; gap: .2rem; font-weight: 600; font-size: .9rem; }
input, select, textarea, button, .button { font: 400 1rem/1.4 system-ui, sans-serif; padding: .45rem .7rem; min-height: 2.5rem; border: 1px solid #6b7885; border-radius: 4px; max-width: 100%; }
input, select, textarea { background: var(--paper); color: inherit; }
textarea { width: 100%; max-width: 46rem; }
[aria-invalid=true] { border: 2px solid #b3261e; }
button, .button { display: inline-block; padding-inline: 1rem; background: var(--brand); border-color: var(--brand); color: #fff; text-decoration: none; cursor: pointer; }
.quiet { background: var(--paper); color: var(--brand); }
.actions { margin: 1rem 0; }
.heading { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: center; gap: .5rem 1rem; margin: 2rem 0 .5rem; }
.heading h2 { margin: 0; }
.choices { line-height: 2.2; }

.notice { padding: .6rem .9rem; border-left: 4px solid var(--brand); background: var(--wash); }
.notice.done { border-color: #1e7a3c; background: #eaf6ee; }
.notice.warning { border-color: var(--mark); background: #fff3e6; }
.notice.error { border-color: #b3261e; background: #fdecea; }
.flag { color: var(--mark); font-weight: 700; }
.note { white-space: pre-wrap; margin: .2rem 0 1rem; }
.integrity { margin-top: 2rem; border-top: 1px solid var(--line); }
.integrity h2 { font-size: 1rem; margin: 1rem 0 .3rem; }
.integrity p { margin: .3rem 0; }
dl { display: grid; grid-template-columns: max-content minmax(0, 46rem); gap: .3rem 1.5rem; }
dt { font-weight: 600; }
dt::first-letter { text-transform: uppercase; }
dd { margin: 0; }

table { width: 100%; border-collapse: collapse; font-size: .95rem; font-variant-numeric: tabular-nums; }
th, td { padding: .45rem 1rem .45rem 0; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); }
tbody th { font-weight: 400; }
tbody :is(th, td):not(.unbroken, .figure) { overflow-wrap: anywhere; }
thead th { font-size: .85rem; color: var(--soft); border-bottom: 2px solid var(--line); }
td.unbroken, tbody th.unbroken, td.figure { white-space: nowrap; }
.figure { text-align: right; }
.figure a { display: inline-block; min-width: 1.5rem; min-height: 1.5rem; }
figure { margin: 0; }
.chart { display: block; }
.chart text { font-size: 12px; fill: var(--soft); }
.chart line { stroke: var(--line); }
.chart rect, .bar rect { fill: #4f8f9b; }
.chart .stands-out :is(rect, text) { fill: var(--mark); }
.bar { width: 8rem; height: .7rem; margin-left: .6rem; }
table:has(.bar) thead th:first-child { width: 28%; }
table:has(.bar) thead th:nth-child(2) { padding-right: 9.6rem; }
.figure:has(.bar) a { min-width: 3.5rem; }

.letter { max-width: 56rem; padding: 2rem 2.5rem; border: 1px solid var(--line); box-shadow: 0 1px 6px #0002; }
.letter h2 { font-size: 1.45rem; }
.letter p { max-width: none; }
.letter table { table-layout: fixed; }
.letter thead th:first-child { width: 13.8em; }
.sender { margin: 0; }
.closing { margin-top: 1.5rem; break-inside: avoid; }

@media screen and (max-width: 52rem) {
  thead { position: absolute; left: -100vw; width: 1px; height: 1px; overflow: hidden; }
  header { font-size: .875rem; }
  header button { font-size: inherit; min-height: 2rem; padding: .2rem .6rem; }
  header nav, .account { column-gap: .9rem; }
  table, tbody, tr, tbody th { display: block; }
  tr { padding: .6rem 0; border-bottom: 1px solid var(--line); }
  th, td { border: 0; padding: .1rem 0; }
  tbody th { font-weight: 700; }
  td { display: block; position: relative; padding-left: 7.5rem; min-height: 1.6rem; }
  td::before { content: attr(data-label); float: left; width: 7rem; margin-left: -7.5rem; color: var(--soft); font-size: .85rem; white-space: normal; }
  td::after { content: ''; display: block; clear: both; }
  td:empty { display: none; }
  td.figure { text-align: left; padding-left: 10rem; }
  td.figure::before { width: 9.5rem; margin-left: -10rem; }
  .bar { width: 4rem; }
  dl { display: block; }
  dd { margin-bottom: .5rem; }
  .letter { padding: 1rem; }
}

@page { size: A4; margin: 20mm; @bottom-right { content: counter(page) ' / ' counter(pages); font: 9pt system-ui, sans-serif; } }
@media print {
  html { font-size: 10pt; }
  body { line-height: 1.4; color: #000; }
  header, footer, form, .actions, .button { display: none; }
  /* The patient gets the paper, and all but the letter is for the officer alone. Older browsers lack :has(). */
  main[data-section='patient'] > :not(.letter) { display: none; }
  main, .letter { max-width: none; padding: 0; border: 0; box-shadow: none; }
  thead th { color: #000; }
  a { color: inherit; text-decoration: none; }
  tr, dl { break-inside: avoid; }
  h2, h3, h3 + p { break-after: avoid; }
}
`;
