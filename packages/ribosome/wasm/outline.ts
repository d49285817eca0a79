import { Reader, SECTION, type Section } from "./binary.js";

/** What a module imports and exports, each with its type as Holochain's engine prints it. */
export interface Outline {
  /** Up to the first that is no function, which no host provides. */
  imports: [module: string, name: string, type: string][];
  exports: [name: string, type: string][];
}

const VALUE_TYPES: Record<number, string> = {
  0x7f: "I32",
  0x7e: "I64",
  0x7d: "F32",
  0x7c: "F64",
  0x7b: "V128",
  0x70: "FuncRef",
  0x6f: "ExternRef",
};
const KINDS = ["Function", "Table", "Memory", "Global", "Tag"];

export function functionType(params: string, results: string): string {
  return `Function(FunctionType { params: [${params}], results: [${results}] })`;
}

export function outlineOf(sections: Section[]): Outline {
  const read = <Item>(id: number, readItem: (reader: Reader) => Item): Item[] => {
    const body = sections.find((section) => section.id === id)?.body;
    return body ? new Reader(body).list(readItem) : [];
  };
  const types = read(SECTION.type, (reader) => {
    if (reader.byte() !== 0x60) throw new Error("it uses garbage-collected types, which Holochain does not allow");
    return functionType(readValueTypes(reader), readValueTypes(reader));
  });
  let isCut = false;
  const imports = read(SECTION.import, (reader): Outline["imports"] => {
    if (isCut) return [];
    const [module, name, kind] = [reader.name(), reader.name(), reader.byte()];
    isCut = kind !== 0;
    return [[module, name, isCut ? KINDS[kind] : types[reader.number()]]];
  }).flat();
  const functions = [
    ...imports.map(([, , type]) => type),
    ...read(SECTION.function, (reader) => types[reader.number()]),
  ];
  const exports = read(SECTION.export, (reader): [string, string] => {
    const [name, kind, index] = [reader.name(), reader.byte(), reader.number()];
    return [name, kind === 0 && !isCut ? functions[index] : KINDS[kind]];
  });
  return { imports, exports };
}

function readValueTypes(reader: Reader): string {
  const names = reader.list(() => VALUE_TYPES[reader.byte()]);
  if (names.some((name) => !name)) throw new Error("it uses a type of value that Holochain does not allow");
  return names.join(", ");
}
