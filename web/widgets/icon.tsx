import type { JSX } from "preact";

const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5Z";

/** Strokes on a grid of 16. */
const PATHS = {
  check: "m3.5 8.5 3 3 6-7",
  chevronDown: "m4.5 6.25 3.5 3.5 3.5-3.5",
  chevronLeft: "M9.75 4.5 6.25 8l3.5 3.5",
  chevronRight: "M6.25 4.5 9.75 8l-3.5 3.5",
  chevronUp: "m4.5 9.75 3.5-3.5 3.5 3.5",
  close: "m4 4 8 8M12 4l-8 8",
  collapse: "M13.5 6.5h-4v-4M2.5 9.5h4v4M9.5 6.5 14 2M6.5 9.5 2 14",
  compare: "M8 1.5v13M5.5 3.5h-3v9h3M10.5 3.5h3v9h-3",
  copy: "M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1",
  download: "M8 2.5v8M4.75 7.5 8 10.75l3.25-3.25M2.5 11.5v2h11v-2",
  expand: "M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5l-4 4M2.5 13.5l4-4",
  external: "M6.5 3.5h-3v9h9v-3M9.5 2.5h4v4M13.5 2.5l-6 6",
  filter: "M2.5 4.5h11M4.5 8h7M6.5 11.5h3",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  help: `${RING}M6.25 6.4a1.75 1.75 0 1 1 2.6 1.5c-.55.3-.85.6-.85 1.2M8 11.25v.01`,
  info: `${RING}M8 7.5v3.5M8 5v.01`,
  layers: "M8 2 14 5.5 8 9 2 5.5ZM2 9.5 8 13l6-3.5",
  link:
    "m6.5 9.5 3-3M7 4.25l1-1a3.36 3.36 0 0 1 4.75 4.75l-1 1M9 11.75l-1 1A3.36 3.36 0 0 1 3.25 8l1-1",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
  map:
    "M3.5 6.25a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5ZM12.5 2.25a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5ZM12.5 10.25a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5ZM5.2 7.25l5.6-2.5M5.2 8.75l5.6 2.5",
  minus: "M3.5 8h9",
  moon: "M13.5 9.5A5.75 5.75 0 1 1 6.5 2.5a5 5 0 0 0 7 7Z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  pin: "M5.5 2.5h5M6.25 2.5v4L4 9.5h8L9.75 6.5v-4M8 9.5V14",
  play: "M5 3v10l8-5z",
  plus: "M3.5 8h9M8 3.5v9",
  pulse: "M1.5 8.5h3l2-5 3 9.5 2-4.5h3",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9ZM10.5 10.5l3 3",
  sun:
    "M8 5.25a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5ZM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7",
  table: "M2.5 3h11v10h-11zM2.5 6.5h11M2.5 9.75h11M6.5 6.5V13",
  upload: "M8 10.75v-8M4.75 5.75 8 2.5l3.25 3.25M2.5 11.5v2h11v-2",
  warning: "M8 2.25 14.25 13.25H1.75ZM8 6.5v3M8 11.4v.01",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

type IconButtonProps =
  & { icon: IconName; label: string; shortcut?: string }
  & JSX.IntrinsicElements["button"];

export function IconButton(
  { icon, label, shortcut, children, ...rest }: IconButtonProps,
): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={shortcut ? `${label} (${shortcut})` : label}
      {...rest}
    >
      <Icon name={icon} />
      {children}
    </button>
  );
}
