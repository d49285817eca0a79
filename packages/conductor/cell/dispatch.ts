import type { GossipStep, Message, NodeId } from "../../network/index.js";
import { answerQuery } from "../dht/authority.js";
import type { Cells } from "./cells.js";
import { receiveCall, receiveDirectSignal, receiveSignal } from "./remote-requests.js";
import type { Space } from "./space.js";

/** Hands a peer's message to the part of the space that deals with it. */
export function dispatch(space: Space, cells: Pick<Cells, "get">, { id, from, dna, body }: Message): void {
  const { env, messenger, runtime } = space;
  const cell = "toAgent" in body ? cells.get({ dna, agent: body.toAgent }) : undefined;
  if (space.peers.isShutOut(from)) return;
  messenger.counts.received++;
  switch (body.type) {
    case "publish":
    case "gossip-ops": {
      if (!space.isRunning || space.config.arcs === "empty") return;
      const ops = space.intake.admit(body.ops, body.type === "publish");
      if (ops.length === 0) return;
      env.record?.({ type: "ops-received", dna, message: id, ops });
      if (body.type === "gossip-ops") space.gossip.caughtUp();
      else space.gossip.notePublishing();
      return;
    }
    case "gossip-summary":
      return space.isRunning ? dispatchGossip(space, from, body.step) : undefined;
    case "get":
      messenger.counts.queriesAnswered++;
      return messenger.send(from, {
        type: "get-response",
        request: body.request,
        ...answerQuery(space.shard, body.query, space.behaviour.servesAtCommit ? space.publisher.unpublished : []),
      });
    case "get-response":
    case "call-response":
      return messenger.settle(body.request, body);
    case "signal":
      return void runtime.stages.track(async () => {
        const fault = await receiveSignal(cell, id, body);
        if (fault !== null) env.log("warn", `Dropped a remote signal from ${body.fromAgent}: ${fault}`);
      });
    case "direct-signal":
      return receiveDirectSignal(cell, body);
    case "call":
      return void runtime.stages.track(async () => {
        const response = await receiveCall(cell, id, body);
        messenger.send(from, { type: "call-response", request: body.request, response });
      });
    case "receipts": {
      const hashes = body.receipts.map(({ op }) => op);
      space.receipts.receive(body);
      return space.handover.taken(from, hashes);
    }
  }
}

function dispatchGossip(space: Space, from: NodeId, step: GossipStep): void {
  if (step.phase === "offer") space.handover.offered(from, step.hashes);
  else if (step.phase === "taken") space.handover.taken(from, step.had, step.wanted);
  else space.gossip.answer(from, step);
}
