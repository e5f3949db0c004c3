import { lastAtMost } from '../../common/search.ts';
import type { Random } from '../../kernel/random.ts';
import type { Timetable } from './timetable.ts';

export interface Movie {
  /** In its group's library, from 0: the most popular first. */
  readonly rank: number;
  readonly timetable: Timetable;
  /** A random whole number from which the placement derives where the movie lies. */
  readonly layoutKey: number;
}

/** The movies that one group of viewers chooses from. */
export class Library {
  readonly movies: readonly Movie[];
  /** The total weight of the movies before each. */
  private readonly weightBefore: Float64Array;

  /** The movie of rank r is chosen in proportion to 1 / r^exponent, so an exponent of 0 is a uniform choice. */
  constructor(movies: readonly Movie[], zipfExponent: number) {
    this.movies = movies;
    this.weightBefore = new Float64Array(movies.length + 1);
    for (let rank = 1; rank <= movies.length; rank++) {
      this.weightBefore[rank] = this.weightBefore[rank - 1]! + rank ** -zipfExponent;
    }
  }

  /** The mean of a figure over the movies, each weighted by how often it is chosen. */
  mean(figureOf: (movie: Movie) => number): number {
    const { movies, weightBefore } = this;
    const weighted = (movie: Movie, rank: number): number =>
      figureOf(movie) * (weightBefore[rank + 1]! - weightBefore[rank]!);
    return movies.reduce((sum, movie, rank) => sum + weighted(movie, rank), 0) / weightBefore[movies.length]!;
  }

  choose(random: Random): Movie {
    const { movies, weightBefore } = this;
    return movies[lastAtMost(movies.length, (index) => weightBefore[index]!, random() * weightBefore[movies.length]!)]!;
  }
}
