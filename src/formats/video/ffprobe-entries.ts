import { quoted } from '../../common/printable.ts';
import { parseDecimal } from '../cells.ts';
import { addFrame, emptyListing, FFPROBE_COMMAND, type FrameListing, type VideoFormat } from './listing.ts';

/** The value that one frame, packet or stream has under a key of ffprobe's. */
export type Entry = (key: string) => string | undefined;

export const RELIST = `List the frames with: ${FFPROBE_COMMAND}`;
export const MIXED_STREAMS = `several streams are mixed, such as video and audio. ${RELIST}`;
export const CUT_SHORT = 'the file is cut short inside this section. Get a fresh copy.';
export const TIME_KEYS = ['pts_time', 'pkt_pts_time', 'best_effort_timestamp_time', 'pkt_dts_time', 'dts_time'];

const kindOf = (entry: Entry): string | undefined => entry('media_type') ?? entry('codec_type');
const isVideo = (entry: Entry): boolean => !/^(?:audio|subtitle|data|attachment)$/i.test(kindOf(entry) ?? '');

/** Gathers the entries of any listing that names its values. Where it has both, frames go before packets. */
export class FfprobeEntries {
  private readonly format: VideoFormat;
  private readonly sections: Partial<Record<'frame' | 'packet', { listing: FrameListing; first: Entry }>> = {};
  private statedFps: number | undefined;

  constructor(format: VideoFormat) {
    this.format = format;
  }

  /** Returns the cause and remedy if the entry is neither a frame of the one video stream nor marked as another's. */
  add(section: 'frame' | 'packet', entry: Entry): string | undefined {
    if (!isVideo(entry)) return undefined;
    const sizeKey = section === 'packet' ? 'size' : 'pkt_size';
    const [size, type] = [entry(sizeKey), entry('pict_type')];
    if (size === undefined) return `there is no "${sizeKey}". ${RELIST}`;
    const { listing, first } = (this.sections[section] ??= { listing: emptyListing(this.format), first: entry });
    // Without media_type, the missing picture type is the only sign of an audio frame.
    if (entry('stream_index') !== first('stream_index') || (type === undefined) !== (first('pict_type') === undefined))
      return `"stream_index" or a missing "pict_type" shows that ${MIXED_STREAMS}`;
    if (type !== undefined) listing.types.add(type.toUpperCase());
    listing.namesStream ||= (kindOf(entry) ?? entry('stream_index')) !== undefined;

    const time = TIME_KEYS.map(entry).find((value) => value !== undefined && !/^N\/A$/i.test(value));
    const timeMs = parseDecimal(time ?? '') * 1000;
    if (time !== undefined && !Number.isFinite(timeMs))
      return `${quoted(time)} is not a time in seconds. Correct or remove the frame.`;
    listing.timesMs.push(timeMs);
    return addFrame(listing, size, 'byte');
  }

  /** ffprobe writes "0/0" for a stream that has no frame rate. */
  addStream(stream: Entry): void {
    const [frames = '', seconds = '1'] = (stream('r_frame_rate') ?? stream('avg_frame_rate') ?? '').split('/');
    const fps = parseDecimal(frames.trim()) / parseDecimal(seconds.trim());
    if (isVideo(stream) && fps > 0 && Number.isFinite(fps)) this.statedFps ??= fps;
  }

  listing(): FrameListing {
    const { frame, packet } = this.sections;
    return { ...((frame ?? packet)?.listing ?? emptyListing(this.format)), statedFps: this.statedFps };
  }
}
