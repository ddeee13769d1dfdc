import type { Repeat } from "../../engine/task.js";
import { Random, type Seed } from "../../math/random.js";

/** Repeats `from` up to `to`. Each has its own random stream, so how they are cut into blocks changes no digit. */
export function runBlock<Out>(
  repeat: Repeat<Out>,
  seed: Seed,
  from: number,
  to: number,
  progress: (done: number) => void,
): Out[] {
  const outputs: Out[] = [];
  for (let index = from; index < to; index++) {
    outputs.push(repeat(new Random([...seed, index]), index, (share) => progress(index - from + share)));
    progress(index - from + 1);
  }
  return outputs;
}
