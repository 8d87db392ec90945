/** Strokes on a grid of 24. */
const PATHS = {
  overview: 'M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z',
  map: 'M3 6l6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14',
  pan: 'M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3',
  add: 'M4 4h16v16H4zM12 8.5v7M8.5 12h7',
  subtract: 'M4 4h16v16H4zM8.5 12h7',
  zoomIn: 'M12 5v14M5 12h14',
  zoomOut: 'M5 12h14',
  fit: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  unfold: 'M9 6l6 6-6 6',
  edit: 'M4 20l1-5L16 4l4 4L9 19z',
  console: 'M3 4h18v16H3zM7 9l3 3-3 3M13 15h4',
  packets: 'M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4',
  plugins: 'M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0zM12 18v3',
  signOut: 'M10 4H5v16h5M10 12h11M17 8l4 4-4 4',
  system: 'M3 5h18v11H3zM9 20h6M12 16v4',
  light:
    'M8 12a4 4 0 1 0 8 0 4 4 0 1 0-8 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5',
  dark: 'M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z',
  restart: 'M20 12a8 8 0 1 1-2.6-5.9L20 8.5M20 3.5v5h-5',
  undo: 'M8 5L4 9l4 4M4 9h11a5 5 0 0 1 0 10h-4',
  play: 'M7 5l12 7-12 7z',
  pause: 'M8 5v14M16 5v14',
  stop: 'M6 6h12v12H6z',
  close: 'M6 6l12 12M18 6L6 18',
  check: 'M5 12.5l4.5 4.5L19 7',
  warning: 'M12 3.5L22 20H2zM12 10v4.5M12 17.2v.1',
  down: 'M12 5v14M6 13l6 6 6-6',
  players: 'M8 4h8v8H8zM5 21v-5h14v5',
  chart: 'M4 4v16h16M8 14l4-5 3 3 5-6',
}

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}
