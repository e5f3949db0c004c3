import { messageOf } from '../../../common/errors.ts';
import type { Trace } from '../../../trace/model.ts';
import type { Target, Window } from '../../../trace/source.ts';
import { clockText } from '../../../trace/time-text.ts';
import type { Located } from '../protocol.ts';
import { fragmentOf, placeIn, windowIn } from './address.ts';
import type { Connection, Loaded, Progress } from './connection.ts';
import type { Place, State } from './state.ts';

/** Browsers refuse to change the URL more often. */
const MS_BETWEEN_ADDRESSES = 120;

/** The one state that every view follows, and its ties to the URL and the server. */
export class Session {
  state: State;
  onChange: () => void = () => undefined;
  private readonly connection: Connection;
  private waiting: AbortController | undefined = undefined;
  private readonly chartsAskedFor = new Set<string>();
  private addressTimer: number | undefined = undefined;

  static async open(connection: Connection, start: string, progress: Progress): Promise<Session> {
    const fragment = location.hash || start;
    // A link may name a window that this source does not have.
    const loaded = await connection.load(windowIn(fragment), progress).catch(() => connection.load({}, progress));
    return new Session(connection, {
      ...loaded,
      ...placeIn(fragment, loaded.trace),
      layouts: undefined,
      tourStop: -1,
      scope: loaded.trace.channels.size > 1 ? 'channel' : 'all',
      isPlaying: false,
      busy: undefined,
      notice: undefined,
    });
  }

  private constructor(connection: Connection, state: State) {
    this.connection = connection;
    this.state = state;
    addEventListener('popstate', () => this.restore(location.hash));
  }

  get isLive(): boolean {
    return this.connection.isLive;
  }

  update(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    this.onChange();
    this.addressTimer ??= setTimeout(() => this.writeAddress(), MS_BETWEEN_ADDRESSES);
  }

  /** Moves the cursor or the focus, and stops playing. */
  go(place: Partial<Place>): void {
    this.update({ ...place, isPlaying: false, notice: undefined });
  }

  /** The same, and the browser's Back button undoes it. */
  jump(place: Partial<Place>): void {
    this.remember();
    this.go(place);
    this.writeAddress();
  }

  say(notice: string): void {
    this.update({ notice, isPlaying: false });
  }

  /** Replaces the window. `arrive` says where to go in the new one. */
  load(window: Window, arrive: (trace: Trace) => Partial<Place>): Promise<void> {
    return this.wait('Recording that window…', async (signal) => {
      const loaded = await this.connection.load(window, (busy) => this.update({ busy }), signal);
      signal.throwIfAborted();
      this.update({ ...loaded, ...arrive(loaded.trace) });
    });
  }

  /** Goes through the later windows until `find` has a place in one, and only then leaves this one. */
  scan(find: (trace: Trace) => Partial<Place> | undefined, otherwise: string): Promise<void> {
    return this.wait('Running ahead…', async (signal) => {
      for (let loaded: Loaded = this.state; loaded.trace.end.toNs < loaded.extent.toNs;) {
        const fromNs = loaded.trace.end.toNs + 1;
        this.update({ busy: `Running ahead, at ${clockText(fromNs)}…` });
        loaded = await this.connection.load({ fromNs }, () => undefined, signal);
        signal.throwIfAborted();
        const place = find(loaded.trace);
        if (place) return this.update({ ...loaded, ...place });
      }
      this.say(otherwise);
    });
  }

  /** The server answers nothing else while it lays out the charts, so it is asked only once they are wanted. */
  loadLayouts(): void {
    const wanted = [...this.state.trace.charts.keys()].filter((name) => !this.chartsAskedFor.has(name));
    if (wanted.length === 0) return;
    for (const name of wanted) this.chartsAskedFor.add(name);
    this.update({ layouts: undefined });
    this.connection.layouts().then(
      (layouts) => this.update({ layouts: new Map(layouts) }),
      (error: unknown) => this.update({ layouts: new Map(), notice: messageOf(error) }),
    );
  }

  /** Asks the server to look through the whole run. */
  search(target: Target, then: (located: Located | null) => void): Promise<void> {
    return this.wait('Running ahead at full speed…', async (signal) =>
      then(await this.connection.find(target, signal)),
    );
  }

  cancel(): void {
    this.waiting?.abort();
  }

  remember(): void {
    this.writeAddress();
    history.pushState(null, '', location.hash);
  }

  private async wait(busy: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.cancel();
    const waiting = (this.waiting = new AbortController());
    this.update({ busy, notice: undefined });
    try {
      await work(waiting.signal);
    } catch (error) {
      if (this.waiting === waiting)
        this.update({ isPlaying: false, notice: waiting.signal.aborted ? undefined : messageOf(error) });
    } finally {
      if (this.waiting === waiting) this.update({ busy: undefined });
    }
  }

  private writeAddress(): void {
    clearTimeout(this.addressTimer);
    this.addressTimer = undefined;
    if (this.state.busy === undefined) history.replaceState(null, '', fragmentOf(this.state));
  }

  private restore(fragment: string): void {
    const { trace } = this.state;
    const window = windowIn(fragment);
    const { fromNs = trace.header.fromNs, toNs = trace.end.toNs } = window;
    if (this.isLive && (fromNs !== trace.header.fromNs || toNs !== trace.end.toNs)) {
      void this.load(window, (loaded) => placeIn(fragment, loaded));
    } else {
      this.go(placeIn(fragment, trace));
    }
  }
}
