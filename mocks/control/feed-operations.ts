import { z } from 'zod';
import { eventsSchema, feedSwitchesSchema } from '../register/feed.js';
import { feedWaitSchema } from '../sandbox/feed-wait.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { operation } from './operation.js';

const feedSchema = feedSwitchesSchema.extend({ latest: z.int().describe('The latest sequence number.') });

function feedIn({ register: { feed } }: Sandbox): z.input<typeof feedSchema> {
  return { ...feed.switches, latest: feed.latest };
}

export const feedOperations = [
  operation({
    id: 'getFeed',
    method: 'get',
    path: '/feed',
    summary: "The switches of the register's feed, and how far it has come.",
    output: feedSchema,
    run: ({ sandbox }) => feedIn(sandbox),
  }),
  operation({
    id: 'setFeedSwitches',
    method: 'patch',
    path: '/feed',
    summary: 'Switch how the feed behaves.',
    input: feedSwitchesSchema.partial(),
    output: feedSchema,
    run({ sandbox, input }) {
      sandbox.register.feed.set(input);
      return feedIn(sandbox);
    },
  }),
  operation({
    id: 'emitEvents',
    method: 'post',
    path: '/feed/events',
    summary: 'Add any number of events without changing anyone.',
    input: eventsSchema,
    run: ({ sandbox, input }) => sandbox.register.feed.emit(input),
  }),
  operation({
    id: 'waitForFeed',
    method: 'post',
    path: '/feed/wait',
    summary:
      'Answer when the service has dealt with every event so far, or with 409 and the cause when time is up.',
    input: feedWaitSchema,
    run: ({ sandbox, input }) => sandbox.waitForFeed(input),
  }),
  operation({
    id: 'expireFeed',
    method: 'post',
    path: '/feed/expire',
    summary: 'Discard every event so far, so that a cursor among them is too old.',
    run: ({ sandbox }) => sandbox.register.feed.expire(),
  }),
  operation({
    id: 'rewindFeed',
    method: 'post',
    path: '/feed/rewind',
    summary: 'Number events from 1 again, so that a cursor is beyond the end.',
    run: ({ sandbox }) => sandbox.register.feed.rewind(),
  }),
];
