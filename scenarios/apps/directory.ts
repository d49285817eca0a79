import { bucketSet, defineZome, Path } from "fermata-holochain/hdk";
import { z } from "zod";

const WORDS = { entry: "word", link: "bucket", bits: 2 } as const;

export const directory = defineZome({
  name: "directory",
  module: import.meta.url,

  entries: { word: { shape: z.string() } },
  links: { path: {}, bucket: {} },

  functions: {
    ensure: (hdk, path: string) => Path.from(path).typed(hdk, "path").ensure(),
    children: async (hdk, path: string) => (await Path.from(path).typed(hdk, "path").childrenPaths()).map(String),

    store: (hdk, word: string) => bucketSet(hdk, WORDS).store(word),
    retrieve: (hdk, bucket: number) => bucketSet(hdk, WORDS).retrieve(bucket),
    retrieve_all: (hdk) => bucketSet(hdk, WORDS).retrieveAll(),
  },
});
