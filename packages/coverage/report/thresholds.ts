import { type Measure, MEASURES, percentOf, type Report } from "./report.js";

/** Percentages. `all` holds for functions, and for lines if there are any. */
export type Thresholds = Partial<Record<Measure | "all", number>>;

/** A sentence for each threshold that is not met. */
export function shortfalls({ totals }: Report, thresholds: Thresholds): string[] {
  return MEASURES.flatMap((measure) => {
    const { reached, total } = totals[measure];
    const takesAll = measure === "functions" || (measure === "lines" && total > 0);
    const least = thresholds[measure] ?? (takesAll ? thresholds.all : undefined);
    if (!least) return [];
    if (total === 0) return `${least}% of ${measure} are asked for, but no ${measure} are known.`;
    if (100 * reached >= least * total) return [];
    return `${reached} of ${total} ${measure} were reached (${percentOf({ reached, total })}%), which is below the minimum of ${least}%.`;
  });
}
