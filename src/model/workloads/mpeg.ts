import type { Random } from '../../kernel/random.ts';

// The constants are round figures chosen so that the burstiness lies among that of real MPEG-4 traces, which
// docs/rt-opt.md shows.

/** One group of pictures, IBBPBBPBBPBB, as sizes relative to a B frame. */
const GROUP_OF_PICTURES = [3, 1, 1, 1.5, 1, 1, 1.5, 1, 1, 1.5, 1, 1];
/** Pareto lengths of shape α give long-range dependence with a Hurst parameter of (3 − α) / 2. */
const SCENE_SHAPE = 1.4;
const SHORTEST_SCENE_FRAMES = 48;
/** Standard deviations of the logarithms of a scene's level, of the level of a run of scenes, and of a frame. */
const SCENE_SPREAD = 0.35;
const ACT_SPREAD = 0.25;
const FRAME_SPREAD = 0.2;
const SHORTEST_ACT_FRAMES = 720;

/** Nearly normal, and never beyond three standard deviations, as an encoder's range is limited. */
const bell = (random: Random): number => 2 * (random() + random() + random()) - 3;

/** A level that holds for a Pareto number of frames and is then drawn afresh. Each call is one frame. */
function levels(random: Random, shortestFrames: number, spread: number): () => number {
  let [level, framesLeft] = [1, 0];
  return () => {
    if (framesLeft <= 0) {
      level = Math.exp(spread * bell(random));
      framesLeft = shortestFrames / (1 - random()) ** (1 / SCENE_SHAPE);
    }
    framesLeft--;
    return level;
  };
}

/** Frame sizes like those of MPEG video, in whole bytes. Their mean is `meanBytes`, but for rounding the total up. */
export function mpegFrames(random: Random, frames: number, meanBytes: number): Float64Array {
  const scene = levels(random, SHORTEST_SCENE_FRAMES, SCENE_SPREAD);
  const act = levels(random, SHORTEST_ACT_FRAMES, ACT_SPREAD);
  const sizes = new Float64Array(frames);
  let total = 0;
  for (let frame = 0; frame < frames; frame++) {
    const picture = GROUP_OF_PICTURES[frame % GROUP_OF_PICTURES.length]!;
    sizes[frame] = total += picture * scene() * act() * Math.exp(FRAME_SPREAD * bell(random));
  }
  // Rounding the running total, and not each frame, keeps the mean.
  const bytes = Math.ceil(frames * meanBytes);
  let before = 0;
  return sizes.map((sum) => {
    const size = Math.round((sum / total) * bytes) - before;
    before += size;
    return size;
  });
}
