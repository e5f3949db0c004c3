import type { IncomingMessage } from 'node:http';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { createInspector } from '@statelyai/inspect';
import { WebSocketServer, type WebSocket } from 'ws';
import type { AnyActorRef } from 'xstate';
import { PROTOCOL } from '../../../machines/host/protocol.ts';
import type { Kernel, LiveActor, Step } from '../../kernel/kernel.ts';
import { siteOf } from '../../model/actors/actors.ts';
import { Simulation } from '../../runtime/simulation.ts';
import { opaqueValues } from '../../trace/opaque-values.ts';
import { shownValues } from '../../trace/shown-values.ts';
import { clockText } from '../../trace/time-text.ts';
import { pageHtml } from './html.ts';
import { htmlReply, isOwnRequest, serveOnLoopback } from './loopback.ts';
import { PROGRESS, type StatelyBoot, type StatelyCommand } from './stately-protocol.ts';

const EVENTS_PER_SLICE = 5000;
const MIN_TICK_MS = 10;

interface BridgeOptions {
  readonly port: number;
  /** Of the page that draws the actors. */
  readonly pageUrl: URL;
  readonly fromNs: number;
  readonly toNs: number;
  /** Events a second. Without it the run waits to be stepped. */
  readonly pace?: number;
}

interface Bridge {
  readonly url: string;
  /** Settles when the bridge is closed, or the simulation fails. */
  readonly closed: Promise<void>;
  step(): void;
  close(): void;
}

const isOpaque = (actor: LiveActor): boolean => actor.parent !== undefined || siteOf(actor).role === PROTOCOL;

const snapshotOf = (actor: LiveActor): { status: 'active' | 'stopped'; value: unknown; context: unknown } => ({
  status: actor.state.isRunning ? 'active' : 'stopped',
  value: actor.state.value,
  context: (isOpaque(actor) ? opaqueValues : shownValues)(actor.state.context as object),
});

/** Tells one page of the actors as they are now, and returns what tells it of a step, and of any child that is new. */
function inspectOver(socket: WebSocket, kernel: Kernel): (step: Step) => void {
  const actors = new Map<string, LiveActor>();
  const inspector = createInspector(
    { send: (event) => socket.send(JSON.stringify(event)) },
    {
      // An actor would be named after its chart, which all disks share.
      serialize: (event) =>
        event.type === '@xstate.actor'
          ? { ...event, name: event.sessionId, parentId: actors.get(event.sessionId)!.parent }
          : event,
    },
  );
  let childCount = 0;
  const addActors = (): void => {
    childCount = kernel.childCount;
    for (const actor of kernel.liveActors().slice(actors.size)) {
      actors.set(actor.name, actor);
      // XState's own session ids come from a global counter, so the actor's name stands in.
      inspector.actor({ sessionId: actor.name, logic: actor.machine } as unknown as AnyActorRef, snapshotOf(actor));
    }
  };
  addActors();
  return ({ from, to, type, event: sent }) => {
    if (kernel.childCount > childCount) addActors();
    const hasOpaqueEnd = [from, to].some((name) => isOpaque(actors.get(name)!));
    const event = { ...(hasOpaqueEnd ? opaqueValues : shownValues)(sent), type };
    inspector.event(to, event, { source: from });
    inspector.snapshot(to, snapshotOf(actors.get(to)!), { event });
  };
}

/**
 * Sends a simulation's live actors to Stately's inspector. That package's own server listens on every interface, so
 * this one takes its place. Virtual time stands still while no page is connected.
 */
export async function serveStatelyBridge(simulation: Simulation, options: BridgeOptions): Promise<Bridge> {
  const { port, pageUrl, fromNs, pace = 5 } = options;
  const toNs = Math.min(options.toNs, simulation.durationNs);
  const probe = Simulation.probe(simulation);
  const { kernel } = probe;
  while (fromNs > 0 && !probe.advance(Math.min(fromNs - 1, toNs), EVENTS_PER_SLICE)) await yieldToEventLoop();

  const boot: StatelyBoot = { pageUrl: pageUrl.href };
  const html = pageHtml('stately', boot, ["connect-src 'self'", `frame-src ${pageUrl.origin}`]);
  const served = await serveOnLoopback(port, { '/': () => htmlReply(html) });
  const sockets = new WebSocketServer({
    server: served.server,
    maxPayload: 1024,
    verifyClient: ({ req }: { req: IncomingMessage }) => isOwnRequest(req),
  });
  const pages = new Map<WebSocket, (step: Step) => void>();
  kernel.watch((step) => pages.forEach((tell) => tell(step)));

  let isPlaying = options.pace !== undefined;
  let hasEnded = false;
  let settle: (error?: unknown) => void;
  const closed = new Promise<void>((resolve, reject) => (settle = (error) => (error ? reject(error) : resolve())));
  const close = (error?: unknown): void => {
    clearInterval(ticker);
    for (const socket of sockets.clients) socket.terminate();
    served.close();
    settle(error);
  };
  const report = (): void => {
    const text = `event ${kernel.events}, at ${clockText(kernel.nowNs)}${hasEnded ? ': the end' : ''}`;
    for (const socket of pages.keys()) socket.send(JSON.stringify({ type: PROGRESS, text, isPlaying }));
  };
  const advance = (events: number): void => {
    if (pages.size === 0 || hasEnded) return;
    try {
      hasEnded = probe.advance(toNs, events);
      report();
    } catch (error) {
      close(error);
    }
  };

  const eventsPerTick = Math.ceil((pace * MIN_TICK_MS) / 1000);
  const ticker = setInterval(
    () => {
      const isBehind = [...pages.keys()].some(({ bufferedAmount }) => bufferedAmount > 0);
      if (isPlaying && !isBehind) advance(eventsPerTick);
    },
    (1000 * eventsPerTick) / pace,
  );

  sockets.on('connection', (socket) => {
    pages.set(socket, inspectOver(socket, kernel));
    report();
    socket.on('close', () => pages.delete(socket));
    socket.on('error', () => socket.terminate());
    socket.on('message', (message: Buffer) => {
      const command = message.toString() as StatelyCommand;
      if (command === 'step') return advance(1);
      if (command === 'play' || command === 'pause') isPlaying = command === 'play';
      report();
    });
  });
  return { url: served.url, closed, step: () => advance(1), close: () => close() };
}
