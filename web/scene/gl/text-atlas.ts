// Labels drawn by the browser at the screen's own density, each whole, and kept in one texture.
import { TextureSource, type WebGLRenderer } from "pixi.js";
import type { TextStyle } from "../painter.ts";
import { cssColor } from "../palette.ts";
import { fontOf, HALO_WIDTH, textHeight, textWidth } from "../text.ts";

/** Room for the halo, and for scripts that stack marks above and below the line. */
const MARGIN = 5;

/** In device pixels. */
export interface Slot {
  x: number;
  y: number;
  width: number;
  height: number;
}

export class TextAtlas {
  readonly source = new TextureSource({
    width: 1,
    height: 1,
    format: "rgba8unorm",
    scaleMode: "nearest",
  });
  readonly #slots = new Map<string, Slot>();
  readonly #scratch = document.createElement("canvas").getContext("2d", {
    willReadFrequently: true,
  })!;
  #shelf = { x: 0, y: 0, height: 0 };
  #ratio = 0;
  #halo = 0;

  constructor(readonly renderer: WebGLRenderer) {}

  /** Starts again if the density or the colour behind the labels has changed. */
  prepare(ratio: number, halo: number): void {
    if (ratio === this.#ratio && halo === this.#halo) return;
    this.#ratio = ratio;
    this.#halo = halo;
    this.clear();
    if (this.source.width === 1) this.source.resize(1024, 1024);
  }

  clear(): void {
    this.#slots.clear();
    this.#shelf = { x: 0, y: 0, height: 0 };
  }

  /** Empties it at twice the size. False once it is as large as it may be. */
  grow(): boolean {
    const { width, height } = this.source;
    if (height >= 4096) return false;
    this.source.resize(width > height ? width : width * 2, width > height ? height * 2 : height);
    this.clear();
    return true;
  }

  /** Undefined when there is no room left. */
  slotOf(text: string, style: TextStyle): Slot | undefined {
    const key =
      `${style.size} ${style.weight} ${style.color} ${style.pill} ${style.isBare} ${text}`;
    let slot = this.#slots.get(key);
    if (slot) return slot;
    slot = this.#allocate(
      Math.min(
        1024 * Math.ceil(this.#ratio),
        2 * Math.ceil((textWidth(text, style) / 2 + MARGIN) * this.#ratio),
      ),
      2 * Math.ceil((textHeight(style) / 2 + MARGIN) * this.#ratio),
    );
    if (!slot) return undefined;
    this.#upload(slot, this.#draw(text, style, slot));
    this.#slots.set(key, slot);
    return slot;
  }

  #allocate(width: number, height: number): Slot | undefined {
    if (this.#shelf.x + width > this.source.width) {
      this.#shelf = { x: 0, y: this.#shelf.y + this.#shelf.height, height: 0 };
    }
    const { x, y } = this.#shelf;
    if (y + height > this.source.height || width > this.source.width) return undefined;
    this.#shelf.x += width;
    this.#shelf.height = Math.max(this.#shelf.height, height);
    return { x, y, width, height };
  }

  #draw(text: string, style: TextStyle, { width, height }: Slot): ImageData {
    const context = this.#scratch, ratio = this.#ratio;
    if (context.canvas.width < width) context.canvas.width = width;
    if (context.canvas.height < height) context.canvas.height = height;
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.setTransform(ratio, 0, 0, ratio, width / 2, height / 2);
    context.font = fontOf(style);
    context.textAlign = "center";
    const baseline = Math.round(style.size * 0.35 * ratio) / ratio;
    if (style.pill !== undefined) {
      const pillWidth = textWidth(text, style), pillHeight = textHeight(style);
      context.fillStyle = cssColor(style.pill);
      context.beginPath();
      context.roundRect(-pillWidth / 2, -pillHeight / 2, pillWidth, pillHeight, pillHeight / 2);
      context.fill();
    } else if (!style.isBare) {
      context.strokeStyle = `${cssColor(this.#halo)}d8`;
      context.lineWidth = HALO_WIDTH;
      context.lineJoin = "round";
      context.strokeText(text, 0, baseline);
      // The spaces too, or an edge would show between the words.
      const half = textWidth(text, style) / 2;
      context.fillStyle = context.strokeStyle;
      context.fillRect(-half, baseline - style.size * 0.65, 2 * half, style.size * 0.75);
    }
    context.fillStyle = cssColor(style.color);
    context.fillText(text, 0, baseline);
    return context.getImageData(0, 0, width, height);
  }

  /** PixiJS can only upload a texture whole, so this goes round it and restores what it changed. */
  #upload({ x, y }: Slot, image: ImageData): void {
    const { gl, texture } = this.renderer;
    const target = texture.getGlSource(this.source).texture;
    const bound = gl.getParameter(gl.TEXTURE_BINDING_2D);
    const premultiplies = gl.getParameter(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL);
    gl.bindTexture(gl.TEXTURE_2D, target);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, x, y, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, premultiplies);
    gl.bindTexture(gl.TEXTURE_2D, bound);
  }
}
