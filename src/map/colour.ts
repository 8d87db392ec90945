/** `0xRRGGBB` */
export type Colour = number

/** `part` is how much of `to` there is, from 0 to 1. */
export function mix(from: Colour, to: Colour, part: number): Colour {
  const rest = 1 - part
  const red = (from >> 16) * rest + (to >> 16) * part + 0.5
  const green = ((from >> 8) & 255) * rest + ((to >> 8) & 255) * part + 0.5
  const blue = (from & 255) * rest + (to & 255) * part + 0.5
  return (red << 16) | (green << 8) | blue
}

export function lit(colour: Colour, light: number): Colour {
  const red = Math.min((colour >> 16) * light, 255)
  const green = Math.min(((colour >> 8) & 255) * light, 255)
  const blue = Math.min((colour & 255) * light, 255)
  return (red << 16) | (green << 8) | blue
}

/** From 0 to 1. */
export function brightnessOf(colour: Colour): number {
  return (0.3 * (colour >> 16) + 0.59 * ((colour >> 8) & 255) + 0.11 * (colour & 255)) / 255
}

/** The pure colour at a place on the wheel: 0 and 1 are red, a third is green and two thirds are blue. */
export function colourOfHue(hue: number): Colour {
  const channel = (offset: number) => {
    const sixth = (offset + hue * 6) % 6
    return Math.round(255 * (1 - Math.max(0, Math.min(sixth, 4 - sixth, 1))))
  }
  return (channel(5) << 16) | (channel(3) << 8) | channel(1)
}

/** A pattern that matches whole words of an id such as `dark_oak_stairs`. Spaces separate the alternatives. */
export function words(alternatives: string): RegExp {
  return new RegExp(`(?:^|[_/])(?:${alternatives.replaceAll(' ', '|')})(?:$|[_/])`)
}
