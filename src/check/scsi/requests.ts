import type { EventObject } from 'xstate';
import type { Peer, Request } from '../../../machines/index.ts';
import type { Address } from '../../kernel/actor.ts';
import { userError } from '../../script/error-location.ts';
import { MAX_PLACES, placeAfter } from '../core/model.ts';
import { cannotCheck } from '../core/values.ts';

// A request's code is its disk's index, its place among that disk's requests by age, whether it is a write, and its
// deadline's position in the stated set, plus one, or 0 while no chart has read it.
const DISK = 0x0f;
const PLACE_SHIFT = 4;
const PLACE = 0x1f << PLACE_SHIFT;
const IS_WRITE = 1 << 9;
const DEADLINE_SHIFT = 10;

const codes = new WeakMap<object, number>();

export const codeOf = (request: object): number | undefined => codes.get(request);
export const setCode = (request: object, code: number): void => void codes.set(request, code);

export const diskOf = (code: number): number => code & DISK;
export const placeOf = (code: number): number => (code & PLACE) >> PLACE_SHIFT;
export const isWrite = (code: number): boolean => (code & IS_WRITE) !== 0;
export const deadlineOf = (code: number): number => (code >> DEADLINE_SHIFT) - 1;
export const withDeadline = (code: number, position: number): number => code | ((position + 1) << DEADLINE_SHIFT);

/** The code of a request once older ones have given up their places, which are by disk and one bit each. */
export const movedUp = (code: number, vacated: readonly number[]): number =>
  (code & ~PLACE) | (placeAfter(placeOf(code), vacated[diskOf(code)]!) << PLACE_SHIFT);

const UNCHOSEN_FIELDS = [
  'id',
  'diskIndex',
  'sector',
  'cylinder',
  'bytes',
  'issuedNs',
  'purpose',
  'parent',
  'block',
  'name',
  'isBackground',
  'traced',
];

const REFUSALS: PropertyDescriptorMap = Object.fromEntries(
  UNCHOSEN_FIELDS.map((field) => {
    const problem =
      `this reads request.${field}, which the model checker does not choose. ` +
      'It gives a request isWrite and deadlineNs. Keep the request itself, and compare it with ===';
    return [
      field,
      {
        enumerable: true,
        get(): never {
          throw userError(problem, new Error());
        },
      },
    ];
  }),
);

/** A request of the model. Reading a field that the model does not choose is refused, in a spread too. */
export class GuardedRequest implements Request {
  readonly isWrite: boolean;
  readonly client: Peer;
  readonly scheduler: Peer;

  constructor(code: number, [client, scheduler]: readonly [Peer, Peer], deadlineNs: () => number, hasIndex: boolean) {
    this.isWrite = isWrite(code);

    this.client = client;
    this.scheduler = scheduler;
    Object.defineProperties(this, {
      ...REFUSALS,
      deadlineNs: { enumerable: true, get: deadlineNs },
      ...(hasIndex && { diskIndex: { enumerable: true, value: diskOf(code) } }),
    });
  }

  toJSON(): string {
    return 'request';
  }
}

/** A broken invariant of the accounts. */
export class AccountsError extends Error {}

// A disk's accounts are these words. All but the first have one bit for each place.
const COUNT = 0;
const ISSUED = 1;
const TRANSFERRED = 2;
const COMPLETED = 3;
const ANSWERED = 4;
export const ACCOUNT_WORDS = 5;
/** A fact is a request's disk and place, and one of those words, or this for a completion that needs no transfer. */
const FAILED = 5;

const ENDS_ONCE = 'every request ends once';

/**
 * The simulator's ledger for the model's requests: each is issued, crosses the bus, completes and is answered, once. A request
 * keeps its place for as long as any actor holds it, so two that a chart can compare are never one.
 */
export class Accounts {
  /** By disk, the places that the last move gave up. */
  vacated: readonly number[];
  /** The most requests of one disk that have been held at once. */
  mostHeld = 0;
  private readonly words: readonly Int32Array[];
  private readonly ids: readonly number[];
  private readonly none: readonly number[];

  /** `words` are by disk, and `ids` are the SCSI ids. */
  constructor(words: readonly Int32Array[], ids: readonly number[]) {
    this.words = words;
    this.ids = ids;
    this.vacated = this.none = ids.map(() => 0);
  }

  /** The code of a new request. */
  open(disk: number, asWrite: boolean): number {
    const place = this.words[disk]![COUNT]!++;
    this.mostHeld = Math.max(this.mostHeld, place + 1);
    if (place === MAX_PLACES)
      throw cannotCheck(
        `disk ${this.ids[disk]}`,
        `the charts hold over ${MAX_PLACES} of its requests at once. Let go of those that have ended.`,
      );
    return disk | (place << PLACE_SHIFT) | (asWrite ? IS_WRITE : 0);
  }

  /** `to` is undefined for a notice. */
  static factOf(
    code: number,
    event: EventObject & { failed?: true },
    to: Address | undefined,
    client: unknown,
  ): number | undefined {
    const word =
      to === undefined
        ? { issued: ISSUED, transferred: TRANSFERRED, completed: event.failed ? FAILED : COMPLETED }[event.type]
        : to === client && event.type === 'COMPLETED'
          ? ANSWERED
          : undefined;
    return word && ((code & (DISK | PLACE)) << 3) | word;
  }

  learn(fact: number): void {
    const [code, kind] = [fact >> 3, fact & 7];
    const words = this.words[diskOf(code)]!;
    const word = kind === FAILED ? COMPLETED : kind;
    const has = (done: number): boolean => ((words[done]! >> placeOf(code)) & 1) === 1;
    if (has(word))
      this.violate(
        word === TRANSFERRED ? 'bytes conserved' : ENDS_ONCE,
        diskOf(code),
        `is ${['', 'issued', 'transferred', 'completed', 'answered'][word]} twice`,
      );
    if (word === COMPLETED && !has(ISSUED)) this.violate(ENDS_ONCE, diskOf(code), 'ends while it is not in flight');
    if (kind === COMPLETED && !has(TRANSFERRED))
      this.violate('bytes conserved', diskOf(code), 'ends with no data moved');
    words[word]! |= 1 << placeOf(code);
  }

  /** Closes the accounts of the requests that no actor holds any longer, and says whether there were any. */
  close(forEachHeld: (visit: (code: number) => void) => void): boolean {
    const vacated = this.words.map((words) => (1 << words[COUNT]!) - 1);
    forEachHeld((code) => (vacated[diskOf(code)]! &= ~(1 << placeOf(code))));
    this.vacated = vacated.some(Boolean) ? vacated : this.none;
    this.vacated.forEach((places, disk) => {
      const words = this.words[disk]!;
      if ((places & ~(words[COMPLETED]! & words[ANSWERED]!)) !== 0)
        this.violate(
          ENDS_ONCE,
          disk,
          (places & ~words[COMPLETED]!) === 0 ? 'ends, and its client is never told' : 'is lost before it has ended',
        );
      for (let left = places; left !== 0; words[COUNT]!--) {
        const last = 1 << (31 - Math.clz32(left));
        for (let word = ISSUED; word < ACCOUNT_WORDS; word++)
          words[word] = (words[word]! & (last - 1)) | ((words[word]! >> 1) & -last);
        left &= ~last;
      }
    });
    return this.vacated !== this.none;
  }

  private violate(invariant: string, disk: number, problem: string): never {
    throw new AccountsError(
      `"${invariant}" is broken in the last step: a request of disk ${this.ids[disk]} ${problem}`,
    );
  }
}
