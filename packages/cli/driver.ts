import { Command } from "commander";

export function driverCommand(): Command {
  return new Command("driver")
    .description("serve one test that is written in another language, over standard input and output")
    .action(async () => {
      if (process.stdin.isTTY)
        throw new Error(
          "`fermata driver` speaks a binary protocol, and is started by a client such as fermata-sweettest.",
        );
      const { drive } = await import("../driver/index.js");
      await drive();
    });
}
