import { readdirSync } from "node:fs";
import type { ExploreOptions, Scenario } from "fermata-holochain";

export interface PlantedRace {
  name: string;
  url: URL;
  /** Passes on the calm schedule, and fails on some other. */
  default(scenario: Scenario): Promise<void>;
  /** Its twin, which passes on all. */
  fixed(scenario: Scenario): Promise<void>;
  faults?: ExploreOptions["faults"];
}

export async function plantedRaces(): Promise<PlantedRace[]> {
  const files = readdirSync(new URL(".", import.meta.url)).filter((file) => !/^index\.|\.test\./.test(file));
  return Promise.all(
    files.sort().map(async (file) => {
      const url = new URL(file, import.meta.url);
      return { name: file.replace(/\.ts$/, ""), url, ...(await import(url.href)) };
    }),
  );
}
