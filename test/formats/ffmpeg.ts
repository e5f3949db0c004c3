import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder } from '../scratch-files.ts';

export const hasFfmpeg: boolean = spawnSync('ffprobe', ['-version']).status === 0;

if (!hasFfmpeg) process.stderr.write('Skipping the tests on movies: install ffmpeg, as with `apt install ffmpeg`.\n');

const SOURCES = '-v error -f lavfi -i testsrc=s=64x48:r=30000/1001:d=1 -f lavfi -i sine=d=1:r=48000';

/** Encodes 30 frames at 29.97 a second, with sound. `flags` must name the container with `-f`. */
export function makeMovie(flags: string): string {
  const path = join(scratchFolder(), 'movie');
  execFileSync('ffmpeg', [...`${SOURCES} -pix_fmt yuv420p -threads 1 ${flags}`.split(' '), path], { stdio: 'pipe' });
  return path;
}

export const ffprobe = (movie: string, flags: string): string =>
  execFileSync('ffprobe', ['-v', 'error', ...flags.split(' '), movie], { encoding: 'utf8' });

/** One value of each video packet or frame, such as `packet=size`. */
export function probed(movie: string, entry: string): number[] {
  const [section, key] = entry.split('=');
  const listing = JSON.parse(ffprobe(movie, `-select_streams v:0 -show_entries ${entry} -of json`));
  return listing[`${section}s`].map((each) => Number(each[key]));
}
