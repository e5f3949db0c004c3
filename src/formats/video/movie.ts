import type { Input } from 'mediabunny';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { fileError, sizeText } from '../file-error.ts';
import type { FileReader, OpenFile } from '../file-reader.ts';
import { isCutShort, LIST_WITH_FFPROBE } from './container.ts';
import { addFrame, emptyListing, type FrameListing } from './listing.ts';

const MAX_PART_BYTES = 512 * 2 ** 20;

/** Lists the frames of an MP4, MOV, Matroska or WebM file in coding order. No frame is decoded or kept. */
export async function readMovie(files: FileReader, path: string): Promise<FrameListing> {
  if (!files.withOpen) throw fileError(path, `a movie cannot be opened here. Have ffprobe ${LIST_WITH_FFPROBE}`);
  const { CustomSource, Input, Logging, LogLevel, MATROSKA, MP4, QTFF, WEBM } = await import('mediabunny');
  const unreadable = (cause: string): InputError =>
    fileError(path, `the movie cannot be read: ${cause}. Get a fresh copy, or have ffprobe ${LIST_WITH_FFPROBE}`);

  return files.withOpen(path, async (file: OpenFile) => {
    if (await isCutShort(file)) throw unreadable('it is cut short');
    const read = (start: number, end: number): Promise<Uint8Array> =>
      end - start > MAX_PART_BYTES
        ? Promise.reject(unreadable(`its index or a cluster is over the limit of ${sizeText(MAX_PART_BYTES)}`))
        : file.read(start, end);
    const source = new CustomSource({ getSize: () => file.sizeBytes, read, handleUnhandledError: () => {} });
    const input = new Input({ source, formats: [MP4, QTFF, MATROSKA, WEBM] });
    // The library would print its remarks on codecs, which have no bearing on sizes and times.
    const { level } = Logging;
    Logging.level = LogLevel.Silent;
    try {
      return await listFrames(path, input);
    } catch (error) {
      if (error instanceof InputError || !(error instanceof Error)) throw error;
      throw unreadable(`it is damaged or of an unknown kind (${printable(error.message)})`);
    } finally {
      Logging.level = level;
      input.dispose();
    }
  });
}

async function listFrames(path: string, input: Input): Promise<FrameListing> {
  const { EncodedPacketSink } = await import('mediabunny');
  const [track, ...others] = await input.getVideoTracks();
  if (track === undefined) {
    throw fileError(path, `no video track was found in the movie. If it has one, have ffprobe ${LIST_WITH_FFPROBE}`);
  }
  const listing = emptyListing('movie');
  if (others.length > 0) {
    listing.doubt =
      `the movie has ${others.length + 1} video tracks, and the first was read. ` +
      `For another, change v:0 and have ffprobe ${LIST_WITH_FFPROBE}`;
  }
  const sink = new EncodedPacketSink(track);
  const options = { metadataOnly: true };
  for (let packet = await sink.getFirstPacket(options); packet; packet = await sink.getNextPacket(packet, options)) {
    listing.timesMs.push(packet.timestamp * 1000);
    const problem = addFrame(listing, String(packet.byteLength), 'byte');
    if (problem !== undefined) throw fileError(path, `in frame ${listing.timesMs.length}, ${problem}`);
  }
  return listing;
}
