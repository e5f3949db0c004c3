import type { Move } from '../core/findings.ts';
import { FREE_TIMERS } from '../core/network.ts';

// A move is one of these kinds, plus the index of the disk that it concerns.

export const DISK = 0x0f;
export const READ_ARRIVES = 0x00;
export const WRITE_ARRIVES = 0x10;
/** A request arrives at a saturated disk at the last moment of its transfer, which then ends. */
export const TRANSFER_ENDS_WITH_BACKLOG = 0x20;
/** The same at a disk that has room, without such a backlog or with it. */
export const TRANSFER_ENDS_WITH_ARRIVAL = 0x30;
export const TRANSFER_ENDS_WITH_BOTH = 0x40;
export const DISK_FAILS = 0x50;
export const DISK_RETURNS = 0x60;
export const BUS_IS_RESET = 0x70;
export const SLOT_ENDS = 0x80;
// The kinds above come from outside the actors.
export const FETCH_ENDS = 0x90;
export const GAP_ENDS = 0xa0;
export const HOST_REACTS = 0xb0;
/** An arbitration is decided, or a command, a status or a transfer ends. */
export const BUS_MOVES = 0xc0;
/** Plus the timer's number. */
export const FREE_TIMER_ENDS = FREE_TIMERS;

export const isInput = (move: Move): boolean => move < FETCH_ENDS;

/** The disk at which a move brings a new request, or −1. */
export const arrivalAt = (move: Move): number => (move < TRANSFER_ENDS_WITH_BACKLOG ? move & DISK : -1);
