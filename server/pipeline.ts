import { LiveLayout, type LiveOptions } from "../engine/live/live-layout.ts";
import { Ingest } from "../ingest/ingest.ts";
import { EdgeMetrics } from "../ingest/metrics/edge-metrics.ts";
import { History } from "../topology/history/history.ts";
import type { ServiceMap } from "../topology/map.ts";
import { Topology } from "../topology/topology.ts";
import { bearerToken, Tokens } from "./access/tokens.ts";
import { steadyClock } from "./clock.ts";
import { FileLoader } from "./file-loader.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";
import { LiveMap } from "./live-map.ts";
import { consoleLog, type Log, logFault } from "./log.ts";
import { DEFAULT_RETAIN_MS, IN_MEMORY, type SpanscapeOptions } from "./options.ts";
import { Past } from "./past.ts";
import { RateMeter } from "./rate-meter.ts";
import { Intake } from "./receivers/intake.ts";
import { Refusals } from "./refusals.ts";
import type { Status } from "./status.ts";
import { Audience } from "./stream/audience.ts";
import type { Settings } from "./stream/protocol.ts";
import { paneOf, SideBySide } from "./stream/side-by-side.ts";
import type { LayoutFactory } from "./stream/stage.ts";
import { VERSION } from "./version.ts";

const SECOND_MS = 1000;
/** How often waiting spans are looked at, while there are any. */
const JOIN_TICK_MS = 200;

/** Wires the stages together and drives them with the clock. */
export class Pipeline {
  readonly limits: Limits;
  readonly log: Log;
  readonly now: () => number;
  readonly tokens: Tokens;
  readonly refusals: Refusals;
  readonly settings: Omit<Settings, "canWrite">;
  readonly topology: Topology;
  readonly ingest: Ingest;
  readonly intake: Intake;
  readonly files: FileLoader;
  readonly audience: Audience = new Audience(this);
  readonly createLayout: LayoutFactory;
  // These three wait for the store, in `open`.
  history!: History;
  past!: Past;
  live!: LiveMap;

  readonly #options: SpanscapeOptions;
  readonly #spanRate: RateMeter = new RateMeter();
  #layoutRestarts: number = 0;
  #whyHistoryIsOff: string | undefined;
  #secondTimer: ReturnType<typeof setInterval> | undefined;
  #joinTimer: ReturnType<typeof setTimeout> | undefined;
  #closing: Promise<void> | undefined;

  static async open(options: SpanscapeOptions): Promise<Pipeline> {
    const pipeline = new Pipeline(options);
    await pipeline.#start();
    return pipeline;
  }

