import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readVideoTrace, type VideoFormat, type VideoTrace, type VideoTraceOptions } from '../../src/formats/video.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile } from '../scratch-files.ts';

type Rows = string[][];

const SIZES = [9001, 2302, 403, 514];
const table = (...lines: string[]): Rows => lines.map((line) => line.split(' '));
const joined = (rows: Rows, separator = '\t'): string => rows.map((cells) => `${cells.join(separator)}\n`).join('');
const edited = (rows: Rows, edit: (cell: string) => string): Rows => rows.map((cells) => cells.map(edit));
const decimalCommas = (rows: Rows): Rows => edited(rows, (cell) => cell.replace('.', ','));
const inQuotes = (rows: Rows): Rows => edited(rows, (cell) => `"${cell}"`);

function read(content: string | Uint8Array, options?: VideoTraceOptions): Promise<VideoTrace> {
  return readVideoTrace(nodeFiles, scratchFile(content, 'misleading.json'), options);
}

const TABLES: { format: VideoFormat; fps: number; sizeColumn: number; rows: Rows }[] = [
  {
    format: 'tu-berlin-verbose',
    fps: 25,
    sizeColumn: 3,
    rows: table('1 I 0 9001', '2 P 120 2302', '3 B 40 403', '4 B 80 514'),
  },
  { format: 'tu-berlin-terse', fps: 25, sizeColumn: 0, rows: table('9001', '2302', '403', '514') },
  {
    format: 'asu-verbose',
    fps: 30,
    sizeColumn: 3,
    rows: table(
      '0 0.00000 IDR 72008 41.5 42.5 43.5',
      '3 100 P 18416 41.5 42.5 43.5',
      '1 33.33333 B 3224 41.5 42.5 43.5',
      '2 66.66667 B 4112 41.5 42.5 43.5',
    ),
  },
  {
    format: 'asu-terse',
    fps: 30,
    sizeColumn: 0,
    rows: table('72008 41.250', '18416 40.125', '3224 39.500', '4112 39.750'),
  },
  {
    format: 'ffprobe-csv',
    fps: 50,
    sizeColumn: 2,
    rows: table('frame 0.000000 9001 I', 'frame 0.020000 2302 B', 'frame 0.040000 403 B', 'frame 0.060000 514 P'),
  },
];

