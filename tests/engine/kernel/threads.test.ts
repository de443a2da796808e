import { Kernel } from "../../../engine/kernel/kernel.ts";
import { assert, assertEquals, assertGreater } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { lattice, scaleFree, union } from "../../support/graphs.ts";
import { layoutOf, pointsOf } from "../../support/layouts.ts";

Deno.test("helpers take tasks, and again after being dismissed", async () => {
  const kernel = new Kernel(2), count = 200_000;
  const [positions, velocities, accelerations] = [0, 1, 2].map(() => kernel.allocate(2 ** 22));
  const args = [positions, velocities, accelerations, kernel.sumsFor(100), 1, 1];
  for (let round = 0; round < 2; round++) {
    const before = kernel.pool.tasksHelped;
    await eventually(() => {
      kernel.pool.hire();
      kernel.sweep("eulerStep", count, ...args);
      assertGreater(kernel.pool.tasksHelped, before);
    });
    kernel.pool.dismiss();
  }
});

for (const options of [{}, { coupling: "dilation", integrator: "rk4", dims: 3 } as const]) {
  Deno.test(`the thread count never changes a layout: ${JSON.stringify(options)}`, () => {
    const graph = union(lattice(80, 80), scaleFree(2000, 1));
    const [alone, shared] = [1, 3].map((threads) => {
      const layout = layoutOf(graph, { ...options, threads, seed: 5 });
      for (let step = 0; step < (options.dims ? 4 : 40); step++) {
        layout.addEdge(`${step * 100}`, `new ${step}`);
        layout.removeVertex(`${step * 77 + 1}`);
        layout.step();
      }
      layout.close();
      return pointsOf(layout);
    });
    assertEquals(shared, alone);
  });
}

Deno.test("a threaded layout that is never closed does not keep its process alive", async () => {
  const support = new URL("../../support/", import.meta.url);
  const program = `
    import { lattice } from "${support}graphs.ts";
    import { layoutOf } from "${support}layouts.ts";
    layoutOf(lattice(100, 100), { threads: 2, levels: 1 }).step();`;
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", program],
    signal: AbortSignal.timeout(60_000),
  }).output();
  assert(success);
});
