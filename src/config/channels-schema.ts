import { z } from 'zod';
import { ACCESS_METHODS } from '../../machines/host/adapter-context.ts';
import type { Access } from '../../machines/index.ts';
import { ARBITRATIONS } from '../../machines/scsi/turns.ts';
import { depending, isSection, named, oneOf, section, spelled, whole, type Refuse } from '../common/fields.ts';
import { rate, time } from '../common/units.ts';
import type { ChosenProtocol } from '../script/parts/own-protocol.ts';
import type { Parts } from '../script/parts/parts.ts';

const unlimited = oneOf(['unlimited']).transform(() => Infinity);

// With the defaults a command and a status each hold the bus for 50 µs, and 128 KiB at 20 MB/s for 7 ms in all, as in
// Chen and Thapar 1996, section 4.2. `dataOverhead` is chosen to give that sum.
const timing = section({
  arbitration: time().prefault('5 us'),
  selection: time().prefault('5 us'),
  reselection: time().prefault('5 us'),
  command: time().prefault('35 us'),
  status: time().prefault('35 us'),
  message: time().prefault('5 us'),
  dataOverhead: time().prefault('350 us'),
});

export const channels = section({
  count: whole(1, 4096).default(1),
  rate: depending([rate(), unlimited], (input) => (spelled(input, ['unlimited']) ? 1 : 0)).prefault('20 MB/s'),
  arbitration: oneOf(ARBITRATIONS).default('priority'),
  hostPriority: oneOf(['highest', 'lowest']).default('highest'),
  slice: time('1 us').prefault('1 ms'),
  access: oneOf(ACCESS_METHODS).default('direct'),
  tokens: whole(0, 1024).default(2),
  quota: whole(1, 1024).optional(),
  maxOutstanding: whole(1, 1024).optional(),
  hostLatency: time().prefault('50 us'),
  readGap: time().prefault('0.9 ms'),
  timing: timing.prefault({}),
});

export interface ChannelKeys extends Omit<z.input<typeof channels>, 'access'> {
  access?: Access | (string & {});
  [ownParameter: string]: unknown;
}

type ParsedChannels = Omit<z.output<typeof channels>, 'access'> & { access: string };

/** A protocol may have a number of tokens of its own under this key, which only the shipped protocols read otherwise. */
const SHARED_KEY = 'tokens';

/** Every protocol's keys are allowed, so that `access` can be swept, and only those of the chosen one are read. */
export function channelsSchema({ protocols }: Parts): z.ZodType<ParsedChannels, ChannelKeys> {
  if (protocols === undefined) return channels as unknown as ReturnType<typeof channelsSchema>;
  const access = named(ACCESS_METHODS, protocols).default('direct');
  const keys = Object.values(protocols).flatMap(({ parameters = {} }) => Object.keys(parameters));
  const ignored = Object.fromEntries(keys.map((key) => [key, z.unknown().optional()]));
  const withChosen = (input: unknown): z.ZodType => {
    const chosen = access.safeParse(isSection(input) ? input['access'] : undefined).data ?? '';
    return section({
      ...ignored,
      ...channels.shape,
      access,
      ...(Object.hasOwn(protocols, chosen) && protocols[chosen]!.parameters),
    });
  };
  return depending([withChosen(undefined)], withChosen) as ReturnType<typeof channelsSchema>;
}

/** Refuses a protocol's parameter that has the name of one of the channel's own keys. */
export function checkParameterNames({ protocols = {} }: Parts, refuse: Refuse): void {
  for (const [name, { parameters = {} }] of Object.entries(protocols)) {
    const taken = Object.keys(parameters).find((key) => key !== SHARED_KEY && Object.hasOwn(channels.shape, key));
    if (taken !== undefined)
      throw refuse(
        ['parts', 'protocols', name],
        `its parameter "${taken}" has the name of a key of "channels". Choose another`,
      );
  }
}

/** Undefined if `access` names a shipped protocol. */
export function chosenProtocol({ protocols = {} }: Parts = {}, settings: ParsedChannels): ChosenProtocol | undefined {
  const { access: name } = settings;
  if (!Object.hasOwn(protocols, name)) return undefined;
  const definition = protocols[name]!;
  const own = Object.entries(settings).filter(([key]) => Object.hasOwn(definition.parameters ?? {}, key));
  return { name, definition, parameters: Object.fromEntries(own) };
}