describe.each(TABLES)('$format', ({ format, fps, sizeColumn, rows }) => {
  const expected = { format, fps, frameBytes: Float64Array.from(SIZES), bytes: 12_220 };
  const withSize = (row: number, size: string): string =>
    joined(rows.map((cells, index) => (index === row ? cells.with(sizeColumn, size) : cells)));

  it.each<[string, string | Uint8Array]>([
    ['tabs', joined(rows)],
    ['no final newline', joined(rows).trimEnd()],
    ['spaces', joined(rows, '   ')],
    ['commas', joined(rows, ',')],
    ['commas and spaces', joined(rows, ', ')],
    ['quoted cells', joined(inQuotes(rows), ',')],
    ['whole rows in quotes', joined(rows.map((cells) => [`"${cells.join(' ')}"`]))],
    ['padded rows', joined(rows, ' ').replaceAll('\n', ';;\n')],
    ['decimal commas and semicolons', joined(decimalCommas(rows), ';')],
    ['decimal commas and tabs', joined(decimalCommas(rows))],
    ['decimal commas and spaces', joined(decimalCommas(rows), ' ')],
    ['quoted decimal commas', joined(inQuotes(decimalCommas(rows)), ',')],
    ['lower case', joined(rows).toLowerCase()],
    ['upper case', joined(rows).toUpperCase()],
    ['blank and empty rows', joined(rows, ',').replaceAll('\n', '\n\n,,,\n"";""\n')],
    ['comments', `# made up\n${joined(rows).replaceAll('\n', ' # seen\n% 12\n// 13\n')}`],
    ['a title and a header', `Terminator 2\nColumn names\n-----\n${joined(rows)}`],
    ['a repeated header', `names\n${joined(rows.slice(0, 2))}names\n${joined(rows.slice(2))}`],
    ['UTF-16 and CRLF', Buffer.from(`\ufeff${joined(rows).replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['gzip', gzipSync(joined(rows))],
  ])('reads the same with %s', async (_, content) => {
    expect(await read(content)).toEqual(expected);
  });

  it('takes a named format and frame rate', async () => {
    expect(await read(joined(rows), { format, fps: 24 })).toEqual({ ...expected, fps: 24 });
  });

  describe.each([0, 3])('in row %i', (row) => {
    it.each([
      ['-800', 'is negative'],
      ['8o0', 'is not a number'],
      ['#N/A', 'is not a number'],
      ['８００', 'is not a number'],
      ['800.5', 'has a fraction'],
      ['8.000', 'thousands separator'],
      ['1.29E+06', 'scientific notation'],
      ['80000000000', 'over the limit'],
    ])('refuses the size %s', async (size, cause) => {
      expect(await refusal(read(withSize(row, size)))).toMatch(new RegExp(`line ${row + 1}: .*${cause}`));
    });

    // A row of one column cannot be cut short.
    if (format === 'tu-berlin-terse') return;
    it('refuses a row cut short', async () => {
      const cut = rows.map((cells, index) => (index === row ? cells.slice(0, -1) : cells));
      expect(await refusal(read(joined(cut)))).toMatch(new RegExp(`line ${row + 1}: .*cut short`));
    });
  });

  it('refuses words among the frames, however late', async () => {
    expect(await refusal(read(`${joined(rows).repeat(100)}oops\n`))).toContain('line 401: ');
  });

  it('refuses a trace of zero bytes', async () => {
    expect(await refusal(read(joined(rows.map((cells) => cells.with(sizeColumn, '0')))))).toContain('size of 0');
  });
});

describe('columns', () => {
  it.each([
    ['no prefix', '0.000000,700,I\n0.040000,300,P\n'],
    ['another order', 'frame,I,700,0.000000\nframe,P,300,0.040000\n'],
    ['only times and sizes', '0.000000,700\n0.040000,300\n'],
    ['times trimmed by a spreadsheet', 'frame,0,700,I\nframe,0.04,300,P\n'],
    ['a key-frame flag', 'frame,1,0.000000,700,I\nframe,0,0.040000,300,P\n'],
    ['side data', 'frame,0.000000,700,I,side_data,SEI message\nside_data,\n\nframe,0.040000,300,P\nstream,25/1\n'],
    ['a header', 'pts_time,pkt_pos,pkt_size\n0.000000,48,700\n0.040000,748,300\n'],
  ])('finds the sizes of an ffprobe listing with %s', async (_, content) => {
    expect(await read(content)).toMatchObject({ format: 'ffprobe-csv', fps: 25, bytes: 1000 });
  });

  it('follows a header that moves the columns of a verbose trace', async () => {
    const content = 'Length [byte],Time [ms],Frametype,Note\n700,0,I,seen\n300,40,P,\n';
    expect(await read(content)).toMatchObject({ format: 'tu-berlin-verbose', fps: 25, bytes: 1000 });
  });

  it('reads one column as bits when told to', async () => {
    expect(await read('Size [bit]\n800\n1600\n', { format: 'asu-terse' })).toMatchObject({ bytes: 300, fps: 30 });
  });

  it.each([
    ['two columns that could be the size', 'frame,0.000000,48,700,I\nframe,0.040000,748,300,P\n', /pkt_size/],
    ['a header in bits over one column', 'Size [bit]\n800\n1600\n', /line 1: .*--format/],
    ['an emptied PSNR column', '800\t\n'.repeat(8), /bits or bytes.*--format/],
    ['sizes grouped with spaces', 'pts_time;pkt_size\n0,00;12 700\n0,04;6 300\n', /line 2: .*thousands/],
    ['bits that are not whole bytes', '800 40.5\n801 40.5\n', /line 2: .*whole number of bytes/],
    ['a header alone', 'Frame No.\tFrametype\n', /no video frames/],
  ])('refuses %s', async (_, content, cause) => {
    expect(await refusal(read(content))).toMatch(cause);
  });
});

describe('the frame rate', () => {
  const listing = (timesS: number[], decimals = 6): string =>
    timesS.map((timeS) => `frame,${timeS.toFixed(decimals)},500,P\n`).join('');
  const times = (fps: number, count: number): number[] => Array.from({ length: count }, (_, frame) => frame / fps);

  it.each([12.5, 24_000 / 1001, 24, 30_000 / 1001, 30, 60_000 / 1001])(
    'is exactly %d from rounded times',
    async (fps) => {
      expect((await read(listing(times(fps, 5)))).fps).toBe(fps);
      expect((await read(listing(times(fps, 300), 3))).fps).toBe(fps);
    },
  );

  it('ignores a repeated stretch and a gap', async () => {
    expect((await read(listing([...times(25, 50), ...times(25, 20), 60, 60.04]))).fps).toBe(25);
  });

  it('is the mean rate of variable-rate video', async () => {
    expect((await read(listing([0, 0.02, 0.1, 0.12, 0.2, 0.22, 0.3, 0.32, 0.4]))).fps).toBe(20);
  });

  it.each([
    ['there are no times', 'frame,700,I\nframe,300,P\n'],
    ['the times are in another unit', '1 I 0 700\n2 P 0.04 300\n'],
    ['times and sizes have changed places', '1 I 900 0\n2 P 310 40\n3 P 20 80\n4 P 25 120\n5 P 77 160\n6 P 5 200\n'],
  ])('has to be given when %s', async (_, content) => {
    expect(await refusal(read(content))).toContain('--fps');
    expect((await read(content, { fps: 15 })).fps).toBe(15);
  });

  it.each([0, -1, NaN, Infinity])('cannot be %d', async (fps) => {
    expect(await refusal(read('500\n', { fps }))).toContain('out of range');
  });
});

describe('ffprobe-json', () => {
  const json = (frames: object[], rate?: string): string =>
    `{"frames": [\n${frames.map((frame) => JSON.stringify(frame)).join(',\n')}\n], "streams": [${JSON.stringify({ r_frame_rate: rate })}]}`;
  const first = { pts_time: '0.000000', pkt_size: '700', pict_type: 'I' };
  const second = { pts_time: '0.040000', pkt_size: '300', pict_type: 'P' };

  it.each([
    ['numbers as strings', json([first, second], '25/1')],
    ['plain numbers', json([first, { ...second, pts_time: 0.04, pkt_size: 300 }])],
    ['an unknown rate', json([first, second], '0/0')],
    ['a field rate', json([first, second], '50/1')],
    ['marked audio', json([first, { media_type: 'audio', pkt_size: '9' }, second])],
    ['comments and trailing commas', `// made up\n${json([first, second]).replace('\n]', ',\n]')}`],
    ['packets', '{"packets": [{"pts_time": "0.0", "size": "700"}, {"pts_time": "0.04", "size": "300"}]}'],
  ])('reads %s', async (_, content) => {
    expect(await read(content)).toEqual({
      format: 'ffprobe-json',
      fps: 25,
      frameBytes: Float64Array.of(700, 300),
      bytes: 1000,
    });
  });

  it('takes the mean of a variable rate, and not the stated one', async () => {
    const steps = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 16];
    const frames = steps.map((step) => ({ ...first, pts_time: (step / 40).toFixed(6) }));
    expect((await read(json(frames, '40/1'))).fps).toBe(30);
  });

  it('keeps a fractional rate', async () => {
    expect((await read(json([first], '30000/1001'))).fps).toBe(30_000 / 1001);
  });

  it('reads a listing on one long line', async () => {
    const frames = Array.from({ length: 5000 }, () => first);
    expect((await read(json(frames, '25/1').replaceAll('\n', ''))).bytes).toBe(3_500_000);
  });

  it.each([
    ['a negative size', json([first, { ...second, pkt_size: '-3' }]), /line 3: .*negative/],
    ['a missing size', json([first, { pict_type: 'P' }]), /line 3: .*"pkt_size"/],
    ['unmarked audio', json([first, { pkt_size: '9' }]), /line 3: .*several streams/],
    ['a file cut short', json([first, second]).slice(0, 100), /line 3: .*cut short/],
    ['no frames', json([]), /no video frames/],
    ['endless nesting', '['.repeat(100_000), /nested too deeply/],
  ])('refuses %s', async (_, content, cause) => {
    expect(await refusal(read(content))).toMatch(cause);
  });
});

it.each([
  ['SPC', '0,4096,8192,R,0.010000\n1,800,512,W,0.020000\n'],
  ['Alibaba', '0,R,4096,8192,1600000000000000\n'],
  ['MSR', '128166400000000001,srv,0,Write,1048576,4096,1200\n'],
  ['DiskSim', '1.500000 0 800 8 1\n2.500000 0 1600 8 0\n'],
  ['blkparse', '8,0 1 1 0.000000000 77 I R 800 + 8 [dd]\n8,0 1 2 0.000001000 77 I W 900 + 8 [dd]\n'],
  ['fio', 'fio version 2 iolog\nf add\nf open\nf read 0 4096\n'],
  ['a seek curve', '1, 1.943000\n2, 2.956000\n3, 3.933000\n'],
  ['numbered values', '1 800\n2 1600\n'],
  ['prose around a number', 'Dear all,\nthe answer is\n42\n'],
  ['other JSON', '{"version": 1}'],
])('does not take %s for video', async (_, content) => {
  expect(await refusal(read(content))).toContain('not a video trace');
});

it.each([
  ['numbered in coding order', '1 I 0 10\n3 B 40 30\n2 P 120 20\n4 B 80 40\n', [10, 20, 30, 40]],
  ["of ffprobe's frames", 'frame,0.00,10,I\nframe,0.08,30,P\nframe,0.04,20,B\n', [10, 20, 30]],
  ['numbered in display order', '0 0 I 80 40 40 40\n2 80 P 160 40 40 40\n1 40 B 240 40 40 40\n', [10, 20, 30]],
  ["of ffprobe's packets", 'packet,0.000000,10\npacket,0.080000,20\npacket,0.040000,30\n', [10, 20, 30]],
  ['of two movies', '1 I 0 10\n2 P 40 20\n1 I 0 30\n2 P 40 40\n', [10, 20, 30, 40]],
])("rows %s come out in the format's order", async (_, text, sizes) => {
  expect([...(await read(text)).frameBytes]).toEqual(sizes);
});

describe('JSON that is streamed', () => {
  it('keeps strings, comments and lines whole across chunks', async () => {
    const frame = `{"note": "${'}]\\\\\\"{'.repeat(50)}", /* } */ "pkt_size": 7, "side": [{}]}, // "{\n`;
    const text = (last) => `{"frames": [\n${frame.repeat(600)}${last}]}`;
    expect((await read(text('{"pkt_size": 1}'), { fps: 25 })).bytes).toBe(4201);
    expect(await refusal(read(text('{"pkt_size" 1}')))).toContain('line 602: ');
    expect(await refusal(read(text('{"pkt_size": 1} {"pkt_size": 1}')))).toContain('line 602: ');
  });

  it('refuses an entry that never ends, or is no object', async () => {
    expect(await refusal(read(`{"frames": [{"a": "${'x'.repeat(5e6)}`))).toContain('limit of 4 MiB');
    expect(await refusal(read('{"frames": [{"pkt_size": 1}, 5]}'))).toContain('not an object');
  });
});
