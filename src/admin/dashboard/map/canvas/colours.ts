// Marks lie on terrain, so they are the same in both themes. Okabe and Ito's colours, as in Russet's pictures.
export const COLOURS = {
  goes: '#d55e00',
  protected: '#00c08b',
  plugin: '#f0e442',
  selected: '#56b4e9',
  pasted: '#e58fc0',
}

/** Viridis, which can be read without telling red from green. */
export const RAMP = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725']

/** As a pixel of an ImageData, read as one little-endian number. */
export function pixelOf(colour: string, alpha: number): number {
  return pack(channelsOf(colour), alpha)
}

export const RAMP_PIXELS = Uint32Array.from({ length: 256 }, (_, step) => {
  const place = (step / 256) * (RAMP.length - 1)
  const [from, to] = RAMP.slice(Math.floor(place)).map(channelsOf) as [number[], number[]]
  return pack(
    from.map((value, index) => value + (to[index]! - value) * (place % 1)),
    0.68,
  )
})

function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
}

function pack([red, green, blue]: number[], alpha: number): number {
  return red! | (green! << 8) | (blue! << 16) | ((alpha * 255) << 24)
}
