// The exported types of the first release, written out by the compiler. Actors, charts and classes with private members
// stand for themselves.
// oxlint-disable typescript/no-duplicate-type-constituents
export type CheckOptions = {
  machines?: Partial<Machines>;
  properties?: {};
  trace?: string;
  onProgress?: (progress: Progress) => void;
  disks?: number;
  access?: 'direct' | 'fair-tokens' | 'read-tokens';
  tokens?: number;
  maxOutstanding?: number;
  segments?: number;
  without?: ('instant-host' | 'long-gap' | 'long-transfer' | 'prompt-arbitration' | 'A1' | 'A2' | 'A3' | 'A4')[];
  cacheHits?: boolean;
  reduce?: boolean;
  maxStates?: number;
  walks?: number;
  walkSteps?: number;
  seed?: number;
};
export type CheckResult = {
  version: 1;
  model: CheckedModel;
  method: 'exhaustive' | 'random-walks';
  reduced: boolean;
  complete: boolean;
  reachedLimit: boolean;
  states: number;
  properties: { safety: Verdict; 'read-wait': Verdict; 'status-wait': Verdict; 'request-wait': Verdict };
  reached: { [key: string]: boolean };
};
export type Story = { summary: string; disk?: number; steps: readonly string[]; loopStart?: number };
export type Verdict = {
  verdict: 'holds' | 'fails' | 'inconclusive';
  counterexample?: Story;
  example?: Story;
  holds: null | boolean;
  bound?: number;
  boundByDisk?: readonly (null | number)[];
  longestSeen?: number;
};
export type Property = StateProperty | WaitProperty;
type InputError = import('spindle-sim').InputError;
type SimulationError = import('spindle-sim').SimulationError;
export type Spread = { mean: number; p50: number; p99: number; max: number };
export type ChannelState = {
  bus: ActorState;
  adapter: ActorState_;
  tokens: readonly ActorState__[];
  disks: readonly DiskState[];
  maxOutstanding: number;
  segments: number;
};
export type DiskState = {
  id: number;
  scheduler: ActorState___;
  controller: ActorState____;
  mechanism: ActorState_____;
};
export type AdmitResult =
  | ({ admitted: true } & { [key: string]: unknown; version: 1; test: string })
  | ({ admitted: false; refusal: Refusal } & { [key: string]: unknown; version: 1; test: string });
