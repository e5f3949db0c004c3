import type { Operation } from './vocabulary.ts';

/** Besides the words, blktrace's letters: RA is a read-ahead and WS a synchronous write. */
export function operationNamed(word: string): Operation | undefined {
  if (/^(?:reads?|rd|f?r[afsm]*)$/i.test(word)) return 'read';
  if (/^(?:writes?|wr|f?w[bfsm]*)$/i.test(word)) return 'write';
  return /^(?:trim|discard|unmap|flush|f?(?:data)?sync)$/i.test(word) ? 'skip' : undefined;
}

/** Also the letters of what moves no data: D is a discard, F a flush, E an erasure and N anything else. */
const fromRwbs = (word: string): Operation | undefined =>
  operationNamed(word) ?? (/^f?(?:de?|[efn])f?s?m?$/i.test(word) ? 'skip' : undefined);

function answered(word: string, yes: Operation, no: Operation): Operation | undefined {
  if (/^(?:1(?:[.,]0{1,2})?|true|yes)$/i.test(word)) return yes;
  return /^(?:0(?:[.,]0{1,2})?|false|no)$/i.test(word) ? no : undefined;
}

const SCSI_READS = [0x08, 0x28, 0xa8, 0x88];
/** With WRITE AND VERIFY. */
const SCSI_WRITES = [0x0a, 0x2a, 0xaa, 0x8a, 0x2e, 0xae, 0x8e];
/** Those that flush, unmap, fill or verify blocks, and those that ask a drive about itself. */
const SCSI_OTHERS = [0x35, 0x91, 0x42, 0x41, 0x93, 0x2f, 0x8f, 0, 0x03, 0x12, 0x1a, 0x1b, 0x25, 0x4d, 0x5a, 0x9e, 0xa0];

function fromOpcode(opcode: number): Operation | undefined {
  if (SCSI_READS.includes(opcode)) return 'read';
  if (SCSI_WRITES.includes(opcode)) return 'write';
  return SCSI_OTHERS.includes(opcode) ? 'skip' : undefined;
}

/** The usual reads and writes, which show that a column holds opcodes. 42 shows nothing: it is one in either base. */
export const HEX_TRANSFER = /^(?:0x)?(?:[28a][8a]|0a)h?$|^0x08$/i;
const DECIMAL_TRANSFER = /^(?:40|136|138)$/;

const WORDS = 'an operation such as R, W, Read or Write';

/** The ways to write a column of operations. `meaning` is for messages. */
export const NOTATIONS = {
  words: { meaning: WORDS, read: operationNamed },
  rwbs: { meaning: WORDS, read: fromRwbs },
  flags: {
    meaning: 'a set of flags in hexadecimal, such as 1 for a read and 0 for a write',
    read(word: string): Operation | undefined {
      if (!/^(?:0x)?[\da-f]{1,8}(?:[.,]0{1,2})?$/i.test(word)) return undefined;
      return Number.parseInt(word, 16) % 2 === 1 ? 'read' : 'write';
    },
  },
  isRead: { meaning: '1, 0, true or false', read: (word: string) => answered(word, 'read', 'write') },
  isWrite: { meaning: '1, 0, true or false', read: (word: string) => answered(word, 'write', 'read') },
  /** The same, where nothing in the file says so. */
  digits: { meaning: '0 or 1, as the first rows have', read: (word: string) => answered(word, 'write', 'read') },
  direction: {
    meaning: '0 for a read, 1 for a write or 2 for a trim',
    read: (word: string) => (Number(word) === 2 ? 'skip' : answered(word, 'write', 'read')),
  },
  hexOpcodes: {
    meaning: 'a known SCSI opcode in hexadecimal, such as 28 or 2a',
    read: (word: string) => fromOpcode(Number(`0x${word.replace(/^0x|h$/gi, '')}`)),
  },
  decimalOpcodes: {
    meaning: 'a known SCSI opcode in decimal, such as 40 or 42',
    read: (word: string) => (/^\d+$/.test(word) ? fromOpcode(Number(word)) : undefined),
  },
} as const satisfies Record<string, { meaning: string; read(word: string): Operation | undefined }>;

export type Notation = keyof typeof NOTATIONS;

/** For a column whose name does not tell, from its first cells. */
export function notationShownBy(cells: readonly string[], hasOwnCodes: boolean): Notation {
  if (cells.some((cell) => HEX_TRANSFER.test(cell))) return 'hexOpcodes';
  if (cells.some((cell) => DECIMAL_TRANSFER.test(cell))) return 'decimalOpcodes';
  return !hasOwnCodes && cells.length > 0 && cells.every((cell) => /^[01](?:\.0)?$/.test(cell)) ? 'digits' : 'rwbs';
}
