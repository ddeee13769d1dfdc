// Just enough of WebAssembly's binary format to write one loop over pairs of doubles. Each function below gives the
// bytes of the instruction that it is named for, after those of its operands. Nothing here fuses a multiplication with
// an addition, so every result has the bits that JavaScript gives, on any processor.

export type Code = number[];

/** LEB128. Read as signed or not, it is the same number, as its last byte stays below 64. */
function integer(value: number): Code {
  return value < 64 ? [value] : [(value & 127) | 128, ...integer(value >> 7)];
}

const sized = (bytes: Code): Code => [...integer(bytes.length), ...bytes];
const simd = (opcode: number): Code => (opcode < 128 ? [0xfd, opcode] : [0xfd, opcode, 1]);

export const get = (local: number): Code => [0x20, ...integer(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...integer(local)];
export const constant = (value: number): Code => [0x41, ...integer(value)];
export const advance = (local: number, bytes: number): Code => set(local, [...get(local), ...constant(bytes), 0x6a]);

/** Runs `body` once, and again while the first local is below the second. */
export function repeatWhileBelow(local: number, limit: number, body: Code): Code {
  return [0x03, 0x40, ...body, ...get(local), ...get(limit), 0x49, 0x0d, 0, 0x0b];
}

/** A place in memory: an address, and a count of doubles beyond it. */
export type Place = [address: Code, doubles: number];

const access = (opcode: number, doubles: number): Code => [...simd(opcode), 3, ...integer(8 * doubles)];

export const loadPair = ([address, doubles]: Place): Code => [...address, ...access(0x00, doubles)];
export const loadTwice = ([address, doubles]: Place): Code => [...address, ...access(0x0a, doubles)];
export const storePair = ([address, doubles]: Place, pair: Code): Code => [
  ...address,
  ...pair,
  ...access(0x0b, doubles),
];
export const plus = (a: Code, b: Code): Code => [...a, ...b, ...simd(0xf0)];
export const times = (a: Code, b: Code): Code => [...a, ...b, ...simd(0xf2)];

export interface Routine {
  /** Its locals are the three addresses that it is called with, and then its pairs. */
  run: (a: number, b: number, c: number) => void;
  /** All of its memory: one page of 8,192 doubles. */
  memory: Float64Array;
}

/** The compiled function, or nothing on a machine without WebAssembly's SIMD. */
export function compile(pairs: number, body: Code): Routine | undefined {
  const exported = (name: string, kind: number) => [...sized([...new TextEncoder().encode(name)]), kind, 0];
  const sections = {
    header: [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    types: [1, ...sized([1, 0x60, 3, 0x7f, 0x7f, 0x7f, 0])],
    functions: [3, ...sized([1, 0])],
    memories: [5, ...sized([1, 0, 1])],
    exports: [7, ...sized([2, ...exported("run", 0), ...exported("memory", 2)])],
    code: [10, ...sized([1, ...sized([1, ...integer(pairs), 0x7b, ...body, 0x0b])])],
  };
  try {
    const { exports } = new WebAssembly.Instance(
      new WebAssembly.Module(Uint8Array.from(Object.values(sections).flat())),
    );
    return {
      run: exports.run as Routine["run"],
      memory: new Float64Array((exports.memory as WebAssembly.Memory).buffer),
    };
  } catch {
    return undefined;
  }
}