type Machines = import('spindle-sim').Machines;
export type Scenario = {
  $schema?: string;
  version?: 1 | '1';
  description?: null | string;
  seed?: number;
  duration?: string;
  warmup?: string;
  channels?: {
    count?: number;
    rate?: string;
    arbitration?: 'priority' | 'round-robin' | 'tdm' | 'time-slice';
    hostPriority?: 'highest' | 'lowest';
    slice?: string;
    access?: 'direct' | 'fair-tokens' | 'read-tokens';
    tokens?: number;
    maxOutstanding?: number;
    hostLatency?: string;
    readGap?: string;
    timing?: {
      arbitration?: string;
      selection?: string;
      reselection?: string;
      command?: string;
      status?: string;
      message?: string;
      dataOverhead?: string;
    };
  };
  disks?: {
    perChannel?: number;
    model?:
      | string
      | (string & {})
      | {
          kind: 'datasheet';
          capacity: string;
          rpm: number;
          trackToTrackSeek: string;
          averageSeek: string;
          fullSeek: string;
          innerRate: string;
          outerRate: string;
          heads?: number;
          headSwitch?: string;
          writeSettle?: string;
        }
      | {
          kind: 'flash';
          capacity: string;
          readLatency: string;
          writeLatency?: string;
          readRate: string;
          writeRate?: string;
        }
      | { kind: 'fixed'; service: string }
      | { kind: 'exponential'; mean: string }
      | { kind: 'uniform'; min: string; max: string };
    segments?: number;
    transfer?: 'after-media' | 'overlapped' | 'unbuffered';
    cache?: boolean;
    arm?: number;
  };
  admission?: string;
  scheduler?: SchedulerKeys;
  layout?: {
    placement?: string | (string & {});
    stripeOrder?: 'across' | 'along';
    blockSize?: string;
    tracks?: number;
    period?: string;
    scatter?: boolean;
  };
  aperiodic?: { deadline?: string; limit?: number; per?: string };
  streams?: {
    bandwidth?: string;
    phase?: string;
    preallocate?: string;
    cushion?: string;
    runAhead?: string;
    startDelay?: string;
    maxRate?: string;
    frames?: 'constant' | 'mpeg';
    count?: number;
    reserve?: number;
    rate?: string;
    trace?: string | string[];
    format?: 'asu-terse' | 'asu-verbose' | 'ffprobe-csv' | 'ffprobe-json' | 'tu-berlin-terse' | 'tu-berlin-verbose';
    fps?: number;
    buffer?: string;
    whenLate?: 'skip' | 'stall';
    movies?: {
      count?: number;
      length?: string | { min: string; max: string };
      choice?: 'uniform' | 'zipf';
      exponent?: number;
    };
    viewers?: { think?: string; viewings?: number; start?: 'thinking' | 'watching' };
    blockSize?: string;
    deadlinePeriods?: number;
    release?: 'aligned' | 'random' | 'staggered';
    records?: boolean;
    disk?: number;
  }[];
  background?: (
    | {
        disk?: number;
        region?: { from?: number; to?: number };
        count?: number;
        class?: 'background' | 'interactive';
        every: string;
        size?: string;
        writes?: number;
        burst?: { requests: number; gap?: string };
      }
    | {
        disk?: number;
        region?: { from?: number; to?: number };
        count?: number;
        class?: 'background' | 'interactive';
        sequential: true;
        size?: string;
        writes?: number;
        outstanding?: number;
        think?: string;
      }
    | {
        disk?: number;
        region?: { from?: number; to?: number };
        count?: number;
        class?: 'background' | 'interactive';
        trace: string;
        format?:
          | 'alibaba'
          | 'blkparse'
          | 'csv'
          | 'disksim-ascii'
          | 'disksim-validate'
          | 'fio-iolog-v2'
          | 'fio-iolog-v3'
          | 'msr'
          | 'spc';
        columns?: {
          time?: string | number;
          device?: string | number;
          operation?: string | number;
          address?: string | number;
          size?: string | number;
        };
        timeUnit?: '100ns' | 'ms' | 'ns' | 's' | 'us';
        addressUnit?: '4KiB' | 'KiB' | 'bytes' | 'sectors';
        sizeUnit?: '4KiB' | 'KiB' | 'bytes' | 'sectors';
        action?: 'C' | 'D' | 'Q';
        loop?: 'closed' | 'open';
        timeScale?: number;
        outstanding?: number;
        think?: string;
        devices?: 'in-turn' | 'striped' | { [key: string]: number | 'skip' };
        stripe?: string;
        addresses?: 'exact' | 'scale' | 'wrap';
        split?: string;
      }
    | { arrivals: string & {}; class?: 'background' | 'interactive' }
  )[];
  requests?: {
    name?: string;
    channel?: number;
    disk?: number;
    cylinder?: number;
    sector?: number;
    size?: string;
    write?: boolean;
    deadline?: string;
    at?: string;
  }[];
  timeline?: (
    | { group?: number; count?: number | 'all'; viewer?: number; do: 'leave'; at: string }
    | { group?: number; count?: number | 'all'; viewer?: number; do: 'resume'; at: string }
    | {
        name?: string;
        channel?: number;
        disk?: number;
        cylinder?: number;
        sector?: number;
        size?: string;
        write?: boolean;
        deadline?: string;
        do: 'request';
        at: string;
      }
    | { group?: number; count?: number; over?: string; do: 'join'; at: string }
    | { group?: number; count?: number | 'all'; viewer?: number; for?: string; do: 'pause'; at: string }
    | { group?: number; count?: number | 'all'; viewer?: number; to?: string; do: 'jump'; at: string }
    | { group?: number; for?: string; do: 'turn-away'; at: string }
    | { group?: number; do: 'let-in'; at: string }
    | {
        count: number;
        size?: string;
        writes?: number;
        within?: string;
        channel?: number;
        disk?: number;
        do: 'burst';
        at: string;
      }
    | { channel?: number; disk?: number; factor: number; for?: string; do: 'slow-disk'; at: string }
    | { channel?: number; disk?: number; for: string; do: 'recalibrate'; at: string }
    | { channel?: number; disk?: number; retries: number; for?: string; do: 'retry'; at: string }
    | { channel?: number; disk?: number; for?: string; do: 'fail-disk'; at: string }
    | { channel?: number; disk?: number; do: 'return-disk'; at: string }
    | { channel?: number; factor: number; for?: string; do: 'slow-channel'; at: string }
    | { channel?: number; for?: string; do: 'reset-channel'; at: string }
  )[];
  expect?: (
    | { equals?: string | number; atMost?: string | number; atLeast?: string | number; value: string }
    | { equals?: string | number; atMost?: string | number; atLeast?: string | number; ratio: string }
    | {
        event: { type?: string; actor?: string; state?: string; request?: string };
        before?: { type?: string; actor?: string; state?: string; request?: string };
      }
    | { never: { type?: string; actor?: string; state?: string; request?: string } }
    | { order: string[] }
  )[];
  variants?: { [key: string]: { [key: string]: unknown } };
  plan?: {
    drives?: {
      model:
        | string
        | (string & {})
        | {
            kind: 'datasheet';
            capacity: string;
            rpm: number;
            trackToTrackSeek: string;
            averageSeek: string;
            fullSeek: string;
            innerRate: string;
            outerRate: string;
            heads?: number;
            headSwitch?: string;
            writeSettle?: string;
          }
        | {
            kind: 'flash';
            capacity: string;
            readLatency: string;
            writeLatency?: string;
            readRate: string;
            writeRate?: string;
          }
        | { kind: 'fixed'; service: string }
        | { kind: 'exponential'; mean: string }
        | { kind: 'uniform'; min: string; max: string };
      price?: number;
      name?: string;
    }[];
    prices?: { disk?: number; channel?: number; memory?: number };
    storage?: string;
    maxStartup?: string;
    maxResponse?: string;
    responseFigure?: 'max' | 'mean' | 'p50' | 'p99';
    channels?: string | number | (string | number)[];
    perChannel?: string | number | (string | number)[];
    blockSize?: string | number | (string | number)[];
    bufferBlocks?: string | number | (string | number)[];
    policy?: string | number | (string | number)[];
    access?: string | number | (string | number)[];
    seeds?: number;
    confirm?: number;
    outlast?: number;
    alternatives?: number;
  };
  parts?: Parts;
  script?: (controls: Controls) => void;
};
export type RunResult = {
  version: 1;
  engine: 'compiled' | 'xstate';
  seed: number;
  fingerprint: string;
  events: number;
  simulatedMs: number;
  admission?: AdmissionResult;
  expectations: readonly ExpectationResult[];
  realtime: TrafficResult & { missed: number };
  bestEffort: TrafficResult;
  backlog: number;
  viewers: { viewings: number; turnedAway: number; glitches: number; stalledMs: number };
  disks: readonly DiskResult[];
  channels: readonly { utilization: number }[];
  named: readonly NamedResult[];
  clockwise?: ClockwiseResult;
  cmfs?: CmfsResult;
  rtOpt?: RtOptResult;
};
type Simulation = import('spindle-sim').Simulation;
export type SimulationOptions = {
  engine?: 'compiled' | 'xstate';
  machines?: Partial<Machines>;
  checkInvariants?: boolean;
  set?: { [key: string]: unknown };
  seed?: number;
};
export type Action =
  | { group?: number; count?: number | 'all'; viewer?: number; do: 'leave' }
  | { group?: number; count?: number | 'all'; viewer?: number; do: 'resume' }
  | {
      name?: string;
      channel?: number;
      disk?: number;
      cylinder?: number;
      sector?: number;
      size?: string;
      write?: boolean;
      deadline?: string;
      do: 'request';
    }
  | { group?: number; count?: number; over?: string; do: 'join' }
  | { group?: number; count?: number | 'all'; viewer?: number; for?: string; do: 'pause' }
  | { group?: number; count?: number | 'all'; viewer?: number; to?: string; do: 'jump' }
  | { group?: number; for?: string; do: 'turn-away' }
  | { group?: number; do: 'let-in' }
  | { count: number; size?: string; writes?: number; within?: string; channel?: number; disk?: number; do: 'burst' }
  | { channel?: number; disk?: number; factor: number; for?: string; do: 'slow-disk' }
  | { channel?: number; disk?: number; for: string; do: 'recalibrate' }
  | { channel?: number; disk?: number; retries: number; for?: string; do: 'retry' }
  | { channel?: number; disk?: number; for?: string; do: 'fail-disk' }
  | { channel?: number; disk?: number; do: 'return-disk' }
  | { channel?: number; factor: number; for?: string; do: 'slow-channel' }
  | { channel?: number; for?: string; do: 'reset-channel' };
