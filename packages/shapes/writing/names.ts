// A bundle's names are anyone's text. These functions keep them from becoming code.

/** Whatever could end a line or a string, steer a terminal, or hide by changing the direction of text. */
const UNSAFE = /[\u0000-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

export function stringLiteral(text: string): string {
  return escaped(JSON.stringify(text));
}

/** In an object literal, `__proto__` sets the prototype unless it is computed. */
export function propertyKey(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

export function docComment(text: string): string {
  return `/** ${escaped(text).replaceAll("*/", "*\\/").replaceAll("@", "\\@")} */`;
}

/** In PascalCase, which no keyword is. */
export function typeIdentifier(name: string): string {
  const words = name.match(/[A-Za-z\d]+/g) ?? [];
  const identifier = words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(identifier) ? identifier : `Type${identifier}`;
}

function escaped(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
