// Where a disk operation can be. These words belong to the format of event traces, so one may be added and none changed.

/** The parts that a response time is split into. */
export const PARTS = [
  'queue',
  'seek',
  'rotation',
  'media',
  'tokenWait',
  'protocolWait',
  'busWait',
  'transfer',
] as const;
export type Part = (typeof PARTS)[number];

export const PART_NAMES: Readonly<Record<Part, string>> = {
  queue: 'queue',
  seek: 'seek',
  rotation: 'rotation',
  media: 'media',
  tokenWait: 'token wait',
  protocolWait: 'protocol wait',
  busWait: 'bus wait',
  transfer: 'transfer',
};

/** Where a request can be, in the order in which a read with a PRE-FETCH passes through. It is in one at a time. */
export const STAGES = {
  ioQueue: { part: 'queue', text: 'waits in IO_Q' },
  protocolWait: { part: 'protocolWait', text: 'waits for the protocol, not yet sent' },
  commandWait: { part: 'busWait', text: 'its command waits for the bus' },
  command: { part: 'transfer', text: 'its command crosses the bus' },
  diskQueue: { part: 'queue', text: 'waits in the disk for the arm' },
  recalibration: { part: 'queue', text: 'waits for the disk to recalibrate' },
  seek: { part: 'seek', text: 'the arm seeks' },
  rotation: { part: 'rotation', text: 'the platter turns to its sector' },
  media: { part: 'media', text: 'its data passes under the head' },
  statusWait: { part: 'busWait', text: 'its status waits for the bus' },
  status: { part: 'transfer', text: 'its PRE-FETCH status reaches the host' },
  tokenWait: { part: 'tokenWait', text: 'waits for a read token' },
  protocolReadWait: { part: 'protocolWait', text: 'waits for the protocol to send its READ' },
  readWait: { part: 'busWait', text: 'its READ waits for the bus' },
  read: { part: 'transfer', text: 'its READ crosses the bus' },
  gap: { part: 'transfer', text: 'the disk prepares the READ' },
  dataWait: { part: 'busWait', text: 'its data waits for the bus' },
  data: { part: 'transfer', text: 'its data crosses the bus' },
  completion: { part: 'transfer', text: 'its last status reaches the host' },
} as const satisfies Record<string, { part: Part; text: string }>;

export type OpenStage = keyof typeof STAGES;
export type Stage = OpenStage | 'done';
export const STAGE_NAMES: readonly Stage[] = [...(Object.keys(STAGES) as OpenStage[]), 'done'];
