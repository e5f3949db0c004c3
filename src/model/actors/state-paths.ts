// A state's path is its keys from the root, joined by dots. The root's is empty.

export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('.')));

export const keyOf = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

/** A state is within itself. */
export const isWithin = (path: string, outer: string): boolean => outer === '' || `${path}.`.startsWith(`${outer}.`);
