// From the layout's space to the screen. A flat map goes straight through the camera. A layout in
// three dimensions, or one of several panes, is first turned about its own centre and put in its
// place on the camera's plane.
import type { Bounds, Camera } from "./camera.ts";
import { clamp, easeShare, ramp } from "./easing.ts";
import { GLYPH_RADIUS } from "./glyphs.ts";
import * as Row from "./rows.ts";
import type { Stage } from "./stage.ts";
import type { NodeView, Vector } from "./views.ts";

/** The eye's distance from the centre, and the distance between panes, in radii of the layout. */
const EYE = 3.4;
const PANE_PITCH = 2.2;
const SETTLE_MS = 250;

/** Shapes shrink more slowly than the map, and stop growing early, as on a road map. */
export function nodeRadius(zoom: number): number {
  return GLYPH_RADIUS * (zoom < 1 ? zoom ** 0.75 : Math.min(1.7, zoom ** 0.5));
}

/** Maps run left to right, so on an upright screen the rows are given the height that is to spare. */
export function stretchFor({ width, height }: Camera): number {
  return clamp(1.35 * height / width, 1, 2.4);
}

export class Projection {
  yaw = -0.5;
  pitch = 0.35;
  dims = 2;
  paneCount = 1;
  /** How much a flat map is stretched downward. */
  stretch = 1;
  /** The latest result of `toPlane`. */
  readonly point = { x: 0, y: 0, perspective: 1, nearness: 1 };
  #centres: Vector[] = [];
  #radius = 0;
  #turn = { cosYaw: 1, sinYaw: 0, cosPitch: 1, sinPitch: 0 };

  get isFlat(): boolean {
    return this.dims === 2 && this.paneCount === 1;
  }

  /** The same however the layout is turned, so that the camera holds still during an orbit. */
  get bounds(): Bounds {
    const radius = this.#radius * (this.dims === 3 ? 1.04 : 1);
    const right = this.paneX(this.paneCount - 1) + radius;
    return { left: -right, right, top: -radius, bottom: radius };
  }

  paneX(pane: number): number {
    return (pane - (this.paneCount - 1) / 2) * PANE_PITCH * this.#radius;
  }

  orbit(yaw: number, pitch: number): void {
    this.yaw += yaw;
    this.pitch = clamp(this.pitch + pitch, -Math.PI / 2, Math.PI / 2);
  }

  /** Follows each pane's centre and the largest radius. Returns whether they are still moving. */
  advance(views: readonly NodeView[], elapsedMs: number): boolean {
    if (this.isFlat || views.length === 0) return false;
    const [yaw, pitch] = this.dims === 3 ? [this.yaw, this.pitch] : [0, 0];
    this.#turn = {
      cosYaw: Math.cos(yaw),
      sinYaw: Math.sin(yaw),
      cosPitch: Math.cos(pitch),
      sinPitch: Math.sin(pitch),
    };
    const share = this.#radius === 0 ? 1 : easeShare(elapsedMs, SETTLE_MS);
    let gap = 0, radius = 1;
    for (let pane = 0; pane < this.paneCount; pane++) {
      const members = views.filter((view) => view.node.pane === pane);
      if (members.length === 0) continue;
      const goal = centroid(members);
      const centre = this.#centres[pane] ??= goal;
      for (const axis of ["x", "y", "z"] as const) {
        gap += Math.abs(goal[axis] - centre[axis]);
        centre[axis] += (goal[axis] - centre[axis]) * share;
      }
      for (const { x, y, z } of members) {
        const dx = Math.abs(x - centre.x), dy = Math.abs(y - centre.y), dz = z - centre.z;
        const reach = this.dims === 3 ? Math.sqrt(dx * dx + dy * dy + dz * dz) : Math.max(dx, dy);
        radius = Math.max(radius, reach);
      }
    }
    gap += Math.abs(radius - this.#radius);
    if (gap < radius * 1e-3) return false;
    this.#radius += (radius - this.#radius) * share;
    return true;
  }

  toPlane({ x, y, z }: Vector, pane: number): Projection["point"] {
    const point = this.point;
    const centre = this.isFlat ? undefined : this.#centres[pane];
    if (!centre) {
      point.x = x;
      point.y = y * this.stretch;
      point.perspective = point.nearness = 1;
      return point;
    }
    const { cosYaw, sinYaw, cosPitch, sinPitch } = this.#turn;
    const dx = x - centre.x, dy = y - centre.y, dz = z - centre.z;
    const back = dz * cosYaw - dx * sinYaw;
    const depth = (dy * sinPitch + back * cosPitch) / this.#radius;
    point.perspective = EYE / Math.max(1, EYE + depth);
    point.nearness = this.dims === 3 ? ramp(depth, 0.75, -0.4) : 1;
    point.x = (dx * cosYaw + dz * sinYaw) * point.perspective + this.paneX(pane);
    point.y = (dy * cosPitch - back * sinPitch) * point.perspective;
    return point;
  }

  /** Where a point goes when it is dragged by so much across the camera's plane. */
  dragged(from: Vector, pane: number, planeX: number, planeY: number): Vector {
    const { perspective } = this.toPlane(from, pane);
    const { cosYaw, sinYaw, cosPitch, sinPitch } = this.#turn;
    const right = planeX / perspective, down = planeY / perspective, back = -down * sinPitch;
    return {
      x: from.x + right * cosYaw - back * sinYaw,
      y: from.y + down * cosPitch / this.stretch,
      z: from.z + right * sinYaw + back * cosYaw,
    };
  }

  /** Gives each node its place and size on the screen. */
  project({ nodes, rows: { nodes: rows } }: Stage, camera: Camera, radius: number): void {
    const { scale, width, height } = camera;
    const originX = width / 2 - camera.x * scale, originY = height / 2 - camera.y * scale;
    const place = { x: 0, y: 0, z: 0 };
    for (let at = 0; at < nodes.length * Row.NODE_STRIDE; at += Row.NODE_STRIDE) {
      place.x = rows[at + Row.PLACE];
      place.y = rows[at + Row.PLACE + 1];
      place.z = rows[at + Row.PLACE + 2];
      const point = this.toPlane(place, rows[at + Row.PANE]);
      const x = rows[at + Row.X] = originX + point.x * scale;
      const y = rows[at + Row.Y] = originY + point.y * scale;
      const size = rows[at + Row.SIZE];
      const pixels = size === -1 ? radius : size > 0 ? size : Math.max(10, -size * radius);
      rows[at + Row.RADIUS] = pixels * point.perspective * point.perspective;
      rows[at + Row.NEARNESS] = point.nearness;
      rows[at + Row.OUTSIDE] = Math.max(0, -x, x - width, -y, y - height);
    }
  }
}

function centroid(points: readonly Vector[]): Vector {
  const sum = { x: 0, y: 0, z: 0 };
  for (const { x, y, z } of points) {
    sum.x += x / points.length;
    sum.y += y / points.length;
    sum.z += z / points.length;
  }
  return sum;
}
