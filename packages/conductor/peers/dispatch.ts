import type { GossipStep, Message, NodeId } from "../../network/index.js";
import { answerQuery } from "../dht/authority.js";
import type { Space } from "../dht/space.js";
import { receiveCall, receiveDirectSignal, receiveSignal } from "./remote-calls.js";

/** Hands a peer's message to the part of the space that deals with it. */
export function dispatch(space: Space, { id, from, body }: Message): void {
  if (space.peers.isShutOut(from)) return;
  space.traffic.received++;
  switch (body.type) {
    case "publish":
    case "gossip-ops": {
      if (!space.isRunning || space.config.arcs === "empty") return;
      const ops = space.intake.admit(body.ops);
      if (ops.length === 0) return;
      space.env.record?.({ type: "ops-received", dna: space.dna, message: id, ops });
      if (body.type === "gossip-ops") space.gossip.caughtUp();
      return;
    }
    case "gossip-summary":
      return space.isRunning ? dispatchGossip(space, from, body.step) : undefined;
    case "get":
      space.traffic.queriesAnswered++;
      return space.send(from, { type: "get-response", request: body.request, ...answerQuery(space.shard, body.query) });
    case "get-response":
    case "call-response":
      return space.requests.settle(body.request, body);
    case "signal":
      return receiveSignal(space, id, body);
    case "direct-signal":
      return receiveDirectSignal(space, body);
    case "call":
      return receiveCall(space, id, from, body);
    case "receipts": {
      const { validators, receipts } = body;
      space.keep({ type: "space-receipts", dna: space.dna, validators, receipts });
      return space.handover.taken(
        from,
        receipts.map(({ op }) => op),
      );
    }
  }
}

function dispatchGossip(space: Space, from: NodeId, step: GossipStep): void {
  if (step.phase === "offer") space.handover.offered(from, step.hashes);
  else if (step.phase === "taken") space.handover.taken(from, step.had, step.wanted);
  else space.gossip.answer(from, step);
}