  private constructor(options: SpanscapeOptions) {
    this.#options = options;
    const limits = this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.log = options.log ?? consoleLog("text", "warn");
    this.now = options.now ?? steadyClock();
    this.tokens = new Tokens(options.token, options.readToken);
    this.refusals = new Refusals(this.log, this.now);
    this.topology = new Topology({
      expireMs: options.expireMs,
      maxNodes: limits.maxNodes,
      maxEdges: limits.maxEdges,
      onDrop: (reason, count) => this.ingest.drops.add(reason, count),
    });
    const { waitMs, rename, ignore } = options;
    const { joinMemoryBytes: memoryBytes, maxNameLength } = limits;
    const joining = { waitMs, rename, ignore, memoryBytes, maxNameLength };
    this.ingest = new Ingest(this.topology, joining);
    const { drops } = this.ingest;
    this.files = new FileLoader(this.topology, this.ingest, { ...joining, drops }, this.now);
    this.intake = new Intake({
      ingest: this.ingest,
      metrics: new EdgeMetrics(this.topology, this.ingest.nodes, drops),
      now: this.now,
      afterIngest: () => this.#keepJoining(),
      refuse: (reason, hint) => this.refusals.add(reason, hint),
      mayWrite: (authorization) => this.tokens.permission(bearerToken(authorization)) === "write",
      limits,
    });
    const { demo } = options;
    const panes = (demo?.panes.map((pane) => pane.options) ?? [{ serviceMap: true }])
      .map((pane): LiveOptions => ({ ...pane, ...options.layout }));
    const factories = panes.map((pane) => this.#layoutFactory(pane));
    this.createLayout = panes.length === 1
      ? factories[0]
      : (listeners) => new SideBySide(factories, listeners);
    this.settings = {
      dims: panes[0].dims ?? 2,
      traceUrl: options.traceUrl,
      needsToken: this.tokens.areRequired,
      demo: demo && { ...demo, panes: demo.panes.map(({ label }) => label) },
    };
  }

  map(): ServiceMap {
    return this.live.map();
  }

  mapAt(atMs: number): Promise<ServiceMap> {
    return this.past.mapAt(atMs);
  }

  status(): Status {
    const { resting, levelSizes, steps } = this.live.stage.layout;
    return {
      version: VERSION,
      spans: this.ingest.spans + this.files.spans,
      spansPerSecond: Math.round(this.#spanRate.perSecond * 10) / 10,
      dropped: this.ingest.drops.byReason(),
      findings: this.ingest.drops.findings(),
      refused: this.refusals.counts(),
      hints: this.refusals.hints(),
      joinTable: this.ingest.usage,
      nodes: this.topology.nodeCount,
      edges: this.topology.edgeCount,
      viewers: this.audience.size,
      layout: { resting, levels: levelSizes, steps, restarts: this.#layoutRestarts },
      history: { on: this.#whyHistoryIsOff === undefined, reason: this.#whyHistoryIsOff },
    };
  }

  close(): Promise<void> {
    return this.#closing ??= this.#stop();
  }

  async #start(): Promise<void> {
    const { data = IN_MEMORY, retainMs = DEFAULT_RETAIN_MS, demo } = this.#options;
    this.history = await History.open(data, {
      retainMs,
      maxBytes: this.#options.maxHistoryBytes,
      onFailure: (reason) => {
        this.#whyHistoryIsOff = reason;
        this.log("error", `History is off, and the live map goes on: ${reason}`);
      },
    });
    try {
      const places = await this.history.restore(this.topology, this.now(), {
        skipFiles: this.#options.replacesFiles,
      });
      this.ingest.meet(this.topology.identities(), this.now());
      const decorate = demo && demo.panes.length > 1
        ? (id: string) => ({ pane: paneOf(id) })
        : undefined;
      this.live = new LiveMap(this.topology, this.createLayout, places, this.now, decorate);
    } catch (error) {
      await this.history.close(this.now());
      throw error;
    }
    this.past = new Past(this.history, this.now, () => this.#whyHistoryIsOff);
    this.history.record(this.topology, this.now());
    this.#spanRate.sample(0, this.now());
    this.#secondTimer = setInterval(() => this.#safely(() => this.#everySecond()), SECOND_MS);
  }

  async #stop(): Promise<void> {
    clearInterval(this.#secondTimer);
    clearTimeout(this.#joinTimer);
    await Promise.all([this.audience.close(), this.files.finish()]);
    // No answer can reach the waiting spans now, and they must not be lost.
    this.ingest.settle(this.now());
    this.history.savePlaces(this.live.takeChangedPlaces());
    await Promise.all([this.history.close(this.now()), this.live.stage.layout.close()]);
  }

  #layoutFactory(options: LiveOptions): LayoutFactory {
    const onRestart = (error: Error): void => {
      this.#layoutRestarts++;
      this.log("warn", `The layout crashed and restarts from its last positions: ${error.message}`);
    };
    return (listeners) => new LiveLayout(options, { ...listeners, onRestart });
  }

  #keepJoining(): void {
    if (this.#joinTimer !== undefined || this.#closing || !this.ingest.busy) return;
    this.#joinTimer = setTimeout(() => {
      this.#joinTimer = undefined;
      this.#safely(() => this.ingest.tick(this.now()));
      this.#keepJoining();
    }, JOIN_TICK_MS);
  }

  #everySecond(): void {
    const nowMs = this.now();
    this.ingest.tick(nowMs);
    this.topology.tick(nowMs);
    this.#spanRate.sample(this.ingest.spans, nowMs);
    const places = this.live.takeChangedPlaces();
    if (places.length > 0) this.history.savePlaces(places);
    this.history.tick(nowMs);
    if (this.live.stage.isWatched) this.live.refreshFigures();
    if (this.audience.size > 0) {
      this.audience.notify({ type: "status", status: this.status(), nowMs });
    }
  }

  /** A fault in a timer would end the process. */
  #safely(work: () => void): void {
    try {
      work();
    } catch (fault) {
      logFault(this.log, "Upkeep", fault);
    }
  }
}
