/**
 * Gives a class of today the methods of an earlier API. A subclass would not do: the core makes the scenarios and
 * conductors that a test gets, and knows nothing of this package.
 */
export function addMethods<Target extends object>(
  prototype: Target,
  methods: Partial<Target> & ThisType<Target>,
): void {
  for (const [name, method] of Object.entries(Object.getOwnPropertyDescriptors(methods)))
    Object.defineProperty(prototype, name, { ...method, enumerable: false });
}
