// What a plot shows. How it is drawn is the report's business.

export interface PlotPoint {
  /** If any point's is text, the axis is one of categories, in the order they first appear. */
  readonly x: number | string;
  readonly y: number;
  /** The ends of its confidence interval. */
  readonly low?: number | undefined;
  readonly high?: number | undefined;
  /** It says less than its neighbours do. It is drawn hollow, and the line goes past it. */
  readonly isDoubtful?: boolean | undefined;
}

export interface Series {
  /** Series of one name have one colour in every panel. With an empty name it stays out of the legend. */
  readonly name: string;
  /** They are joined in this order. */
  readonly points: readonly PlotPoint[];
  /** The heading of its panel. All panels have the same scales. */
  readonly facet?: string | undefined;
  readonly isDashed?: boolean | undefined;
  /** By default a line of few points has a dot at each. */
  readonly hasDots?: boolean | undefined;
}

/** A figure from elsewhere, such as a paper. Without a facet it is in every panel. */
export interface PlotMark {
  readonly x: number | string;
  readonly y: number;
  readonly label: string;
  readonly facet?: string | undefined;
}

export interface LinePlot {
  readonly title?: string | undefined;
  /** Small print under the plot. */
  readonly note?: string | undefined;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly series: readonly Series[];
  readonly marks?: readonly PlotMark[] | undefined;
  /** Things that happened along the x axis, and until when they lasted. */
  readonly events?: readonly { readonly x: number; readonly to?: number | undefined; readonly label: string }[];
  /** A logarithmic axis leaves out what is not above 0. */
  readonly log?: 'x' | 'y' | 'both' | undefined;
}
