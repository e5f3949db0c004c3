import { z } from 'zod';
import { ACCESS_METHODS } from '../../machines/host/adapter-context.ts';
import type { Access } from '../../machines/index.ts';
import { ARBITRATIONS } from '../../machines/scsi/turns.ts';
import { depending, isSection, named, oneOf, section, spelled, whole, type Refuse } from '../common/fields.ts';
import { rate, time } from '../common/units.ts';
import type { ChosenProtocol } from '../script/parts/own-protocol.ts';
import type { Parts } from '../script/parts/parts.ts';
import { link, linkNamed, LINKS, type LinkName } from './links.ts';

const unlimited = oneOf(['unlimited']).transform(() => Infinity);

// oxlint-disable-next-line typescript/explicit-function-return-type -- the types of a scenario are inferred from it
function keysOn(name: LinkName) {
  const { timing, ...usual } = LINKS[name];
  return section({
    link: link.default(name),
    count: whole(1, 4096).default(1),
    rate: depending([rate(), unlimited], (input) => (spelled(input, ['unlimited']) ? 1 : 0)).prefault(usual.rate),
    arbitration: oneOf(ARBITRATIONS).default(usual.arbitration),
    hostPriority: oneOf(['highest', 'lowest']).default('highest'),
    slice: time('1 us').prefault('1 ms'),
    access: oneOf(ACCESS_METHODS).default('direct'),
    tokens: whole(0, 1024).default(2),
    quota: whole(1, 1024).optional(),
    maxOutstanding: whole(1, 1024).optional(),
    hostLatency: time().prefault(usual.hostLatency),
    readGap: time().prefault(usual.readGap),
    timing: section({
      arbitration: time().prefault(timing.arbitration),
      selection: time().prefault(timing.selection),
      reselection: time().prefault(timing.reselection),
      command: time().prefault(timing.command),
      status: time().prefault(timing.status),
      message: time().prefault(timing.message),
      dataOverhead: time().prefault(timing.dataOverhead),
    }).prefault({}),
  });
}

export const channels = keysOn('scsi-2');

const byLink = new Map([['scsi-2', channels]]);

/** The keys with the defaults of the link that the input names. */
function keysFor(input: unknown): typeof channels {
  const name = linkNamed(isSection(input) ? input['link'] : undefined);
  return byLink.get(name) ?? byLink.set(name, keysOn(name)).get(name)!;
}

export interface ChannelKeys extends Omit<z.input<typeof channels>, 'access'> {
  access?: Access | (string & {});
  [ownParameter: string]: unknown;
}

type ParsedChannels = Omit<z.output<typeof channels>, 'access'> & { access: string };

/** A protocol may have a number of tokens of its own under this key, which only the shipped protocols read otherwise. */
const SHARED_KEY = 'tokens';

/** Every protocol's keys are allowed, so that `access` can be swept, and only those of the chosen one are read. */
export function channelsSchema({ protocols }: Parts): z.ZodType<ParsedChannels, ChannelKeys> {
  if (protocols === undefined) return depending([channels], keysFor) as unknown as ReturnType<typeof channelsSchema>;
  const access = named(ACCESS_METHODS, protocols).default('direct');
  const keys = Object.values(protocols).flatMap(({ parameters = {} }) => Object.keys(parameters));
  const ignored = Object.fromEntries(keys.map((key) => [key, z.unknown().optional()]));
  const withChosen = (input: unknown): z.ZodType => {
    const chosen = access.safeParse(isSection(input) ? input['access'] : undefined).data ?? '';
    return section({
      ...ignored,
      ...keysFor(input).shape,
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
