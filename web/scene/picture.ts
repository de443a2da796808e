// The model as a moving picture, apart from any canvas: takes in what has changed, lets time pass,
// and describes the result to a painter.
import { effect } from "@preact/signals";
import { type Folded, sumFigures } from "../model/fold.ts";
import type { Model } from "../model/model.ts";
import { Camera } from "./camera.ts";
import { BIG_MAP, Clusters } from "./clusters.ts";
import { Director } from "./director.ts";
import { clamp } from "./easing.ts";
import { emphasize } from "./emphasis.ts";
import { paintEdges } from "./paint/edges.ts";
import type { Frame } from "./paint/frame.ts";
import { Labels } from "./paint/labels.ts";
import { LevelOverlay } from "./paint/level-overlay.ts";
import { paintChangeMarks, paintNodes } from "./paint/nodes.ts";
import { Outlines } from "./paint/outlines.ts";
import type { Painter } from "./painter.ts";
import { type Palette, PALETTES } from "./palette.ts";
import { nodeRadius, Projection, stretchFor } from "./projection.ts";
import { Stage } from "./stage.ts";
import { restyle } from "./styling.ts";

/** Radians a millisecond at which a demonstration turns until the viewer takes hold of it. */
const SPIN = 1.3e-4;
/** How often clusters are checked against a layout that is moving. */
const RECUT_MS = 1500;

type Aspect = "structure" | "looks" | "emphasis" | "positions" | "overlay" | "aim";

export class Picture {
  readonly camera = new Camera();
  readonly projection = new Projection();
  readonly stage = new Stage();
  readonly labels = new Labels();
  readonly outlines = new Outlines();
  readonly overlay = new LevelOverlay();
  readonly director: Director;
  isSpinning = true;
  readonly #clusters = new Clusters();
  #clustered: Folded | undefined;
  readonly #stale = new Set<Aspect>();
  #sinceRecutMs = RECUT_MS;
  #newsTimer: ReturnType<typeof setTimeout> | undefined;
  readonly #disposers: (() => void)[];

