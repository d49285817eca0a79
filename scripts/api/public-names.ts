import { relative } from "node:path";
import ts from "typescript";

/** A declaration that users can reach, or a member of one. */
export interface PublicName {
  name: string;
  /** As it is declared, without the members that are listed by themselves. Each overload is one. */
  signatures: string[];
  comment: string;
  members: PublicName[];
}

export interface Declared extends PublicName {
  /** The file that declares it, below `packages/` and without its extension. */
  file: string;
  /** Each entry point that exports it, with the name that it has there. None does if only a signature names it. */
  exports: { entryPoint: string; name: string }[];
}

/** Signatures lead into this package by way of `hdk.host`. Its types are Holochain's own, in Holochain's words. */
const CONDUCTORS_MODEL = "protocol/";

/** Reads what the entry points export from the declarations in `folder`, and every type that those lead to. */
export function publicNamesIn(folder: string, entryPoints: Record<string, string>): Declared[] {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(Object.values(entryPoints), options);
  const checker = program.getTypeChecker();
  const found = new Map<ts.Symbol, Declared["exports"]>();
  const fileOf = (node: ts.Node): string => relative(folder, node.getSourceFile().fileName).replaceAll("\\", "/");
  const ownDeclarations = (symbol: ts.Symbol): ts.Declaration[] => {
    const isListed = (file: string): boolean =>
      !file.startsWith("../") && (!file.startsWith(CONDUCTORS_MODEL) || found.get(symbol)!.length > 0);
    return (symbol.declarations ?? []).filter((node) => isTopLevel(node) && isListed(fileOf(node)));
  };

  const reach = (alias: ts.Symbol): Declared["exports"] => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (!found.has(symbol)) found.set(symbol, []);
    return found.get(symbol)!;
  };
  for (const [entryPoint, path] of Object.entries(entryPoints)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path)!)!;
    for (const symbol of checker.getExportsOfModule(module)) reach(symbol).push({ entryPoint, name: symbol.name });
  }

  const follow = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    if (symbol) reach(symbol);
    if (!isHidden(node)) node.forEachChild(follow);
  };
  // A map's loop also visits what is added on the way.
  for (const symbol of found.keys()) ownDeclarations(symbol).forEach(follow);

  return [...found].flatMap(([symbol, exports]) => {
    const nodes = ownDeclarations(symbol);
    return nodes.length > 0
      ? [{ ...describe(symbol.name, nodes), file: fileOf(nodes[0]).replace(/\.d\.ts$/, ""), exports }]
      : [];
  });
}

/** What lacks a doc comment: an export, a class or an interface, or a member of one. */
export function undocumented(declarations: Declared[]): string[] {
  return declarations.flatMap(({ file, name, comment, exports, members }) => {
    const lacking = members.filter((member) => !member.comment).map((member) => `${name}.${member.name}`);
    if (!comment && exports.length + members.length > 0) lacking.unshift(name);
    return lacking.map((which) => `packages/${file}.ts: ${which}`);
  });
}

/** `nodes` are the overloads of one name, or its type and its value. */
function describe(name: string, nodes: ts.Node[]): PublicName {
  const members = new Map<string, ts.Node[]>();
  for (const member of nodes.flatMap(membersOf)) {
    const key = member.name?.getText() ?? (ts.isConstructorDeclaration(member) ? "constructor" : signatureOf(member));
    members.set(key, [...(members.get(key) ?? []), member]);
  }
  return {
    name,
    signatures: [...new Set(nodes.map(signatureOf))],
    comment: [...new Set(nodes.map(commentOf).filter(Boolean))].join(" "),
    members: [...members].map(([key, overloads]) => describe(key, overloads)),
  };
}

function membersOf(node: ts.Node): ts.NamedDeclaration[] {
  return hasMembers(node) ? [...node.members].filter((member) => !isHidden(member)) : [];
}

function signatureOf(node: ts.Node): string {
  const text = hasMembers(node)
    ? node.getSourceFile().text.slice(node.getStart(), node.members.pos - 1)
    : node.getText();
  return (ts.isVariableDeclaration(node) ? `const ${text}` : text)
    .replace(/^(export |declare )+|import\("[^"]+"\)\./g, "")
    .replace(/\s*;?\s*$/, "");
}

function commentOf(node: ts.Node): string {
  const comment = ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc)?.getText() ?? "";
  return comment
    .slice("/**".length, -"*/".length)
    .replace(/^[ \t]*\* ?/gm, "")
    .trim();
}

function isTopLevel(node: ts.Node): boolean {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return !ts.isSourceFile(statement) && ts.isSourceFile(statement.parent);
}

function hasMembers(node: ts.Node): node is ts.ClassDeclaration | ts.InterfaceDeclaration {
  return ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
}

/** The `name` of an error only repeats that of its class. */
function isHidden(node: ts.Node): boolean {
  if (!ts.isClassElement(node)) return false;
  if (node.name?.getText() === "name" && ts.isClassDeclaration(node.parent) && node.parent.name?.text.endsWith("Error"))
    return true;
  const isPrivate = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return isPrivate !== 0 || (node.name !== undefined && ts.isPrivateIdentifier(node.name));
}
