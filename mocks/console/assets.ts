/** The console's style and its one script. They are modules so that the plain `tsc` build carries them. */

export const SCRIPT = `
addEventListener('DOMContentLoaded', () => {
  for (const block of navigator.clipboard ? document.querySelectorAll('.code') : []) {
    const text = block.querySelector('pre');
    const button = Object.assign(document.createElement('button'), { type: 'button', textContent: 'Copy' });
    button.setAttribute('aria-live', 'polite');
    button.addEventListener('click', async () => {
      await navigator.clipboard.writeText(text.textContent);
      button.textContent = 'Copied';
      setTimeout(() => (button.textContent = 'Copy'), 2000);
    });
    block.append(button);
  }
});

// The second half of a double click can land on the next page, where the server would take it for a new press.
addEventListener('click', (event) => {
  if (event.detail > 1 && event.target.closest('button[name=action]')) event.preventDefault();
});

// A page that the browser kept for its Back button shows the sandbox as it was then.
addEventListener('pageshow', (event) => event.persisted && location.reload());
`;

export const STYLE = `
:root {
  --ink: #17232e; --muted: #51606e; --line: #d5dce2; --page: #f4f6f8; --navy: #12324a; --link: #0b5cad;
  font: 16px/1.45 system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif;
  color: var(--ink); background: var(--page);
}
[data-level] { --level: #a3141f; --on-level: #fff; }
[data-level='ugradert'] { --level: #e1efe5; --on-level: #1b5631; }
[data-level='fortrolig'] { --level: #ffc53d; --on-level: #3a2800; }

* { box-sizing: border-box; }
body { margin: 0; overflow-wrap: anywhere; }
main, footer { max-width: 84rem; margin: 0 auto; padding: 1.25rem 1.5rem; }
footer { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; color: var(--muted); font-size: .875rem; }
h1 { margin: .25rem 0; font-size: 1.75rem; line-height: 1.25; }
h2 { margin: 1.5rem 0 .75rem; font-size: 1.125rem; }
h3, p { margin: 0; }
a { color: var(--link); }
nav { font-size: .875rem; }
code, pre { font-family: ui-monospace, Menlo, Consolas, 'Liberation Mono', monospace; font-size: .9em; }
mark { padding: 0 .15em; background: #d9ebff; color: inherit; box-decoration-break: clone; }
:focus-visible { outline: 3px solid #2f8cf0; outline-offset: 2px; }
.lead { max-width: 60rem; color: var(--muted); }
.lead code { color: var(--ink); }
.skip { position: absolute; left: -100vw; padding: .5rem; background: #fff; }
.skip:focus { left: 0; }

button, input, select { min-height: 2.25rem; padding: .3rem .75rem; border: 1px solid #8493a1; border-radius: .375rem; font: inherit; font-size: .9rem; }
button { background: #fff; color: var(--navy); cursor: pointer; }
button:hover { background: #e8f0f8; }
button.primary { border-color: var(--navy); background: var(--navy); color: #fff; }
button[aria-pressed='true'] { border-color: #a3141f; background: #a3141f; color: #fff; font-weight: 700; }
select { background: #fff; color: inherit; }
[aria-invalid='true'] { border: 2px solid #a3141f; }
.fields { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(15rem, 100%), 1fr)); gap: .75rem 1rem;
  min-width: 0; margin: 0 0 1rem; padding: 0; border: 0; }
.fields legend { margin-bottom: .4rem; padding: 0; font-weight: 700; }
.fields label { display: block; font-size: .875rem; }
.fields input, .fields select { width: 100%; }
.field [aria-invalid='true'] + p { color: #a3141f; font-weight: 700; }
.links { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; font-size: .875rem; }
.lead + .links { margin-top: .5rem; }
.pages { justify-content: center; margin: 1rem 0; font-size: 1rem; }
.bar { display: flex; flex-wrap: wrap; gap: .25rem 1rem; align-items: baseline; justify-content: space-between; margin: 1.25rem 0 .75rem; }
.bar h2, .bar .buttons, .banner .buttons { margin: 0; }
.bar span { color: var(--muted); }

.top { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; justify-content: space-between;
  padding: .7rem max(1.5rem, 50% - 40.5rem); background: var(--navy); }
.top nav { display: flex; flex: auto; flex-wrap: wrap; gap: .25rem 1.25rem; font-size: .95rem; }
.top nav a { color: #fff; }
.top form { display: flex; gap: .5rem; }
.top input { width: 17rem; min-width: 0; }
.top button { flex: none; }
.brand { margin-right: 1rem; color: #fff; font-size: 1.15rem; font-weight: 700; text-decoration: none; }
.brand span { color: #a9cdee; font-weight: 400; }

.banner { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-bottom: 1rem; padding: .6rem 1rem;
  border-left: 4px solid var(--link); border-radius: .375rem; background: #e2eefb; }
.lead + .banner, #matches .banner { margin-top: 1rem; }
.banner.fault { border-color: #a3141f; background: #fde7e8; }
.badge { padding: .1rem .6rem; border-radius: 1rem; background: var(--level); color: var(--on-level);
  font-size: .8rem; font-weight: 700; white-space: nowrap; }
h1 .badge { margin-left: .25rem; font-size: .95rem; vertical-align: .3em; }

.people li, .card, .panel { border: 1px solid var(--line); border-radius: .5rem; background: #fff; }
.people { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(18rem, 100%), 1fr)); gap: .75rem;
  margin: 1rem 0; padding: 0; list-style: none; }
.people li { position: relative; padding: .75rem 1rem; }
.people li:hover { border-color: var(--link); }
.people li[data-level]:not([data-level='ugradert']) { box-shadow: inset 4px 0 var(--level); }
.people a { font-weight: 700; text-decoration: none; }
.people a::after { content: ''; position: absolute; inset: 0; }
.people p { margin-top: .2rem; color: var(--muted); font-size: .875rem; }

.cards { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: .75rem; }
.card { display: grid; grid-row: span 3; grid-template-rows: subgrid; row-gap: 0; }
.card header, .card .more { padding: .65rem 1rem; }
.card h3 { font-size: 1rem; }
.card header p, .card .more, .note { font-size: .85rem; }
.card header p, .note, dt { color: var(--muted); }
.card .more { column-gap: 1rem; border-top: 1px solid var(--line); }
.strip { padding: .4rem 1rem; background: var(--level); color: var(--on-level); font-weight: 700; }
.strip.failed { background: var(--ink); color: #fff; }
.name, .note, .withheld, dl { margin: .65rem 1rem; }
.name { font-weight: 700; }
.withheld { padding: .55rem .75rem; border: 1px dashed var(--muted); border-radius: .375rem; background: var(--page);
  font-size: .9rem; font-weight: 700; }
dl div { margin-bottom: .45rem; }
dt { font-size: .75rem; }
dd { margin: 0; font-size: .925rem; }

.panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); gap: .75rem; margin-top: 1rem; }
.panel { padding: 1rem; }
main > .panel { margin-top: 1rem; }
.panel h2 { margin: 0; }
.panel p, .documents p { color: var(--muted); font-size: .875rem; }
.buttons { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; margin-top: .65rem; font-size: .9rem; }

.buttons span { color: var(--muted); }
.watch .panels { gap: .75rem 2rem; align-items: start; margin: .75rem 0; }
.watch .banner { margin: .5rem 0 0; color: inherit; }
.watch table { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: .9rem; }
.watch th, .watch td { padding: .3rem .5rem .3rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
.watch tbody tr:first-child { font-weight: 700; }
.watch h3 { padding: .3rem 0; font-size: .9rem; }
.watch .copy { color: inherit; white-space: pre-line; }
.watch .verdict { margin-top: .4rem; color: #1b5631; font-weight: 700; }
.watch .stale { color: #a3141f; }
.watch summary { font-size: .875rem; cursor: pointer; }

.documents { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22rem, 100%), 1fr)); gap: 0 .75rem; }
.documents h3 { margin-top: 1rem; font-size: 1rem; }
.envelope { width: fit-content; min-width: min(18rem, 100%); margin: .75rem 0; padding: .75rem 1rem; border: 1px solid var(--line); background: #fff; }
.envelope figcaption { color: var(--muted); font-size: .75rem; }
.envelope p { white-space: pre-line; }
.code { position: relative; margin-top: .5rem; }
.code pre { max-height: 36rem; min-height: 3rem; margin: 0; padding: .9rem 5.5rem .9rem 1rem; overflow: auto; border-radius: .5rem;
  background: #12202d; color: #e6edf3; font-size: .8rem; }
.code button { position: absolute; top: .5rem; right: .75rem; min-height: 2rem; font-size: .8rem; }

@media (max-width: 64rem) {
  .cards { grid-template-columns: repeat(2, minmax(0, 1fr)); }
}
@media (max-width: 40rem) {
  main, footer, .top { padding-inline: 1rem; }
  h1 { font-size: 1.4rem; }
  button, input, select { min-height: 2.75rem; font-size: 1rem; }
  .top form, .top input { width: 100%; }
  .cards { grid-template-columns: minmax(0, 1fr); }
  .code pre { padding-top: 2.75rem; }
}
`;
