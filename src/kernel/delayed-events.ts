import type { Address } from './actor.ts';

/** Each sender's delayed raises and sends that have yet to be delivered, by the numbers of their timers. */
export class DelayedEvents {
  /** Timers that may be used again. */
  readonly free: number[] = [];
  private readonly senders = new Map<
    Address,
    { readonly ids: Map<number, string | undefined>; readonly timers: Map<string, number> }
  >();

  add(from: Address, timer: number, id: string | undefined): void {
    let sender = this.senders.get(from);
    if (sender === undefined) this.senders.set(from, (sender = { ids: new Map(), timers: new Map() }));
    const earlier = id === undefined ? undefined : sender.timers.get(id);
    if (earlier !== undefined) sender.ids.set(earlier, undefined);
    sender.ids.set(timer, id);
    if (id !== undefined) sender.timers.set(id, timer);
  }

  remove(from: Address, timer: number): void {
    const { ids, timers } = this.senders.get(from)!;
    const id = ids.get(timer);
    if (id !== undefined) timers.delete(id);
    ids.delete(timer);
    this.free.push(timer);
  }

  /** The timer of this id, if there is one; without an id, all the sender's, oldest first. */
  timersOf(from: Address, id?: string): number[] {
    const sender = this.senders.get(from);
    if (id === undefined) return [...(sender?.ids.keys() ?? [])];
    return sender?.timers.has(id) ? [sender.timers.get(id)!] : [];
  }

  idOf(from: Address, timer: number): string | undefined {
    return this.senders.get(from)!.ids.get(timer);
  }
}
