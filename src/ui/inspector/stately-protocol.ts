// What the bridge to Stately's inspector and its page say to each other, beside the inspection events themselves.

export const PROGRESS = 'spindle.progress';

export interface Progress {
  readonly type: typeof PROGRESS;
  readonly text: string;
  readonly isPlaying: boolean;
}

export type StatelyCommand = 'step' | 'play' | 'pause';

export interface StatelyBoot {
  readonly pageUrl: string;
}
