import { dhtSync, type Scenario } from "fermata-holochain";
import { notes } from "./notes.js";

/** Bob reads without waiting for the note to reach him. */
export default async function race(scenario: Scenario): Promise<void> {
  const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
  await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  const hash = await notes.as(alice).write("hello");
  if (!(await notes.as(bob).read(hash))) throw new Error("Bob has no note.");
}
