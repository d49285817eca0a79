import type { Enum, Field, Shape, ShapeOf, Variant } from "./shape.js";

/** A copy in which each shape directly within this one is replaced. `step` is how a path reaches that part. */
export function mapParts(shape: Shape, change: (part: Shape, step: string) => Shape): Shape {
  switch (shape.kind) {
    case "option":
      return { ...shape, of: change(shape.of, "") };
    case "list":
      return { ...shape, of: change(shape.of, "[]") };
    case "tuple":
      return { ...shape, items: shape.items.map((item, index) => change(item, `[${index}]`)) };
    case "map":
      return { ...shape, key: change(shape.key, "[key]"), value: change(shape.value, "[]") };
    case "struct":
      return {
        ...shape,
        fields: shape.fields.map((field) => ({ ...field, shape: change(field.shape, stepTo(field.name)) })),
      };
    case "enum":
      return {
        ...shape,
        variants: shape.variants.map(({ name, shape }) => ({
          name,
          ...(shape && { shape: change(shape, stepTo(name)) }),
        })),
      };
    case "union":
      return { ...shape, options: shape.options.map((option) => change(option, "")) };
    case "recursive":
      return { ...shape, shape: change(shape.shape, "") };
    default:
      return shape;
  }
}

export function stepTo(key: string | number): string {
  return typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

const unfolded = new WeakMap<Shape, Shape>();

/** One level of a recursive shape, with the whole in place of each reference. Who walks a value so never meets a `ref`. */
export function unfold(whole: ShapeOf<"recursive">): Shape {
  const replace = (shape: Shape): Shape => {
    if (shape.kind === "ref" && shape.key === whole.key) return whole;
    return shape.kind === "recursive" && shape.key === whole.key ? shape : mapParts(shape, replace);
  };
  if (!unfolded.has(whole)) unfolded.set(whole, replace(whole.shape));
  return unfolded.get(whole)!;
}

/** A variant as it is written, tag and all. */
export function writtenVariant({ tag, content }: Enum, { name, shape }: Variant): Shape {
  const literal: Shape = { kind: "literal", value: name };
  if (tag === undefined) {
    return shape ? { kind: "struct", fields: [{ name, shape, isOptional: false }], others: "refused" } : literal;
  }
  const fields: Field[] = [{ name: tag, shape: literal, isOptional: false }];
  if (shape && content !== undefined) fields.push({ name: content, shape, isOptional: shape.kind === "option" });
  else if (shape?.kind === "struct")
    return { kind: "struct", fields: [...fields, ...shape.fields], others: shape.others };
  else if (shape) return { kind: "struct", fields, others: "unlearned" };
  return { kind: "struct", fields, others: "ignored" };
}

export interface Gap {
  /** As code writes it, without the value's own name: `.items[].price`. */
  path: string;
  why: string;
}

/** Where neither probes nor traces have told the shape. A shape without gaps is whole. */
export function gapsOf(shape: Shape, path = ""): Gap[] {
  if (shape.kind === "unknown") return shape.seen ? gapsOf(shape.seen, path) : [{ path, why: shape.why }];
  const isOpen = shape.kind === "struct" && shape.others === "unlearned";
  const gaps: Gap[] = isOpen ? [{ path, why: "it may have more fields, as with serde's flatten" }] : [];
  mapParts(shape, (part, step) => {
    gaps.push(...gapsOf(part, path + step));
    return part;
  });
  return gaps;
}
