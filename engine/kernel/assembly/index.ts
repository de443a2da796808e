// The kernel has no globals and no data of its own, so any number of threads can instantiate it
// over one memory. A function whose first two parameters are `task` and `thread` is a parallel
// job: its tasks write to disjoint places, and none depends on which thread runs it.
export { sortPoints } from "./sorting";
export { refitSubtree, refitTop } from "./tree";
export { repel } from "./repulsion";
export { sumForces } from "./springs";
export { accelerate, sumLevels } from "./feedback";
export { followFrame, pullFrame } from "./dilation";
export { eulerStep, rungeKuttaStage } from "./motion";