  /** `wake` is called whenever there is something new to show. */
  constructor(readonly model: Model, readonly wake: () => void) {
    this.director = new Director(model, this.camera, this.projection, this.stage.huddle);
    const { graph } = model;
    const watch = (aspect: Aspect, ...signals: { value: unknown }[]): () => void =>
      effect(() => {
        for (const signal of signals) signal.value;
        this.invalidate(aspect);
      });
    let hovered: unknown, framed: string | undefined;
    this.#disposers = [
      watch("structure", model.folded, model.settings, model.clustering),
      watch("looks", graph.figures, model.theme, model.shownMoment, model.reducedMotion),
      watch("emphasis", model.selection, model.highlight, model.focus),
      watch("positions", graph.positions, graph.levels),
      watch("overlay", graph.levels, model.overlayLevel),
      model.hover.subscribe((hover) => {
        if (hovered !== (hovered = hover?.node ?? hover?.edge)) this.invalidate("emphasis");
      }),
      // Whoever narrows the map wants to see what is left.
      effect(() => {
        const narrowing = JSON.stringify([model.focus.value, model.filters.value]);
        if (framed !== (framed = narrowing)) this.director.follow();
      }),
    ];
  }

  get palette(): Palette {
    return PALETTES[this.model.theme.peek()];
  }

  get isDemo(): boolean {
    return this.model.settings.peek()?.demo !== undefined;
  }

  invalidate(aspect: Aspect): void {
    this.#stale.add(aspect);
    this.wake();
  }

  /** Returns whether anything is still on its way. An infinite time gets everything there. */
  advance(elapsedMs: number): boolean {
    const { model, stage, camera, projection } = this;
    const stale = this.#stale;
    const isFirst = stage.nodes.length === 0;
    projection.dims = model.dims;
    projection.paneCount = model.settings.peek()?.demo?.panes.length || 1;
    projection.stretch = projection.isFlat && !this.isDemo ? stretchFor(camera) : 1;
    this.#sinceRecutMs += elapsedMs;
    if (stale.has("positions")) this.#followLayout();
    if (
      stale.has("positions") || stale.has("structure") || stale.has("aim") || !projection.isFlat
    ) {
      this.director.aim(isFirst);
    }
    let isMoving = camera.advance(elapsedMs);
    const mayCluster = model.clustering.peek() && !this.isDemo;
    const nodeCount = mayCluster ? model.folded.peek().nodes.size : 0;
    if (this.#clusters.setZoom(camera.zoom, nodeCount)) stale.add("structure");
    const wasHuddled = stage.huddle.isActive, isRestaged = stale.has("structure");
    this.#refresh();
    // A huddle is known only now, and moves what the camera was aimed at.
    if (isRestaged && (wasHuddled || stage.huddle.isActive)) {
      this.director.aim(isFirst || elapsedMs === Infinity);
      isMoving = true;
    }

    if (stage.advance(elapsedMs, this.palette)) isMoving = true;
    if (this.isSpinning && this.isDemo && model.dims === 3 && elapsedMs !== Infinity) {
      projection.orbit(SPIN * elapsedMs, 0);
      isMoving = true;
    }
    if (projection.advance(stage.nodes, elapsedMs)) isMoving = true;
    if (isFirst && !projection.isFlat) this.director.aim(true);
    return isMoving;
  }

  /** Returns whether something that only the painting knows of is still fading. */
  paint(painter: Painter, elapsedMs: number): boolean {
    const { stage, camera, projection, isDemo, palette } = this;
    const radius = isDemo
      ? clamp(camera.scale * (projection.dims === 3 ? 0.08 : 0.11), 1.4, 6)
      : nodeRadius(camera.zoom);
    const frame: Frame = {
      painter,
      palette,
      stage,
      camera,
      projection,
      radius,
      elapsedMs,
      isDemo,
      isLively: !this.model.reducedMotion.peek(),
      isBig: !isDemo && stage.nodes.length > BIG_MAP,
      isClustered: this.#clusters.isActive,
    };
    projection.project(stage, camera, radius);
    let isFading = this.outlines.paint(frame);
    const topEdges = paintEdges(frame);
    if (this.overlay.paintLinks(frame)) isFading = true;
    paintNodes(frame);
    paintChangeMarks(frame, topEdges);
    this.overlay.paintVertices(frame);
    if (isDemo) this.#paintPaneTitles(painter);
    else if (this.labels.paint(frame, this.outlines.byNamespace.values(), topEdges)) {
      isFading = true;
    }
    return isFading;
  }

  dispose(): void {
    clearTimeout(this.#newsTimer);
    for (const dispose of this.#disposers) dispose();
  }

  #followLayout(): void {
    const { folded, graph } = this.model;
    this.stage.followLayout();
    if (this.stage.hasNewlyPlaced) this.#stale.add("structure");
    if (this.#sinceRecutMs < RECUT_MS && !graph.resting.peek()) return;
    this.#sinceRecutMs = 0;
    this.#clusters.measure(folded.peek());
    if (this.#clusters.isStale(folded.peek(), graph.levels.peek())) this.#stale.add("structure");
  }

  /** Each aspect makes those after it stale too. */
  #refresh(): void {
    const { model, stage } = this;
    const stale = this.#stale;
    if (stale.has("structure")) {
      this.#clustered = this.#clusters.apply(model.shown.peek(), model.graph.levels.peek());
      const isNarrowed = model.narrowed.peek().nodes.size < model.graph.nodes.size;
      const mayHuddle = isNarrowed && this.projection.isFlat &&
        model.folded.peek().nodes.size <= BIG_MAP * 0.9;
      stage.show(model.folded.peek(), this.#clustered, mayHuddle);

      stale.add("looks").add("overlay");
    }
    if (stale.has("looks")) {
      this.#restyle();
      stale.add("emphasis");
    }
    if (stale.has("emphasis")) {
      emphasize(stage, model);
      stage.stir();
      this.labels.rank(stage.nodes);
    }
    if (stale.has("overlay")) this.overlay.gather(model.graph, stage, model.overlayLevel.peek());
    stale.clear();
  }

  #restyle(): void {
    const { model } = this;
    const { atMs, sinceMs } = model.shownMoment.peek().moment;
    // Reading it brings the collapsed namespaces' sums up to date.
    model.shown.peek();
    if (this.#clustered) sumFigures(this.#clustered);
    const expiryMs = restyle(this.stage, {
      palette: this.palette,
      nowMs: atMs ?? model.nowMs(),
      isDifference: sinceMs !== undefined,
      isClustered: this.#clusters.isActive,
    });
    clearTimeout(this.#newsTimer);
    if (expiryMs === Infinity || atMs !== undefined) return;
    this.#newsTimer = setTimeout(() => this.invalidate("looks"), expiryMs + 250);
  }

  #paintPaneTitles(painter: Painter): void {
    const { camera, projection } = this;
    if (projection.paneCount < 2 || this.stage.nodes.length === 0) return;
    const style = { size: 14, weight: 600, color: this.palette.text };
    const y = camera.height / 2 + (projection.bounds.top - camera.y) * camera.scale - 26;
    this.model.settings.peek()!.demo!.panes.forEach((title, pane) => {
      const x = camera.width / 2 + (projection.paneX(pane) - camera.x) * camera.scale;
      painter.text(title, style, x, y, 1);
    });
  }
}
