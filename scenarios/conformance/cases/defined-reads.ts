// Where Holochain picks one of several actions at random, these give all that it does promise.
import * as p from "../../../fixtures/probe/probe.js";

/** Of several live actions, it gives one of the reader's own if there is any. */
export function liveEntry(hash: p.Script, strategy?: p.Strategy): p.Script {
  const record = p.variable("record");
  return p.when(p.set("record", p.get(hash, strategy)), {
    entry: p.at(record, "entry"),
    isOwn: p.equal(p.find(record, "author"), p.me),
    isLive: p.when(p.get(p.at(record, "signed_action", "hashed", "hash"), strategy), true, false),
  });
}

/** Of several deletes of one action, Holochain 0.6 lists one. So each is given by what it deletes. */
export function entryDetails(hash: p.Script, strategy?: p.Strategy): p.Script {
  const part = (name: string): p.Script => p.at(p.variable("details"), "content", name);
  return p.when(p.set("details", p.getDetails(hash, strategy)), {
    entry: part("entry"),
    actions: part("actions"),
    updates: part("updates"),
    deletes: p.each(part("deletes"), p.find(p.item, "deletes_address")),
    status: part("entry_dht_status"),
  });
}
