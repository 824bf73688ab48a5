/** Breaking and repairing the mocks: the panel, the banners and what their buttons do. */
import { html, type Content, type Html } from '../common/html.js';
import type { Fault } from '../register/faults.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import type { Action } from './action.js';
import { button, postForm } from './forms.js';
import { ownPage } from './paths.js';
import type { Visit } from './visit.js';

const FAULT_LABELS: Record<Fault['kind'], string> = {
  down: 'Down',
  slow: 'Slow',
  throttled: 'Throttled (429)',
  html: 'HTML error page',
  'broken-json': 'Broken JSON',
  'unknown-codes': 'Unknown codes',
  'hang-up': 'Hangs up',
  status: 'Error status',
};

/** `status` needs a number, so it is left to the control API. */
const FAULT_BUTTONS = Object.keys(FAULT_LABELS).filter((kind) => kind !== 'status') as Exclude<
  Fault['kind'],
  'status'
>[];

interface Outage {
  id: string;
  name: string;
  /** Why look-ups may go on working. */
  effect: string;
  isDown: (sandbox: Sandbox) => boolean;
  setDown: (sandbox: Sandbox, down: boolean) => void;
}

const OUTAGES: Outage[] = [
  {
    id: 'helseid',
    name: 'HelseID',
    effect: 'The service goes on with the keys that it has. Rotate the keys to see it fail.',
    isDown: ({ helseId }) => helseId.down,
    setDown: ({ helseId }, down) => helseId.setDown(down),
  },
  {
    id: 'maskinporten',
    name: 'Maskinporten',
    effect:
      'The service goes on with the token that it has for Folkeregisteret. Revoke the tokens to see it fail.',
    isDown: ({ maskinporten }) => maskinporten.down,
    setDown: ({ maskinporten }, down) => maskinporten.setDown(down),
  },
  {
    id: 'feed',
    name: 'The feed',
    effect: 'Look-ups work, but watch lists hear of no change.',
    isDown: ({ register }) => register.feed.switches.down,
    setDown: ({ register }, down) => register.feed.set({ down }),
  },
];

/** A fault needs no notice, since its banner stays for as long as it lasts. */
function action(work: (sandbox: Sandbox) => void | Promise<void>, notice?: string): Action {
  return async (sandbox) => {
    await work(sandbox);
    return { notice };
  };
}

export const faultActions: Record<string, Action> = {
  ...Object.fromEntries(
    FAULT_BUTTONS.map((kind) => [kind, action(({ register }) => register.setFault(kind))]),
  ),
  ...Object.fromEntries(
    OUTAGES.flatMap(({ id, name, setDown }) => [
      [`${id}-down`, action((sandbox) => setDown(sandbox, true))],
      [`${id}-up`, action((sandbox) => setDown(sandbox, false), `${name} works again.`)],
    ]),
  ),
  repair: action(({ register }) => register.setFault(undefined), 'The register works again.'),
  'rotate-keys': action(
    ({ helseId }) => helseId.rotateKeys({ dropOld: true }),
    'HelseID signs with a new key.',
  ),
  'revoke-tokens': action(
    ({ maskinporten }) => maskinporten.revokeTokens(),
    "Maskinporten's tokens are revoked, so a client of Folkeregisteret must fetch a new one.",
  ),
  async reset(sandbox, { back }) {
    await sandbox.reset();
    const shown = /\d{11}/.exec(ownPage(back).pathname)?.[0];
    const isGone = shown !== undefined && !sandbox.register.population.find(shown);
    return { notice: 'Everything is as it was at the start.', goTo: isGone ? '/' : undefined };
  },
};

export function faultBanners(visit: Visit): Content {
  const { fault } = visit.sandbox.register;
  const banner = (text: Html, control: Html): Html =>
    html`<div class="banner fault" role="alert">
      <p>${text}</p>
      ${postForm(visit, {}, control)}
    </div>`;
  return [
    fault &&
      banner(
        html`The register has a fault: <strong>${faultText(fault)}</strong>`,
        button('repair', 'Repair it'),
      ),
    OUTAGES.filter(({ isDown }) => isDown(visit.sandbox)).map(({ id, name, effect }) =>
      banner(html`<strong>${name} is down.</strong> ${effect}`, button(`${id}-up`, 'Bring it back')),
    ),
  ];
}

function faultText(fault: Fault): string {
  return [
    FAULT_LABELS[fault.kind] + (fault.kind === 'status' ? ` ${fault.status}` : ''),
    fault.after && `after call ${fault.after}`,
    fault.times && `for ${fault.times} ${fault.times === 1 ? 'call' : 'calls'}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A button that stays pressed while its fault lasts, and ends it when it is pressed again. */
function toggle(label: string, isOn: boolean, on: string, off: string): Html {
  return html`<button name="action" value="${isOn ? off : on}" aria-pressed="${String(isOn)}">
    ${label}
  </button>`;
}

export function faultPanel(visit: Visit): Html {
  const { sandbox } = visit;
  const active = sandbox.register.fault?.kind;
  const rows = [
    FAULT_BUTTONS.map((kind) => toggle(FAULT_LABELS[kind], kind === active, kind, 'repair')),
    OUTAGES.map(({ id, name, isDown }) =>
      toggle(`${name} goes down`, isDown(sandbox), `${id}-down`, `${id}-up`),
    ),
    [
      button('rotate-keys', 'Rotate HelseID keys'),
      button('revoke-tokens', 'Revoke Maskinporten tokens'),
      button('reset', 'Reset everything'),
    ],
  ];
  return html`<section class="panel" aria-labelledby="faults">
    <h2 id="faults">Faults</h2>
    <p>
      Break the register or a service around it, for every client of this sandbox. Press again to repair it.
    </p>
    ${rows.map((row) => postForm(visit, {}, row))}
  </section>`;
}
