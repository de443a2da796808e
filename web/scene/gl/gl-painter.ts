// Paints with PixiJS in five draw calls, however large the map. Between two pictures the dots flow
// on the GPU alone: `present` with a later time is all that they need.
import { Container, UniformGroup, type WebGLRenderer } from "pixi.js";
import type { Link, Painter, Stamp, TextStyle } from "../painter.ts";
import type { Palette } from "../palette.ts";
import { Batch } from "./batch.ts";
import { GlyphField } from "./glyph-field.ts";
import { createRenderer } from "./renderer.ts";
import { CLOCK_PERIOD_S, DISC, GLOW, LINK, REGION, STAMP, TEXT } from "./shaders.ts";
import { TextAtlas } from "./text-atlas.ts";

const ARC_SEGMENTS = 20;

export class GlPainter implements Painter {
  /** Whether the latest picture has dots or pulses, which move without it being painted again. */
  isFlowing = false;
  /** Without a GPU every frame is paid for by the processor. */
  readonly isSoftware: boolean;
  readonly #root = new Container();
  readonly #field = new GlyphField();
  readonly #atlas: TextAtlas;
  readonly #uniforms = new UniformGroup({
    uSize: { value: new Float32Array([1, 1]), type: "vec2<f32>" },
    uRatio: { value: 1, type: "f32" },
    uTime: { value: 0, type: "f32" },
    uFailure: { value: new Float32Array(3), type: "vec3<f32>" },
    uBackground: { value: new Float32Array(3), type: "vec3<f32>" },
  });
  readonly #batches: Record<"regions" | "lines" | "arcs" | "stamps" | "texts", Batch>;
  #texts: [text: string, style: TextStyle, x: number, y: number, alpha: number][] = [];

  /** Undefined without WebGL 2. */
  static async create(canvas: HTMLCanvasElement): Promise<GlPainter | undefined> {
    const renderer = await createRenderer(canvas);
    return renderer && new GlPainter(renderer);
  }

  private constructor(readonly renderer: WebGLRenderer) {
    const { gl } = renderer;
    const info = gl.getExtension("WEBGL_debug_renderer_info");
    const device = gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    this.isSoftware = /swiftshader|llvmpipe|software|basic render/i.test(device);
    this.#atlas = new TextAtlas(renderer);
    const shared = { shared: this.#uniforms };
    this.#batches = {
      regions: new Batch(REGION, shared),
      lines: new Batch(LINK, shared),
      arcs: new Batch(LINK, shared, ARC_SEGMENTS),
      stamps: new Batch(STAMP, { ...shared, uField: this.#field.source }),
      texts: new Batch(TEXT, { ...shared, uAtlas: this.#atlas.source }),
    };
    for (const { mesh } of Object.values(this.#batches)) this.#root.addChild(mesh);
  }

  /**
   * Draws an empty line, node and label. Drivers finish compiling a program only when it is first used,
   * and can do so while the page is still taking in the graph.
   */
  warmUp(): void {
    const { lines, stamps, texts } = this.#batches;
    for (const batch of [lines, stamps, texts]) batch.add();
    for (const batch of Object.values(this.#batches)) batch.upload();
    this.present(0);
    this.renderer.gl.flush();
    this.#field.cellOf("service");
  }

  /** PixiJS restores its own buffers and textures, but never saw the labels. */
  contextRestored(): void {
    this.#atlas.clear();
  }

  begin(width: number, height: number, ratio: number, palette: Palette): void {
    const { renderer } = this;
    const pixelWidth = Math.max(1, Math.round(width * ratio));
    const pixelHeight = Math.max(1, Math.round(height * ratio));
    if (renderer.width !== pixelWidth || renderer.height !== pixelHeight) {
      renderer.resize(pixelWidth, pixelHeight, 1);
    }
    renderer.background.color = palette.background;
    const { uniforms } = this.#uniforms;
    uniforms.uSize.set([pixelWidth / ratio, pixelHeight / ratio]);
    uniforms.uRatio = ratio;
    uniforms.uFailure.set(channels(palette.failing));
    uniforms.uBackground.set(channels(palette.background));
    this.#atlas.prepare(ratio, palette.background);
    for (const batch of Object.values(this.#batches)) batch.count = 0;
    this.#texts = [];
    this.isFlowing = false;
  }

  region(points: readonly number[], color: number, fillAlpha: number, strokeAlpha: number): void {
    const batch = this.#batches.regions;
    let centreX = 0, centreY = 0;
    for (let at = 0; at < points.length; at += 2) {
      centreX += points[at] * 2 / points.length;
      centreY += points[at + 1] * 2 / points.length;
    }
    for (let from = 0; from < points.length; from += 2) {
      const to = (from + 2) % points.length;
      const x = points[from], y = points[from + 1], dx = points[to] - x, dy = points[to + 1] - y;
      const depth = Math.abs(dx * (centreY - y) - dy * (centreX - x)) / Math.hypot(dx, dy);
      if (!(depth > 0)) continue;
      const at = batch.add();
      batch.floats.set([x, y, points[to], points[to + 1], centreX, centreY, depth], at);
      batch.words[at + 8] = word(color, fillAlpha);
      batch.words[at + 9] = word(color, strokeAlpha);
    }
  }

  link(link: Link): void {
    const batch = link.sweep === 0 ? this.#batches.lines : this.#batches.arcs;
    const at = batch.add();
    const { floats, words } = batch;
    floats[at] = link.startX;
    floats[at + 1] = link.startY;
    floats[at + 2] = link.endX;
    floats[at + 3] = link.endY;
    floats[at + 4] = link.sweep;
    floats[at + 5] = link.width;
    floats[at + 6] = link.arrow;
    floats[at + 7] = link.dash;
    floats[at + 8] = link.density;
    floats[at + 9] = link.failures;
    floats[at + 10] = link.dotRadius;
    floats[at + 11] = link.seed;
    words[at + 12] = word(link.color, link.alpha);
    words[at + 13] = word(link.dotColor, link.dotAlpha);
    if (link.density > 0) this.isFlowing = true;
  }

  stamp(stamp: Stamp): void {
    const at = this.#batches.stamps.add();
    const { floats, words } = this.#batches.stamps;
    floats[at] = stamp.x;
    floats[at + 1] = stamp.y;
    floats[at + 2] = stamp.radius;
    floats[at + 3] = this.#field.cellOf(stamp.glyph);
    floats[at + 4] = stamp.strokeWidth;
    floats[at + 5] = stamp.detailWidth;
    floats[at + 6] = stamp.isDashed ? 1 : 0;
    floats[at + 7] = stamp.alpha;
    words[at + 8] = word(stamp.fill, stamp.fillAlpha);
    words[at + 9] = word(stamp.stroke, 1);
    words[at + 10] = word(stamp.detail, 1);
  }

  dot(x: number, y: number, radius: number, color: number, alpha: number): void {
    const at = this.#batches.stamps.add();
    const { floats, words } = this.#batches.stamps;
    floats[at] = x;
    floats[at + 1] = y;
    floats[at + 2] = radius;
    floats[at + 3] = DISC;
    floats[at + 4] = 0;
    words[at + 8] = word(color, alpha);
  }

  glow(x: number, y: number, radius: number, color: number, alpha: number, pulses: boolean): void {
    const batch = this.#batches.stamps;
    const at = batch.add();
    batch.floats.set([x, y, radius, GLOW, 0, 0, Number(pulses), 1], at);
    batch.words[at + 8] = word(color, alpha);
    this.isFlowing ||= pulses;
  }

  text(text: string, style: TextStyle, x: number, y: number, alpha: number): void {
    if (alpha > 0) this.#texts.push([text, style, x, y, alpha]);
  }

  end(): void {
    // A full atlas first drops the labels that are no longer in sight, and only then grows.
    if (!this.#placeTexts()) {
      this.#atlas.clear();
      while (!this.#placeTexts() && this.#atlas.grow());
    }
    for (const batch of Object.values(this.#batches)) batch.upload();
  }

  present(timeMs: number): void {
    this.#uniforms.uniforms.uTime = timeMs / 1000 % CLOCK_PERIOD_S;
    this.#uniforms.update();
    this.renderer.render(this.#root);
  }

  destroy(): void {
    this.#root.destroy({ children: true });
    this.renderer.destroy();
  }

  /** On whole device pixels, where they are as sharp as the browser's own text. */
  #placeTexts(): boolean {
    const batch = this.#batches.texts;
    const ratio = this.#uniforms.uniforms.uRatio;
    batch.count = 0;
    for (const [text, style, x, y, alpha] of this.#texts) {
      const slot = this.#atlas.slotOf(text, style);
      if (!slot) return false;
      const left = Math.round(x * ratio) - slot.width / 2,
        top = Math.round(y * ratio) - slot.height / 2;
      const at = batch.add();
      batch.floats.set([left, top, slot.width, slot.height, slot.x, slot.y, alpha], at);
    }
    return true;
  }
}

function word(color: number, alpha: number): number {
  return (alpha * 255 + 0.5) << 24 | color;
}

function channels(color: number): number[] {
  return [color >> 16, color >> 8 & 255, color & 255].map((channel) => channel / 255);
}
