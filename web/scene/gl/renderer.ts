// PixiJS's renderer, without its probes for what the map never uses. Each probe waits for the
// browser's GPU process, and the first picture waits for them all.
import "pixi.js/unsafe-eval";
import {
  DOMAdapter,
  getTestContext,
  GlContextSystem,
  GlLimitsSystem,
  type ICanvas,
  Ticker,
  WebGLRenderer,
} from "pixi.js";

/** What every WebGL 2 has. */
const TEXTURE_UNITS = 16;
const UNIFORM_BINDINGS = 24;

// Changed in place: as extensions they would start out of turn, after the systems that need them.
Object.assign(GlContextSystem.prototype, {
  /** No compressed or float textures. */
  getExtensions(this: { gl: WebGL2RenderingContext }): void {
    // Metal and Direct3D have to emulate the other convention for flat varyings.
    const provoking = this.gl.getExtension("WEBGL_provoking_vertex");
    provoking?.provokingVertexWEBGL(provoking.FIRST_VERTEX_CONVENTION_WEBGL);
    const loseContext = this.gl.getExtension("WEBGL_lose_context");
    Object.assign(this, { extensions: { loseContext } });
  },
  /** It would ask for a stencil buffer, which only masks need. */
  validateContext(): void {},
});

// The original compiles a shader to learn how many sprites it can batch.
GlLimitsSystem.prototype.contextChange = function (): void {
  this.maxTextures = this.maxBatchableTextures = TEXTURE_UNITS;
  this.maxUniformBindings = UNIFORM_BINDINGS;
};

/** PixiJS would open a second context to ask about precision, and keeps the one that it is given. */
function lendForProbes(context: WebGL2RenderingContext): void {
  const adapter = DOMAdapter.get();
  const lender = { getContext: () => context } as unknown as ICanvas;
  DOMAdapter.set({ ...adapter, createCanvas: () => lender });
  getTestContext();
  DOMAdapter.set(adapter);
}

/** Undefined without WebGL 2. */
export async function createRenderer(
  canvas: HTMLCanvasElement,
): Promise<WebGLRenderer | undefined> {
  // Each change of size makes the browser allocate anew, so it starts with the right one.
  const width = canvas.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
  const height = canvas.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
  const context = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
  if (!context) return undefined;
  lendForProbes(context);
  const renderer = new WebGLRenderer();
  try {
    await renderer.init({
      canvas,
      context,
      width,
      height,
      skipExtensionImports: true,
      gcActive: false,
    });
  } catch (error) {
    console.warn("Cannot draw the map with this browser's WebGL:", error);
    return undefined;
  }
  // PixiJS's housekeeping would ask for animation frames for ever.
  Ticker.system.stop();
  return renderer;
}
