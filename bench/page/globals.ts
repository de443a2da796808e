// What the page offers to the functions that the benchmarks run inside it.
import type { Model } from "../../web/model/model.ts";
import type { Scene } from "../../web/scene/scene.ts";

export interface PageGlobals {
  model: Model;
  scene: Scene;
}