export type Controls = {
  events$: import('rxjs').Observable<SimulationEvent>;
  scheduler: import('rxjs').SchedulerLike;
  nowNs: number;
  durationNs: number;
  channels: readonly ChannelState[];
  backlog: number;
  random: () => number;
  act: (action: Action) => void;
  at: (
    when: string,
    what:
      | { group?: number; count?: number | 'all'; viewer?: number; do: 'leave' }
      | { group?: number; count?: number | 'all'; viewer?: number; do: 'resume' }
      | {
          name?: string;
          channel?: number;
          disk?: number;
          cylinder?: number;
          sector?: number;
          size?: string;
          write?: boolean;
          deadline?: string;
          do: 'request';
        }
      | { group?: number; count?: number; over?: string; do: 'join' }
      | { group?: number; count?: number | 'all'; viewer?: number; for?: string; do: 'pause' }
      | { group?: number; count?: number | 'all'; viewer?: number; to?: string; do: 'jump' }
      | { group?: number; for?: string; do: 'turn-away' }
      | { group?: number; do: 'let-in' }
      | { count: number; size?: string; writes?: number; within?: string; channel?: number; disk?: number; do: 'burst' }
      | { channel?: number; disk?: number; factor: number; for?: string; do: 'slow-disk' }
      | { channel?: number; disk?: number; for: string; do: 'recalibrate' }
      | { channel?: number; disk?: number; retries: number; for?: string; do: 'retry' }
      | { channel?: number; disk?: number; for?: string; do: 'fail-disk' }
      | { channel?: number; disk?: number; do: 'return-disk' }
      | { channel?: number; factor: number; for?: string; do: 'slow-channel' }
      | { channel?: number; for?: string; do: 'reset-channel' }
      | (() => void),
  ) => void;
};
export type SimulationEvent = {
  sequence: number;
  timeNs: number;
  from: string;
  to: string;
  type: string;
  delay?: string;
  event:
    | { type: 'REQUEST'; request: Request }
    | { type: 'DISPATCH'; disk: number; request: Request }
    | { type: 'COMPLETED'; request: Request; failed?: true }
    | { type: 'APERIODIC'; request: Request }
    | { type: 'LET_PASS'; request: Request }
    | { type: 'ARBITRATE'; id: number }
    | { type: 'WON' }
    | { type: 'SELECT'; command: Command }
    | { type: 'RESELECT'; command: Command }
    | Command_
    | Command__
    | Command___
    | { type: 'STATUS'; command: Command }
    | { type: 'DISCONNECTED' }
    | { type: 'TAKE_TOKEN'; disk: number }
    | { type: 'RELEASE_TOKEN' }
    | { type: 'OFFER_TOKEN'; token: number; after: number }
    | { type: 'NEW_ROUND' }
    | { type: 'PARK_TOKEN' }
    | { type: 'PRE_FETCH_DONE'; command: Command }
    | { type: 'READ_DONE'; command: Command }
    | { type: 'WRITE_DONE'; command: Command }
    | { type: 'ISSUE_READ'; disk: number; token: number }
    | { type: 'ACCESS'; request: Request }
    | { type: 'ACCESS_DONE' }
    | { type: 'ACCESS_FAILED' }
    | { type: 'WATERMARK' }
    | { type: 'WRITE_BACK'; dirty: Request }
    | { type: 'READ_AHEAD' }
    | { type: 'STOP_READ_AHEAD' }
    | { type: 'DECODE'; command: Command }
    | { type: 'DECODED' }
    | { type: 'DATA_RECEIVED'; request: Request }
    | { type: 'MEDIUM_ERROR'; request: Request }
    | { type: 'RESERVE' }
    | { type: 'UNRESERVE' }
    | { type: 'GRANTED' }
    | { type: 'SESSION_CHANGED' }
    | { type: 'SESSION_STARTED' }
    | { type: 'FIFO_RESIZED' }
    | { type: 'OFFER_BLOCKS'; viewing: RtOptViewing }
    | { type: 'BLOCKS_ACCEPTED' }
    | { type: 'BLOCKS_REFUSED'; refusal: object }
    | { type: 'WITHDRAW_BLOCKS'; viewing: RtOptViewing }
    | { type: 'BLOCKS_CHANGED' }
    | { type: 'READ_ENDED'; request: Request }
    | { type: 'JOIN' }
    | { type: 'LEAVE' }
    | { type: 'PAUSE' }
    | { type: 'RESUME' }
    | { type: 'JUMP'; toNs: undefined | number }
    | { type: 'BATCH_BEGINS' }
    | { type: 'BATCH_ENDS' }
    | { type: 'SLOW'; factor: number }
    | { type: 'RETRY'; retries: number }
    | { type: 'RECALIBRATE'; durationNs: number }
    | { type: 'FAIL' }
    | { type: 'RETURN' }
    | { type: 'RESET'; durationNs: number }
    | { type: `xstate.after.${string}` };
  before: string | import('xstate').StateValueMap;
  after: string | import('xstate').StateValueMap;
  cause: number;
  transitions: readonly TakenTransition[];
  notices: readonly Notice[];
};
export type Expectation =
  | { equals?: string | number; atMost?: string | number; atLeast?: string | number; value: string }
  | { equals?: string | number; atMost?: string | number; atLeast?: string | number; ratio: string }
  | {
      event: { type?: string; actor?: string; state?: string; request?: string };
      before?: { type?: string; actor?: string; state?: string; request?: string };
    }
  | { never: { type?: string; actor?: string; state?: string; request?: string } }
  | { order: string[] };
