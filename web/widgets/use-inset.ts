import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Insets } from "../scene/scene.ts";
import { scene } from "../state/app.ts";

const GAPS: Insets = { top: 8, right: 28, bottom: 8, left: 28 };

/** Tells the scene how much of one side an element covers, so that the map keeps clear of it. */
export function useInset<T extends HTMLElement>(side: keyof Insets): RefObject<T | null> {
  const ref = useRef<T>(null);
  const target = scene.value;
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element || !target) return;
    const isAcross = side === "left" || side === "right";
    const report = (): void => {
      const size = isAcross ? element.offsetWidth : element.offsetHeight;
      target.setInsets({ [side]: size && size + GAPS[side] });
    };
    const observer = new ResizeObserver(report);
    observer.observe(element);
    report();
    return () => {
      observer.disconnect();
      target.setInsets({ [side]: 0 });
    };
  }, [side, target]);
  return ref;
}
