export interface InsightAxis {
  /** With its unit. */
  readonly title: string;
  readonly labels: readonly string[];
}

/** A method's own picture of what it learnt, as a labelled grid that any client can draw. */
export interface Insight {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** For BARS and LINES each row is a series over the columns. */
  readonly chart: 'BARS' | 'LINES' | 'HEATMAP';
  readonly rows: InsightAxis;
  readonly columns: InsightAxis;
  readonly valueTitle: string;
  readonly values: readonly (readonly (number | null)[])[];
}