export type Miss = {
  request: DiskRequest;
  lateByNs: number;
  failed: boolean;
  sequence: number;
  timeNs: number;
  from: string;
  to: string;
  type: string;
  delay?: string;
  event:
    | { type: 'REQUEST'; request: Request }
    | { type: 'DISPATCH'; disk: number; request: Request }
    | { type: 'COMPLETED'; request: Request; failed?: true }
    | { type: 'APERIODIC'; request: Request }
    | { type: 'LET_PASS'; request: Request }
    | { type: 'ARBITRATE'; id: number }
    | { type: 'WON' }
    | { type: 'SELECT'; command: Command }
    | { type: 'RESELECT'; command: Command }
    | Command_
    | Command__
    | Command___
    | { type: 'STATUS'; command: Command }
    | { type: 'DISCONNECTED' }
    | { type: 'TAKE_TOKEN'; disk: number }
    | { type: 'RELEASE_TOKEN' }
    | { type: 'OFFER_TOKEN'; token: number; after: number }
    | { type: 'NEW_ROUND' }
    | { type: 'PARK_TOKEN' }
    | { type: 'PRE_FETCH_DONE'; command: Command }
    | { type: 'READ_DONE'; command: Command }
    | { type: 'WRITE_DONE'; command: Command }
    | { type: 'ISSUE_READ'; disk: number; token: number }
    | { type: 'ACCESS'; request: Request }
    | { type: 'ACCESS_DONE' }
    | { type: 'ACCESS_FAILED' }
    | { type: 'WATERMARK' }
    | { type: 'WRITE_BACK'; dirty: Request }
    | { type: 'READ_AHEAD' }
    | { type: 'STOP_READ_AHEAD' }
    | { type: 'DECODE'; command: Command }
    | { type: 'DECODED' }
    | { type: 'DATA_RECEIVED'; request: Request }
    | { type: 'MEDIUM_ERROR'; request: Request }
    | { type: 'RESERVE' }
    | { type: 'UNRESERVE' }
    | { type: 'GRANTED' }
    | { type: 'SESSION_CHANGED' }
    | { type: 'SESSION_STARTED' }
    | { type: 'FIFO_RESIZED' }
    | { type: 'OFFER_BLOCKS'; viewing: RtOptViewing }
    | { type: 'BLOCKS_ACCEPTED' }
    | { type: 'BLOCKS_REFUSED'; refusal: object }
    | { type: 'WITHDRAW_BLOCKS'; viewing: RtOptViewing }
    | { type: 'BLOCKS_CHANGED' }
    | { type: 'READ_ENDED'; request: Request }
    | { type: 'JOIN' }
    | { type: 'LEAVE' }
    | { type: 'PAUSE' }
    | { type: 'RESUME' }
    | { type: 'JUMP'; toNs: undefined | number }
    | { type: 'BATCH_BEGINS' }
    | { type: 'BATCH_ENDS' }
    | { type: 'SLOW'; factor: number }
    | { type: 'RETRY'; retries: number }
    | { type: 'RECALIBRATE'; durationNs: number }
    | { type: 'FAIL' }
    | { type: 'RETURN' }
    | { type: 'RESET'; durationNs: number }
    | { type: `xstate.after.${string}` };
  before: string | import('xstate').StateValueMap;
  after: string | import('xstate').StateValueMap;
  cause: number;
  transitions: readonly TakenTransition[];
  notices: readonly Notice[];
};
export type OwnArrivals = (server: {
  random: () => number;
  disks: number;
  sectors: number;
}) => Iterable<Arrival, any, any>;
export type OwnDrive = {
  cylinders: number;
  sectorsPerCylinder: number;
  segments?: number;
  access(access: Access_): { seekNs?: number; rotationNs?: number; mediaNs?: number };
};
export type OwnPlacement = (
  block: { movie: number; block: number; key: number },
  server: { disks: number; channels: number; slots: number },
) => { disk: number; slot: number };
type OwnPolicy = import('spindle-sim').OwnPolicy;
export type Comparison = {
  version: 1;
  seeds: readonly number[];
  metrics: readonly string[];
  variants: readonly { name: string; metrics: { [key: string]: Estimate } }[];
};
export type DiskRequest = {
  id: number;
  diskIndex: number;
  sector: number;
  cylinder: number;
  bytes: number;
  issuedNs: number;
  deadlineNs: number;
  block: number;
  name: undefined | string;
  isBackground: boolean;
  traced: undefined | TracedRequest;
  isWrite: boolean;
  client: Peer;
  scheduler: Peer;
};
export type Capacity = {
  version: 1;
  streams: number;
  perSeed: readonly number[];
  seeds: readonly number[];
  maxMiss: number;
  limit: 'disks' | 'buffer' | 'channel';
  requests: number;
  missed: number;
  searches: readonly (Search & { seed: number })[];
  result: RunResult;
};
export type CapacityOptions = {
  engine?: 'compiled' | 'xstate';
  seeds?: number;
  onProgress?: (progress: Progress_) => void;
  set?: { [key: string]: unknown };
  seed?: number;
  pool?: Pool;
  jobs?: number;
  queue?: string;
  onNotice?: (message: string) => void;
  maxMiss?: number;
  groups?: number[];
  around?: number;
  explain?: boolean;
  hint?: number;
};
type Pool = import('spindle-sim').Pool;
export type StudyResult = {
  study: Study;
  points: readonly PointResult[];
  failures: readonly (Failure & { at: { [key: string]: string | number }; seed: number })[];
  resumed: number;
};
export type RunStudyOptions = {
  out?: string;
  onProgress?: (progress: Progress_) => void;
  engine?: 'compiled' | 'xstate';
  full?: boolean;
  vary?: { [key: string]: unknown };
  seeds?: number;
  capacity?: boolean;
  search?: { maxMiss?: number; groups?: number[]; around?: number; explain?: boolean; hint?: number };
  columns?: readonly string[];
  set?: { [key: string]: unknown };
  seed?: number;
  pool?: Pool;
  jobs?: number;
  queue?: string;
  onNotice?: (message: string) => void;
};
export type StudyFile = {
  scenario: string | { [key: string]: unknown };
  version?: 1 | '1';
  title?: null | string;
  description?: null | string;
  set?: null | { [key: string]: unknown };
  variants?: null | { [key: string]: null | { [key: string]: unknown } };
  vary?: null | { [key: string]: unknown };
  exclude?: null | { [key: string]: unknown }[];
  seeds?: number;
  capacity?: boolean | { maxMiss?: number; groups?: number[]; around?: number; explain?: boolean; hint?: number };
  columns?: null | string[];
  labels?: null | { [key: string]: string };
  plots?:
    | null
    | {
        y: string | string[];
        name?: string;
        title?: string;
        x?: string;
        facet?: string;
        where?: { [key: string]: unknown };
        over?: 'max' | 'mean' | 'min';
        xLabel?: string;
        yLabel?: string;
        log?: 'x' | 'y' | 'both';
        marks?: { x: string | number; y: number; label?: string; facet?: string | number }[];
      }[];
  full?: null | {
    set?: null | { [key: string]: unknown };
    vary?: null | { [key: string]: unknown };
    exclude?: null | { [key: string]: unknown }[];
    seeds?: number;
  };
};
type Study = import('spindle-sim').Study;
type Volume = import('spindle-sim').Volume;
type Partition = import('spindle-sim').Partition;
export type PlanOptions = Question & SolveOptions;
export type ServerPlan = {
  version: 1;
  streams: number;
  best: null | (PlannedServer & Headroom);
  alternatives: readonly (PlannedServer & {
    differs: readonly ('channels' | 'access' | 'blockSize' | 'policy' | 'drive')[];
  })[];
  obstacle?: Obstacle;
  placeholders: readonly ('disk' | 'channel' | 'memory')[];
  responseFigure: string;
  maxResponseMs: null | number;
  seeds: { search: readonly number[]; confirm: readonly number[] };
  search: {
    candidates: number;
    pruned: { storage: number; startup: number; 'channel-bandwidth': number; 'disk-bandwidth': number };
    runs: number;
    overturned: number;
  };
};
export type Arrivals = {
  maxOutstanding?: number;
  pieces?: Pieces;
  hasMore(): boolean;
  nextGapNs(): number;
  nextRequest(): Request;
};
export type BackgroundContext = { outstanding: number; arrivals: Arrivals };
export type BackgroundInput = { arrivals: Arrivals };
export type Arbitration = 'priority' | 'round-robin' | 'tdm' | 'time-slice';
export type Slots = { owner(): number; leftNs(disk: number): number; untilNs(disks: number): number };
export type Turns = { scheme: 'round-robin' } | { scheme: 'time-slice'; sliceNs: number } | ({ scheme: 'tdm' } & Slots);
export type ControllerContext = {
  forMedia: readonly Command[];
  inGap: readonly Command[];
  pastGap: readonly Command[];
  prefetched: readonly Request[];
  buffered: readonly Request[];
  unreadable: readonly Request[];
  statuses: readonly Command[];
  transfers: readonly Command[];
  decoding: null | Command;
  receiving: readonly Request[];
  dirty: readonly Request[];
  segmentsInUse: number;
  id: number;
  bus: Peer;
  mechanism: Peer;
  readGapNs: number;
  firmware?: Firmware;
};
export type ControllerInput = { id: number; bus: Peer; mechanism: Peer; readGapNs: number; firmware?: Firmware };
export type Mechanics = {
  begin(request: Request): void;
  seekNs: number;
  rotationNs: number;
  mediaNs: number;
  retryNs: number;
  positioningNs?(request: Request, atNs: number): number;
  electronics?: Electronics;
};
export type MechanismContext = {
  request: null | Request;
  isWriteBack: boolean;
  slowdown: number;
  retries: number;
  recalibrationNs: number;
  controller: Peer;
  mechanics: Mechanics;
};
export type MechanismInput = { controller: Peer; mechanics: Mechanics };
export type Cache = {
  fill(): void;
  wantsMore: boolean;
  startReadAhead(): void;
  readAheadNs: number;
  stopReadAhead(): void;
  setFailed(isFailed: boolean): void;
};
export type Electronics = { target: TargetTiming; overlap: Overlap; firmware?: Firmware; cache?: Cache };
export type Firmware = {
  segments: number;
  decode(command: Command, wasPrefetched: boolean): void;
  startsFromCache: boolean;
  interruptsReadAhead: boolean;
  commandNs: number;
  holds(read: Request): boolean;
  serve(read: Request): void;
  mayWriteBack(write: Request): boolean;
  joinsRun(write: Request): boolean;
  keep(write: Request): void;
};
export type Overlap = { plan(read: Request, mediaNs: number): void; fillNs: number; streamNs: number };
export type TargetTiming = {
  decodes: boolean;
  overheadNs(phase: 'reselection' | 'status' | 'disconnect', command: Command): number;
  dataNs(request: Request): number;
};
export type Access = 'direct' | 'fair-tokens' | 'read-tokens';
export type AdapterContext = {
  commands: readonly Command[];
  statuses: readonly Command[];
  pfUndone: readonly Command[];
  pfDone: readonly Command[];
  allDisks: number;
  accessRights: number;
  idleTokens: readonly number[];
  heldTokens: readonly Holding[];
  access: Access;
  bus: Peer;
  schedulers: readonly (undefined | Peer)[];
  tokens: readonly Peer[];
  hostLatencyNs: number;
};
export type AdapterInput = {
  access: Access;
  bus: Peer;
  schedulers: readonly (undefined | Peer)[];
  tokens: readonly Peer[];
  hostLatencyNs: number;
};
export type ImmediateServerContext = { passed: number; limit: number; waiting: RequestQueue; roundLeftNs(): number };
export type ImmediateServerInput = { limit: number; waiting: RequestQueue; roundLeftNs(): number };
export type TokenContext = { disk: null | number; token: number; adapter: Peer };
export type TokenInput = { token: number; adapter: Peer };
export type RequestQueue = { size: number; add(request: Request): void; next(): Request };
export type SchedulerContext = {
  outstanding: readonly Request[];
  heldBack: number;
  disk: number;
  adapter: Peer;
  maxOutstanding: number;
  ioQueue: RequestQueue;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type SchedulerInput = {
  disk: number;
  adapter: Peer;
  maxOutstanding: number;
  ioQueue: RequestQueue;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type BusContext = {
  contenders: number;
  owner: null | number;
  command: null | Command;
  slowdown: number;
  resetNs: number;
  turn: number;
  suspended: readonly Suspended[];
  sliceNs: number;
  leftNs: number;
  devices: readonly (undefined | Peer)[];
  timing: BusTiming;
  turns?: { scheme: 'round-robin' } | { scheme: 'time-slice'; sliceNs: number } | ({ scheme: 'tdm' } & Slots);
  isHostLast?: boolean;
  targets?: readonly (undefined | TargetTiming)[];
};
export type BusInput = {
  devices: readonly (undefined | Peer)[];
  timing: BusTiming;
  turns?: { scheme: 'round-robin' } | { scheme: 'time-slice'; sliceNs: number } | ({ scheme: 'tdm' } & Slots);
  isHostLast?: boolean;
  targets?: readonly (undefined | TargetTiming)[];
};
export type BusTiming = {
  arbitrationNs: number;
  selectionNs: number;
  reselectionNs: number;
  commandNs: number;
  statusNs: number;
  messageNs: number;
  dataNs(request: Request): number;
};
export type StreamContext = {
  block: number;
  nextToRequest: number;
  awaited: readonly Request[];
  viewer: Viewer;
  segments: number;
  whenLate: 'skip' | 'stall';
};
export type StreamInput = { viewer: Viewer; segments: number; whenLate: 'skip' | 'stall' };
export type Viewer = {
  atStart: 'thinking' | 'watching' | 'absent';
  isLetIn: boolean;
  arrive(): void;
  wantsAnotherMovie(): boolean;
  thinkNs(): number;
  joinMovie(): number;
  chooseMovie(leadIn: number): void;
  jump(toNs: undefined | number, leadIn: number): void;
  pause(): void;
  unpause(): void;
  blocks: number;
  timeLeftNs(block: number): number;
  resumeAt(block: number): void;
  requestFor(block: number): Request;
  blockOf(request: Request): number;
};
export type Command = { type: 'READ' | 'WRITE' | 'PRE_FETCH'; disk: number; request: Request; failed?: true };
export type Notice =
  | { type: 'busy' }
  | { type: 'idle' }
  | { type: 'issued'; request: Request }
  | { type: 'transferReady'; request: Request }
  | { type: 'transferWon'; request: Request }
  | { type: 'transferred'; request: Request }
  | { type: 'accessBegan'; request: Request }
  | { type: 'completed'; request: Request; failed?: true }
  | { type: 'turnedAway' }
  | { type: 'viewingBegan' }
  | { type: 'stalled' }
  | { type: 'resumed' }
  | { type: 'skipped' }
  | { type: 'admitted' }
  | { type: 'refused'; refusal: object }
  | { type: 'missed'; diskIndex: number }
  | { type: 'cacheHit'; request: Request }
  | { type: 'modeChanged' }
  | { type: 'gateShut'; serviceClass: ServiceClass }
  | { type: 'starved' }
  | { type: 'operationRetried' }
  | { type: 'bufferTaken' }
  | { type: 'bufferFreed' }
  | { type: 'blockPlayed' };
type Peer = import('spindle-sim/machines').Peer;
export type Request = { isWrite: boolean; deadlineNs?: number; client: Peer; scheduler: Peer };
export type SpindleEvent =
  | { type: 'REQUEST'; request: Request }
  | { type: 'DISPATCH'; disk: number; request: Request }
  | { type: 'COMPLETED'; request: Request; failed?: true }
  | { type: 'APERIODIC'; request: Request }
  | { type: 'LET_PASS'; request: Request }
  | { type: 'ARBITRATE'; id: number }
  | { type: 'WON' }
  | { type: 'SELECT'; command: Command }
  | { type: 'RESELECT'; command: Command }
  | Command_
  | Command__
  | Command___
  | { type: 'STATUS'; command: Command }
  | { type: 'DISCONNECTED' }
  | { type: 'TAKE_TOKEN'; disk: number }
  | { type: 'RELEASE_TOKEN' }
  | { type: 'OFFER_TOKEN'; token: number; after: number }
  | { type: 'NEW_ROUND' }
  | { type: 'PARK_TOKEN' }
  | { type: 'PRE_FETCH_DONE'; command: Command }
  | { type: 'READ_DONE'; command: Command }
  | { type: 'WRITE_DONE'; command: Command }
  | { type: 'ISSUE_READ'; disk: number; token: number }
  | { type: 'ACCESS'; request: Request }
  | { type: 'ACCESS_DONE' }
  | { type: 'ACCESS_FAILED' }
  | { type: 'WATERMARK' }
  | { type: 'WRITE_BACK'; dirty: Request }
  | { type: 'READ_AHEAD' }
  | { type: 'STOP_READ_AHEAD' }
  | { type: 'DECODE'; command: Command }
  | { type: 'DECODED' }
  | { type: 'DATA_RECEIVED'; request: Request }
  | { type: 'MEDIUM_ERROR'; request: Request }
  | { type: 'RESERVE' }
  | { type: 'UNRESERVE' }
  | { type: 'GRANTED' }
  | { type: 'SESSION_CHANGED' }
  | { type: 'SESSION_STARTED' }
  | { type: 'FIFO_RESIZED' }
  | { type: 'OFFER_BLOCKS'; viewing: RtOptViewing }
  | { type: 'BLOCKS_ACCEPTED' }
  | { type: 'BLOCKS_REFUSED'; refusal: object }
  | { type: 'WITHDRAW_BLOCKS'; viewing: RtOptViewing }
  | { type: 'BLOCKS_CHANGED' }
  | { type: 'READ_ENDED'; request: Request }
  | { type: 'JOIN' }
  | { type: 'LEAVE' }
  | { type: 'PAUSE' }
  | { type: 'RESUME' }
  | { type: 'JUMP'; toNs: undefined | number }
  | { type: 'BATCH_BEGINS' }
  | { type: 'BATCH_ENDS' }
  | { type: 'SLOW'; factor: number }
  | { type: 'RETRY'; retries: number }
  | { type: 'RECALIBRATE'; durationNs: number }
  | { type: 'FAIL' }
  | { type: 'RETURN' }
  | { type: 'RESET'; durationNs: number };
export type DeadlineQueues = {
  size: number;
  add(request: Request): void;
  releaseDue(): void;
  hasReleased: boolean;
  timeToReleaseNs: number;
  bestEffortCostNs: number;
  endsByLatestStart: boolean;
  takeEarliestDeadline(): Request;
  takeBestEffort(): Request;
  elapsedNs: number;
  finish(): void;
  slackNs: number;
  isPromised: boolean;
  hasNewcomer: boolean;
  takeNewcomer(): Peer;
  isServersTurn: boolean;
  takeSliceNs(): number;
};
export type DispatcherContext = {
  outstanding: readonly Request[];
  remainingSlackNs: number;
  remainingSliceNs: number;
  newcomer: undefined | Peer;
  ioQueue: DeadlineQueues;
  maxOutstanding: number;
  disk: number;
  adapter: Peer;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type DispatcherInput = {
  ioQueue: DeadlineQueues;
  maxOutstanding: number;
  disk: number;
  adapter: Peer;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type Reservation = { open(): null | object; schedulers: readonly Peer[]; close(): readonly Peer[] };
export type ReservingContext = {
  isUnderWay: boolean;
  refusal: null | object;
  grantsAwaited: number;
  toReserve: readonly Peer[];
  toUnreserve: readonly Peer[];
  block: number;
  nextToRequest: number;
  awaited: readonly Request[];
  viewer: Viewer;
  segments: number;
  whenLate: 'skip' | 'stall';
  reservation: Reservation;
};
export type ReservingInput = { reservation: Reservation; viewer: Viewer; segments: number; whenLate: 'skip' | 'stall' };
export type FileSystem = {
  seatPresent(): void;
  tidy(): void;
  hasNews: boolean;
  takeNews(): SessionNews;
  measureSlackNs(): number;
  limits: { background: Hysteresis; interactive: Hysteresis };
  someSessionHasRoom: boolean;
  timeUntilRoomNs: number;
  nextOperation(wantedSlackNs: number): Request;
  endOperation(hasFailed: boolean): void;
  mayRetry(request: Request, slackNs: number, retries: number): boolean;
  retry(request: Request): void;
  hasAcceptedSession: boolean;
  hasNewcomer: boolean;
  beginStartup(): void;
  fifosAreResized: boolean;
  canWriteOut: boolean;
  writeOut(): Request;
  isSafeForNewWas: boolean;
  newcomerIsReady: boolean;
  firstRead(): Request;
  startNewcomer(): void;
};
export type Hysteresis = { lowNs: number; highNs: number };
export type NonRealTimeQueues = {
  size: number;
  add(request: Request): void;
  nextFits(serviceClass: ServiceClass, slackNs: number): boolean;
  take(serviceClass: ServiceClass): Request;
  wantedSlackNs(limits: { background: Hysteresis; interactive: Hysteresis }): number;
};
export type SessionNews = { client: Peer; type: 'SESSION_STARTED' | 'FIFO_RESIZED' };
export type CmfsSchedulerContext = {
  outstanding: readonly Request[];
  slackNs: number;
  retries: number;
  news: null | SessionNews;
  disk: number;
  adapter: Peer;
  fileSystem: FileSystem;
  ioQueue: NonRealTimeQueues;
};
export type CmfsSchedulerInput = { disk: number; adapter: Peer; fileSystem: FileSystem; ioQueue: NonRealTimeQueues };
export type CmfsSessionContext = {
  fifo: null | Fifo;
  refusal: null | object;
  wasTurnedAway: boolean;
  isCounted: boolean;
  client: SessionClient;
};
export type CmfsSessionInput = { client: SessionClient };
export type Fifo = {
  scheduler: Peer;
  diskIndex: number;
  isWrite: boolean;
  hasStarted: boolean;
  startClient(): void;
  stopClient(): void;
  close(): void;
  isStarving: boolean;
  isEmpty: boolean;
  isTransferred: boolean;
  isOver: boolean;
  hasLateOperation: boolean;
  timeUntilStarvingNs: number;
  timeUntilEmptyNs: number;
};
export type SessionClient = {
  atStart: 'thinking' | 'watching' | 'absent';
  isLetIn: boolean;
  startDelayNs: number;
  arrive(): void;
  wantsAnotherMovie(): boolean;
  thinkNs(wasTurnedAway: boolean): number;
  requestSession(isPresent: boolean): { fifo: null | Fifo; refusal: null | object };
  reopen(toNs: undefined | number): Fifo;
};
export type ServiceClass = 'background' | 'interactive';
export type RtOptClientContext = {
  viewing: null | RtOptViewing;
  block: number;
  wasRefused: boolean;
  viewer: RtOptViewer;
  planner: Peer;
};
export type RtOptClientInput = { viewer: RtOptViewer; planner: Peer };
export type RtOptViewer = {
  thinkNs(wasRefused: boolean): number;
  joinMovie(): RtOptViewing;
  chooseMovie(): RtOptViewing;
  resume(viewing: RtOptViewing, block: number): RtOptViewing;
  jump(viewing: RtOptViewing, toNs: undefined | number): RtOptViewing;
  countViewing(): void;
  isFetched(viewing: RtOptViewing, block: number): boolean;
  isLate(read: Request): boolean;
  atStart: 'thinking' | 'watching' | 'absent';
  isLetIn: boolean;
  arrive: () => void;
  wantsAnotherMovie: () => boolean;
};
export type BlockAdmission = {
  unbounded: null | object;
  add(viewing: RtOptViewing): void;
  checkDisks(viewing: RtOptViewing): null | object;
  checkBuffer(viewing: RtOptViewing): null | object;
  takeBack(viewing: RtOptViewing): void;
  withdraw(viewing: RtOptViewing): void;
};
export type RtOptPlannerContext = {
  offered: null | RtOptViewing;
  refusal: null | object;
  blocks: BlockAdmission;
  prefetcher: Peer;
  hasTest: boolean;
};
export type RtOptPlannerInput = { blocks: BlockAdmission; prefetcher: Peer; hasTest: boolean };
export type BufferDeadlines = { hold(read: Request): void; timeLeftNs(): number; dropEarliest(): void };
export type GreedyChoice = {
  freeDisks(ended?: Request): void;
  replan(): void;
  hasCandidate(): boolean;
  isTooLate(): boolean;
  drop(): void;
  fetch(): Request;
  describe(): string[];
};
export type LazyScan = {
  untilNextTurnNs(): number;
  replan(): void;
  hasCandidate(): boolean;
  isTooLate(): boolean;
  drop(): void;
  fetch(): Request;
  describe(): string[];
};
export type PrefetcherContext = {
  buffersHeld: number;
  read: null | Request;
  bufferBlocks: number;
  deadlines: BufferDeadlines;
  order: GreedyChoice | LazyScan;
};
export type PrefetcherInput = { bufferBlocks: number; deadlines: BufferDeadlines; order: GreedyChoice | LazyScan };
export type PrefetchQueue = {
  size: number;
  reads: number;
  add(request: Request): void;
  nextRead(): Request;
  nextBestEffort(): Request;
  bestEffortNs(): number;
  slackNs(): number;
  untilSlackChangesNs(): number;
  end(): void;
  describe(): string[];
};
export type RtOptSchedulerContext = {
  outstanding: readonly Request[];
  ioQueue: PrefetchQueue;
  prefetcher: null | Peer;
  maxOutstanding: number;
  disk: number;
  adapter: Peer;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type RtOptSchedulerInput = {
  ioQueue: PrefetchQueue;
  prefetcher: null | Peer;
  maxOutstanding: number;
  disk: number;
  adapter: Peer;
  gathers?: boolean;
  immediateServer?: Peer;
};
export type RtOptViewing = {
  client: Peer;
  beginsMovie: boolean;
  length: number;
  planned: number;
  timeLeftNs(block: number): number;
  diskIndexOf(block: number): number;
};
export type SpindleMatchers = {
  toMeet(
    expected:
      | { equals?: string | number; atMost?: string | number; atLeast?: string | number; value: string }
      | { equals?: string | number; atMost?: string | number; atLeast?: string | number; ratio: string }
      | {
          event: { type?: string; actor?: string; state?: string; request?: string };
          before?: { type?: string; actor?: string; state?: string; request?: string };
        }
      | { never: { type?: string; actor?: string; state?: string; request?: string } }
      | { order: string[] }
      | readonly Expectation[],
    options?: SimulationOptions,
  ): Promise<void>;
  toMeetItsExpectations(options?: SimulationOptions): Promise<void>;
  toMissNoDeadline(options?: SimulationOptions): Promise<void>;
};
type Progress = { phase: 'exploring' | 'bounding waits' | 'walking'; states: number };
type CheckedModel = {
  disks: number;
  access: Access;
  tokens: number;
  maxOutstanding: number;
  segments: number;
  cacheHits: boolean;
  assumptions: readonly ('instant-host' | 'long-gap' | 'long-transfer' | 'prompt-arbitration')[];
};
type StateProperty = { kind: 'always' | 'sometimes'; test: (channel: ChannelState) => boolean };
type WaitProperty = {
  kind: 'wait';
  waiting: (disk: DiskState, channel: ChannelState) => number | boolean;
  countOwnTransfers?: boolean;
  atMost?: number;
  subject?: string;
};
type ActorState = { value: string | import('xstate').StateValueMap; context: BusContext; isIn(path: string): boolean };
type ActorState_ = {
  value: string | import('xstate').StateValueMap;
  context: AdapterContext;
  isIn(path: string): boolean;
};
type ActorState__ = {
  value: string | import('xstate').StateValueMap;
  context: TokenContext;
  isIn(path: string): boolean;
};
type ActorState___ = {
  value: string | import('xstate').StateValueMap;
  context: SchedulerContext;
  isIn(path: string): boolean;
};
type ActorState____ = {
  value: string | import('xstate').StateValueMap;
  context: ControllerContext;
  isIn(path: string): boolean;
};
type ActorState_____ = {
  value: string | import('xstate').StateValueMap;
  context: MechanismContext;
  isIn(path: string): boolean;
};
type Refusal = { condition: string; excess: null | number; unit: string; message: string };
type SchedulerKeys = {
  [key: string]: unknown;
  policy?:
    | (string & {})
    | 'delta-l'
    | 'lst'
    | 'background-edf'
    | 'periodic-server'
    | 'static'
    | 'greedy'
    | 'cyclical-plan'
    | 'aggressive-greedy'
    | 'aggressive-cyclical-plan'
    | 'rt-opt'
    | 'greed-edf'
    | 'fcfs'
    | 'sstf'
    | 'sptf'
    | 'scan'
    | 'look'
    | 'cscan'
    | 'c-look'
    | 'pcscan'
    | 'edf'
    | 'stagedf'
    | 'scan-edf'
    | 'gss'
    | 'fd-scan'
    | 'rt-window';
  direction?: 'down' | 'up';
  toEdge?: boolean;
  groups?: number;
  window?: number;
  threshold?: string;
  formula?: 'corrected' | 'printed';
  tick?: string;
  slice?: string;
  period?: string;
  alsoSlack?: boolean;
  buffer?: string;
  hysteresis?: { interactive?: { low?: string; high?: string }; background?: { low?: string; high?: string } } & {
    interactive?: { low?: string; high?: string };
    background?: { low?: string; high?: string };
  } & { interactive?: { low?: string; high?: string }; background?: { low?: string; high?: string } } & {
    interactive?: { low?: string; high?: string };
    background?: { low?: string; high?: string };
  } & { interactive?: { low?: string; high?: string }; background?: { low?: string; high?: string } };
  retries?: number;
  maxTransfer?: string;
  atStart?: 'full' | 'empty' | 'no-slack';
  bufferBlocks?: number;
  lead?: string;
  runBlocks?: number;
  ioTime?: string;
  margin?: string;
};
type Parts = {
  policies?: { [key: string]: OwnPolicy };
  placements?: { [key: string]: OwnPlacement };
  arrivals?: { [key: string]: OwnArrivals };
  drives?: { [key: string]: OwnDrive };
  machines?: Partial<Machines>;
};
type AdmissionResult = {
  test: string;
  admitted: number;
  refused: number;
  refusals: readonly (Refusal & { stream: string; timeMs: number })[];
};
type ExpectationResult = { text: string; met: boolean; actual: string; offence?: Offence };
type Offence = { sequence: number; timeMs: number; text: string; request?: number };
type TrafficResult = { requests: number; failed: number; bytes: number; responseMs: Spread };
type DiskResult = {
  channel: number;
  id: number;
  requests: number;
  missed: number;
  armTravel: number;
  utilization: number;
  busWaitMs: Spread;
};
type NamedResult = {
  name: string;
  id: number;
  cylinder: number;
  issuedMs: number;
  deadlineMs: null | number;
  endedMs: null | number;
  outcome: 'served' | 'late' | 'failed' | 'unfinished';
};
type ClockwiseResult = {
  streams: number;
  admittedMBps: number;
  peakAdmittedMBps: number;
  longestModeChangeMs: number;
  allocatedBytes: number;
  recordingsCutShort: number;
  disks: readonly (Figures & { tasks: number })[];
  promised: boolean;
  utilization: number;
  slackMs: null | number;
  leastMarginMs: null | number;
  servedEarly: number;
  starved: number;
  withheldMs: number;
};
type Figures = {
  promised: boolean;
  utilization: number;
  slackMs: null | number;
  leastMarginMs: null | number;
  servedEarly: number;
  starved: number;
  withheldMs: number;
};
type CmfsResult = {
  starvations: number;
  retries: number;
  undefinedBlocks: number;
  sessionBytes: number;
  discardedBytes: number;
  meanSlackMs: null | number;
  leastSlackMs: null | number;
  startupMs: Spread;
  starting: number;
  sessions: readonly SessionResult[];
  disks: readonly DiskResult_[];
  background: ClassResult;
  interactive: ClassResult;
};
type SessionResult = {
  stream: string;
  disk: number;
  askedMs: number;
  startedMs: number;
  client?: { bufferBytes: number; delayMs: number; mostBehindBytes: number };
};
type DiskResult_ = {
  bufferBytes: number;
  meanSlackMs: null | number;
  leastSlackMs: null | number;
  timeToSlackMs: { [key: string]: null | number };
  slackSeries: readonly { timeMs: number; slackMs: number }[];
  sessions: number;
  feasible: boolean;
  groups: readonly { group: number; sessions: number; blocks: number; fifoBytes: number }[];
  cycleMs: number;
  bufferSlackMs: null | number;
  hysteresis: { background: { lowMs: number; highMs: number }; interactive: { lowMs: number; highMs: number } };
};
type ClassResult = {
  operations: number;
  bytes: number;
  waitMs: Spread;
  queued: number;
  gateClosings: number;
  share: null | number;
};
type RtOptResult = {
  bufferBlocks: number;
  blocks: number;
  dropped: number;
  dropRatio: number;
  peakBuffers: number;
  meanBuffers: number;
  horizonMs: number;
  leadMs: number;
  ioMs: number;
  marginMs: number;
  clientBlocksPerSecond: number;
  bandwidthBoundClients: number;
  bufferBoundClients: number;
};
type Command_ = { type: 'READ'; disk: number; request: Request; failed?: true };
type Command__ = { type: 'WRITE'; disk: number; request: Request; failed?: true };
type Command___ = { type: 'PRE_FETCH'; disk: number; request: Request; failed?: true };
type TakenTransition = { state: string; on: string; index: number };
type Arrival = { afterNs: number; disk?: number; sector?: number; bytes?: number; write?: boolean; withinNs?: number };
type Access_ = {
  fromCylinder: number;
  cylinder: number;
  sector: number;
  bytes: number;
  isWrite: boolean;
  nowNs: number;
  random: () => number;
};
type Extent = { sector: number; cylinder: number; bytes: number };
type Estimate = {
  samples: readonly number[];
  unservedSeeds?: readonly number[];
  difference?: Interval;
  mean: number;
  halfWidth: null | number;
};
type Interval = { mean: number; halfWidth: null | number };
type TracedRequest = {
  bytes: number;
  piecesAwaited: number;
  hasFailed: boolean;
  hasEnded: boolean;
  addPiece(): void;
  endPiece(hasFailed: boolean): void;
};
type Search = {
  streams: number;
  limit: 'disks' | 'buffer' | 'channel';
  requests: number;
  missed: number;
  utilization: Utilization;
  refusal?: Refusal;
  alsoFits: readonly number[];
  probes: readonly ProbeRecord[];
};
type Utilization = { disk: number; channel: number };
type ProbeRecord = { streams: number; fits: boolean; missed: number; due: number; simulatedMs: number };
type Progress_ = { total: number; done: number; failed: number; resumed: number; work: number };
type PointResult = { at: { [key: string]: string | number }; runs: readonly StudyRun[] };
type StudyRun = { seed: number; answer?: Measured | Found; failure?: Failure };
type Measured = { result: RunResult; due: number };
type Found = { capacity: Search; result: RunResult; due: number };
type Failure = { message: string; isBug: boolean };
type Question = {
  streams: number;
  groups?: readonly number[];
  flags?: { [key: string]: { [key: string]: unknown } };
  set?: { [key: string]: unknown };
  seed?: number;
};
type SolveOptions = {
  engine?: 'compiled' | 'xstate';
  onProgress?: (progress: Progress_) => void;
  pool?: Pool;
  jobs?: number;
  queue?: string;
  onNotice?: (message: string) => void;
};
type PlannedServer = {
  scenario: Scenario;
  cost: number;
  streams: number;
  costs: { disks: number; channels: number; memory: number };
  drive: string;
  channels: number;
  perChannel: number;
  blockBytes: number;
  bufferBlocks: number;
  policy: string;
  access: Access;
  memoryBytes: number;
  storageBytes: number;
  startupMs: number;
  runMs: number;
  requests: number;
  utilization: Utilization;
  responseMs: null | number;
};
type Headroom = {
  capacity: null | number;
  headroom: null | number;
  bottleneck: null | 'disks' | 'buffer' | 'channel';
  reason?: string;
};
type Obstacle = {
  bound: 'storage' | 'startup' | 'channel-bandwidth' | 'disk-bandwidth' | 'response' | 'deadlines';
  message: string;
};
type Pieces = { hasMore(): boolean; next(): Request; end(piece: Request): number };
type Holding = { disk: number; token: number };
type Suspended = { disk: number; command: Command; leftNs: number };
export {};
