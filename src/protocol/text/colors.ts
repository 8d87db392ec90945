/** In the order of their codes, §0 to §f. */
const COLORS = Object.entries({
  black: 0x000000,
  dark_blue: 0x0000aa,
  dark_green: 0x00aa00,
  dark_aqua: 0x00aaaa,
  dark_red: 0xaa0000,
  dark_purple: 0xaa00aa,
  gold: 0xffaa00,
  gray: 0xaaaaaa,
  dark_gray: 0x555555,
  blue: 0x5555ff,
  green: 0x55ff55,
  aqua: 0x55ffff,
  red: 0xff5555,
  light_purple: 0xff55ff,
  yellow: 0xffff55,
  white: 0xffffff,
})

export const COLOR_NAMES = COLORS.map(([name]) => name)

/** Red, green and blue of a `#rrggbb` colour. */
export function channelsOf(color: string | undefined): number[] | undefined {
  return color && /^#[\da-f]{6}$/i.test(color) ? split(Number.parseInt(color.slice(1), 16)) : undefined
}

/** The index of the named colour that is or comes nearest to `color`, or -1 if it is no colour. */
export function colorIndex(color: string | undefined): number {
  const wanted = channelsOf(color)
  if (!wanted) return COLOR_NAMES.indexOf(color ?? '')
  const distances = COLORS.map(([, rgb]) => Math.hypot(...split(rgb).map((level, at) => level - wanted[at]!)))
  return distances.indexOf(Math.min(...distances))
}

function split(rgb: number): number[] {
  return [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff]
}
