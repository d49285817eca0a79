import { relative } from "node:path";
import { Command } from "commander";
import { printable } from "../../trace/index.js";
import { packFolder } from "./pack.js";

export function packCommand(): Command {
  return new Command("pack")
    .description("pack a happ.yaml, dna.yaml or web-happ.yaml, and the files it names, into a bundle")
    .argument("[folder]", "the manifest's folder, or the manifest", ".")
    .option("-o, --output <path>", "the file to write, or a folder for it (default: beside the manifest)")
    .option("--json", "print the written files as JSON")
    .action((folder: string, options: { output?: string; json?: boolean }) => {
      const warn = (message: string): void => console.error(`warning: ${printable(message)}`);
      const files = packFolder(folder, options.output, warn).map((file) => relative(".", file));
      const lines = options.json ? [JSON.stringify({ files })] : files.map((file) => `Wrote ${printable(file)}`);
      console.log(lines.join("\n"));
    });
}
