import { printable } from "../../trace/index.js";
import { type Report, shareOf } from "../report/report.js";

/** The tracefile that genhtml, editors and coverage services read. */
export function lcovOf({ files }: Report): string {
  const records = files.flatMap(({ path, lines }) => {
    const { reached, total } = shareOf(lines.map(({ count }) => count));
    const counts = lines.map(({ line, count }) => `DA:${line},${count}`);
    return ["TN:", `SF:${printable(path)}`, ...counts, `LF:${total}`, `LH:${reached}`, "end_of_record", ""].join("\n");
  });
  return records.join("");
}
