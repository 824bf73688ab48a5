/** People who also log in. */
import { at, identity, member } from './member.js';

export const administrator = identity('Astrid', 'Kontorsen', 'kvinne', '1974-09-02');
export const colleague = identity('Jonas', 'Kollegasen', 'mann', '1988-12-05');

export const staff = {
  administrator: member('Signs in as the SFM administrator.', administrator, {
    address: at('Skrivebordsgata', 5, ['2000', 'Lillestrøm', '3205']),
  }),
  colleague: member("Signs in as the administrator's colleague.", colleague, {
    address: at('Nabopulten', 6, ['1400', 'Ski', '3207']),
  }),
};
